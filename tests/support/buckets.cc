#include "tests/support/buckets.h"

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tests/support/encode.h"

namespace docpeek::test {
namespace {

std::string date_element(std::string_view key, int64_t time) {
  return bson_element(0x09, key, little_endian(static_cast<uint64_t>(time), 8));
}

std::string int_element(std::string_view key, int64_t number) {
  return bson_element(0x10, key,
                      little_endian(static_cast<uint64_t>(number), 4));
}

std::string object_element(std::string_view key, const std::string& elements) {
  return bson_element(0x03, key, bson_document(elements));
}

}  // namespace

std::string word(uint64_t selector, int head_bits, int slot_bits,
                 const std::vector<uint64_t>& slots) {
  uint64_t bits = selector;
  int at = head_bits;
  for (const uint64_t slot : slots) {
    bits |= slot << at;
    at += slot_bits;
  }
  return little_endian(bits, 8);
}

std::string differences(const std::vector<std::optional<int64_t>>& steps,
                        uint8_t control) {
  std::string part = little_endian(control + steps.size() - 1, 1);
  for (const std::optional<int64_t> step : steps) {
    uint64_t slot = (uint64_t{1} << 60) - 1;
    if (step) {
      slot = static_cast<uint64_t>(*step < 0 ? -2 * *step - 1 : 2 * *step);
    }
    part += word(14, 4, 60, {slot});
  }
  return part;
}

std::string repeats(int runs) {
  return "\x80" + word(15, 4, 4, {static_cast<uint64_t>(runs - 1)});
}

std::string column_element(std::string_view key, const std::string& column) {
  return bson_element(0x05, key,
                      little_endian(column.size(), 4) + "\x07" + column);
}

std::string bucket(int version, const std::string& meta, int64_t first,
                   int count) {
  std::string times;
  std::string numbers;
  for (int row = 0; row < count; ++row) {
    const bool has_number = row % 3 != 2;
    if (version == 1 || row == 0) {
      const std::string key = version == 1 ? std::to_string(row) : "";
      times += date_element(key, first + row);
      if (has_number) numbers += int_element(key, first + row);
    } else {
      times += differences({row == 1 ? 1 : 0});
      numbers += differences(
          {has_number ? std::optional(row % 3 == 0 ? 2 : 1) : std::nullopt});
    }
  }
  const auto column = [version](std::string_view key,
                                const std::string& parts) {
    return version == 1 ? object_element(key, parts)
                        : column_element(key, parts + '\0');
  };
  return bson_document(
      object_element(
          "control",
          int_element("version", version) +
              object_element("min", date_element("t", first)) +
              object_element("max", date_element("t", first + count - 1)) +
              (version == 1 ? "" : int_element("count", count))) +
      bson_element(0x02, "meta", bson_string(meta)) +
      object_element("data", column("n", numbers) + column("t", times)));
}

std::string bucket_with(const std::string& data) {
  return bson_document(object_element("control", int_element("version", 2)) +
                       object_element("data", data));
}

}  // namespace docpeek::test

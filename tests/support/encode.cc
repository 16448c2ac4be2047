#include "tests/support/encode.h"

#include <bit>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/strings/escaping.h"
#include "nlohmann/json.hpp"

namespace docpeek::test {
namespace {

// An object that keeps its members in order, duplicates too.
template <class Key, class Value, class... Unused>
struct MemberList : nlohmann::ordered_map<Key, Value> {
  using nlohmann::ordered_map<Key, Value>::ordered_map;
  Value& operator[](const Key& key) {
    return this->emplace_back(key, Value()).second;
  }
};
using Json = nlohmann::basic_json<MemberList>;

std::string byte(uint64_t value) { return little_endian(value, 1); }

std::string double_bytes(const Json& value) {
  return little_endian(std::bit_cast<uint64_t>(value.get<double>()), 8);
}

bool fits_int32(const Json& value) {
  return std::in_range<int32_t>(value.get<int64_t>());
}

std::string integer_bytes(const Json& value) {
  return little_endian(value.get<uint64_t>(), fits_int32(value) ? 4 : 8);
}

std::string to_bson(const Json& container) {
  std::string elements;
  for (const auto& [key, value] : container.items()) {
    if (value.is_structured()) {
      elements +=
          bson_element(value.is_object() ? 0x03 : 0x04, key, to_bson(value));
    } else if (value.is_string()) {
      elements +=
          bson_element(0x02, key, bson_string(value.get<std::string>()));
    } else if (value.is_number_float()) {
      elements += bson_element(0x01, key, double_bytes(value));
    } else if (value.is_number()) {
      elements += bson_element(fits_int32(value) ? 0x10 : 0x12, key,
                               integer_bytes(value));
    } else if (value.is_boolean()) {
      elements += bson_element(0x08, key, byte(value.get<bool>() ? 1 : 0));
    } else {
      elements += bson_element(0x0A, key, "");
    }
  }
  return bson_document(elements);
}

std::string to_jsonb(const Json& value) {
  if (value.is_structured()) {
    std::string payload;
    for (const auto& [key, child] : value.items()) {
      if (value.is_object()) payload += to_jsonb(key);
      payload += to_jsonb(child);
    }
    return jsonb_value(value.is_object() ? 12 : 11, payload);
  }
  const std::string text = value.dump();
  if (value.is_string()) {
    return jsonb_value(text.find('\\') == std::string::npos ? 7 : 8,
                       text.substr(1, text.size() - 2));
  }
  if (value.is_number()) {
    return jsonb_value(value.is_number_float() ? 5 : 3, text);
  }
  if (value.is_boolean()) return jsonb_value(value.get<bool>() ? 1 : 2, "");
  return jsonb_value(0, "");
}

std::string to_beve(const Json& value) {
  const auto sized = [](const std::string& text) {
    return beve_size(text.size()) + text;
  };
  if (value.is_structured()) {
    std::string out =
        byte(value.is_object() ? 0x03 : 0x05) + beve_size(value.size());
    for (const auto& [key, child] : value.items()) {
      if (value.is_object()) out += sized(key);
      out += to_beve(child);
    }
    return out;
  }
  if (value.is_string()) return byte(0x02) + sized(value.get<std::string>());
  if (value.is_number_float()) return byte(0x61) + double_bytes(value);
  if (value.is_number()) {
    return byte(fits_int32(value) ? 0x49 : 0x69) + integer_bytes(value);
  }
  if (value.is_boolean()) return byte(value.get<bool>() ? 0x18 : 0x08);
  return byte(0x00);
}

std::string big_endian(uint64_t value, size_t width) {
  const std::string bytes = little_endian(value, width);
  return {bytes.rbegin(), bytes.rend()};
}

}  // namespace

std::string hex(std::string_view digits) {
  std::string packed(digits);
  std::erase(packed, ' ');
  return absl::HexStringToBytes(packed);
}

std::string little_endian(uint64_t value, size_t width) {
  std::string bytes;
  for (size_t i = 0; i < width; ++i, value >>= 8) {
    bytes += static_cast<char>(value);
  }
  return bytes;
}

std::string encode(Format format, std::string_view json) {
  const Json value = Json::parse(json);
  if (format == Format::kBson) return to_bson(value);
  return format == Format::kJsonb ? to_jsonb(value) : to_beve(value);
}

std::string nested(Format format, size_t depth) {
  const std::string innermost = encode(format, "{}");
  std::string out;
  for (size_t inside = depth - 1; inside > 0; --inside) {
    if (format == Format::kBson) {
      out += little_endian(5 + (8 * inside), 4) + hex("03 76 00");
    } else if (format == Format::kJsonb) {
      out += hex("EC") + big_endian((7 * inside) - 4, 4) + hex("17 76");
    } else {
      out += hex("03 04 04 76");
    }
  }
  return out + innermost +
         std::string(format == Format::kBson ? depth - 1 : 0, '\0');
}

std::string bson_element(uint8_t type, std::string_view key,
                         std::string_view value) {
  return byte(type) + std::string(key) + byte(0) + std::string(value);
}

std::string bson_document(std::string_view elements) {
  return little_endian(elements.size() + 5, 4) + std::string(elements) +
         byte(0);
}

std::string bson_string(std::string_view text) {
  return little_endian(text.size() + 1, 4) + std::string(text) + byte(0);
}

std::string jsonb_value(uint8_t type, std::string_view payload) {
  const size_t size = payload.size();
  if (size <= 11) return byte(size << 4 | type) + std::string(payload);
  uint64_t log2_width = 0;
  while (size >> (8 << log2_width) != 0) ++log2_width;
  return byte((12 + log2_width) << 4 | type) +
         big_endian(size, size_t{1} << log2_width) + std::string(payload);
}

std::string beve_size(uint64_t size) {
  uint64_t log2_width = 0;
  while (size >> ((8 << log2_width) - 2) != 0) ++log2_width;
  return little_endian(size << 2 | log2_width, size_t{1} << log2_width);
}

}  // namespace docpeek::test

#include "tests/support/generate.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string>

#include "tests/support/encode.h"

namespace docpeek::test {
namespace {

constexpr int kDepth = 3;

std::string one_byte(size_t value) { return little_endian(value, 1); }
std::string sized(const std::string& text) {
  return beve_size(text.size()) + text;
}

}  // namespace

std::string Generator::document(Format format) {
  if (format == Format::kBson) return bson_children(false, kDepth);
  if (format == Format::kJsonb) return jsonb_children(false, kDepth);
  return beve_children(0x03, kDepth);
}

std::string Generator::question() {
  switch (below(5)) {
    case 0:
      return pick({"a", "b.a", "a[0]", "c.1.b", "a.t", "b[*].a", "a[-1]"});
    case 1:
      return pick({"$.a", "$.*", "$..a", "$..*", "$.*[-1]", "$..[0:2]"});
    case 2:
      return "$..[?" + condition() + "]";
    default:
      return condition();
  }
}

std::string Generator::operand() {
  if (below(3) != 0) {
    return pick({"@", "@.a", "@.b", "@.a", "@.b", "@.c", "$.a", "@.a[0]",
                 "length(@)", "length(@.a)"});
  }
  return pick({"0", "1", "-1", "0.1", "1e23", "9007199254740993", "null",
               "true", "'x'", "''", "oid('800000000000000000000000')",
               "date('1970-01-01')", "timestamp(0, 100)",
               "uuid('ffffffff-ffff-ffff-ffff-ffffffffffff')"});
}

std::string Generator::condition() {
  std::string text = operand();
  if (below(8) == 0) return "search(" + text + ", 'x|uraw')";
  text += pick({" == ", " == ", " != ", " < ", " <= ", " > ", " >= "});
  return text + operand();
}

std::string Generator::mutate(std::string bytes) {
  char& target = bytes[below(bytes.size())];
  const int change = pick({1, 255, 128, 16, 1 + static_cast<int>(below(255))});
  target = static_cast<char>(target + change);
  return bytes;
}

std::string Generator::bytes(size_t size) {
  std::string out(size, '\0');
  const size_t style = below(4);
  for (size_t i = 0; i < size; ++i) {
    if (style == 0) out[i] = '\xFF';
    if (style > 1 || i == 0) out[i] = static_cast<char>(below(256));
  }
  return out;
}

std::string Generator::text() {
  return pick({"", "x", "żuraw", "😀 and €", "tab\t \"quote\" \\ \x7f",
               "more than one block of sixteen bytes"});
}

std::string Generator::key() {
  return pick({"a", "b", "c", "a", "b", "0", "", "é", "a key past one block"});
}

std::string Generator::bson_children(bool is_array, int depth) {
  std::string elements;
  for (size_t i = 0, count = depth > 0 ? below(6) : 0; i < count; ++i) {
    const auto type =
        pick<uint8_t>({1,  2,  2,  3,  3,  3,  4,  4,  5,  6,  7,  8,   9,
                       10, 11, 12, 13, 14, 15, 16, 16, 17, 18, 19, 127, 255});
    const std::string name = is_array ? std::to_string(i) : key();
    elements += bson_element(type, name, bson_value(type, depth - 1));
  }
  return bson_document(elements);
}

std::string Generator::bson_value(uint8_t type, int depth) {
  switch (type) {
    case 0x01:
      if (below(2) == 0) return bytes(8);
      return little_endian(
          std::bit_cast<uint64_t>(
              pick({0.0, -0.0, 1.0, 0.1, 1e23, 0x1p63, HUGE_VAL, -HUGE_VAL})),
          8);
    case 0x09:
    case 0x11:
    case 0x12:
      return bytes(8);
    case 0x02:
    case 0x0D:
    case 0x0E:
      return bson_string(text());
    case 0x03:
    case 0x04:
      return bson_children(type == 0x04, depth);
    case 0x05:
      return bson_binary();
    case 0x07:
      return bytes(12);
    case 0x08:
      return one_byte(below(2));
    case 0x0B:
      return text() + one_byte(0) + pick({"", "i", "imx"}) + one_byte(0);
    case 0x0C:
      return bson_string(text()) + bytes(12);
    case 0x0F: {
      const std::string both =
          bson_string(text()) + bson_children(false, depth);
      return little_endian(both.size() + 4, 4) + both;
    }
    case 0x10:
      return bytes(4);
    case 0x13:
      // Often 0.1 or 1, which other types have too.
      if (below(2) == 0) {
        return little_endian(1, 8) +
               hex(pick({"0000000000003e30", "0000000000004030"}));
      }
      return bytes(14) + hex(pick({"4030", "3cb0", "0000", "fe5f", "0078"}));
    default:
      return "";
  }
}

std::string Generator::bson_binary() {
  const auto subtype = pick<uint8_t>({0, 2, 3, 4, 9, 0x80});
  std::string data = bytes(subtype == 4 ? 16 : 4 * below(4));
  if (subtype == 2) data.insert(0, little_endian(data.size(), 4));
  if (subtype == 9) data.insert(0, hex(pick({"0300", "2700", "1000"})));
  return little_endian(data.size(), 4) + one_byte(subtype) + data;
}

std::string Generator::jsonb_children(bool is_array, int depth) {
  std::string payload;
  for (size_t count = depth > 0 ? below(6) : 0; count > 0; --count) {
    if (!is_array) {
      payload += below(8) == 0 ? jsonb_value(8, "\\u0061")
                               : jsonb_value(pick<uint8_t>({7, 7, 10}), key());
    }
    const auto type = static_cast<uint8_t>(std::min(below(15), size_t{12}));
    payload += type >= 11 ? jsonb_children(type == 11, depth - 1)
                          : jsonb_value(type, jsonb_scalar(type));
  }
  const uint8_t type = is_array ? 11 : 12;
  if (below(8) != 0) return jsonb_value(type, payload);
  // A size wider than needed.
  std::string size = little_endian(payload.size(), 8);
  std::ranges::reverse(size);
  return one_byte(0xF0U | type) + size + payload;
}

std::string Generator::jsonb_scalar(uint8_t type) {
  switch (type) {
    case 3:
      return pick({"0", "-7", "2147483648", "9007199254740993",
                   "340282366920938463463374607431768211456"});
    case 4:
      return pick({"0x1F", "-0XfF", "0x7fffffffffffffff"});
    case 5:
      return pick({"0.1", "-2.5e-3", "1E2", "9e999", "1e400", "1e-400"});
    case 6:
      return pick({".5", "5.", "-.5e1"});
    case 7:
      return pick({"", "plain", "żuraw 😀 past one block"});
    case 8:
      return pick({R"(a\nb\"\/)", R"(\ud83d\ude00\u00e9)", R"(\ud800)"});
    case 9:
      return pick({R"(\x41\'\v\0)", "a\\\r\nb\\\u2028", "\"\t"});
    case 10:
      return text();
    default:
      return "";
  }
}

std::string Generator::beve_children(uint8_t header, int depth) {
  size_t count = depth > 0 ? below(6) : 0;
  std::string out = one_byte(header) + beve_size(count);
  for (; count > 0; --count) {
    if (header == 0x03) {
      out += sized(key());
    } else if (header != 0x05) {
      out += bytes(size_t{1} << (header >> 5));
    }
    out += beve_value(depth - 1);
  }
  return out;
}

// A number's header with the given type bits, then `count` such numbers.
std::string Generator::beve_numbers(uint8_t type, size_t count) {
  const size_t kind = below(3);
  const size_t log2_width = below(5);
  const size_t width = kind == 0 && log2_width == 0 ? 2 : 1U << log2_width;
  return one_byte(log2_width << 5 | kind << 3 | type) + bytes(count * width);
}

std::string Generator::beve_value(int depth) {
  const size_t count = below(4);
  switch (below(14)) {
    case 0:
      return one_byte(pick<uint8_t>({0x00, 0x08, 0x18}));
    case 1:
      return one_byte(0x02) + sized(text());
    case 2:
    case 3:
      return beve_children(0x03, depth);
    case 4:
      return beve_children(pick<uint8_t>({0x05, 0x05, 0x0B, 0x53, 0x8B}),
                           depth);
    case 5:
      return beve_numbers(4, count).insert(1, beve_size(count));
    case 6:
      return one_byte(0x1C) + beve_size(3 * count) + bytes((3 * count + 7) / 8);
    case 7:
      return one_byte(0x3C) + beve_size(2) + sized(text()) + sized(text());
    case 8:
      return one_byte(0x5C) +
             beve_numbers(4, count).insert(1, beve_size(count) + hex("0100"));
    case 9:
      return one_byte(0x0E) + beve_size(100 * count) + beve_value(depth - 1);
    case 10:
      return one_byte(0x16) + one_byte(below(2)) + hex("14 08 02") +
             one_byte(count) +
             beve_numbers(4, 2 * count).insert(1, beve_size(2 * count));
    case 11:
      if (count == 3) return one_byte(0x1E) + beve_numbers(0, 2);
      return one_byte(0x1E) +
             beve_numbers(1, 2 * count).insert(1, beve_size(count));
    default:
      return beve_numbers(1, 1);
  }
}

}  // namespace docpeek::test

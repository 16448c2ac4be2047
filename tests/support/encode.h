// Builds test input from the specifications, with none of the library's code.

#ifndef DOCPEEK_TESTS_SUPPORT_ENCODE_H_
#define DOCPEEK_TESTS_SUPPORT_ENCODE_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "docpeek/format.h"

namespace docpeek::test {

// Hexadecimal digits, and any spaces, as bytes.
std::string hex(std::string_view digits);

std::string little_endian(uint64_t value, size_t width);

// Encodes JSON text in `format`, keeping duplicate keys. For BSON the text must
// be an object.
std::string encode(Format format, std::string_view json);

// {"v":{"v":...{}}}, with `depth` objects.
std::string nested(Format format, size_t depth);

std::string bson_element(uint8_t type, std::string_view key,
                         std::string_view value);
std::string bson_document(std::string_view elements);
std::string bson_string(std::string_view text);

std::string jsonb_value(uint8_t type, std::string_view payload);

std::string beve_size(uint64_t size);

}  // namespace docpeek::test

#endif  // DOCPEEK_TESTS_SUPPORT_ENCODE_H_

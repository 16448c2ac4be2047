// std::from_chars(), also for floats where the standard library lacks that, as
// libc++ does before version 20.

#ifndef DOCPEEK_SRC_CORE_VALUE_READ_CHARS_H_
#define DOCPEEK_SRC_CORE_VALUE_READ_CHARS_H_

#include <charconv>
#include <cstddef>
#include <string_view>
#include <system_error>
#include <type_traits>

#include "absl/strings/charconv.h"

namespace docpeek::internal {

// Does with Abseil what std::from_chars() does for a float.
template <class T>
std::from_chars_result read_float_with_abseil(std::string_view digits, T& value,
                                              std::chars_format format) {
  // Abseil takes 0x for a prefix, where the standard reads a zero and stops.
  const size_t sign = digits.starts_with('-') ? 1 : 0;
  if (const std::string_view start = digits.substr(sign, 2);
      start == "0x" || start == "0X") {
    digits = digits.substr(0, sign + 1);
  }
  T parsed = 0;
  const auto [stop, error] = absl::from_chars(
      digits.data(), digits.data() + digits.size(), parsed,
      format == std::chars_format::hex ? absl::chars_format::hex
                                       : absl::chars_format::general);
  if (error == std::errc()) value = parsed;
  return {stop, error};
}

// Reads the number that `digits` begin with. An error leaves `value` as it was.
// `format` is for floats, and is general or hex.
template <class T>
std::from_chars_result read_chars(
    std::string_view digits, T& value,
    std::chars_format format = std::chars_format::general) {
  const char* const end = digits.data() + digits.size();
  if constexpr (std::is_integral_v<T>) {
    return std::from_chars(digits.data(), end, value);
  } else if constexpr (requires { std::from_chars(end, end, value); }) {
    return std::from_chars(digits.data(), end, value, format);
  } else {
    return read_float_with_abseil(digits, value, format);
  }
}

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_CORE_VALUE_READ_CHARS_H_

// std::from_chars(), also for floats where the standard library lacks that, as
// libc++ does before version 20.

#ifndef DOCPEEK_SRC_CORE_VALUE_READ_CHARS_H_
#define DOCPEEK_SRC_CORE_VALUE_READ_CHARS_H_

#include <charconv>
#include <string_view>
#include <system_error>

#include "absl/strings/charconv.h"

namespace docpeek::internal {

// Reads the number that `digits` begin with. An error leaves `value` as it was.
// The caller must refuse a float in hexadecimal, which Abseil takes.
template <class T>
std::from_chars_result read_chars(std::string_view digits, T& value) {
  const char* const end = digits.data() + digits.size();
  if constexpr (requires { std::from_chars(end, end, value); }) {
    return std::from_chars(digits.data(), end, value);
  } else {
    T parsed = 0;
    const auto [stop, error] = absl::from_chars(digits.data(), end, parsed);
    if (error == std::errc()) value = parsed;
    return {stop, error};
  }
}

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_CORE_VALUE_READ_CHARS_H_

// Sorts a regex's options, which BSON and Extended JSON both want in
// alphabetical order.

#ifndef DOCPEEK_SRC_CORE_VALUE_REGEX_OPTIONS_H_
#define DOCPEEK_SRC_CORE_VALUE_REGEX_OPTIONS_H_

#include <algorithm>
#include <cstddef>
#include <span>
#include <string>
#include <string_view>

namespace docpeek::internal {

// Sorts the option letters in place. Options that are not all ASCII are left
// alone, since sorting their bytes would tear UTF-8 characters apart.
inline void sort_regex_options(std::span<char> options) {
  if (std::ranges::all_of(options, [](char c) { return (c & 0x80) == 0; })) {
    std::ranges::sort(options);
  }
}

// Returns the bytes of a regex, which are two strings that each end in a NUL,
// with the options sorted.
inline std::string with_sorted_options(std::string_view regex) {
  std::string sorted(regex);
  const size_t options = sorted.find('\0') + 1;
  if (options < sorted.size()) {
    sort_regex_options({&sorted[options], &sorted.back()});
  }
  return sorted;
}

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_CORE_VALUE_REGEX_OPTIONS_H_

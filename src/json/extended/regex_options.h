// Sorts a regex's options, which BSON and Extended JSON both want in
// alphabetical order.

#ifndef DOCPEEK_SRC_JSON_EXTENDED_REGEX_OPTIONS_H_
#define DOCPEEK_SRC_JSON_EXTENDED_REGEX_OPTIONS_H_

#include <algorithm>
#include <span>

namespace docpeek::internal {

// Sorts the option letters in place. Options that are not all ASCII are left
// alone, since sorting their bytes would tear UTF-8 characters apart.
inline void sort_regex_options(std::span<char> options) {
  if (std::ranges::all_of(options, [](char c) { return (c & 0x80) == 0; })) {
    std::ranges::sort(options);
  }
}

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_JSON_EXTENDED_REGEX_OPTIONS_H_

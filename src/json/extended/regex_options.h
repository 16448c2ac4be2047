// BSON and Extended JSON both want a regex's options in order.

#ifndef DOCPEEK_SRC_JSON_EXTENDED_REGEX_OPTIONS_H_
#define DOCPEEK_SRC_JSON_EXTENDED_REGEX_OPTIONS_H_

#include <algorithm>
#include <span>

namespace docpeek::internal {

// Unless that would tear characters apart.
inline void sort_regex_options(std::span<char> options) {
  if (std::ranges::all_of(options, [](char c) { return (c & 0x80) == 0; })) {
    std::ranges::sort(options);
  }
}

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_JSON_EXTENDED_REGEX_OPTIONS_H_

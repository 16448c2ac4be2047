// A few bytes of zstd can ask for a window of 2 GiB. docpeek grants that, as
// docs/files.md says, but libFuzzer takes the allocation for a fault.

#ifndef DOCPEEK_FUZZ_LARGE_WINDOW_H_
#define DOCPEEK_FUZZ_LARGE_WINDOW_H_

#include <cstddef>
#include <cstdint>
#include <string_view>

namespace docpeek::fuzz {

// Whether a zstd frame anywhere in `bytes` may need more than 128 MiB. The
// fields are those of RFC 8878, section 3.1.1.1.
inline bool may_ask_for_large_window(std::string_view bytes) {
  constexpr std::string_view kMagic = "\x28\xB5\x2F\xFD";
  for (size_t at = bytes.find(kMagic); at != std::string_view::npos;
       at = bytes.find(kMagic, at + 1)) {
    const std::string_view header = bytes.substr(at + kMagic.size());
    if (header.size() < 2) break;
    const auto flags = static_cast<uint8_t>(header[0]);
    const bool window_is_content = (flags & 0x20) != 0;
    const bool has_wide_content_size = flags >> 6 >= 2;
    const int window_log = 10 + (static_cast<uint8_t>(header[1]) >> 3);
    if (window_is_content ? has_wide_content_size : window_log >= 27) {
      return true;
    }
  }
  return false;
}

}  // namespace docpeek::fuzz

#endif  // DOCPEEK_FUZZ_LARGE_WINDOW_H_

// IsalInflater: Intel's ISA-L, which inflates about twice as fast as zlib.
//
// The library is loaded when it is first needed, so a program runs without it.

#ifndef DOCPEEK_SRC_IO_BYTES_ISAL_H_
#define DOCPEEK_SRC_IO_BYTES_ISAL_H_

#include <cstddef>
#include <memory>
#include <span>
#include <string_view>

namespace docpeek::internal::io {

// Inflates the body of a gzip member, and checks its trailer.
class IsalInflater {
 public:
  struct Step {
    size_t consumed = 0;
    size_t produced = 0;
    bool has_ended = false;
    const char* damage = nullptr;  // What is wrong with the input, or null.
  };

  // Returns null unless ISA-L is installed, and was when this was compiled.
  static std::unique_ptr<IsalInflater> make();
  virtual ~IsalInflater() = default;

  // Prepares for a member whose header has been passed.
  virtual void begin_member() = 0;
  // `in` and `out` have less than 4 GiB each.
  virtual Step inflate(std::string_view in, std::span<char> out) = 0;
};

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_BYTES_ISAL_H_

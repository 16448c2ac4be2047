// PathReader: the one parser of dotted paths, patterns and JSON Pointers.

#ifndef DOCPEEK_SRC_CORE_LOOKUP_PATH_READER_H_
#define DOCPEEK_SRC_CORE_LOOKUP_PATH_READER_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "docpeek/internal/base/fault.h"
#include "docpeek/internal/base/reader.h"
#include "docpeek/internal/wire/kind.h"

namespace docpeek::internal {

// Returns the index that `key` spells in decimal, if it spells one. An index
// that does not fit 64 bits becomes the largest uint64_t, which no array has.
std::optional<uint64_t> spelled_index(std::string_view key);

// Reads the text of a path step by step. It allocates only to decode a long key
// that has escapes.
class PathReader {
 public:
  enum class Syntax : uint8_t { kDotted, kPattern, kPointer };

  // A Path::Step that does not own its key.
  struct Step {
    std::string_view key;
    std::optional<uint64_t> index = std::nullopt;
    bool index_only = false;
  };

  // The syntax that Path::parse() and View::at() take `text` to have.
  static Syntax syntax_of(std::string_view text) {
    return text.starts_with('/') ? Syntax::kPointer : Syntax::kDotted;
  }

  PathReader(std::string_view text, Syntax syntax);

  // Reads the next step, whose key lasts until the next call. Returns false at
  // the end of the text, or at a mistake.
  bool next(Step& step);

  // The mistake that has ended the reading, if any, at its place in the text.
  Fault fault() const { return fault_; }

 private:
  Fault read_pointer_step(Step& step);
  Fault read_dotted_step(Step& step);
  Fault read_bracketed(Step& step);
  Fault read_quoted(char quote, Kind escapes, Step& step);
  Fault here(const Cause& cause) const { return {&cause, in_.pos()}; }

  const char* start_;
  Reader in_;
  Syntax syntax_;
  size_t steps_ = 0;
  Fault fault_;
  std::string decoded_;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_CORE_LOOKUP_PATH_READER_H_

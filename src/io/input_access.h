// Lets a Dataset read only those records of an Input that an index has picked.

#ifndef DOCPEEK_SRC_IO_INPUT_ACCESS_H_
#define DOCPEEK_SRC_IO_INPUT_ACCESS_H_

#include <cstddef>
#include <optional>
#include <vector>

#include "docpeek/format.h"
#include "docpeek/io.h"
#include "src/core/record_place.h"

namespace docpeek::internal::io {

// A regular file of binary records.
struct PickableFile {
  int descriptor;  // It stays the input's.
  Format format;
  size_t size;  // When it was opened.
};

// Both functions are for an input that has not been read.
struct InputAccess {
  // Returns nullopt for any other input, and where the options ask for more
  // than the file's records as they are.
  static std::optional<PickableFile> pickable_file(const Input& input);
  // Makes the input give only the records at `places`, which must lie within
  // the file, in order. The input must have a pickable_file().
  static void pick(Input& input, std::vector<RecordPlace> places);
};

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_INPUT_ACCESS_H_

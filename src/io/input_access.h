// Lets a Dataset read less of an Input: only the records that an index picks,
// and only the members that a question looks at.

#ifndef DOCPEEK_SRC_IO_INPUT_ACCESS_H_
#define DOCPEEK_SRC_IO_INPUT_ACCESS_H_

#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "docpeek/format.h"
#include "docpeek/io.h"
#include "src/core/record_place.h"

namespace docpeek::internal::io {

// A regular file of binary records that is about to be read.
struct PickableFile {
  int descriptor;
  Format format;
  size_t size;  // When it was opened.
};

// Returns the places of the records to read, which must lie within the file and
// in its order, or nullopt for all.
using Picker = std::function<std::optional<std::vector<RecordPlace>>(
    const std::string& path, const PickableFile& file)>;

struct InputAccess {
  // Before a scan: has `picker` asked about the input, if that is a pickable
  // file. A collection of a dump directory is asked about during the scan, on
  // any thread but one at a time. It does nothing where the options ask for
  // more than the records as they are.
  static void pick_with(Input& input, const Picker& picker);

  // Before a scan: promises that of each row that is an object, the caller will
  // look only at the top-level members with these keys, of which there may be
  // none. A row that is made from JSON text may then lack any of the others. It
  // keeps every member with one of these keys, in order, and is a wrapper only
  // if the whole would be. The whole text is still checked, and the first
  // 200 records stay whole, for a Diagnosis.
  static void read_only_keys(Input& input,
                             const std::vector<std::string>& keys);
};

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_INPUT_ACCESS_H_

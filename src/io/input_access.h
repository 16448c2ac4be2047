// Lets a Dataset read less of an Input: only the records that an index picks,
// and only the members that a question looks at. It also lets a Dataset put a
// view's results in place of the records.

#ifndef DOCPEEK_SRC_IO_INPUT_ACCESS_H_
#define DOCPEEK_SRC_IO_INPUT_ACCESS_H_

#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "docpeek/format.h"
#include "docpeek/io.h"
#include "src/core/record_place.h"
#include "src/io/sources/dump_metadata.h"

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

// Returns false for a bucket of a time series that need not be unpacked.
using BucketTest = std::function<bool(const AnyView& bucket)>;
// Returns the test for one time series, or null to read all of it.
using BucketPicker = std::function<BucketTest(const SeriesFields& fields)>;

class Source;
struct Signals;

struct InputAccess {
  // Works as Input::open(), but a view opens as the collection under it. The
  // source's Selection tells of that.
  static absl::StatusOr<Input> open(std::string_view path,
                                    const InputOptions& options);

  // Works as open(), but replays no oplog.
  static absl::StatusOr<Input> open_stored(std::string_view path,
                                           const InputOptions& options);

  // Returns an input whose records come from the source that `make` returns. It
  // takes over the name, and shares the options' functions. `make` gets
  // `inner`, whose messages then lack the name.
  using MakeSource =
      absl::FunctionRef<std::unique_ptr<Source>(Input inner, Signals&)>;
  static Input replace_source(Input inner, MakeSource make);

  static const Source& source_of(const Input& input);

  // What messages call the input.
  static const std::string& name_of(const Input& input);
  // Before a scan: leaves that name out of them.
  static void forget_name(Input& input);

  // Before a scan: replaces the two functions of the options.
  static void set_callbacks(Input& input, std::function<bool()> should_stop,
                            std::function<void(const Notice&)> on_notice);

  // Before a scan: has `picker` and its tests called during the scan, on any
  // thread but one at a time.
  static void pick_buckets_with(Input& input, const BucketPicker& picker);

  // Before a scan: has `picker` asked about the input, if that is a pickable
  // file. A collection of a dump directory is asked about during the scan, on
  // any thread but one at a time. It does nothing where the options ask for
  // more than the records as they are.
  static void pick_with(Input& input, const Picker& picker);

  // Before a scan: promises that of each row that is an object, the caller will
  // look only at the top-level members with these keys, of which there may be
  // none. A measurement or a row that is made from JSON text may then lack any
  // of the others. It keeps every member with one of these keys, in order, and
  // is a wrapper only if the whole would be. All of a text is still checked,
  // but no column that is left out. The first 200 texts and four buckets stay
  // whole, for a Diagnosis.
  static void read_only_keys(Input& input,
                             const std::vector<std::string>& keys);
};

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_INPUT_ACCESS_H_

// MappedRecords: the records of a file, which it keeps open.
//
//   docpeek::MappedRecords<docpeek::Bson> records("a.bson");
//   for (docpeek::BsonView doc : records) {
//     if (!doc.ok()) return doc.status();
//     ...
//   }

#ifndef DOCPEEK_MAPPED_RECORDS_H_
#define DOCPEEK_MAPPED_RECORDS_H_

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/mapped_file.h"
#include "docpeek/records.h"

namespace docpeek {
namespace internal {

// Returns the position before a file's records, or on the error that it cannot
// be opened.
Position position_in_file(const absl::StatusOr<MappedFile>& file,
                          Format format);

}  // namespace internal

// The Records of a file, together with its MappedFile. The views last as long
// as this object, even if it is moved. A file that cannot be opened yields one
// view with a kUnreadable error, and status() has the path and the system's
// reason.
template <class F>
class MappedRecords {
 public:
  using iterator = typename Records<F>::iterator;
  using const_iterator = iterator;
  using value_type = View<F>;

  // `path` is whatever MappedFile::open() takes.
  template <class P>
  explicit MappedRecords(const P& path, const MappedFileOptions& options = {})
    requires internal::WireFormat<F>
      : file_(MappedFile::open(path, options)), format_(F::kFormat) {}
  // Opens a file in a format chosen at run time.
  template <class P>
  MappedRecords(Format format, const P& path,
                const MappedFileOptions& options = {})
    requires internal::RunTimeFormat<F>
      : file_(MappedFile::open(path, options)), format_(format) {}

  // Whether the file is open, and if not, why.
  bool ok() const { return file_.ok(); }
  const absl::Status& status() const { return file_.status(); }

  iterator begin() const DOCPEEK_LIFETIME_BOUND {
    return iterator(
        internal::RecordSource<F>{internal::position_in_file(file_, format_)});
  }
  iterator end() const { return {}; }

 private:
  absl::StatusOr<MappedFile> file_;
  Format format_;
};

}  // namespace docpeek

#endif  // DOCPEEK_MAPPED_RECORDS_H_

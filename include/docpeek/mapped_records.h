// MappedRecords: the records of a file, which it keeps open.
//
//   docpeek::MappedRecords<docpeek::Bson> records("a.bson");
//   for (docpeek::BsonView doc : records) {
//     if (!doc.ok()) return doc.status();
//     ...
//   }

#ifndef DOCPEEK_MAPPED_RECORDS_H_
#define DOCPEEK_MAPPED_RECORDS_H_

#include <memory>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/mapped_file.h"
#include "docpeek/records.h"

namespace docpeek {

template <class F>
class Index;

namespace internal {

// A file that closes when its last user is gone, or why it cannot be opened.
using SharedFile = std::shared_ptr<const absl::StatusOr<MappedFile>>;
SharedFile share(absl::StatusOr<MappedFile>&& file);

// Returns *file, or an empty file if `file` was moved from.
const absl::StatusOr<MappedFile>& file_in(const SharedFile& file);

// Returns the position before a file's records, or on the error that it cannot
// be opened.
Position position_in_file(const absl::StatusOr<MappedFile>& file,
                          Format format);

}  // namespace internal

// The Records of a file, together with its MappedFile. The views last as long
// as this object, or any copy of it or Index of it. A file that cannot be
// opened yields one view with a kUnreadable error, and status() has the path
// and the system's reason.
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
      : file_(internal::share(MappedFile::open(path, options))),
        format_(F::kFormat) {}
  // Opens a file in a format chosen at run time.
  template <class P>
  MappedRecords(Format format, const P& path,
                const MappedFileOptions& options = {})
    requires internal::RunTimeFormat<F>
      : file_(internal::share(MappedFile::open(path, options))),
        format_(format) {}

  // The iterator of a temporary. It keeps the file open, so its views last as
  // long as it does.
  class OwningIterator : public iterator {
   public:
    OwningIterator() = default;
    OwningIterator(iterator start, internal::SharedFile file)
        : iterator(start), file_(std::move(file)) {}

    typename iterator::reference operator*() const DOCPEEK_LIFETIME_BOUND {
      return iterator::operator*();
    }

    OwningIterator& operator++() {
      iterator::operator++();
      return *this;
    }
    OwningIterator operator++(int) { return {iterator::operator++(0), file_}; }

   private:
    internal::SharedFile file_;
  };

  // Whether the file is open, and if not, why.
  bool ok() const { return status().ok(); }
  const absl::Status& status() const DOCPEEK_LIFETIME_BOUND {
    return file().status();
  }

  iterator begin() const& DOCPEEK_LIFETIME_BOUND {
    return iterator(
        internal::RecordSource<F>{internal::position_in_file(file(), format_)});
  }
  OwningIterator begin() const&& { return {begin(), file_}; }
  iterator end() const { return {}; }

 private:
  friend Index<F>;

  const absl::StatusOr<MappedFile>& file() const {
    return internal::file_in(file_);
  }

  internal::SharedFile file_;
  Format format_;
};

}  // namespace docpeek

#endif  // DOCPEEK_MAPPED_RECORDS_H_

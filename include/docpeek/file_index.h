// FileIndex: a stored index of a file's records, by the value at a path.
//
//   auto index = docpeek::FileIndex<docpeek::Bson>::open_or_build(
//       "orders.bson", "_id", "orders.index");
//   if (!index.ok()) return index.status();
//   docpeek::BsonView order = index->find(7);  // 7 equals 7.0, and not "7".
//   for (docpeek::BsonView each : index->range({.gte = 10, .lt = 20})) ...
//
// See docs/indexes.md, which also has the format of the file.

#ifndef DOCPEEK_FILE_INDEX_H_
#define DOCPEEK_FILE_INDEX_H_

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/bson/values.h"
#include "docpeek/format.h"
#include "docpeek/internal/file_index/search.h"
#include "docpeek/internal/value/probe.h"
#include "docpeek/path.h"
#include "docpeek/view.h"

namespace docpeek {

struct FileIndexOptions {
  // The format of the records. Only FileIndex<AnyFormat> needs it.
  std::optional<Format> format = std::nullopt;
  // How many bytes of keys a build holds before it sorts in a temporary file.
  size_t memory = size_t{256} << 20;
  // Where that file goes. By default that is $TMPDIR, or else /tmp.
  std::string temporary_directory = {};
  // Checks every page of the index when it is opened, so that open_or_build()
  // replaces a damaged one. Otherwise a page is checked when it is first used.
  bool verify = false;
  // Installs a handler of SIGBUS for the process, so that a file that shrinks
  // during a build is an error and no crash.
  bool catch_sigbus = false;
};

// A value to look for. It is made from a view of any format, or from any C++
// value that a view compares with, and owns a copy.
class IndexKey {
 public:
  template <class K>
    requires std::constructible_from<internal::Probe, const K&>
  IndexKey(const K& value)  // NOLINT(google-explicit-constructor)
      : encoded_(internal::file_index::EncodedKey::of(
            internal::Probe(value).node())) {}

 private:
  template <class F>
  friend class FileIndex;

  internal::file_index::EncodedKey encoded_;
};

// The ends of FileIndex::range(). A value must pass each one that is set. They
// go by compare(), in which every string is above every number.
struct IndexBounds {
  std::optional<IndexKey> gte = std::nullopt;  // >=
  std::optional<IndexKey> gt = std::nullopt;   // >
  std::optional<IndexKey> lte = std::nullopt;  // <=
  std::optional<IndexKey> lt = std::nullopt;   // <
};

// Returns the name under which the command and a Dataset look for an index of
// `file`, such as "orders.bson.user.name.index".
std::string default_index_name(std::string_view file, const Path& path);

namespace internal::file_index {

enum class Policy : uint8_t { kOpen, kBuild, kOpenOrBuild };

struct Request {
  Policy policy;
  std::optional<Format> format;
  std::string_view file;
  std::string_view path;
  std::string_view index_file;
};

using Opened = absl::StatusOr<std::shared_ptr<const IndexedFile>>;

Opened open_indexed_file(const Request& request,
                         const FileIndexOptions& options);
uint64_t count_values(const IndexedFile& file);
uint64_t count_records(const IndexedFile& file);
absl::Status check_current(const IndexedFile& file);

}  // namespace internal::file_index

// Finds the records of a plain file by the value that record.at(path) has, in
// O(log n) and without reading the others. F is Bson, Jsonb, Beve or AnyFormat.
//
// Lifetime. It keeps both files mapped, as a MappedFile does. It is immutable,
// cheap to copy and safe to share between threads. Its views last as long as
// any copy of it, or any of its ranges.
//
// Checking. The index file need not be trusted. Opening notices a file of
// records that has changed, each page of the index has a checksum, and each
// record is checked to have the value that it is found by. So a stale or
// damaged index gives an error, which is never Error::is_absent().
template <class F>
class FileIndex {
 public:
  class Range;

  // Each of these three takes the file of records, a path as Path::parse()
  // does, and the index's own file. If that is empty, it is
  // default_index_name().

  // Opens an index, and writes nothing. It fails with kNotFound if there is
  // none, with kFailedPrecondition if it is stale or of something else, and
  // with kDataLoss if it is damaged.
  static absl::StatusOr<FileIndex> open(std::string_view file,
                                        std::string_view path,
                                        std::string_view index_file = "",
                                        const FileIndexOptions& options = {}) {
    return make({Policy::kOpen, {}, file, path, index_file}, options);
  }
  // Reads all the records and writes the index, which appears whole or not at
  // all. Broken framing, and damage on the path, are errors. It refuses to
  // replace a plain file of binary records.
  static absl::StatusOr<FileIndex> build(std::string_view file,
                                         std::string_view path,
                                         std::string_view index_file = "",
                                         const FileIndexOptions& options = {}) {
    return make({Policy::kBuild, {}, file, path, index_file}, options);
  }
  // Opens the index, and builds it if that fails.
  static absl::StatusOr<FileIndex> open_or_build(
      std::string_view file, std::string_view path,
      std::string_view index_file = "", const FileIndexOptions& options = {}) {
    return make({Policy::kOpenOrBuild, {}, file, path, index_file}, options);
  }

  // Returns the file's first record whose value equals `key`, as == has it, or
  // a view that holds kNotFound. An array equals only an array.
  View<F> find(const IndexKey& key) const& DOCPEEK_LIFETIME_BOUND {
    return internal::NodeAccess::wrap<View<F>>(
        internal::file_index::find_record(*file_, key.encoded_));
  }
  View<F> find(const IndexKey& key) const&& = delete;  // It would dangle.

  // Returns all the records whose value equals `key`, in the file's order.
  Range find_all(const IndexKey& key) const {
    return range({.gte = key, .lte = key});
  }

  // Returns the records whose values are within `bounds`, in the order of those
  // values, and then of the file. With no bounds, it has all that have a value.
  Range range(const IndexBounds& bounds = {}) const {
    auto search = std::make_shared<internal::file_index::Search>(file_);
    if (bounds.gte) search->keep_from(bounds.gte->encoded_, true);
    if (bounds.gt) search->keep_from(bounds.gt->encoded_, false);
    if (bounds.lte) search->keep_up_to(bounds.lte->encoded_, true);
    if (bounds.lt) search->keep_up_to(bounds.lt->encoded_, false);
    return Range(std::move(search));
  }

  // How many records have a value at the path, and how many the file has.
  uint64_t size() const { return internal::file_index::count_values(*file_); }
  uint64_t record_count() const {
    return internal::file_index::count_records(*file_);
  }

  // Returns kFailedPrecondition if the file has changed since it was indexed.
  // Opening asks this, and a lookup does not, since it takes a system call.
  absl::Status check_current() const {
    return internal::file_index::check_current(*file_);
  }

 private:
  using Policy = internal::file_index::Policy;
  using File = std::shared_ptr<const internal::file_index::IndexedFile>;

  explicit FileIndex(File file) : file_(std::move(file)) {}

  static absl::StatusOr<FileIndex> make(internal::file_index::Request request,
                                        const FileIndexOptions& options) {
    if constexpr (internal::WireFormat<F>) {
      request.format = F::kFormat;
    } else {
      request.format = options.format;
    }
    absl::StatusOr<File> file = open_indexed_file(request, options);
    if (!file.ok()) return file.status();
    return FileIndex(*std::move(file));
  }

  File file_;
};

// A forward range of records, which are found as it is iterated. An error is
// one view that is not ok(), and ends the range.
template <class F>
class FileIndex<F>::Range {
  using Search = std::shared_ptr<const internal::file_index::Search>;

 public:
  class iterator {  // NOLINT(*-naming): the standard's name.
   public:
    using iterator_concept = std::forward_iterator_tag;
    using iterator_category = std::input_iterator_tag;
    using value_type = View<F>;
    using reference = View<F>;
    using pointer = void;
    using difference_type = std::ptrdiff_t;

    iterator() = default;

    View<F> operator*() const { return record_; }
    iterator& operator++() {
      ++position_;
      if (!search_->next(cursor_, node())) *this = {};
      return *this;
    }
    iterator operator++(int) {
      iterator before = *this;
      ++*this;
      return before;
    }
    bool operator==(const iterator& other) const {
      return search_ == other.search_ && position_ == other.position_;
    }

   private:
    friend Range;

    explicit iterator(Search search) {
      if (search->first(cursor_, node())) search_ = std::move(search);
    }
    internal::Node& node() {
      return internal::NodeAccess::node_to_set(record_);
    }

    Search search_;  // Null at the end.
    uint64_t position_ = 0;
    internal::file_index::TreeCursor cursor_;
    View<F> record_;
  };

  // Each call searches the index anew.
  iterator begin() const { return iterator(search_); }
  iterator end() const { return {}; }
  bool empty() const { return begin() == end(); }

 private:
  friend FileIndex;

  explicit Range(Search search) : search_(std::move(search)) {}

  Search search_;
};

}  // namespace docpeek

#endif  // DOCPEEK_FILE_INDEX_H_

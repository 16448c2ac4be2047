// Index: O(1) access to the children of a container, or to the records of a
// file.
//
//   auto cities = Index<Bson>::build(doc["cities"]);
//   if (cities.ok()) use((*cities)[20000], cities->size());
//
//   auto users = Index<Bson>::build(records, *Path::parse("_id"));
//   if (users.ok()) use(users->find(7));

#ifndef DOCPEEK_INDEX_H_
#define DOCPEEK_INDEX_H_

#include <concepts>
#include <cstddef>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "docpeek/bson/identifiers.h"
#include "docpeek/finder.h"
#include "docpeek/internal/lookup/key_table.h"
#include "docpeek/internal/value/probe.h"
#include "docpeek/mapped_records.h"
#include "docpeek/path.h"
#include "docpeek/records.h"
#include "docpeek/view.h"

namespace docpeek {

// A table of views, for O(1) access by position or by key to the children of a
// container or to the records of a file. F is Bson, Jsonb, Beve or AnyFormat.
//
// Building takes one pass, and keeps 32 bytes for each child and a copy of each
// key, and 48 bytes more for a record's key. Any damage on the way is an error.
// The index points into the buffer, is immutable, and is safe to share between
// threads.
template <class F>
class Index {
 public:
  using value_type = View<F>;
  using iterator = typename std::vector<View<F>>::const_iterator;
  using const_iterator = iterator;

  // Indexes the elements of an array by position, or the members of an object
  // by position and by key. Any other value is an error.
  static absl::StatusOr<Index> build(const View<F>& container) {
    Index index(container);
    if (!container.is_object()) {
      return std::move(index).fill(container.elements());
    }
    for (const auto [key, value] : container.members()) {
      if (!value.ok()) return value.status();
      const Error error =
          index.keys_.add(internal::NodeAccess::node(key), index.size());
      if (!error.ok()) return error.status();
      index.values_.push_back(value);
    }
    return index;
  }

  // Indexes records by position only.
  static absl::StatusOr<Index> build(const Records<F>& records) {
    return Index(View<F>()).fill(records);
  }

  // Indexes records by position and by key. A record's key is the value at
  // `key_path`. A record that has none can be reached only by position.
  static absl::StatusOr<Index> build(const Records<F>& records, Path key_path) {
    return Index(View<F>()).fill(records, std::move(key_path));
  }

  // These two index the records of a file. The index keeps the file open, so
  // `file` may be a temporary; the views then last as long as the index.
  static absl::StatusOr<Index> build(const MappedRecords<F>& file) {
    return Index(file).fill(file);
  }
  static absl::StatusOr<Index> build(const MappedRecords<F>& file,
                                     Path key_path) {
    return Index(file).fill(file, std::move(key_path));
  }

  size_t size() const { return values_.size(); }
  bool empty() const { return values_.empty(); }
  iterator begin() const DOCPEEK_LIFETIME_BOUND { return values_.begin(); }
  iterator end() const DOCPEEK_LIFETIME_BOUND { return values_.end(); }

  // Returns the first record or member whose key equals `key`, as == has it: 7
  // is 7.0, and is not "7". `key` is a view of any format, a Key, or any C++
  // value that a view compares with. Fails with kNotFound, or with the error
  // that `key` holds. An array's elements have no keys.
  template <class K>
    requires std::constructible_from<internal::Probe, const K&>
  View<F> find(const K& key) const {
    const internal::Probe probe(key);
    const internal::Node& wanted = probe.node();
    if (!wanted.ok()) {
      return internal::NodeAccess::wrap<View<F>>(internal::Node::of_fault(
          wanted.origin, container_.format(), wanted.fault()));
    }
    return value_at(container_.ok() ? keys_.find_member(container_, wanted)
                                    : keys_.find_value(wanted));
  }

  // Returns the child or record at `position`, which also works for an object's
  // members. A position out of range gives a view that holds kNotFound. For an
  // integer that is a key, use find().
  template <internal::NarrowInteger T>
  View<F> operator[](T position) const {
    if (std::cmp_less(position, 0) ||
        std::cmp_greater_equal(position, size())) {
      return missing(internal::kNoSuchIndex);
    }
    return values_[static_cast<size_t>(position)];
  }

  // Returns the first value whose key has the text `key`, or a view that holds
  // kNotFound. A string, an integer in decimal, and an ObjectId or a UUID as
  // its to_string() spells it have a text, so "7" also finds 7.
  template <internal::StringLike S>
  View<F> operator[](const S& key) const {
    return value_at(position_of(internal::as_std(key)));
  }

  // Returns the first record whose key is `id`, or a view that holds kNotFound.
  template <internal::OneOf<ObjectId, Uuid> Id>
  View<F> operator[](const Id& id) const {
    return (*this)[id.to_string()];
  }

  // Returns the position of the first value that has `key`, if any has.
  std::optional<size_t> position_of(std::string_view key) const {
    return keys_.find(key);
  }

 private:
  explicit Index(const View<F>& container)
      : container_(internal::NodeAccess::node(container)) {}
  explicit Index(const MappedRecords<F>& file) : Index(View<F>()) {
    file_ = file.file_;
  }

  template <class Range>
  absl::StatusOr<Index> fill(const Range& range) && {
    for (const View<F> value : range) {
      if (!value.ok()) return value.error().status();
      values_.push_back(value);
    }
    return std::move(*this);
  }

  template <class Range>
  absl::StatusOr<Index> fill(const Range& records, Path key_path) && {
    Finder finder(std::move(key_path));
    for (const View<F> record : records) {
      if (!record.ok()) return record.status();
      const View<F> key = finder.find(record);
      const Error error =
          keys_.add_value(internal::NodeAccess::node(key), size());
      if (!error.ok()) return error.status();
      values_.push_back(record);
    }
    return std::move(*this);
  }

  View<F> value_at(std::optional<size_t> position) const {
    return position ? values_[*position] : missing(internal::kNoSuchKey);
  }

  View<F> missing(const internal::Cause& cause) const {
    return internal::NodeAccess::wrap<View<F>>(
        container_.fail({&cause, container_.start()}));
  }

  internal::Node container_;
  std::vector<View<F>> values_;
  internal::KeyTable keys_;
  internal::SharedFile file_;  // Null unless it is a file's index.
};

}  // namespace docpeek

#endif  // DOCPEEK_INDEX_H_

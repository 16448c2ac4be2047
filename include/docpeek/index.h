// Index: O(1) access to the children of a container, or to the records of a
// file.
//
//   auto cities = Index<Bson>::build(doc["cities"]);
//   if (cities.ok()) use((*cities)[20000], cities->size());
//
//   auto users = Index<Bson>::build(records, *Path::parse("_id"));
//   if (users.ok()) use((*users)["5c8eccc1caa187d17ca6ed16"]);

#ifndef DOCPEEK_INDEX_H_
#define DOCPEEK_INDEX_H_

#include <cstddef>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "docpeek/bson/identifiers.h"
#include "docpeek/finder.h"
#include "docpeek/internal/lookup/key_table.h"
#include "docpeek/mapped_records.h"
#include "docpeek/path.h"
#include "docpeek/records.h"
#include "docpeek/view.h"

namespace docpeek {

// A table of views, for O(1) access by position or by key to the children of a
// container or to the records of a file. F is Bson, Jsonb, Beve or AnyFormat.
//
// Building takes one pass, and keeps 32 bytes for each child and a copy of each
// key. Any damage on the way is an error. The index points into the buffer, is
// immutable, and is safe to share between threads.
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
      if (const Error error = index.add(value, key); !error.ok()) {
        return error.status();
      }
    }
    return index;
  }

  // Indexes records by position only.
  static absl::StatusOr<Index> build(const Records<F>& records) {
    return Index(View<F>()).fill(records);
  }

  // Indexes records by position and by key. A record's key is the value at
  // `key_path`: a string, an integer in decimal, or an ObjectId or a UUID as
  // its to_string() spells it. A record with no such value can be reached only
  // by position.
  static absl::StatusOr<Index> build(const Records<F>& records, Path key_path) {
    return of_keys(records, std::move(key_path));
  }

  // These two index the records of a file, which must outlive the index.
  static absl::StatusOr<Index> build(
      const MappedRecords<F>& file DOCPEEK_LIFETIME_BOUND) {
    return Index(View<F>()).fill(file);
  }
  static absl::StatusOr<Index> build(
      const MappedRecords<F>& file DOCPEEK_LIFETIME_BOUND, Path key_path) {
    return of_keys(file, std::move(key_path));
  }

  size_t size() const { return values_.size(); }
  bool empty() const { return values_.empty(); }
  iterator begin() const { return values_.begin(); }
  iterator end() const { return values_.end(); }

  // Returns the child or record at `position`, which also works for an object's
  // members. A position out of range gives a view that holds kNotFound.
  template <internal::NarrowInteger T>
  View<F> operator[](T position) const {
    if (std::cmp_less(position, 0) ||
        std::cmp_greater_equal(position, size())) {
      return missing(internal::kNoSuchIndex);
    }
    return values_[static_cast<size_t>(position)];
  }

  // Returns the first value that has `key`, or a view that holds kNotFound. An
  // integer key is looked up by its decimal text.
  template <internal::StringLike S>
  View<F> operator[](const S& key) const {
    const std::optional<size_t> position = position_of(internal::as_std(key));
    return position ? values_[*position] : missing(internal::kNoSuchKey);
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

  template <class Range>
  absl::StatusOr<Index> fill(const Range& range) && {
    for (const View<F> value : range) {
      if (!value.ok()) return value.error().status();
      values_.push_back(value);
    }
    return std::move(*this);
  }

  template <class Range>
  static absl::StatusOr<Index> of_keys(const Range& records, Path key_path) {
    Index index{View<F>()};
    Finder finder(std::move(key_path));
    for (const View<F> record : records) {
      if (const Error error = index.add(record, finder.find(record));
          !error.ok()) {
        return error.status();
      }
    }
    return index;
  }

  template <class K>
  Error add(const View<F>& value, const K& key) {
    if (!value.ok()) return value.error();
    values_.push_back(value);
    return keys_.add(internal::NodeAccess::node(key), values_.size() - 1);
  }

  View<F> missing(const internal::Cause& cause) const {
    return internal::NodeAccess::wrap<View<F>>(
        container_.fail({&cause, container_.start()}));
  }

  internal::Node container_;
  std::vector<View<F>> values_;
  internal::KeyTable keys_;
};

}  // namespace docpeek

#endif  // DOCPEEK_INDEX_H_

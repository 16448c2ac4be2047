// Edit: changes to a document, made while it is copied.
//
//   absl::StatusOr<std::string> edited =
//       docpeek::Edit().set("user.age", 4).remove("tmp").apply(doc);

#ifndef DOCPEEK_EDIT_H_
#define DOCPEEK_EDIT_H_

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/destination.h"
#include "docpeek/path.h"
#include "docpeek/value.h"
#include "docpeek/view.h"

namespace docpeek {
namespace internal {

// One call of a method of Edit.
struct Change {
  enum class Action : uint8_t { kSet, kSetAsIs, kInsert, kRemove, kAppend };

  Action action;
  Path path;
  Value value;
};

// A Path, or text that Path::parse() takes.
struct PathArgument {
  // NOLINTBEGIN(google-explicit-constructor)
  PathArgument(Path parsed) : path(std::move(parsed)) {}
  template <StringLike S>
  PathArgument(const S& text) : path(Path::parse(as_std(text))) {}
  // NOLINTEND(google-explicit-constructor)

  absl::StatusOr<Path> path;
};

}  // namespace internal

// A list of changes, which apply() makes to a document of any format. They take
// effect in order, so each path means the document as the earlier ones left it.
// A path is a Path or its text, and a value is whatever a Value is made from.
//
// An Edit owns its paths and values. One serves any number of documents, and
// apply() may be called from several threads.
class Edit {
 public:
  // Replaces the value at `path`, or adds it as the last member of its object.
  // Objects that are missing on the way are made; an element must exist, but
  // "-" in place of an index, as in "/tags/-", adds one at the end.
  //
  // A number that replaces a number takes its type, if that holds it exactly:
  // 5 over an int64 is an int64, and over a double 5.0. A float never becomes
  // an integer, and a decimal128 stays one. Any other value keeps its own type.
  template <class T>
  Edit& set(internal::PathArgument path, T&& value) {
    return add(Action::kSet, std::move(path), Value(std::forward<T>(value)));
  }

  // Does what set() does, but a number keeps its own type too, so that a field
  // can be widened. An element of a typed array still takes the array's type.
  template <class T>
  Edit& set_as_is(internal::PathArgument path, T&& value) {
    return add(Action::kSetAsIs, std::move(path),
               Value(std::forward<T>(value)));
  }

  // Puts `value` in front of the element at `path`, whose index may be the
  // array's size or "-", which means the same. In an object it is set(), but an
  // error if the member exists.
  template <class T>
  Edit& insert(internal::PathArgument path, T&& value) {
    return add(Action::kInsert, std::move(path), Value(std::forward<T>(value)));
  }

  // Adds `value` to the end of the array at `path`, which is made if it is
  // missing.
  template <class T>
  Edit& append(internal::PathArgument path, T&& value) {
    return add(Action::kAppend, std::move(path), Value(std::forward<T>(value)));
  }

  // Removes the element at `path`, or every member with its last key. It is no
  // error if there is none.
  Edit& remove(internal::PathArgument path) {
    return add(Action::kRemove, std::move(path), nullptr);
  }

  // Returns `document` with the changes made, in its own format. `options`
  // apply to the new values. An error names the path, and damage its offset.
  //
  // Only the containers on the paths are read, and their framing is checked.
  // The rest is copied as it is, with any damage; validate() first to refuse
  // that.
  absl::StatusOr<std::string> apply(const AnyView& document,
                                    const WriteOptions& options = {}) const;

 private:
  using Action = internal::Change::Action;

  Edit& add(Action action, internal::PathArgument path, Value value);

  std::vector<internal::Change> changes_;
  absl::Status status_;  // The first path that did not parse.
};

}  // namespace docpeek

#endif  // DOCPEEK_EDIT_H_

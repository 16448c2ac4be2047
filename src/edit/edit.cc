// Says what each change of an Edit means.

#include "docpeek/edit.h"

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "docpeek/internal/base/compose_status.h"
#include "docpeek/internal/lookup/short_path.h"
#include "src/edit/draft.h"
#include "src/edit/draft_place.h"

namespace docpeek {
namespace internal {
namespace {

// clang-format off
constexpr Cause kMemberExists{ErrorCode::kOutOfRange, "insert() found a member with this key; set() replaces one"};
constexpr Cause kNeedsChild{ErrorCode::kOutOfRange, "the path must lead to a member or an element"};
// clang-format on

using Action = Change::Action;

// Makes a change to a value that exists.
Error set_or_append(DraftPlace place, const Change& change) {
  if (change.action != Action::kAppend) {
    change.action == Action::kSet ? place.assign_keeping_type(change.value)
                                  : place.assign(change.value);
    return {};
  }
  if (const Error error = place.open(); !error.ok()) return error;
  if (!is_array(place.kind())) return place.error(kNotArray);
  place.add(Path::Step::element(place.size()), change.value);
  return {};
}

// Makes a change whose last step, `step`, is taken in `parent`, and finds
// `child`.
Error finish(DraftPlace& parent, const Path::Step& step,
             const std::optional<DraftPlace>& child, const Change& change) {
  const bool in_array = is_array(parent.kind());
  if (change.action == Action::kRemove) {
    return child ? parent.remove(step) : Error();
  }
  if (change.action == Action::kInsert) {
    if (child && !in_array) return child->error(kMemberExists);
    if (in_array && *step.index > parent.size()) {
      return parent.error(kNoSuchIndex);
    }
  } else if (child) {
    return set_or_append(*child, change);
  } else if (in_array) {
    return parent.error(kNoSuchIndex);
  }
  parent.add(step, change.action == Action::kAppend
                       ? Value::array({change.value})
                       : change.value);
  return {};
}

// Makes a change whose path has come to "-" in `array`. As in a JSON Pointer,
// that is the place after the last element, where nothing exists yet.
Error reach_end(DraftPlace& array, bool is_last_step, const Change& change) {
  if (change.action == Action::kRemove) return {};
  if (!is_last_step || change.action == Action::kAppend) {
    return array.error(kNoSuchIndex);
  }
  array.add(Path::Step::element(array.size()), change.value);
  return {};
}

Error make(const Change& change, Draft& draft) {
  const bool removes = change.action == Action::kRemove;
  DraftPlace place(draft, draft.root());
  for (const Path::Step& step : change.path.steps()) {
    if (const Error error = place.open(step.key); !error.ok()) return error;
    const bool is_last = &step == &change.path.steps().back();
    if (step.key == "-" && is_array(place.kind())) {
      return reach_end(place, is_last, change);
    }
    if (const Cause* const cause = check_step(step, place.kind())) {
      return removes ? Error() : place.error(*cause);
    }
    std::optional<DraftPlace> child;
    if (const Error error = place.find(step, child); !error.ok()) return error;
    if (is_last) return finish(place, step, child, change);
    if (!child && removes) return {};
    if (!child && is_array(place.kind())) return place.error(kNoSuchIndex);
    place = child ? *child : place.add(step, Value::object());
  }
  return removes || change.action == Action::kInsert
             ? place.error(kNeedsChild)
             : set_or_append(place, change);
}

}  // namespace
}  // namespace internal

Edit& Edit::add(Action action, internal::PathArgument path, Value value) {
  if (path.path.ok()) {
    changes_.push_back({action, *std::move(path.path), std::move(value)});
  } else {
    status_.Update(path.path.status());
  }
  return *this;
}

absl::StatusOr<std::string> Edit::apply(const AnyView& document,
                                        const WriteOptions& options) const {
  if (!status_.ok()) return status_;
  if (!document.ok()) return document.status();
  internal::Draft draft(internal::NodeAccess::node(document));
  for (const internal::Change& change : changes_) {
    if (!change.value.ok()) {
      return internal::with_prefix(
          "the new value for " + internal::short_path(change.path),
          change.value.status());
    }
    const Error error = internal::make(change, draft);
    if (!error.ok()) {
      return internal::with_prefix(internal::short_path(change.path),
                                   internal::status_with_offset(error));
    }
  }
  return draft.finish(options);
}

}  // namespace docpeek

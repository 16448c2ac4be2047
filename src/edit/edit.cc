// Says what each change means, once for the two sorts of container that a path
// can lead through: a part of the document, and a tree.

#include "docpeek/edit.h"

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "docpeek/internal/base/compose_status.h"
#include "docpeek/internal/lookup/short_path.h"
#include "docpeek/internal/value/wrapper_reader.h"
#include "src/edit/draft.h"
#include "src/value/number_as.h"
#include "src/value/value_access.h"

namespace docpeek {
namespace internal {
namespace {

// clang-format off
constexpr Cause kMemberExists{ErrorCode::kOutOfRange, "insert() found a member with this key; set() replaces one"};
constexpr Cause kNeedsChild{ErrorCode::kOutOfRange, "the path must lead to a member or an element"};
// clang-format on

// A value that a path has led to: a Slot, or a Value inside a slot's tree.
class Place {
 public:
  Place(Draft& draft, Slot& slot)
      : draft_(&draft), slot_(&slot), tree_(slot.tree) {}

  // Reads the children, which every method but assign() needs first. `key` is
  // that of the step that find() will be given.
  Error open(std::string_view key = {}) {
    if (tree_ != nullptr) return {};
    const Error error = draft_->open(*slot_, key, first_piece_);
    tree_ = slot_->tree;
    return error;
  }

  // The kind of a container, and for any other value kNull.
  Kind kind() const {
    if (tree_ != nullptr) {
      return tree_->is_array() || tree_->is_object() ? ValueAccess::kind(*tree_)
                                                     : Kind::kNull;
    }
    return slot_->open != nullptr ? slot_->stored.kind() : Kind::kNull;
  }
  uint64_t size() const {
    return tree_ != nullptr ? tree_->size() : slot_->open->size;
  }

  // Returns an error that blames this value, or the part of the document that
  // it is in.
  Error error(const Cause& cause) const {
    return slot_->stored.ok() ? slot_->stored.error(cause) : cause.at(0);
  }

  // Sets `child` to the child that `step` selects, if there is one.
  Error find(const Path::Step& step, std::optional<Place>& child) {
    child.reset();
    if (tree_ == nullptr) {
      const Error error =
          Draft::find(*slot_->open, step, position_, first_piece_);
      if (position_) {
        child.emplace(*draft_, slot_->open->pieces[*position_].slot);
      }
      return error;
    }
    Value* found = tree_->find(step.key);
    if (tree_->is_array() && *step.index < size()) {
      found = &(*tree_)[*step.index];
    }
    if (found != nullptr) child = inside(*found);
    return {};
  }

  // Adds a child in front of the element that find() has just found for `step`,
  // or as the last if it found none.
  Place add(const Path::Step& step, const Value& value) {
    if (tree_ == nullptr) {
      OpenContainer& container = *slot_->open;
      return {
          *draft_,
          draft_->add(container, position_.value_or(container.pieces.size()),
                      is_array(kind()) ? std::string_view() : step.key, value)};
    }
    if (tree_->is_object()) return inside((*tree_)[step.key] = value);
    tree_->insert(*step.index, value);
    return inside((*tree_)[*step.index]);
  }

  // Removes the child that find() has just found for `step`, and any later
  // member with the same key.
  Error remove(const Path::Step& step) {
    if (tree_ != nullptr) {
      tree_->is_array() ? tree_->erase(*step.index) : tree_->erase(step.key);
      return {};
    }
    OpenContainer& container = *slot_->open;
    Error error;
    while (position_) {
      const size_t position = *std::exchange(position_, std::nullopt);
      container.pieces.erase(container.pieces.begin() + position);
      --container.size;
      if (is_object(kind())) {
        error = Draft::find(container, step, position_, position);
      }
    }
    return error;
  }

  void assign(const Value& value) {
    if (tree_ != nullptr) {
      *tree_ = value;
      slot_->is_wrapped = false;
    } else {
      draft_->assign(*slot_, value);
    }
  }

  // Assigns `value` as the kind of number that is here, if it is exactly one.
  void assign_keeping_type(const Value& value) {
    const Kind kind = value.is_number() ? number_kind() : Kind::kError;
    std::string bytes;
    if (kind == Kind::kError || !append_as(kind, value, bytes)) {
      assign(value);
      return;
    }
    const bool is_wrapped =
        slot_->is_wrapped || (kind == Kind::kInt64 && tree_ == nullptr &&
                              slot_->stored.format() == Format::kJsonb &&
                              slot_->stored.kind() == Kind::kObject);
    Value converted;
    ValueAccess::make_scalar(converted, kind, bytes);
    assign(converted);
    slot_->is_wrapped = is_wrapped;
  }

 private:
  // The binary kind of the number that is here, or kError. Text has the kind
  // that BSON would give it.
  Kind number_kind() const {
    if (tree_ == nullptr && slot_->open != nullptr) return Kind::kError;
    WrapperReader reader;
    const Node old = tree_ != nullptr ? ValueAccess::node(*tree_)
                                      : reader.resolve(slot_->stored);
    if (!is_number(old.kind())) return Kind::kError;
    if (has_fixed_width(old.kind())) return old.kind();
    if (is_float(old.kind())) return Kind::kFloat64;
    return Getter<int32_t>::get(old).ok() ? Kind::kInt32 : Kind::kInt64;
  }

  Place inside(Value& child) const {
    Place place(*draft_, *slot_);
    place.tree_ = &child;
    return place;
  }

  Draft* draft_;
  Slot* slot_;
  Value* tree_;
  size_t first_piece_ = 0;          // Where find() begins.
  std::optional<size_t> position_;  // The piece that find() has found.
};

using Action = Change::Action;

// Returns why `step` can select nothing in a value of this kind, or null.
const Cause* check_step(const Path::Step& step, Kind kind) {
  if (is_array(kind)) return step.index ? nullptr : &kNotObject;
  if (step.index_only) {
    return kind == Kind::kIntegerKeyedObject ? nullptr : &kNotArray;
  }
  return is_object(kind) ? nullptr : &kNotObject;
}

// Makes a change to a value that exists.
Error set_or_append(Place place, const Change& change) {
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
Error finish(Place& parent, const Path::Step& step,
             const std::optional<Place>& child, const Change& change) {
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
Error reach_end(Place& array, bool is_last_step, const Change& change) {
  if (change.action == Action::kRemove) return {};
  if (!is_last_step || change.action == Action::kAppend) {
    return array.error(kNoSuchIndex);
  }
  array.add(Path::Step::element(array.size()), change.value);
  return {};
}

Error make(const Change& change, Draft& draft) {
  const bool removes = change.action == Action::kRemove;
  Place place(draft, draft.root());
  for (const Path::Step& step : change.path.steps()) {
    if (const Error error = place.open(step.key); !error.ok()) return error;
    const bool is_last = &step == &change.path.steps().back();
    if (step.key == "-" && is_array(place.kind())) {
      return reach_end(place, is_last, change);
    }
    if (const Cause* const cause = check_step(step, place.kind())) {
      return removes ? Error() : place.error(*cause);
    }
    std::optional<Place> child;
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
  WriteOptions write = options;
  write.align_arrays = write.align_arrays || draft.has_aligned_tree();
  std::string bytes;
  const std::unique_ptr<internal::Builder> out =
      internal::Builder::make(document.format(), bytes, write);
  draft.write(*out);
  if (absl::Status status = out->finish(); !status.ok()) return status;
  return bytes;
}

}  // namespace docpeek

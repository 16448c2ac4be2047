// DraftPlace: one way to look into and change the two sorts of container that a
// path through a Draft can meet: a part of the document, and a tree.

#ifndef DOCPEEK_SRC_EDIT_DRAFT_PLACE_H_
#define DOCPEEK_SRC_EDIT_DRAFT_PLACE_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/internal/value/binary_float.h"
#include "docpeek/internal/value/wrapper_reader.h"
#include "docpeek/value.h"
#include "src/edit/draft.h"
#include "src/value/number_as.h"
#include "src/value/value_access.h"

namespace docpeek::internal {

// A value that a path has led to: a Slot, or a Value inside a slot's tree.
class DraftPlace {
 public:
  DraftPlace(Draft& draft, Slot& slot)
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
  Error find(const Path::Step& step, std::optional<DraftPlace>& child) {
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
  DraftPlace add(const Path::Step& step, const Value& value) {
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

  // How many pieces find() may have to pass.
  size_t pieces() const {
    return tree_ == nullptr && slot_->open != nullptr
               ? slot_->open->pieces.size()
               : 0;
  }

  // Returns the value with the changes so far, which may lie in `scratch`. It
  // is as it would be written in a document of this format.
  absl::StatusOr<AnyView> read(Format format, const WriteOptions& options,
                               std::string& scratch) const {
    if (tree_ == nullptr && slot_->is_untouched()) {
      return NodeAccess::wrap<AnyView>(slot_->stored);
    }
    scratch.clear();
    // BSON has no other root than an object.
    const std::unique_ptr<Builder> out =
        Builder::make(format, scratch, options);
    out->begin(Kind::kObject, Kind::kError);
    out->key(Node::of(Kind::kText, "value"));
    tree_ != nullptr ? Getter<Value>::write(*tree_, *out)
                     : Draft::write(*slot_, *out);
    out->end(/*is_array=*/false);
    if (absl::Status status = out->finish(); !status.ok()) return status;
    return AnyView(format, scratch)["value"];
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
    // An earlier change may have left a float of a width that only BEVE stores.
    if (is_binary_float(old.kind()) && draft_->format() != Format::kBeve) {
      return Kind::kFloat64;
    }
    if (has_fixed_width(old.kind())) return old.kind();
    if (is_float(old.kind())) return Kind::kFloat64;
    return Getter<int32_t>::get(old).ok() ? Kind::kInt32 : Kind::kInt64;
  }

  DraftPlace inside(Value& child) const {
    DraftPlace place(*draft_, *slot_);
    place.tree_ = &child;
    return place;
  }

  Draft* draft_;
  Slot* slot_;
  Value* tree_;
  size_t first_piece_ = 0;          // Where find() begins.
  std::optional<size_t> position_;  // The piece that find() has found.
};

// Returns why `step` can select nothing in a value of this kind, or null.
inline const Cause* check_step(const Path::Step& step, Kind kind) {
  if (is_array(kind)) return step.index ? nullptr : &kNotObject;
  if (step.index_only) {
    return kind == Kind::kIntegerKeyedObject ? nullptr : &kNotArray;
  }
  return is_object(kind) ? nullptr : &kNotObject;
}

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_EDIT_DRAFT_PLACE_H_

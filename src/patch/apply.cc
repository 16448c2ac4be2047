// Implements patch() and merge_patch() of docpeek/patch.h. Both note their
// changes on a Draft, which is written only once all have succeeded.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "docpeek/internal/base/compose_status.h"
#include "docpeek/internal/lookup/short_path.h"
#include "docpeek/patch.h"
#include "src/edit/draft.h"
#include "src/edit/draft_place.h"

namespace docpeek {
namespace internal {
namespace {

// Returns the member of an operation, which must have it just once.
absl::StatusOr<const Value*> operand(const Value& operation, const char* key) {
  const auto count =
      std::ranges::count(operation.members(), key, &Value::Member::key);
  if (count == 1) return operation.find(key);
  return absl::InvalidArgumentError(absl::StrCat(
      "it has ", count == 0 ? "no" : "more than one", " \"", key, "\""));
}

absl::StatusOr<std::string> text_operand(const Value& operation,
                                         const char* key) {
  const absl::StatusOr<const Value*> value = operand(operation, key);
  if (!value.ok()) return value.status();
  if ((*value)->is_string()) return (*value)->get<std::string>();
  return absl::InvalidArgumentError(
      absl::StrCat("its \"", key, "\" is no string"));
}

class Patcher {
 public:
  Patcher(const AnyView& document, const WriteOptions& options)
      : document_(document),
        options_(options),
        draft_(NodeAccess::node(document)) {}

  absl::Status apply(const Value& operation) {
    if (!operation.is_object()) {
      return absl::InvalidArgumentError("it is no object");
    }
    const absl::StatusOr<std::string> name = text_operand(operation, "op");
    if (!name.ok()) return name.status();
    const absl::StatusOr<const Path*> path = keep_path(operation, "path");
    if (!path.ok()) return path.status();
    if (*name == "remove") return remove(**path);
    if (*name == "move" || *name == "copy") {
      const absl::StatusOr<const Path*> from = keep_path(operation, "from");
      return from.ok() ? carry(**from, **path, *name == "move") : from.status();
    }
    if (*name != "add" && *name != "replace" && *name != "test") {
      return absl::InvalidArgumentError(
          "its \"op\" is none of add, remove, replace, move, copy and test");
    }
    const absl::StatusOr<const Value*> value = operand(operation, "value");
    if (!value.ok()) return value.status();
    if (*name == "add") return add(**path, **value);
    return *name == "replace" ? replace(**path, **value)
                              : test(**path, **value);
  }

  absl::Status merge(const Value& changes) {
    struct Level {
      DraftPlace object;
      Value::ConstMembers rest;
    };
    std::vector<Level> levels;
    // Gives a place its new value, or goes into it.
    const auto enter = [&levels](DraftPlace place, const Value& change) {
      if (!change.is_object()) {
        place.assign(change);
        return Error();
      }
      const Error error = place.open();
      if (!is_object(place.kind())) place.assign(Value::object());
      levels.push_back({place, change.members()});
      return error;
    };
    Error error = enter({draft_, draft_.root()}, changes);
    while (error.ok() && !levels.empty()) {
      Level& level = levels.back();
      if (level.rest.empty()) {
        levels.pop_back();
        continue;
      }
      const auto& [key, change] = level.rest.front();
      level.rest.advance(1);
      const Path::Step& step =
          paths_.emplace_back(std::vector{Path::Step::member(key)}).steps()[0];
      std::optional<DraftPlace> child;
      error = level.object.open(key);
      if (error.ok()) error = level.object.find(step, child);
      if (error.ok() && !change.is_null()) {
        error = enter(child ? *child : level.object.add(step, nullptr), change);
      } else if (error.ok() && child) {
        error = level.object.remove(step);
      }
    }
    return status_with_offset(error);
  }

  absl::StatusOr<std::string> finish() const { return draft_.finish(options_); }

 private:
  // The end of a path. The root has no parent.
  struct Target {
    std::optional<DraftPlace> parent;
    std::optional<DraftPlace> place;
  };
  enum class Needs : uint8_t { kValue, kParent };

  absl::StatusOr<const Path*> keep_path(const Value& operation,
                                        const char* key) {
    const absl::StatusOr<std::string> text = text_operand(operation, key);
    if (!text.ok()) return text.status();
    absl::StatusOr<Path> path = Path::parse_pointer(*text);
    if (!path.ok()) return absl::InvalidArgumentError(path.status().message());
    return &paths_.emplace_back(*std::move(path));
  }

  absl::StatusOr<AnyView> read(const DraftPlace& place) {
    return place.read(document_.format(), options_, scratch_);
  }

  // Finding an element passes all the pieces before it, so an array with many
  // changes becomes a tree.
  absl::Status open(DraftPlace& place, std::string_view key) {
    constexpr size_t kMaxPieces = 256;
    if (place.pieces() > kMaxPieces && is_array(place.kind())) {
      const absl::StatusOr<AnyView> array = read(place);
      if (!array.ok()) return array.status();
      const Result<Value> tree =
          Getter<Value>::get_as_stored(NodeAccess::node(*array));
      if (!tree) return argument_error(tree.error());
      place.assign(*tree);
    }
    return status_with_offset(place.open(key));
  }

  absl::Status take_step(const Path::Step& step, Target& target) {
    DraftPlace& parent =
        target.parent.emplace(*std::exchange(target.place, std::nullopt));
    if (absl::Status status = open(parent, step.key); !status.ok()) {
      return status;
    }
    if (step.key == "-" && is_array(parent.kind())) return absl::OkStatus();
    const Cause* const cause = check_step(step, parent.kind());
    return status_with_offset(cause != nullptr
                                  ? parent.error(*cause)
                                  : parent.find(step, target.place));
  }

  absl::StatusOr<Target> follow(const Path& path, Needs needs) {
    Target target{std::nullopt, DraftPlace(draft_, draft_.root())};
    for (const Path::Step& step : path.steps()) {
      absl::Status status = take_step(step, target);
      if (status.ok() && !target.place &&
          (needs == Needs::kValue || &step != &path.steps().back())) {
        status = absl::NotFoundError("there is no such value");
      }
      if (!status.ok()) return with_prefix(short_path(path), status);
    }
    return target;
  }

  absl::Status add(const Path& path, const Value& value) {
    absl::StatusOr<Target> target = follow(path, Needs::kParent);
    if (!target.ok()) return target.status();
    std::optional<DraftPlace>& parent = target->parent;
    const bool in_array = parent && is_array(parent->kind());
    if (target->place && !in_array) {
      target->place->assign(value);
      return absl::OkStatus();
    }
    const Path::Step& step = path.steps().back();
    if (!in_array) {
      parent->add(step, value);
    } else if (const uint64_t index = step.index.value_or(parent->size());
               index <= parent->size()) {
      parent->add(Path::Step::element(index), value);
    } else {
      return absl::OutOfRangeError(short_path(path) +
                                   ": the index is past the array's end");
    }
    return absl::OkStatus();
  }

  absl::Status remove(const Path& path) {
    if (path.steps().empty()) {
      return absl::InvalidArgumentError("the whole document cannot be removed");
    }
    absl::StatusOr<Target> target = follow(path, Needs::kValue);
    return target.ok()
               ? status_with_offset(target->parent->remove(path.steps().back()))
               : target.status();
  }

  absl::Status replace(const Path& path, const Value& value) {
    absl::StatusOr<Target> target = follow(path, Needs::kValue);
    if (target.ok()) target->place->assign(value);
    return target.status();
  }

  absl::StatusOr<AnyView> value_at(const Path& path) {
    const absl::StatusOr<Target> target = follow(path, Needs::kValue);
    return target.ok() ? read(*target->place) : target.status();
  }

  absl::Status test(const Path& path, const Value& expected) {
    const absl::StatusOr<AnyView> found = value_at(path);
    if (!found.ok() || equivalent(expected, *found)) return found.status();
    return with_prefix(short_path(path), absl::FailedPreconditionError(
                                             "the test finds another value"));
  }

  absl::Status carry(const Path& from, const Path& to, bool removes) {
    const absl::StatusOr<AnyView> found = value_at(from);
    if (!found.ok() || (removes && from == to)) return found.status();
    if (removes && std::ranges::mismatch(from.steps(), to.steps()).in1 ==
                       from.steps().end()) {
      return absl::InvalidArgumentError("a value cannot be moved into itself");
    }
    if (absl::Status status = charge(found->byte_size().value_or(size_t{1}));
        !status.ok()) {
      return status;
    }
    // As it is stored, a wrapper keeps its spelling, and so a number its width.
    const Result<Value> value =
        Getter<Value>::get_as_stored(NodeAccess::node(*found));
    if (!value) return status_with_offset(value.error());
    const absl::Status status = removes ? remove(from) : absl::OkStatus();
    return status.ok() ? add(to, *value) : status;
  }

  // Each copy can double the document.
  absl::Status charge(size_t bytes) {
    constexpr size_t kFreeBytes = size_t{1} << 20;
    constexpr size_t kBytesPerByte = 4;
    carried_ += bytes;
    if (carried_ <= kFreeBytes) return absl::OkStatus();
    if (!document_size_) {
      document_size_ = document_.byte_size().value_or(size_t{0});
    }
    if (carried_ <= kFreeBytes + kBytesPerByte * *document_size_) {
      return absl::OkStatus();
    }
    return absl::ResourceExhaustedError(
        "the patch copies and moves more than 1 MiB and four times the "
        "document");
  }

  AnyView document_;
  WriteOptions options_;
  std::deque<Path> paths_;  // The draft points at their keys.
  Draft draft_;
  std::string scratch_;
  size_t carried_ = 0;
  std::optional<size_t> document_size_;
};

absl::Status check_operands(const AnyView& document, const Value& changes) {
  return document.ok() ? with_prefix("the patch", changes.status())
                       : status_with_offset(document.error());
}

}  // namespace
}  // namespace internal

absl::StatusOr<std::string> patch(const AnyView& document, const Value& changes,
                                  const WriteOptions& options) {
  if (absl::Status status = internal::check_operands(document, changes);
      !status.ok()) {
    return status;
  }
  if (!changes.is_array()) {
    return absl::InvalidArgumentError(
        "a JSON Patch must be an array of operations");
  }
  internal::Patcher patcher(document, options);
  size_t number = 0;
  for (const Value& operation : changes.elements()) {
    ++number;
    if (const absl::Status status = patcher.apply(operation); !status.ok()) {
      return internal::with_prefix(absl::StrCat("operation ", number), status);
    }
  }
  return patcher.finish();
}

absl::StatusOr<std::string> merge_patch(const AnyView& document,
                                        const Value& changes,
                                        const WriteOptions& options) {
  if (absl::Status status = internal::check_operands(document, changes);
      !status.ok()) {
    return status;
  }
  internal::Patcher patcher(document, options);
  if (absl::Status status = patcher.merge(changes); !status.ok()) return status;
  return patcher.finish();
}

}  // namespace docpeek

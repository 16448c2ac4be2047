// Steps through containers for one run of a query, and counts the steps.

#ifndef DOCPEEK_SRC_QUERY_JSONPATH_STEPPER_H_
#define DOCPEEK_SRC_QUERY_JSONPATH_STEPPER_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string_view>
#include <vector>

#include "absl/base/macros.h"
#include "absl/container/flat_hash_map.h"
#include "docpeek/internal/lookup/walk.h"
#include "docpeek/internal/wire/children.h"
#include "docpeek/key.h"
#include "src/query/jsonpath/budget_meter.h"

namespace docpeek::internal::query {

// The cause that a visitor returns to end a walk early, when the value itself
// is not damaged.
inline constexpr Cause kStopped{ErrorCode::kNotFound, "the walk was stopped"};

// A position among the children of a container.
struct Child {
  Cursor cursor;
  Node key;
  Node value;
  uint64_t count = 0;  // Children read so far, the current one included.
};

// Reads the children of containers, and charges the work to a BudgetMeter,
// which also records any damage that is met.
template <WireFormat F>
class Stepper {
 public:
  explicit Stepper(BudgetMeter& meter) : meter_(meter) {}

  static Child before_first(const Node& container) {
    ABSL_ASSERT(is_container(container.kind()));
    const Node none = Node::of(Kind::kNull, "");
    return {enter<F>(container), none, none};
  }

  // Moves `child` to the next child. Returns false after the last one, and when
  // the meter has an error.
  bool next(Child& child) {
    if (!meter_.spend(1) || !move_past_value(child.cursor, child.value)) {
      return false;
    }
    if (!(is_array(child.cursor.kind)
              ? read_element<F>(child.cursor, child.value)
              : read_member<F>(child.cursor, child.key, child.value))) {
      return false;
    }
    ++child.count;
    return child.value.ok() || meter_.fail(child.value.error());
  }

  uint64_t count(const Node& container) {
    Child child = before_first(container);
    if (F::kCounted || is_packed(container.kind())) return child.cursor.left;
    while (next(child)) {
    }
    return child.count;
  }

  // Returns the value of the member called `name`, or nothing() if `object` has
  // no such member or is not an object.
  Node member(const Node& object, std::string_view name) {
    if (!is_object(object.kind())) return nothing();
    for (Child child = before_first(object); next(child);) {
      if (is_named(child.key, name)) return child.value;
    }
    return nothing();
  }

  // Returns the element of `array` at `index`, or nothing() if there is none.
  Node element(const Node& array, uint64_t index) {
    ABSL_ASSERT(is_array(array.kind()));
    Child child = before_first(array);
    if (is_packed(array.kind())) {
      return index < child.cursor.left ? packed_element(child.cursor, index)
                                       : nothing();
    }
    while (next(child)) {
      if (child.count > index) return child.value;
    }
    return nothing();
  }

  // JSONPath's Nothing, the absence of a value, as a node that is not ok().
  static Node nothing() {
    const Node none = Node::of(Kind::kNull, "");
    return none.fail({&kNoSuchKey, none.begin});
  }

  // Returns the size of a value's contents, or zero if the value is open-ended
  // and its end has not been noted.
  size_t known_size(const Node& value) const {
    if (!value.open_ended()) return value.size();
    const auto known = ends_.find(value.begin);
    return known == ends_.end()
               ? 0
               : static_cast<size_t>(known->second - value.begin);
  }

  // Call this before stepping through every level of `value`. Skipping a BEVE
  // container means walking it, which would happen once for each of its
  // ancestors. So this walks the value once first, and notes where the deeply
  // nested containers in it end.
  void prepare_to_descend(const Node& value) {
    if constexpr (F::kCounted) {
      if (!value.open_ended() ||
          (value.begin >= noted_begin_ && value.begin < noted_end_)) {
        return;
      }
      EndRecorder recorder{.ends = ends_, .meter = meter_};
      // An error is not reported here; the run reports the damage if it gets
      // that far.
      const bool is_valid =
          std::make_unique<Walker<F, EndRecorder>>(recorder)->walk(value).ok();
      noted_begin_ = value.begin;
      noted_end_ = is_valid ? recorder.last_end : value.end;
    }
  }

 private:
  // A container's end is noted only if it has at least kMinHeight levels and
  // kMinSize bytes. Walking a shallower or smaller one again costs a small
  // constant factor.
  static constexpr size_t kMinHeight = 4;
  static constexpr ptrdiff_t kMinSize = 32;

  using Ends = absl::flat_hash_map<const char*, const char*>;

  // The Visitor that records in `ends` where each such container ends.
  struct EndRecorder {
    struct Level {
      const char* begin;
      size_t height;
    };

    Fault scalar(const Node& value) {
      return {meter.spend(1) ? nullptr : &kStopped, value.begin};
    }
    Fault open(const Node& container) {
      levels.push_back({container.begin, 1});
      return scalar(container);
    }
    static Fault key(const Node& /*key*/) { return {}; }
    static bool skips_elements(const Node& /*array*/) { return true; }
    void ends_at(const char* end) { last_end = end; }
    void close(Kind /*container*/) {
      const Level level = levels.back();
      levels.pop_back();
      if (level.height >= kMinHeight && last_end - level.begin >= kMinSize) {
        ends[level.begin] = last_end;
      }
      if (!levels.empty()) {
        levels.back().height = std::max(levels.back().height, level.height + 1);
      }
    }

    Ends& ends;
    BudgetMeter& meter;
    std::vector<Level> levels = {};
    const char* last_end = nullptr;
  };

  bool is_named(const Node& key, std::string_view name) {
    if (is_literal_text(key.kind())) return TextMatcher{name}(key).equal;
    if (is_integer(key.kind())) return NodeAccess::wrap<Key>(key) == name;
    const Comparison comparison = compare_decoded(key, name);
    if (comparison.fault) {
      return meter_.fail(key.origin.error(comparison.fault));
    }
    return meter_.spend(key.size()) && comparison.equal;
  }

  // Moves past the value that the cursor has just read.
  bool move_past_value(Cursor& cursor, const Node& value) {
    if (!F::kCounted || !value.open_ended()) return true;
    if (const size_t size = known_size(value); size != 0) {
      cursor.in.resume_at(value.begin + size);
      return true;
    }
    if (const Fault fault = move_past<F>(cursor, value)) {
      return meter_.fail(value.origin.error(fault));
    }
    return meter_.spend(static_cast<size_t>(cursor.in.pos() - value.begin) /
                        16);
  }

  BudgetMeter& meter_;
  // The noted end of each container, keyed by where its contents begin.
  Ends ends_;
  // The bytes that prepare_to_descend() walked last, and need not walk again.
  const char* noted_begin_ = nullptr;
  const char* noted_end_ = nullptr;
};

}  // namespace docpeek::internal::query

#endif  // DOCPEEK_SRC_QUERY_JSONPATH_STEPPER_H_

// Layout speeds up lookups in objects of the same shape, by remembering the
// members that led up to the wanted ones in an earlier object.
//
// A plain scan must find where each key ends, and look up its value's size,
// before it knows the next address. A layout keeps the bytes that decide those:
// a member's key as it is on the wire and, unless they often change, its
// value's tag and size. If the same bytes come again, one vector compare shows
// it, and the scan steps by the remembered size without waiting for anything.
//
// Equal bytes mean equal keys and sizes, and any other member gets the plain
// treatment, so the answer is always that of the plain scan.

#ifndef DOCPEEK_INTERNAL_LOOKUP_LAYOUT_H_
#define DOCPEEK_INTERNAL_LOOKUP_LAYOUT_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include "absl/base/optimization.h"
#include "docpeek/internal/base/attributes.h"
#include "docpeek/internal/base/pattern.h"
#include "docpeek/internal/wire/children.h"
#include "docpeek/internal/wire/wire_format.h"

namespace docpeek::internal {

// Remembers the leading members of one object as a list of steps, and replays
// those steps to skip the same members in later objects. Every object must be
// of Kind::kObject.
//
// The methods take a function `identify(key)`, which is given a key's literal
// text and returns a nonzero number if the key is wanted, or 0. It must be the
// same function in every call.
class Layout {
 public:
  // Where a replay ended: at a wanted value, or at the member from which the
  // plain scan must go on. A replay reports no faults; it stops before the
  // damaged member and leaves that to the plain scan.
  struct Stop {
    const char* at = nullptr;
    // How many members the replay passed, or kAtWantedValue.
    size_t passed = 0;
  };
  static constexpr size_t kAtWantedValue = SIZE_MAX;

  // Skips members for as long as they match the remembered steps. `cursor` must
  // be before the object's first member. At each wanted value, `go_on(number)`
  // either moves the cursor past the value and returns true, or returns false
  // to end the replay there.
  template <WireFormat F, class Identify, class GoOn>
  DOCPEEK_INLINE Stop replay(Cursor& cursor, const Identify& identify,
                             const GoOn& go_on) {
    Bookmark start = 0;
    return replay<F>(cursor, identify, go_on, start);
  }

  // Where a replay is among the steps. It is 0 before the first member.
  using Bookmark = uint32_t;

  // A replay that can be taken up again after `go_on` has ended it: move the
  // cursor past the wanted value, and call this with the same `bookmark`.
  template <WireFormat F, class Identify, class GoOn>
  DOCPEEK_INLINE Stop replay(Cursor& cursor, const Identify& identify,
                             const GoOn& go_on, Bookmark& bookmark) {
    if (bookmark == 0) {
      // Checking the object's count of members here spares the loop from
      // counting.
      if (ABSL_PREDICT_FALSE(format_ != F::kFormat ||
                             (F::kCounted && cursor.left < members_))) {
        return {};
      }
      ++replays_;
    }
    cursor.kind = Kind::kObject;
    // The loop has no exit test, which saves a branch for each step. It ends at
    // the latest on the final step, whose pattern matches nothing.
    for (Step* next = &steps_[bookmark];;) {
      Step& step = *next++;
      const char* const block = cursor.in.pos();
      if (ABSL_PREDICT_FALSE(!cursor.in.skip_if(step.pattern))) {
        cursor.in = Reader(block - step.offset, cursor.in.end());
        if (!skip_changed<F>(cursor, step, identify)) {
          return {block - step.offset, step.member};
        }
        ++step.surprises;
        next = &steps_[step.next_member];
      } else if (step.then != Then::kGoOn) {
        cursor.tag = step.tag;
        if (F::kHasTerminators && step.then == Then::kSkipNul) {
          if (ABSL_PREDICT_FALSE(!cursor.in.skip_if('\0'))) {
            return {block - step.offset, step.member};
          }
        } else if (ABSL_PREDICT_FALSE(step.then == Then::kReadValue)) {
          if (!go_on(step.number)) {
            bookmark = step.next_member;
            return {nullptr, kAtWantedValue};
          }
        } else if (ABSL_PREDICT_FALSE(F::skip_value(cursor).cause != nullptr)) {
          return {block - step.offset, step.member};
        }
      }
    }
  }

  // Returns the cursor from which the plain scan goes on after a replay has
  // ended at `stop`. If replays have missed often enough, it first learns the
  // layout of `object`, up to the last of its `wanted` keys.
  template <WireFormat F, class Identify>
  DOCPEEK_INLINE Cursor resume(const Node& object, Stop stop,
                               const Identify& identify, size_t wanted) {
    ++misses_;
    patience_ -= kCostOfMiss;
    if (patience_ <= 0) learn<F>(object, identify, wanted);
    Cursor cursor = F::enter(object);
    cursor.kind = Kind::kObject;
    if (stop.passed > 0) cursor.in.resume_at(stop.at);
    if (F::kCounted) cursor.left -= stop.passed;
    return cursor;
  }

 private:
  // What is left to do once a pattern has been passed. kSkipNul occurs only in
  // a format with kHasTerminators.
  enum class Then : uint8_t { kGoOn, kSkipNul, kSkipValue, kReadValue };

  // One block of a member's known bytes, and any payload after them. Most
  // members take one step.
  struct Step {
    [[no_unique_address]] Pattern pattern;
    Then then = Then::kReadValue;
    uint8_t tag = 0;          // The cursor's tag after reading the key.
    uint8_t member = 0;       // How many members come before this one.
    uint8_t next_member = 0;  // The index of the next member's first step.
    uint16_t offset = 0;      // From the member's start to the pattern.
    uint16_t key_end = 0;     // From the member's start to its key's end.
    uint16_t surprises = 0;   // How often the value was not as remembered.
    uint32_t number = 0;      // What identify() returned for the key.
  };
  static constexpr size_t kMaxSteps = UINT8_MAX;

  // Learning costs several scans, so it waits until misses and changed values
  // have used up `patience_`: a new shape is learned within 64 records, and an
  // unusual record is not remembered for long. While learning does not help,
  // the patience doubles, up to kMostPatience.
  static constexpr int kPatience = 1024;
  static constexpr int kMostPatience = 16 * kPatience;
  static constexpr int kCostOfMiss = kPatience / 64;
  static constexpr int kCostOfNewValue = 1;

  // Skips a member that did not match its step, if its key has the remembered
  // length and is not wanted. Most likely only its value has changed, so later
  // steps still apply. Returns false if the replay must stop at this member.
  template <WireFormat F, class Identify>
  DOCPEEK_INLINE bool skip_changed(Cursor& cursor, const Step& step,
                                   const Identify& identify) {
    const char* const start = cursor.in.pos();
    if (step.then == Then::kReadValue) return false;
    patience_ -= kCostOfNewValue;
    if (patience_ <= 0) return false;
    cursor.left = 1;
    if (!F::advance(cursor)) return false;
    const Node candidate = F::read_key(cursor);
    return is_literal_text(candidate.kind()) &&
           cursor.in.pos() - start == step.key_end &&
           identify(candidate.bytes()) == 0 && !F::skip_value(cursor);
  }

  // Replaces the steps with those for the members of `object`. Stops after the
  // last wanted member, at the first fault or key with escapes, or when no more
  // steps fit.
  template <WireFormat F, class Identify>
  DOCPEEK_OUTLINE void learn(Node object, Identify identify, size_t wanted) {
    start_over(F::kFormat);
    for (Cursor cursor = F::enter(object); wanted > 0; ++members_) {
      const char* const start = cursor.in.pos();
      if (!F::advance(cursor)) break;
      const Node key = F::read_key(cursor);
      if (!is_literal_text(key.kind())) break;
      const std::string_view keyed(start, cursor.in.pos());
      const uint32_t number = identify(key.bytes());
      const Node value = F::read_value(cursor);
      wanted -= number != 0 ? 1 : 0;
      if (!value.ok() || (wanted > 0 && move_past<F>(cursor, value))) break;

      const Step last = {
          .pattern = {},
          .then = number != 0 ? Then::kReadValue : Then::kSkipValue,
          .tag = cursor.tag,
          .number = number};
      if (!remember(keyed, value, cursor.in.pos(), last)) break;
    }
    steps_[used_] = {.pattern = {}, .member = members_};
  }

  // Prepares to learn again: notes which members' values changed often, forgets
  // the steps, and resets the patience.
  void start_over(Format format);
  // Appends the steps for one member, and returns false if they do not fit.
  // `keyed` is the member's bytes through its key, and `end` is where it ends.
  // `last` says what to do after the key if the value is not remembered.
  bool remember(std::string_view keyed, const Node& value, const char* end,
                const Step& last);
  bool expect_whole(const char* member, const Node& value, const char* end);
  bool expect(const char* member, std::string_view known, size_t unknown);

  Format format_{};
  uint8_t members_ = 0;  // How many members the steps cover.
  uint8_t used_ = 0;     // How many of `steps_` are in use.
  int patience_ = 0;
  int full_patience_ = kPatience;
  // How many replays missed, and how many ran, since the steps were learned.
  uint64_t misses_ = 0;
  uint64_t replays_ = 0;
  // For each member, whether its value changes too often to be worth
  // remembering. A flag is never cleared.
  std::array<bool, kMaxSteps + 1> varies_{};
  // The steps in use, followed by one that matches nothing and so ends a
  // replay.
  std::array<Step, kMaxSteps + 1> steps_;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_LOOKUP_LAYOUT_H_

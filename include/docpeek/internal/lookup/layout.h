// Layout: the members that led up to the wanted ones in an earlier object.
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

// `identify(key)` is given literal text, and returns a number for a key that is
// wanted, or 0. It must be the same function in every call. Objects are of
// Kind::kObject.
class Layout {
 public:
  // Where a replay ended: at a wanted value, or at a member for the plain scan,
  // which is also left to report any fault.
  struct Stop {
    const char* at = nullptr;
    size_t passed = 0;  // Members, or kAtWantedValue.
  };
  static constexpr size_t kAtWantedValue = SIZE_MAX;

  // The cursor is before the first member. At each wanted value `go_on(number)`
  // either moves it past the value and returns true, or ends the replay there.
  template <WireFormat F, class Identify, class GoOn>
  DOCPEEK_INLINE Stop replay(Cursor& cursor, const Identify& identify,
                             const GoOn& go_on) {
    // With the count checked here, the loop need not keep it.
    if (ABSL_PREDICT_FALSE(format_ != F::kFormat ||
                           (F::kCounted && cursor.left < members_))) {
      return {};
    }
    cursor.kind = Kind::kObject;
    ++replays_;
    // The loop has no exit test of its own, which saves a branch a step.
    for (Step* next = steps_.data();;) {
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
          if (!go_on(step.number)) return {nullptr, kAtWantedValue};
        } else if (ABSL_PREDICT_FALSE(F::skip_value(cursor).cause != nullptr)) {
          return {block - step.offset, step.member};
        }
      }
    }
  }

  // The cursor with which the plain scan finishes a replay. Now and then this
  // learns the object's layout, up to the last of `wanted` keys.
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
    uint8_t tag = 0;          // The cursor's, after the key.
    uint8_t member = 0;       // How many members come before.
    uint8_t next_member = 0;  // The first step of the one after.
    uint16_t offset = 0;      // Of the pattern, from the member's start.
    uint16_t key_end = 0;     // Likewise.
    uint16_t surprises = 0;   // How often the value was not as remembered.
    uint32_t number = 0;      // Of a wanted key.
  };
  static constexpr size_t kMaxSteps = UINT8_MAX;

  // Learning costs several scans, so it waits until surprises have used up its
  // patience: a new shape is learned within 64 records, and an unusual record
  // is not remembered for long. While learning does not help, the patience
  // doubles.
  static constexpr int kPatience = 1024;
  static constexpr int kMostPatience = 16 * kPatience;
  static constexpr int kCostOfMiss = kPatience / 64;
  static constexpr int kCostOfNewValue = 1;

  // Skips a member whose key has the remembered length and is not wanted. Most
  // likely only its value has changed, so later steps still apply.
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

  // Remembers members up to the last wanted one, the first fault or key with
  // escapes, or the last that fits.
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

  // Notes which members vary, and forgets the steps.
  void start_over(Format format);
  // Appends the steps of the member that begins with `keyed`, if they fit.
  // `last` says what follows its key.
  bool remember(std::string_view keyed, const Node& value, const char* end,
                const Step& last);
  bool expect_whole(const char* member, const Node& value, const char* end);
  bool expect(const char* member, std::string_view known, size_t unknown);

  Format format_{};
  uint8_t members_ = 0;  // That the steps cover.
  uint8_t used_ = 0;     // Steps.
  int patience_ = 0;
  int full_patience_ = kPatience;
  // Since the steps were learned.
  uint64_t misses_ = 0;
  uint64_t replays_ = 0;
  std::array<bool, kMaxSteps + 1> varies_{};  // By member. Once set, it stays.
  // The one after the last matches nothing.
  std::array<Step, kMaxSteps + 1> steps_;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_LOOKUP_LAYOUT_H_

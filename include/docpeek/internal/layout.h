// Layout: the members that led up to the wanted one in an earlier object.
//
// A plain scan must find where each key ends, and look up its value's type,
// before it knows the next address. A layout keeps each member's head: its key
// as it is on the wire and, for a value of fixed width, its tag. If the same
// bytes come again, one vector compare shows it, and the scan steps by the
// remembered size without waiting for anything.
//
// Equal heads mean equal keys and sizes, and any other member gets the plain
// treatment, so the answer is always that of the plain scan.

#ifndef DOCPEEK_INTERNAL_LAYOUT_H_
#define DOCPEEK_INTERNAL_LAYOUT_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <utility>

#include "absl/base/optimization.h"
#include "docpeek/internal/attributes.h"
#include "docpeek/internal/children.h"
#include "docpeek/internal/follow.h"
#include "docpeek/internal/pattern.h"
#include "docpeek/internal/wire_format.h"
#include "docpeek/path.h"

namespace docpeek::internal {

class Layout {
 public:
  explicit Layout(Path::Step wanted) : wanted_(std::move(wanted)) {}

  // As follow<F>(node, wanted).
  template <WireFormat F>
  DOCPEEK_INLINE Node find(const Node& node) {
    Stop stop = {nullptr, 0};
    if (ABSL_PREDICT_TRUE(node.kind() == Kind::kObject &&
                          format_ == F::kFormat)) {
      Cursor cursor = F::enter(node);
      cursor.in.prefetch();
      // With the count checked here, replay() need not keep it.
      if (!F::kCounted || ABSL_PREDICT_TRUE(cursor.left >= members_)) {
        stop = replay<F>(cursor);
      }
      if (ABSL_PREDICT_TRUE(stop.passed == kAtWantedValue)) {
        return F::read_value(cursor);
      }
    }
    return after_miss<F>(node, stop);
  }

 private:
  // Where a replay ended: at the wanted value, or at a member for the plain
  // scan, which is also left to report any fault.
  struct Stop {
    const char* at;
    size_t passed;  // Members, or kAtWantedValue.
  };
  static constexpr size_t kAtWantedValue = SIZE_MAX;

  // What is left to do once a pattern has been passed.
  enum class Then : uint8_t { kGoOn, kSkipValue, kReadValue };

  // One block of a member's head; most heads take one step. The last step of a
  // member of fixed size spans its value too.
  struct Step {
    [[no_unique_address]] Pattern pattern;
    Then then = Then::kReadValue;
    uint8_t tag = 0;          // The cursor's, after the key.
    uint8_t member = 0;       // How many members come before.
    uint8_t next_member = 0;  // The first step of the one after.
    uint16_t offset = 0;      // Of the pattern, from the member's start.
    uint16_t key_end = 0;     // Likewise.
  };

  static constexpr size_t kMaxSteps = UINT8_MAX;

  // Learning costs several scans, so it waits until surprises have used up its
  // patience. Where no two records are alike it is rare; a new shape is learned
  // within 64 records; and an unusual record is not remembered for long.
  static constexpr int kPatience = 1024;
  static constexpr int kCostOfMiss = kPatience / 64;
  static constexpr int kCostOfNewType = 1;

  // The loop has no exit test of its own, which saves a branch a step.
  template <WireFormat F>
  DOCPEEK_INLINE Stop replay(Cursor& cursor) {
    for (const Step* next = steps_.data();;) {
      const Step& step = *next++;
      const char* const block = cursor.in.pos();
      if (ABSL_PREDICT_FALSE(!cursor.in.skip_if(step.pattern))) {
        cursor.in = Reader(block - step.offset, cursor.in.end());
        if (!skip_retyped<F>(cursor, step)) {
          return {block - step.offset, step.member};
        }
        next = &steps_[step.next_member];
      } else if (step.then != Then::kGoOn) {
        cursor.tag = step.tag;
        if (ABSL_PREDICT_FALSE(step.then == Then::kReadValue)) {
          return {nullptr, kAtWantedValue};
        }
        if (ABSL_PREDICT_FALSE(F::skip_value(cursor).cause != nullptr)) {
          return {block - step.offset, step.member};
        }
      }
    }
  }

  // Skips a member whose key has the remembered length and is not the wanted
  // one. Most likely only its type has changed, so later steps still apply.
  template <WireFormat F>
  DOCPEEK_INLINE bool skip_retyped(Cursor& cursor, const Step& step) {
    const char* const start = cursor.in.pos();
    if (step.then == Then::kReadValue) return false;
    patience_ -= kCostOfNewType;
    if (patience_ <= 0) return false;
    cursor.left = 1;
    if (!F::advance(cursor)) return false;
    const Node candidate = F::read_key(cursor);
    return is_literal_text(candidate.kind()) &&
           cursor.in.pos() - start == step.key_end &&
           !TextMatcher{wanted_.key}(candidate).equal && !F::skip_value(cursor);
  }

  // Finishes with the plain scan.
  template <WireFormat F>
  DOCPEEK_OUTLINE Node after_miss(Node node, Stop stop) {
    if (node.kind() != Kind::kObject || wanted_.index_only) {
      return follow<F>(node, wanted_);
    }
    patience_ -= kCostOfMiss;
    if (patience_ <= 0) learn<F>(node);
    Cursor cursor = F::enter(node);
    if (stop.passed > 0) cursor.in.resume_at(stop.at);
    if (F::kCounted) cursor.left -= stop.passed;
    return scan_members<F>(cursor, node.start(), TextMatcher{wanted_.key});
  }

  // Remembers members up to the wanted one, the first fault, or the last that
  // fits.
  template <WireFormat F>
  DOCPEEK_OUTLINE void learn(Node object) {
    format_ = F::kFormat;
    patience_ = kPatience;
    members_ = 0;
    size_t used = 0;
    Cursor cursor = F::enter(object);
    for (bool found = false; !found; ++members_) {
      const char* const start = cursor.in.pos();
      if (!F::advance(cursor)) break;
      const Node candidate = F::read_key(cursor);
      if (!candidate.ok()) break;
      const std::string_view keyed(start, cursor.in.pos());
      const Comparison comparison = TextMatcher{wanted_.key}(candidate);
      const Node value = F::read_value(cursor);
      if (comparison.fault || !value.ok()) break;
      found = comparison.equal;
      if (!found && move_past<F>(cursor, value)) break;

      Step last = {.pattern = {},
                   .then = found ? Then::kReadValue : Then::kSkipValue,
                   .tag = cursor.tag};
      std::string_view head = keyed;
      if (!found && has_fixed_width(value.kind())) {
        head = {start, value.begin};
        last.then = Then::kGoOn;
      }
      if (!remember(head, last.then == Then::kGoOn ? value.size() : 0,
                    keyed.size(), last, used)) {
        break;
      }
    }
    steps_[used] = {.pattern = {}, .member = members_};
  }

  // Appends the steps of one member, if they fit. `last` says how it ends.
  bool remember(std::string_view head, size_t value_size, size_t key_end,
                Step last, size_t& used) {
    const size_t end = used + (head.size() + kBlockSize - 1) / kBlockSize;
    if (end > kMaxSteps) return false;
    last.member = members_;
    last.next_member = static_cast<uint8_t>(end);
    last.key_end = static_cast<uint16_t>(key_end);
    for (size_t offset = 0; used < end; offset += kBlockSize) {
      Step& step = steps_[used++] = last;
      step.offset = static_cast<uint16_t>(offset);
      step.pattern = Pattern(head.substr(offset), used == end ? value_size : 0);
      if (used != end) step.then = Then::kGoOn;
    }
    return true;
  }

  Path::Step wanted_;
  Format format_{};
  uint8_t members_ = 0;  // That the steps cover.
  int patience_ = 0;
  std::array<Step, kMaxSteps + 1>
      steps_;  // The one after the last matches nothing.
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_LAYOUT_H_

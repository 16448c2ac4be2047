#include "docpeek/internal/lookup/layout.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <utility>

#include "docpeek/internal/lookup/any_format.h"

namespace docpeek::internal {
namespace {

// A wrong guess at a value's tag and size costs about as much as this many
// right guesses save.
constexpr uint64_t kGuessesPerSurprise = 16;

// Whether skipping `value` looks only at the bytes around its contents, so that
// a pattern can pass the contents unread.
bool is_opaque(const Node& value) {
  const Kind kind = value.kind();
  return !value.open_ended() &&
         (has_fixed_width(kind) || is_string(kind) || is_number(kind) ||
          kind == Kind::kObject || kind == Kind::kArray);
}

// Calls `use` for each child of an open-ended array or object, until a call
// returns false. Returns true only if the container has from one to kFew
// children, and `use` accepted them all.
template <WireFormat F, class Use>
bool all_of_few_children(const Node& container, const Use& use) {
  constexpr uint64_t kFew = 8;
  const bool has_keys = container.kind() == Kind::kObject;
  if (!has_keys && container.kind() != Kind::kArray) return false;
  Cursor cursor = F::enter(container);
  if (cursor.left == 0 || cursor.left > kFew) return false;
  while (F::advance(cursor)) {
    if (has_keys && !F::read_key(cursor).ok()) return false;
    if (!use(F::read_value(cursor))) return false;
  }
  return true;
}

}  // namespace

void Layout::start_over(Format format) {
  for (const Step& step : std::span(steps_).first(used_)) {
    if (step.surprises * kGuessesPerSurprise > replays_) {
      varies_[step.member] = true;
    }
  }
  format_ = format;
  members_ = used_ = 0;
  const bool was_useless = replays_ > 0 && misses_ > replays_ / 2;
  full_patience_ =
      was_useless ? std::min(2 * full_patience_, kMostPatience) : kPatience;
  patience_ = full_patience_;
  misses_ = replays_ = 0;
}

bool Layout::remember(std::string_view keyed, const Node& value,
                      const char* end, const Step& last) {
  const uint8_t first = used_;
  // A value that varies is still remembered if its contents follow the key
  // directly: the tag then lies before the key and fixes the size, so the size
  // is no guess.
  const bool is_whole =
      last.then == Then::kSkipValue &&
      (!varies_[members_] || value.begin == keyed.data() + keyed.size()) &&
      expect_whole(keyed.data(), value, end);
  if (!is_whole) {
    used_ = first;
    if (!expect(keyed.data(), keyed, 0)) return false;
    Step& step = steps_[used_ - 1];
    step.then = last.then;
    step.tag = last.tag;
    step.number = last.number;
  }
  for (Step& step : std::span(steps_).first(used_).subspan(first)) {
    step.member = members_;
    step.next_member = used_;
    step.key_end = static_cast<uint16_t>(keyed.size());
  }
  return true;
}

// Appends steps that match all of a member but the contents of its values. On
// returning false it may leave steps behind, which the caller must drop.
bool Layout::expect_whole(const char* member, const Node& value,
                          const char* end) {
  const char* known = member;
  const auto expect_up_to = [&](const Node& next) {
    return is_opaque(next) &&
           expect(member, {std::exchange(known, next.end), next.begin},
                  next.size());
  };
  if (value.open_ended()) {
    return dispatch(value.format(), [&]<class F>(F) {
      return F::kCounted && all_of_few_children<F>(value, expect_up_to);
    });
  }
  if (!expect_up_to(value)) return false;
  if (value.end != end) steps_[used_ - 1].then = Then::kSkipNul;
  return true;
}

// Appends steps that match `known` and then pass `unknown` bytes. If they do
// not fit, appends nothing and returns false.
bool Layout::expect(const char* member, std::string_view known,
                    size_t unknown) {
  const auto offset = static_cast<size_t>(known.data() - member);
  if (known.size() > (kMaxSteps - used_) * kBlockSize ||
      offset + known.size() > UINT16_MAX) {
    return false;
  }
  for (size_t done = 0; done < known.size(); done += kBlockSize) {
    const bool is_last = known.size() - done <= kBlockSize;
    steps_[used_++] = {
        .pattern = Pattern(known.substr(done), is_last ? unknown : 0),
        .then = Then::kGoOn,
        .offset = static_cast<uint16_t>(offset + done)};
  }
  return true;
}

}  // namespace docpeek::internal

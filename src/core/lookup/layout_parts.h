// The two halves of a Layout: Study makes its runs, and Replay follows them.

#ifndef DOCPEEK_SRC_CORE_LOOKUP_LAYOUT_PARTS_H_
#define DOCPEEK_SRC_CORE_LOOKUP_LAYOUT_PARTS_H_

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "docpeek/internal/lookup/layout.h"
#include "src/core/lookup/key_hash.h"

namespace docpeek::internal {

DOCPEEK_INLINE Layout::Slot& Layout::slot_of(std::string_view key) {
  return slots_[static_cast<size_t>(weak_hash(key) >> (64 - kLog2Slots))];
}

// Returns a cursor before the member at `at` of some object.
template <WireFormat F>
DOCPEEK_INLINE Cursor among_members(const char* at, const char* end,
                                    uint64_t left) {
  Cursor cursor = Cursor::over(Reader(at, end), Origin(at, 0), F::kFormat);
  cursor.kind = Kind::kObject;
  cursor.left = left;
  return cursor;
}

class Replay {
 public:
  static Layout::Function function_for(Format format, Vectors vectors);
  // How many bytes one compare checks.
  static size_t width_of(Vectors vectors);

  template <WireFormat F>
  struct In;

 private:
  using Run = Layout::Run;
  using Stop = Layout::Stop;
  using Then = Layout::Then;
};

class Study {
 public:
  static constexpr uint32_t kDetoursBetweenReviews = 256;

  // Stops the replays, so that the next objects are studied.
  static void begin(Layout& layout);
  // Judges the runs by the detours since the last review. Returns false if it
  // has begun a new study.
  static bool review(Layout& layout);

 private:
  using Run = Layout::Run;
  using Slot = Layout::Slot;
  using Then = Layout::Then;
  struct Member;
  struct Expected;
  class Shape;

  template <WireFormat F>
  static Layout::Stop take(Layout& layout, const Run* run, const char* at,
                           const char* end, const char* begin, uint64_t left);
  template <WireFormat F>
  static void study(Layout& layout, Cursor cursor);
  static void start_over(Layout& layout, Format format);
  template <WireFormat F, class Use>
  static void for_each_member(Layout& layout, Cursor cursor, const Use& use);
  static void observe(const Member& member, Slot& slot);
  template <WireFormat F>
  static Expected expected_of(const Member& member, const Slot& slot);
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_CORE_LOOKUP_LAYOUT_PARTS_H_

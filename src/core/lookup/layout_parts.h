// The two halves of a Layout: LayoutStudy learns its runs from objects, and
// LayoutReplay matches later objects against them.

#ifndef DOCPEEK_SRC_CORE_LOOKUP_LAYOUT_PARTS_H_
#define DOCPEEK_SRC_CORE_LOOKUP_LAYOUT_PARTS_H_

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "docpeek/internal/lookup/layout.h"
#include "src/core/lookup/key_hash.h"

namespace docpeek::internal {

DOCPEEK_INLINE Layout::KeyStats& Layout::stats_of(std::string_view key) {
  return key_stats_[static_cast<size_t>(weak_hash(key) >>
                                        (64 - kLog2KeyStats))];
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

class LayoutReplay {
 public:
  static Layout::Function function_for(Format format, Vectors vectors);
  // How many bytes one compare checks.
  static size_t width_of(Vectors vectors);

  template <WireFormat F>
  struct ForFormat;

 private:
  using MemberRun = Layout::MemberRun;
  using ReplayEnd = Layout::ReplayEnd;
  using AfterRun = Layout::AfterRun;
};

class LayoutStudy {
 public:
  static constexpr uint32_t kDetoursBetweenReviews = 256;

  // Stops the replays, so that the next objects are studied.
  static void begin(Layout& layout);
  // Judges the runs by the detours since the last review. Returns false if it
  // has begun a new study.
  static bool review(Layout& layout);

 private:
  using MemberRun = Layout::MemberRun;
  using KeyStats = Layout::KeyStats;
  using AfterRun = Layout::AfterRun;
  struct Member;
  struct Expected;
  class RunBuilder;

  template <WireFormat F>
  static Layout::ReplayEnd study_object(Layout& layout, const MemberRun* run,
                                        const char* at, const char* end,
                                        const char* begin, uint64_t left);
  template <WireFormat F>
  static void study(Layout& layout, Cursor cursor);
  static void start_over(Layout& layout, Format format);
  template <WireFormat F, class Use>
  static void for_each_member(Layout& layout, Cursor cursor, const Use& use);
  static void observe(const Member& member, KeyStats& stats);
  template <WireFormat F>
  static Expected expected_of(const Member& member, const KeyStats& stats);
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_CORE_LOOKUP_LAYOUT_PARTS_H_

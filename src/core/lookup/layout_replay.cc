// Follows a Layout's runs. The loop is compiled for each format and each kind
// of Vectors, and a layout calls the one that suits the CPU.

#include <cstddef>
#include <cstdint>

#include "absl/base/optimization.h"
#include "docpeek/internal/base/attributes.h"
#include "docpeek/internal/lookup/any_format.h"
#include "src/core/lookup/layout_parts.h"
#include "src/core/lookup/run_matchers.h"

namespace docpeek::internal {
namespace {

// Records usually lie one after another, so this asks for a line of a later
// one. The address is only a hint, which need not be in any buffer: nothing is
// read from it, and it cannot fault.
DOCPEEK_INLINE void prefetch_later_record(const char* at) {
  constexpr uintptr_t kDistance = 2048;
  const uintptr_t address = reinterpret_cast<uintptr_t>(at) + kDistance;
  // NOLINTNEXTLINE(performance-no-int-to-ptr): a pointer may not go that far.
  DOCPEEK_PREFETCH(reinterpret_cast<const void*>(address));
}

}  // namespace

template <WireFormat F>
struct LayoutReplay::ForFormat {
  template <class Matcher>
  DOCPEEK_INLINE static ReplayEnd follow(Layout& layout, const MemberRun* run,
                                         const char* at, const char* end,
                                         const char* begin, uint64_t left) {
    // The loop needs no bound, since a run that matches no input follows the
    // runs of each shape.
    for (; ABSL_PREDICT_TRUE(
             Matcher::fits(*run, at, static_cast<size_t>(end - at), begin) &&
             (!F::kCounted || left >= run->members));
         ++run) {
      // Only BSON's replay is quick enough to be kept waiting by memory.
      if (F::kFormat == Format::kBson) prefetch_later_record(at);
      Cursor cursor = among_members<F>(at + run->size, end, 0);
      if (!passes_what_follows(*run, cursor)) {
        if (ABSL_PREDICT_FALSE(run->after != AfterRun::kStopAtValue)) break;
        if (F::kCounted) layout.left_ = left - run->members;
        return {at + run->size, run};
      }
      at = cursor.in.pos();
      if (F::kCounted) left -= run->members;
    }
    layout.failed_ = run;
    layout.left_ = left;
    return {at, nullptr};
  }

  DOCPEEK_INLINE static bool passes_what_follows(const MemberRun& run,
                                                 Cursor& cursor) {
    if (F::kTagComesFirst && run.after == AfterRun::kSkipText) {
      cursor.tag = F::kTextTag;
      return !F::skip_value(cursor);
    }
    if (run.after == AfterRun::kSkipValue) {
      Layout::before_value<F>(run, cursor);
      return !F::skip_value(cursor);
    }
    return run.after == AfterRun::kNothing ||
           (F::kHasTerminators && run.after == AfterRun::kCheckTerminator &&
            cursor.in.pos()[-1] == 0);
  }

  // Goes back to the first member of the run that failed at `at`, and reads on
  // plainly. Returns the first member whose key begins another run, with that
  // run, or else the member at which the plain scan must take over.
  DOCPEEK_INLINE static ReplayEnd detour(Layout& layout, const char* at,
                                         const char* end) {
    const MemberRun& failed = *layout.failed_;
    const bool has_begun = failed.offset > 0;
    Cursor cursor = among_members<F>(at - failed.offset, end,
                                     layout.left_ + (has_begun ? 1 : 0));
    for (bool is_first = true;; is_first = false) {
      const ReplayEnd here{cursor.in.pos(), nullptr};
      layout.left_ = cursor.left;
      if (!F::advance(cursor) ||
          (++layout.detours_ >= LayoutStudy::kDetoursBetweenReviews &&
           !LayoutStudy::review(layout))) {
        return here;
      }
      const Node key = F::read_key(cursor);
      if (!is_literal_text(key.kind())) return here;
      const Layout::KeyStats& stats = layout.stats_of(key.bytes());
      if (stats.run != Layout::kNoRun) {
        const MemberRun* const run = &layout.runs_[stats.run];
        // No run is tried twice in one place.
        if (!is_first || (!has_begun && run != &failed)) return {here.at, run};
      }
      if (stats.is_wanted || F::skip_value(cursor)) return here;
    }
  }

  [[gnu::flatten]] static ReplayEnd in_blocks(Layout& layout,
                                              const MemberRun* run,
                                              const char* at, const char* end,
                                              const char* begin,
                                              uint64_t left) {
    return follow<BlockMatcher>(layout, run, at, end, begin, left);
  }

#ifdef DOCPEEK_WIDE_VECTORS
  DOCPEEK_FOR_AVX2 static ReplayEnd in_avx2(Layout& layout,
                                            const MemberRun* run,
                                            const char* at, const char* end,
                                            const char* begin, uint64_t left) {
    return follow<Avx2Matcher>(layout, run, at, end, begin, left);
  }

  DOCPEEK_FOR_AVX512 static ReplayEnd in_avx512(Layout& layout,
                                                const MemberRun* run,
                                                const char* at, const char* end,
                                                const char* begin,
                                                uint64_t left) {
    return follow<Avx512Matcher>(layout, run, at, end, begin, left);
  }
#endif
};

Layout::ReplayEnd Layout::replay_with_detours(Format format, const char* at,
                                              const char* end,
                                              const char* begin) {
  return dispatch(format, [&]<class F>(F) {
    while (true) {
      ReplayEnd stop = LayoutReplay::ForFormat<F>::detour(*this, at, end);
      if (stop.run == nullptr) return stop;
      stop =
          function_of(F::kFormat)(*this, stop.run, stop.at, end, begin, left_);
      if (stop.run != nullptr) return stop;
      at = stop.at;
    }
  });
}

size_t LayoutReplay::width_of(Vectors vectors) {
  return vectors == Vectors::kAvx512 ? Layout::kWidest : BlockMatcher::kWidth;
}

Layout::Function LayoutReplay::function_for(Format format,
                                            [[maybe_unused]] Vectors vectors) {
  return dispatch(format, [&]<class F>(F) -> Layout::Function {
#ifdef DOCPEEK_WIDE_VECTORS
    if (vectors == Vectors::kAvx512) return ForFormat<F>::in_avx512;
    if (vectors == Vectors::kAvx2) return ForFormat<F>::in_avx2;
#endif
    return ForFormat<F>::in_blocks;
  });
}

}  // namespace docpeek::internal

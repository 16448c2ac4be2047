// Layout speeds up lookups in objects that resemble earlier ones.
//
// A plain scan must find where each key ends, and look up its value's size,
// before it knows the next address. A layout remembers the bytes that decide
// those: the keys and, unless they often change, the values' tags and sizes. It
// keeps them in runs. A run covers as many members as one vector compare can
// check, and ends early at a value that is wanted or whose size varies:
//
//   07 _id 00 ????????????  02 city 00 | a string of any size | 02 zip 00 ...
//   \____________ one run ___________/                         \_ the next ...
//
// Equal bytes mean equal keys and sizes, so a run may be tried wherever a
// member begins. Where the next run does not fit, the replay takes a detour: it
// reads members plainly until it meets a key that begins some run. That is how
// it passes optional members, and changes from one remembered shape to another.
// The answer is always that of the plain scan; fuzz/layout.cc checks that.

#ifndef DOCPEEK_INTERNAL_LOOKUP_LAYOUT_H_
#define DOCPEEK_INTERNAL_LOOKUP_LAYOUT_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/base/macros.h"
#include "absl/base/optimization.h"
#include "docpeek/internal/base/attributes.h"
#include "docpeek/internal/base/load.h"
#include "docpeek/internal/wire/wire_format.h"

namespace docpeek::internal {

// The instructions that compare a run. kBlocks is SSE2, NEON or plain C++.
enum class Vectors : uint8_t { kBlocks, kAvx2, kAvx512 };

// Returns the widest Vectors that this CPU supports. It supports all the
// narrower ones too.
Vectors widest_vectors();

// Finds the members with certain keys in one object after another. Every object
// must be of Kind::kObject. A layout takes 20 KiB and a copy of the keys.
class Layout {
 public:
  // Returned where the plain scan must go on from the cursor, which is then
  // before a member or after the last. A layout reports no faults: it stops
  // before a damaged member.
  static constexpr uint32_t kStopped = UINT32_MAX;

  // The keys must differ.
  explicit Layout(std::span<const std::string> keys,
                  Vectors vectors = widest_vectors());

  // Moves `cursor`, which has just entered `object`, to the value of the first
  // member that has one of the keys. Returns that key's position among them, or
  // kStopped.
  template <WireFormat F>
  DOCPEEK_INLINE uint32_t first(const Node& object, Cursor& cursor) {
    ABSL_ASSERT(object.kind() == Kind::kObject);
    ++replays_;
    cursor.in.prefetch();
    return replay_from<F>(runs_.data(), object, cursor);
  }

  // Goes on to the next member that has one of the keys. The last call must
  // have been for the same object, and the cursor must have passed the value
  // that it found.
  template <WireFormat F>
  DOCPEEK_INLINE uint32_t next(const Node& object, Cursor& cursor) {
    ABSL_ASSERT(found_ != nullptr);
    const MemberRun* const run = found_ + 1;
    // Wanted members often follow each other, and a call would cost more than
    // comparing a short key.
    if (uint64_t word = 0;
        run->is_short_key && cursor.in.peek(word) &&
        ((word ^ load<uint64_t>(run->bytes.data())) & run->known_in_word) ==
            0 &&
        (!F::kCounted || cursor.left > 0) && cursor.in.skip(run->size)) {
      if (F::kCounted) --cursor.left;
      return stop_at_value<F>(*run, cursor);
    }
    return replay_from<F>(run, object, cursor);
  }

 private:
  friend class LayoutReplay;
  friend class LayoutStudy;

  static constexpr size_t kWidest = 64;
  static constexpr uint8_t kMaxRuns = 128;
  static constexpr uint8_t kNoRun = UINT8_MAX;

  // What follows a run. A terminator is a zero in the run's last byte.
  enum class AfterRun : uint8_t {
    kSkipText,
    kSkipValue,
    kNothing,
    kCheckTerminator,
    kStopAtValue
  };

  // A stretch of an object that one vector compare checks: known bytes with
  // gaps, and any unknown bytes after them. A default run matches no input, and
  // so ends a replay.
  struct MemberRun {
    uint64_t known = 0;      // A bit for each of `bytes` that must be equal.
    size_t size = SIZE_MAX;  // Covers all the known bytes, and is not 0.
    size_t reach =
        SIZE_MAX;  // `size` or the vectors' width, whichever is more.
    // If the run ends with a key: the size of that member so far.
    uint32_t bytes_to_value = 0;
    // For kStopAtValue, which key that is.
    uint32_t key = 0;
    // How many bytes of the first member came in earlier runs.
    uint32_t offset = 0;
    uint8_t members = 0;  // How many begin in this run.
    AfterRun after = AfterRun::kNothing;
    // Whether the run is one wanted key that fits a word. If so,
    // `known_in_word` is a mask with 0xFF for each bit that is set in `known`.
    bool is_short_key = false;
    uint64_t known_in_word = 0;
    alignas(kWidest) std::array<char, kWidest> bytes{};
  };

  // What is known of the keys that have one hash.
  struct KeyStats {
    // The most common tag and size of the value, by a running majority vote.
    uint32_t usual_form = 0;
    uint8_t votes = 0;
    uint8_t changes = 0;   // How often the value was not the usual one.
    uint8_t run = kNoRun;  // A run that begins with such a key.
    bool is_wanted : 1 = false;
    bool is_in_a_run : 1 = false;
    // Whether the value's form or its tag has varied in any sample.
    bool varies : 1 = false;
    bool tag_varies : 1 = false;
  };
  static constexpr int kLog2KeyStats = 9;

  // Where a replay ended, and the run that ends there if a wanted value
  // follows.
  struct ReplayEnd {
    const char* at;
    const MemberRun* run;
  };

  // Follows the runs from `run` on, at `at`, in the object whose contents are
  // [begin, end). It sets `left_`, and `failed_` if it finds nothing.
  using Function = ReplayEnd (*)(Layout& layout, const MemberRun* run,
                                 const char* at, const char* end,
                                 const char* begin, uint64_t left);

  template <WireFormat F>
  DOCPEEK_INLINE uint32_t replay_from(const MemberRun* run, const Node& object,
                                      Cursor& cursor) {
    const char* const end = cursor.in.end();
    ReplayEnd stop = function_of(F::kFormat)(*this, run, cursor.in.pos(), end,
                                             object.begin, cursor.left);
    if (ABSL_PREDICT_FALSE(stop.run == nullptr) && failed_ != nullptr) {
      stop = replay_with_detours(F::kFormat, stop.at, end, object.begin);
    }
    cursor.in = Reader(stop.at, end);
    cursor.kind = Kind::kObject;
    if (F::kCounted) cursor.left = left_;
    return ABSL_PREDICT_TRUE(stop.run != nullptr)
               ? stop_at_value<F>(*stop.run, cursor)
               : kStopped;
  }

  // Prepares the cursor, which has just passed `run`, to read a value.
  template <WireFormat F>
  DOCPEEK_INLINE static void before_value(const MemberRun& run,
                                          Cursor& cursor) {
    if (F::kTagComesFirst) {
      cursor.child = cursor.in.pos() - run.bytes_to_value;
      cursor.tag = load<uint8_t>(cursor.child);
    }
  }

  template <WireFormat F>
  DOCPEEK_INLINE uint32_t stop_at_value(const MemberRun& run, Cursor& cursor) {
    before_value<F>(run, cursor);
    found_ = &run;
    if (run.key == kStopped) DOCPEEK_UNREACHABLE();
    return run.key;
  }

  // Takes detours and replays in turn, after `failed_` did not fit at `at`.
  ReplayEnd replay_with_detours(Format format, const char* at, const char* end,
                                const char* begin);

  Function& function_of(Format format) {
    return functions_[static_cast<size_t>(format)];
  }
  KeyStats& stats_of(std::string_view key);

  // For each format, a function that replays the runs or one that studies.
  std::array<Function, kAllFormats.size()> functions_{};
  // What the last replay left behind: the run that ended at a wanted value, the
  // one that did not fit if any, and the members left, as in a Cursor.
  const MemberRun* found_ = nullptr;
  const MemberRun* failed_ = nullptr;
  uint64_t left_ = 0;
  // Counts since the last review of how well the runs fit.
  uint64_t replays_ = 0;
  uint32_t detours_ = 0;

  // How far the learning has come; see layout_study.cc.
  struct Progress {
    Format format{};
    uint8_t runs = 0;       // How many of `runs_` are in use.
    uint32_t members = 0;   // How many the first shape has.
    uint32_t sample = 0;    // How many objects are observed before any is kept.
    uint32_t studied = 0;   // Objects seen in this study.
    uint32_t cooldown = 0;  // Objects to leave alone before the study begins.
    uint32_t reviews = 0;   // Poor reviews since the last study.
    uint32_t patience = 0;  // Poor reviews allowed before a new study.
  };

  Progress progress_;
  Vectors vectors_;
  // Each key with its position, sorted.
  std::vector<std::pair<std::string, uint32_t>> keys_;
  std::array<KeyStats, size_t{1} << kLog2KeyStats> key_stats_;
  // The runs of each shape, each followed by one that fits nothing.
  std::array<MemberRun, kMaxRuns> runs_;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_LOOKUP_LAYOUT_H_

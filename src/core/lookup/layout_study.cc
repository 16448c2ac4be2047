// Makes a Layout's runs, and decides when to make them anew.
//
// The first study takes the first object as it is. If replays then take many
// detours, the next study begins with a sample, to see which values keep their
// tag and size. Each of the next few objects that has a new key adds a shape.
// While studies do not help they become rarer, and where runs are slower than
// the plain scan, as with shuffled keys, they are not tried between studies.

#include <algorithm>
#include <climits>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>

#include "absl/base/macros.h"
#include "absl/container/inlined_vector.h"
#include "docpeek/internal/lookup/any_format.h"
#include "docpeek/internal/wire/children.h"
#include "src/core/lookup/layout_parts.h"

namespace docpeek::internal {
namespace {

constexpr uint32_t kSample = 64;
// One wrong guess at a value's size costs as much as about eight right ones
// save.
constexpr uint32_t kMaxChangesInSample = kSample / 8;
constexpr uint32_t kMaxPatience = 255;
// A larger member's size is never guessed, and a larger key ends a shape.
constexpr size_t kLargestMember = size_t{1} << 16;

// The parts of a member that a run is to know.
using KnownBytes = absl::InlinedVector<std::string_view, 10>;

// Whether skipping `value` looks only at the bytes around its contents, so that
// a run can pass the contents unread.
bool is_opaque(const Node& value) {
  const Kind kind = value.kind();
  return !value.open_ended() &&
         (has_fixed_width(kind) || is_string(kind) || is_number(kind) ||
          kind == Kind::kObject || kind == Kind::kArray);
}

// Returns all of the member at `start` but the contents of its value, or
// nothing if those matter. An open-ended container qualifies if it has a few
// opaque children.
template <WireFormat F>
KnownBytes framing_of(const char* start, const Node& value) {
  constexpr uint64_t kFew = 8;
  if (is_opaque(value)) return {std::string_view(start, value.begin)};
  const bool has_keys = value.kind() == Kind::kObject;
  if (!F::kCounted || (!has_keys && value.kind() != Kind::kArray)) return {};
  Cursor cursor = F::enter(value);
  if (cursor.left > kFew) return {};
  KnownBytes parts;
  while (F::advance(cursor)) {
    if (has_keys && !F::read_key(cursor).ok()) return {};
    const Node child = F::read_value(cursor);
    if (!is_opaque(child)) return {};
    parts.emplace_back(std::exchange(start, child.end), child.begin);
  }
  return parts;
}

}  // namespace

// A sound member of the object that is studied.
struct LayoutStudy::Member {
  std::string_view up_to_value;  // Its key, and any tag before that.
  std::string_view whole;  // May end too early for the last wanted member.
  Node value;
  std::optional<uint32_t> key;  // Which wanted key it has.

  // Its size and tag in one number, with the tag in the lowest byte.
  uint32_t form() const {
    return static_cast<uint32_t>(whole.size() << CHAR_BIT | value.tag());
  }
};

// What the runs are to expect of a member.
struct LayoutStudy::Expected {
  std::string_view bytes;  // What they cover: all of it, or up to its value.
  KnownBytes known;
  AfterRun after;
  uint32_t key = 0;
};

// Appends the runs for one object.
class LayoutStudy::RunBuilder {
 public:
  explicit RunBuilder(Layout& layout)
      : layout_(layout),
        used_(layout.progress_.runs),
        first_(used_),
        width_(LayoutReplay::width_of(layout.vectors_)) {}

  // Returns false if there is no room for the member.
  bool add(const Expected& member, KeyStats& stats) {
    const auto known_end =
        static_cast<size_t>(member.known.back().end() - member.bytes.begin());
    if (used_ + known_end / width_ + 2 >= Layout::kMaxRuns) return false;
    is_new_ = is_new_ || !stats.is_in_a_run;
    stats.is_in_a_run = true;
    if (!can_extend_last_run(known_end)) {
      if (stats.run == Layout::kNoRun) stats.run = used_;
      layout_.runs_[used_++] = {.size = 0};
    } else if (last().after == AfterRun::kCheckTerminator) {
      last().known |= uint64_t{1} << (last().size - 1);
    }
    ++last().members;
    if (first_ == 0) ++layout_.progress_.members;
    size_t covered = 0;  // How many of the member's bytes the runs have.
    for (const std::string_view part : member.known) {
      for (const char& byte : part) {
        const auto offset = static_cast<size_t>(&byte - member.bytes.data());
        grow(offset - std::exchange(covered, offset + 1));
        expect(byte, offset);
      }
    }
    grow(member.bytes.size() - covered);
    last().after = member.after;
    last().key = member.key;
    last().bytes_to_value = static_cast<uint32_t>(member.bytes.size());
    if (member.after == AfterRun::kStopAtValue) mark_short_key(last());
    return true;
  }

  // Keeps the runs if they are the first, or have a key that no others have.
  void finish() {
    if (first_ == 0 || is_new_) {
      layout_.runs_[used_++] = {};
      return;
    }
    used_ = first_;
    for (KeyStats& stats : layout_.key_stats_) {
      if (stats.run >= first_) stats.run = Layout::kNoRun;
    }
  }

 private:
  static void mark_short_key(MemberRun& run) {
    run.is_short_key = run.members == 1 && run.size == run.bytes_to_value &&
                       run.size <= sizeof(uint64_t);
    for (size_t i = 0; i < sizeof(uint64_t); ++i) {
      run.known_in_word |= (run.known >> i & 1) * UINT8_MAX << CHAR_BIT * i;
    }
  }

  MemberRun& last() {
    ABSL_ASSERT(used_ > first_);
    return layout_.runs_[used_ - size_t{1}];
  }

  bool can_extend_last_run(size_t bytes) {
    return used_ > first_ && last().size + bytes <= width_ &&
           (last().after == AfterRun::kNothing ||
            last().after == AfterRun::kCheckTerminator);
  }

  void grow(size_t bytes) {
    last().size += bytes;
    last().reach = std::max(last().size, width_);
  }

  // Appends a known byte, which lies at `offset` in its member.
  void expect(char byte, size_t offset) {
    if (last().size >= width_) {
      layout_.runs_[used_++] = {.size = 0,
                                .offset = static_cast<uint32_t>(offset)};
    }
    last().bytes[last().size] = byte;
    last().known |= uint64_t{1} << last().size;
    grow(1);
  }

  Layout& layout_;
  uint8_t& used_;
  const uint8_t first_;
  const size_t width_;
  bool is_new_ = false;
};

Layout::Layout(std::span<const std::string> keys, Vectors vectors)
    : vectors_(vectors) {
  ABSL_ASSERT(vectors <= widest_vectors());
  for (const std::string& key : keys) {
    keys_.emplace_back(key, keys_.size());
    stats_of(key).is_wanted = true;
  }
  std::ranges::sort(keys_);
  ABSL_ASSERT(std::ranges::adjacent_find(keys_, {},
                                         &decltype(keys_)::value_type::first) ==
              keys_.end());
  LayoutStudy::begin(*this);
}

void LayoutStudy::begin(Layout& layout) {
  layout.progress_.studied = 0;
  for (const Format format : kAllFormats) {
    layout.function_of(format) = dispatch(
        format, []<class F>(F) { return Layout::Function{&study_object<F>}; });
  }
}

bool LayoutStudy::review(Layout& layout) {
  // Reading one member on a detour costs about as much as the runs save on this
  // many members.
  constexpr uint64_t kCostOfDetour = 3;
  // One detour in this many objects is not worth a study.
  constexpr uint64_t kRare = 32;
  Layout::Progress& progress = layout.progress_;
  const uint64_t replays = std::exchange(layout.replays_, 0);
  const uint64_t detours = std::exchange(layout.detours_, 0);
  if (replays >= detours * kRare) {
    progress.patience = 0;
    return true;
  }
  const bool is_slower = replays * progress.members < detours * kCostOfDetour;
  if (!is_slower && ++progress.reviews <= progress.patience) return true;
  progress.cooldown =
      is_slower ? progress.patience * kDetoursBetweenReviews : 0;
  progress.patience = std::min(2 * progress.patience + 1, kMaxPatience);
  progress.reviews = 0;
  begin(layout);
  return false;
}

template <WireFormat F>
Layout::ReplayEnd LayoutStudy::study_object(Layout& layout,
                                            const MemberRun* /*run*/,
                                            const char* at, const char* end,
                                            const char* /*begin*/,
                                            uint64_t left) {
  if (layout.progress_.cooldown > 0) {
    --layout.progress_.cooldown;
  } else {
    study<F>(layout, among_members<F>(at, end, left));
  }
  layout.left_ = left;
  layout.failed_ = nullptr;
  return {at, nullptr};
}

void LayoutStudy::start_over(Layout& layout, Format format) {
  begin(layout);
  layout.progress_.format = format;
  layout.progress_.runs = 0;
  layout.progress_.members = 0;
  for (KeyStats& stats : layout.key_stats_) {
    stats = {.is_wanted = stats.is_wanted,
             .varies = stats.varies,
             .tag_varies = stats.tag_varies};
  }
}

void LayoutStudy::observe(const Member& member, KeyStats& stats) {
  if (stats.votes == 0) stats.usual_form = member.form();
  if (stats.usual_form == member.form()) {
    stats.votes = static_cast<uint8_t>(std::min(stats.votes + 1, UINT8_MAX));
    return;
  }
  --stats.votes;
  if (++stats.changes >= kMaxChangesInSample) stats.varies = true;
  if (static_cast<uint8_t>(stats.usual_form) != member.value.tag()) {
    stats.tag_varies = true;
  }
}

template <WireFormat F>
LayoutStudy::Expected LayoutStudy::expected_of(const Member& member,
                                               const KeyStats& stats) {
  const std::string_view key =
      member.up_to_value.substr(F::kTagComesFirst ? 1 : 0);
  if (member.key) {
    return {member.up_to_value, {key}, AfterRun::kStopAtValue, *member.key};
  }
  const bool is_usual = stats.votes == 0 || stats.usual_form == member.form();
  if (is_usual && !stats.varies && member.whole.size() <= kLargestMember) {
    KnownBytes framing = framing_of<F>(member.whole.data(), member.value);
    const bool has_terminator =
        F::kHasTerminators &&
        member.value.end != member.whole.data() + member.whole.size();
    if (!framing.empty()) {
      return {member.whole, std::move(framing),
              has_terminator ? AfterRun::kCheckTerminator : AfterRun::kNothing};
    }
  }
  if (F::kTagComesFirst && member.value.tag() == F::kTextTag &&
      !stats.tag_varies) {
    return {member.up_to_value, {member.up_to_value}, AfterRun::kSkipText};
  }
  return {member.up_to_value, {key}, AfterRun::kSkipValue};
}

// Calls `use(member, slot)` until it returns false, up to the last wanted
// member, the first fault, or the first key with escapes.
template <WireFormat F, class Use>
void LayoutStudy::for_each_member(Layout& layout, Cursor cursor,
                                  const Use& use) {
  for (size_t wanted = layout.keys_.size(); wanted > 0;) {
    const char* const start = cursor.in.pos();
    if (!F::advance(cursor)) return;
    const Node key = F::read_key(cursor);
    if (!is_literal_text(key.kind()) || key.size() > kLargestMember) return;
    Member member{{start, cursor.in.pos()}, {}, F::read_value(cursor), {}};
    const auto found = std::ranges::lower_bound(
        layout.keys_, key.bytes(), {},
        [](const auto& entry) -> std::string_view { return entry.first; });
    if (found != layout.keys_.end() && found->first == key.bytes()) {
      member.key = found->second;
      --wanted;
    }
    if (!member.value.ok() ||
        (wanted > 0 && move_past<F>(cursor, member.value))) {
      return;
    }
    member.whole = {start, cursor.in.pos()};
    if (!use(member, layout.stats_of(key.bytes()))) return;
  }
}

template <WireFormat F>
DOCPEEK_OUTLINE void LayoutStudy::study(Layout& layout, Cursor cursor) {
  Layout::Progress& progress = layout.progress_;
  if (progress.studied == 0 || progress.format != F::kFormat) {
    // Each change of format discards the runs. If the formats alternate, the
    // cooldown keeps that from costing a study for each object.
    if (progress.format != F::kFormat && progress.sample > 0) {
      progress.cooldown = kSample;
    }
    start_over(layout, F::kFormat);
  }
  if (progress.studied < progress.sample) {
    for_each_member<F>(layout, cursor,
                       [](const Member& member, KeyStats& stats) {
                         observe(member, stats);
                         return true;
                       });
  } else if (progress.runs < Layout::kMaxRuns) {
    RunBuilder builder(layout);
    for_each_member<F>(
        layout, cursor, [&](const Member& member, KeyStats& stats) {
          return builder.add(expected_of<F>(member, stats), stats);
        });
    builder.finish();
  }
  if (++progress.studied > progress.sample + progress.sample / 4) {
    layout.function_of(F::kFormat) =
        LayoutReplay::function_for(F::kFormat, layout.vectors_);
    layout.replays_ = layout.detours_ = 0;
    progress.sample = kSample;
  }
}

}  // namespace docpeek::internal

#include "src/query/mongo/values/fields.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "docpeek/internal/lookup/any_format.h"
#include "src/core/lookup/member_scan.h"

namespace docpeek::internal::mongo {

Fields::Fields(const Reads& reads, size_t& layouts)
    : scans_(1), reads_whole_document_(reads.whole_document) {
  for (const PathUse& path : reads.paths) {
    std::vector<Hop>& route = routes_.emplace_back();
    for (const Path::Step& step : path.steps) {
      uint32_t scan = 0;
      if (!route.empty()) {
        // Such a key might be found inside a wrapper, which has no fields.
        if (step.key.starts_with('$')) break;
        const Hop outer = route.back();
        scan = scans_[outer.scan].slots[outer.slot].inner_scan;
        if (scan == 0) {
          scan = static_cast<uint32_t>(scans_.size());
          scans_[outer.scan].slots[outer.slot].inner_scan = scan;
          scans_.emplace_back();
        }
      }
      route.push_back({scan, scans_[scan].keys.add(step.key)});
      scans_[scan].slots.resize(scans_[scan].keys.size());
    }
  }
  for (std::vector<Hop>& route : routes_) {
    for (Hop& hop : route) {
      hop.owner = &scans_[hop.scan];
      hop.found = &hop.owner->slots[hop.slot];
    }
  }
  for (Scan& scan : scans_) {
    if (layouts == 0 || scan.slots.empty()) break;
    --layouts;
    scan.layout = std::make_unique<Layout>(scan.keys.keys());
  }
}

void Fields::plan_unwinding(Steps array) {
  // Each element costs time for each of these, which no budget counts.
  constexpr size_t kMaxInnerSlots = 256;
  Unwinding& plan = unwinding_.emplace(Unwinding{});
  if (reads_whole_document_) return;
  size_t inner_slots = 0;
  for (const std::vector<Hop>& route : routes_) {
    size_t shared = 0;
    while (shared < std::min(route.size(), array.size()) &&
           route[shared].owner->keys[route[shared].slot] == array[shared].key) {
      ++shared;
    }
    if (shared < array.size()) {
      if (shared == route.size()) return;
      continue;
    }
    plan.slot = &route[shared - 1].owner->slots[route[shared - 1].slot];
    for (const Hop& hop : std::span(route).subspan(shared)) {
      if (std::ranges::count(plan.inner_scans, hop.owner) > 0) continue;
      plan.inner_scans.push_back(hop.owner);
      inner_slots += hop.owner->slots.size();
      if (inner_slots > kMaxInnerSlots) return;
    }
  }
  plan.is_possible = true;
}

template <WireFormat F>
DOCPEEK_INLINE void Fields::Scan::advance_as(uint32_t wanted,
                                             const Node& object,
                                             uint64_t round) {
  Cursor cursor = F::enter(object);
  const bool is_first = round_ != round;
  if (is_first) {
    round_ = round;
    phase_ = layout ? Phase::kReplay : Phase::kPlain;
  } else if (phase_ != Phase::kEnded) {
    cursor.in.resume_at(position_);
    cursor.left = left_;
    if (const Fault fault = move_past<F>(cursor, slots[last_].value)) {
      end_with(object.fail(fault));
    }
  }
  if (phase_ == Phase::kReplay) [[likely]] {
    const auto take_found = [&](uint32_t found) DOCPEEK_INLINE_LAMBDA {
      return take<F>(cursor, found, wanted);
    };
    if (replay_members<F>(*layout, object, cursor, /*resumes=*/!is_first,
                          take_found)) [[unlikely]] {
      phase_ = Phase::kPlain;
    } else if (phase_ != Phase::kEnded) {
      pause_at(cursor);
      return;
    }
  }
  pause_at(cursor);
  scan_plainly<F>(wanted, object);
}

void Fields::Scan::advance_to(uint32_t wanted, const Node& object,
                              uint64_t round) {
  dispatch(object.format(), [&]<class F>(F) DOCPEEK_INLINE_LAMBDA {
    advance_as<F>(wanted, object, round);
  });
}

// Reads the value at the cursor into the slot `found`, or skips it if that is
// KeyIndex::kAbsent. Returns whether the scan has to go on.
template <WireFormat F>
DOCPEEK_INLINE bool Fields::Scan::take(Cursor& cursor, uint32_t found,
                                       uint32_t wanted) {
  const auto on_fault = [&](Fault fault) DOCPEEK_INLINE_LAMBDA {
    end_with(cursor.fail(fault));
  };
  if (found == KeyIndex::kAbsent) return skip_member_value<F>(cursor, on_fault);
  const auto wants_more = [&]() DOCPEEK_INLINE_LAMBDA {
    last_ = found;
    return found != wanted;
  };
  return take_member_value<F>(cursor, slots[found], round_, wants_more,
                              on_fault);
}

template <WireFormat F>
DOCPEEK_OUTLINE void Fields::Scan::scan_plainly(uint32_t wanted,
                                                const Node& object) {
  Cursor cursor = F::enter(object);
  cursor.in.resume_at(position_);
  cursor.left = left_;
  for (bool goes_on = phase_ != Phase::kEnded; goes_on;) {
    if (!F::advance(cursor)) {
      end_with(object.fail({&kNoSuchKey, object.start()}));
      break;
    }
    const Node key = F::read_key(cursor);
    std::string_view text = key.ok() ? key.bytes() : "";
    if (!is_literal_text(key.kind())) [[unlikely]] {
      if (const Fault fault =
              key.ok() ? decode_for_order(key, scratch_, text) : key.fault()) {
        end_with(cursor.fail(fault));
        break;
      }
    }
    goes_on = take<F>(cursor, keys.find(text), wanted);
  }
  pause_at(cursor);
  if (phase_ == Phase::kEnded) {
    slots[wanted].value = ending_;
    slots[wanted].round = round_;
  }
}

DOCPEEK_INLINE void Fields::Scan::end_with(const Node& error) {
  phase_ = Phase::kEnded;
  ending_.assign(error);
}

}  // namespace docpeek::internal::mongo

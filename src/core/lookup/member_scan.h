// The steps of a scan that finds several members of an object in one pass.
//
// Each wanted key has a slot, with a Node `value` and a uint64_t `round`. A
// round is one record, and a slot's value counts only if it was set in the
// current round, so nothing has to be cleared between records.
//
// PathTrie runs such a scan to its end. MongoDB's Fields pauses it at the
// member that is asked for.

#ifndef DOCPEEK_SRC_CORE_LOOKUP_MEMBER_SCAN_H_
#define DOCPEEK_SRC_CORE_LOOKUP_MEMBER_SCAN_H_

#include <cstdint>

#include "absl/base/optimization.h"
#include "docpeek/internal/base/attributes.h"
#include "docpeek/internal/lookup/layout.h"
#include "docpeek/internal/wire/children.h"

namespace docpeek::internal {

// Asks with_common_value() for each of a format's common kinds.
struct AllKinds {
  static constexpr bool has(Kind /*kind*/) { return true; }
};

// Moves past the value at the cursor, and returns whether the scan can go on.
// Damage is passed to `on_fault(Fault)`.
template <WireFormat F, class OnFault>
DOCPEEK_INLINE bool skip_member_value(Cursor& cursor, OnFault on_fault) {
  const Fault fault = F::skip_value(cursor);
  if (fault) on_fault(fault);
  return !fault;
}

// Reads the value at the cursor into `slot`, and returns whether the scan
// should go on. If the slot is set already, the key is a duplicate and its
// value is skipped. A damaged value sets the slot to its error, and any damage
// is passed to `on_fault(Fault)`.
//
// `wants_more()` is called once the slot is set. If it returns false, the
// cursor has still to move_past() the value.
template <WireFormat F, class Slot, class WantsMore, class OnFault>
DOCPEEK_INLINE bool take_member_value(Cursor& cursor, Slot& slot,
                                      uint64_t round, WantsMore wants_more,
                                      OnFault on_fault) {
  if (ABSL_PREDICT_FALSE(slot.round == round)) {
    return skip_member_value<F>(cursor, on_fault);
  }
  const auto keep = [&](const Node& value) DOCPEEK_INLINE_LAMBDA {
    slot.value.assign(value);
    slot.round = round;
    if (!wants_more() || !value.ok()) {
      if (!value.ok()) on_fault(value.fault());
      return false;
    }
    const Fault fault = move_past<F>(cursor, value);
    if (fault) on_fault(fault);
    return !fault;
  };
  return with_common_value<F, AllKinds>(
      cursor, keep,
      [&]() DOCPEEK_INLINE_LAMBDA { return keep(F::read_value(cursor)); });
}

// Calls `take(key)` at the value of each wanted member that `layout` finds,
// until that returns false. `key` is the key's position among the layout's.
// Unless the scan `resumes`, the cursor must have just entered `object`.
//
// Returns true if the layout has stopped first, so that a plain scan must go on
// from the cursor.
template <WireFormat F, class Take>
DOCPEEK_INLINE bool replay_members(Layout& layout, const Node& object,
                                   Cursor& cursor, bool resumes, Take take) {
  for (uint32_t key = resumes ? layout.next<F>(object, cursor)
                              : layout.first<F>(object, cursor);
       key != Layout::kStopped; key = layout.next<F>(object, cursor)) {
    if (!take(key)) return false;
  }
  return true;
}

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_CORE_LOOKUP_MEMBER_SCAN_H_

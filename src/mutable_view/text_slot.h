// Replaces a string, or a number that is stored as text, within its own bytes.
//
// Two things can take up bytes that the new text does not need. A header may be
// wider than its size demands: 1, 2, 3, 5 or 9 bytes in JSONB, and a SIZE of 1,
// 2, 4 or 8 in BEVE. And a number may have zeros that do not change it.

#ifndef DOCPEEK_SRC_MUTABLE_VIEW_TEXT_SLOT_H_
#define DOCPEEK_SRC_MUTABLE_VIEW_TEXT_SLOT_H_

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "docpeek/internal/base/fault.h"
#include "docpeek/internal/formats/jsonb/wire.h"
#include "docpeek/internal/wire/node.h"

namespace docpeek::internal {

inline constexpr Cause kNoRoom{
    ErrorCode::kOutOfRange, "the new value does not fit the old one's bytes"};

// One way to write a value as text.
struct Spelling {
  static constexpr size_t kNowhere = std::string_view::npos;

  std::string_view text;
  // Where any number of zeros may be put into the text.
  size_t zeros_at = kNowhere;
  uint8_t jsonb_type = jsonb::kText;
};

// Returns the address of a byte that a Place has found, to write to it.
inline char* writable(const char* byte) { return const_cast<char*>(byte); }

// Writes `spelling` over the header and the contents of `slot`, with as few
// zeros as it can. Returns false, having written nothing, unless it fills those
// bytes exactly. Text that takes no zeros may lie in the slot itself.
bool fill(const Node& slot, const Spelling& spelling);

// Returns `slot` with the header that it has at present.
Node reread_text(const Node& slot);

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_MUTABLE_VIEW_TEXT_SLOT_H_

#include "src/mutable_view/text_slot.h"

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <optional>
#include <string_view>

#include "src/formats/beve/encoder.h"
#include "src/formats/jsonb/encoder.h"

namespace docpeek::internal {
namespace {

using Field = RecordBuffer::Field;

// Returns the JSONB header of exactly `width` bytes, if there is one.
std::optional<Field> jsonb_header(uint8_t type, size_t size, size_t width) {
  const Field narrowest = jsonb::header_for(type, size);
  if (width == narrowest.size) return narrowest;
  if (width < narrowest.size || !std::has_single_bit(width - 1)) {
    return std::nullopt;
  }
  return jsonb::wide_header(type, size,
                            static_cast<unsigned>(std::countr_zero(width - 1)));
}

// Returns the BEVE SIZE of exactly `width` bytes, if there is one.
std::optional<Field> beve_size(size_t size, size_t width) {
  if (width < beve_size_width(size) || !std::has_single_bit(width)) {
    return std::nullopt;
  }
  return beve::size_field(size, width);
}

// Returns where the bytes begin that state the slot's size.
const char* size_start(const Node& slot) {
  const bool has_own_byte =
      slot.format() == Format::kBeve && slot.framing() == Framing::kWhole;
  return slot.start() + (has_own_byte ? 1 : 0);
}

// Writes the spelling, with enough zeros to take `size` bytes.
void write_text(char* out, size_t size, const Spelling& spelling) {
  const std::string_view before = spelling.text.substr(0, spelling.zeros_at);
  const std::string_view after = spelling.text.substr(before.size());
  if (!before.empty()) std::memmove(out, before.data(), before.size());
  std::memset(out + before.size(), '0', size - spelling.text.size());
  after.copy(out + size - after.size(), after.size());
}

}  // namespace

bool fill(const Node& slot, const Spelling& spelling) {
  const auto can_take = [&](size_t size) {
    return spelling.zeros_at == Spelling::kNowhere
               ? size == spelling.text.size()
               : size >= spelling.text.size();
  };
  if (slot.format() == Format::kBson) {
    if (!can_take(slot.size())) return false;
    write_text(writable(slot.begin), slot.size(), spelling);
    return true;
  }
  constexpr size_t kWidestHeader = 1 + sizeof(uint64_t);
  char* const start = writable(size_start(slot));
  const auto room = static_cast<size_t>(slot.end - start);
  for (size_t width = kWidestHeader; width > 0; --width) {
    if (width > room || !can_take(room - width)) continue;
    const std::optional<Field> header =
        slot.format() == Format::kJsonb
            ? jsonb_header(spelling.jsonb_type, room - width, width)
            : beve_size(room - width, width);
    if (!header) continue;
    write_text(start + width, room - width, spelling);
    header->view().copy(start, width);
    return true;
  }
  return false;
}

Node reread_text(const Node& slot) {
  if (slot.format() == Format::kBson) return slot;
  Cursor cursor = Cursor::over(Reader(size_start(slot), slot.end), slot.origin,
                               slot.format());
  return slot.format() == Format::kJsonb
             ? Jsonb::read_value(cursor)
             : beve::read_text(cursor, slot.start(), slot.framing());
}

}  // namespace docpeek::internal

// What a format's encoder offers, and the conversions that they share.

#ifndef DOCPEEK_SRC_WRITE_ENCODER_H_
#define DOCPEEK_SRC_WRITE_ENCODER_H_

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <optional>
#include <string_view>

#include "docpeek/internal/base/fault.h"
#include "docpeek/internal/value/binary_float.h"
#include "docpeek/internal/value/number.h"
#include "docpeek/internal/value/text_scanner.h"
#include "docpeek/internal/wire/node.h"
#include "docpeek/internal/wire/wire_format.h"
#include "src/write/record_buffer.h"

namespace docpeek::internal {

// The concept of a format's encoder, which knows framing only. It may assume
// that calls nest properly, that numbers are sound, and that text is decoded
// UTF-8. A call that writes returns why the format cannot hold the value, or
// null.
template <class E>
concept Encoder = requires(E& encoder, const Node& node, const Cursor& cursor,
                           std::string_view text, Kind kind) {
  { E::kFormat } -> std::convertible_to<Format>;
  { encoder.begin_record() };
  { encoder.depth() } -> std::same_as<size_t>;
  // Opens a container of the first kind. The second is the kind of its
  // integer keys or uniform elements, or kError if it has neither.
  { encoder.begin(kind, kind) } -> std::same_as<const Cause*>;
  { encoder.end() } -> std::same_as<const Cause*>;
  { encoder.key(text) } -> std::same_as<const Cause*>;
  { encoder.text(text) } -> std::same_as<const Cause*>;
  // Writes null, true or false.
  { encoder.constant(kind) } -> std::same_as<const Cause*>;
  // Writes an integer or a float.
  { encoder.number(node) } -> std::same_as<const Cause*>;
  // Writes a member with the first text as its key, and so many spaces as its
  // value that the next member is aligned: one with the second text as its key
  // and a binary number of this kind.
  { encoder.filler(text, text, kind) } -> std::same_as<const Cause*>;
  // Copies a valid value of the same format that has bytes of its own.
  { encoder.copy(node) } -> std::same_as<const Cause*>;
  // Copies a number of children of a container of the same format, from the
  // cursor up to the pointer, into the open container.
  {
    encoder.copy_children(cursor, text.data(), uint64_t())
  } -> std::same_as<Error>;
};

// An encoder with quick twins of its calls for the commonest values, which
// write in place. They are for the children of a container, in a RecordBuffer
// that can_grow(). Their text and numbers need not be sound: a call that cannot
// vouch for its value writes nothing, and returns false.
template <class E>
concept QuickEncoder =
    Encoder<E> && requires(E& encoder, const Node& node, std::string_view text,
                           const TextScanner& scanner, char* (*write)(char*)) {
      { encoder.try_key(text, scanner) } -> std::same_as<bool>;
      { encoder.try_text(text, scanner) } -> std::same_as<bool>;
      { encoder.try_number(node) } -> std::same_as<bool>;
      // Writes an object with one member. Its key is the text, which is short.
      // Its value is the 12 to kRoomForDigits ASCII characters that `write`
      // puts at its argument, returning their end.
      { encoder.wrapped_word(text, write) };
    };

// Writes a little-endian number at `out`, which needs no alignment.
template <class T>
DOCPEEK_INLINE void store(char* out, T number) {
  std::memcpy(out, to_bytes(number).data(), sizeof(T));
}

// Whether an integer of this kind is written as an int32 where its value fits
// one. That includes integers stored as text, which have no width.
constexpr bool prefers_int32(Kind kind) {
  return width(kind) <= sizeof(int32_t) && kind != Kind::kUint32;
}

// Whether a binary integer of this kind can hold `value`.
bool fits(const Integer& value, Kind kind);

// Converts a number to a double for storing, or returns nullopt if a double
// cannot hold it. Text is rounded to nearest, but not to zero or infinity. A
// binary float must convert exactly.
std::optional<double> to_stored_double(Node number);

inline constexpr Cause kNoSuchDouble{ErrorCode::kOutOfRange,
                                     "a double cannot hold the number"};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_WRITE_ENCODER_H_

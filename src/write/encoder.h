// What a format's encoder offers, and the conversions that they share.

#ifndef DOCPEEK_SRC_WRITE_ENCODER_H_
#define DOCPEEK_SRC_WRITE_ENCODER_H_

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

#include "docpeek/internal/base/fault.h"
#include "docpeek/internal/value/binary_float.h"
#include "docpeek/internal/value/number.h"
#include "docpeek/internal/wire/node.h"
#include "src/write/record_buffer.h"

namespace docpeek::internal {

// An encoder knows framing only. Its calls nest properly, and it is given sound
// numbers and decoded UTF-8. They return why the format cannot hold a value, or
// null.
template <class E>
concept Encoder =
    requires(E& encoder, const Node& node, std::string_view text, Kind kind) {
      { E::kFormat } -> std::convertible_to<Format>;
      { encoder.begin_record() };
      { encoder.depth() } -> std::same_as<size_t>;
      // The second kind is that of integer keys, or of uniform elements, or
      // kError.
      { encoder.begin(kind, kind) } -> std::same_as<const Cause*>;
      { encoder.end() } -> std::same_as<const Cause*>;
      { encoder.key(text) } -> std::same_as<const Cause*>;
      { encoder.text(text) } -> std::same_as<const Cause*>;
      // Null, true or false.
      { encoder.constant(kind) } -> std::same_as<const Cause*>;
      // An integer or a float.
      { encoder.number(node) } -> std::same_as<const Cause*>;
      // A valid value of the same format that has bytes of its own.
      { encoder.copy(node) } -> std::same_as<const Cause*>;
    };

// Whether an integer of this kind is an int32 where its value fits one. Text
// has no type of its own, so it is.
constexpr bool prefers_int32(Kind kind) {
  return width(kind) <= sizeof(int32_t) && kind != Kind::kUint32;
}

// Text is rounded to nearest, but not to zero or infinity. Binary must be
// exact.
std::optional<double> to_stored_double(Node number);

inline constexpr Cause kNoSuchDouble{ErrorCode::kOutOfRange,
                                     "a double cannot hold the number"};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_WRITE_ENCODER_H_

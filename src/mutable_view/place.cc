#include "docpeek/internal/mutable_view/place.h"

#include <atomic>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "docpeek/atomic_ref.h"
#include "docpeek/bson/values.h"
#include "docpeek/internal/lookup/follow.h"
#include "docpeek/internal/value/wrapper_reader.h"
#include "src/formats/jsonb/encoder.h"
#include "src/mutable_view/numbers.h"
#include "src/mutable_view/text_slot.h"
#include "src/mutable_view/wrappers.h"

namespace docpeek::internal {
namespace {

// clang-format off
constexpr Cause kIsShape{ErrorCode::kNoBytes, "a variant's index and a matrix's layout and extents cannot be changed"};
constexpr Cause kNewTextNotUtf8{ErrorCode::kInvalidUtf8, "the new text is not UTF-8"};
constexpr Cause kInexactTime{ErrorCode::kOutOfRange, "a datetime cannot hold the time exactly; it counts whole milliseconds in 64 bits"};
constexpr Cause kNotThisNumber{ErrorCode::kWrongType, "atomic access needs a number that is stored in binary as exactly this type"};
constexpr Cause kUnalignedNumber{ErrorCode::kMisaligned, "the number is not aligned in memory; write it with aligned_member() or align_arrays"};
// clang-format on

// Whether the place is a part of its container's framing.
bool is_shape(const Place& place) {
  return place.is_extent ||
         (place.node.framing() == Framing::kImplied && place.bit == 0 &&
          !is_container(place.node.kind()));
}

// Returns the error that blames `stored` for `cause`, or none if that is null.
Error outcome(const Node& stored, const Cause* cause) {
  return cause == nullptr ? Error() : stored.error(*cause);
}

Error set_text(const Node& stored, std::string_view text) {
  if (!is_string(stored.kind())) return stored.mismatch_error(kNotString);
  if (check_text(text)) return stored.error(kNewTextNotUtf8);
  const bool is_raw =
      stored.format() == Format::kJsonb && jsonb::needs_escape(text);
  if (fill(stored, {.text = text,
                    .jsonb_type = is_raw ? jsonb::kTextRaw : jsonb::kText})) {
    return {};
  }
  if (is_raw &&
      text.size() < static_cast<size_t>(stored.end - stored.start())) {
    const std::string quoted = quote(text, '"');
    const std::string_view escaped(quoted.begin() + 1, quoted.end() - 1);
    if (fill(stored, {.text = escaped, .jsonb_type = jsonb::kTextJ})) return {};
  }
  return stored.error(kNoRoom);
}

// Returns the error of reading `stored` as the type of `value`, which is an
// ObjectId, a UUID or a datetime.
Error check_same_type(const Node& stored, const Node& value) {
  switch (value.kind()) {
    case Kind::kObjectId:
      return Getter<ObjectId>::get(stored).error();
    case Kind::kBinary:
      return Getter<Uuid>::get(stored).error();
    default:
      return Getter<DateTime>::get(stored).error();
  }
}

Error set_id_or_date(const Node& stored, const Node& value) {
  if (const Error error = check_same_type(stored, value); !error.ok()) {
    return error;
  }
  if (stored.kind() == Kind::kObject) {
    return outcome(stored, set_wrapped(stored, value.kind(), value));
  }
  copy_bytes(writable(stored.begin), value.bytes());
  return {};
}

Error set_number_or_wrapper(const Node& stored, const Node& value) {
  if (is_number(stored.kind())) {
    return outcome(stored, set_number(stored, value));
  }
  const Kind kind =
      WrapperReader().resolve(stored, Kind::kInt8, Kind::kDecimal128).kind();
  if (!is_number(kind)) return stored.mismatch_error(kNotNumber);
  return outcome(stored, set_wrapped(stored, kind, value));
}

}  // namespace

Place Place::at(std::span<const Path::Step> steps) const {
  Place place = *this;
  for (const Path::Step& step : steps) {
    place =
        place.of_child(follow(place.node, {&step, 1}), step.index.value_or(0));
  }
  return place;
}

Node Place::current() const {
  if (!node.ok() || is_shape(*this)) return node;
  if (const Result<BoolBits> bits = bool_bits()) {
    const bool is_true = AtomicRef<bool>(*bits).load(std::memory_order_relaxed);
    // A bool with a head is nothing but its tag.
    const uint8_t truth = is_true ? bits->when_true : bits->when_false;
    return {{is_true ? Kind::kTrue : Kind::kFalse, node.format(),
             node.framing(), node.head() > 0 ? truth : node.tag(), node.head()},
            node.begin,
            node.end,
            node.origin};
  }
  const bool is_text =
      is_string(node.kind()) ||
      (is_number(node.kind()) && !has_fixed_width(node.kind()));
  return is_text ? reread_text(node) : node;
}

Error Place::set(const Node& value) const {
  if (!node.ok()) return node.error();
  if (is_shape(*this)) return node.error(kIsShape);
  if (is_number(value.kind())) return set_number_or_wrapper(node, value);
  if (is_string(value.kind())) return set_text(node, value.bytes());
  if (!is_bool(value.kind())) return set_id_or_date(node, value);
  const Result<BoolBits> bits = bool_bits();
  if (!bits.ok()) return bits.error();
  // Other threads may be setting the other bits of this byte.
  AtomicRef<bool>(*bits).store(value.kind() == Kind::kTrue,
                               std::memory_order_relaxed);
  return {};
}

Error Place::set(absl::Time time) const {
  const int64_t milliseconds = absl::ToUnixMillis(time);
  const auto bytes = to_bytes(milliseconds);
  const Node value = Node::of(Kind::kDateTime, {bytes.data(), bytes.size()});
  if (absl::FromUnixMillis(milliseconds) == time) return set(value);
  const Error error = check_same_type(node, value);
  return error.ok() ? node.error(kInexactTime) : error;
}

Result<void*> Place::aligned_number(Kind kind) const {
  if (!node.ok()) return node.error();
  if (is_shape(*this)) return node.error(kIsShape);
  if (node.format() == Format::kJsonb && is_number(node.kind())) {
    return node.error(jsonb::kNumbersAreText);
  }
  if (node.kind() != kind) return node.mismatch_error(kNotThisNumber);
  if (reinterpret_cast<uintptr_t>(node.begin) % width(kind) != 0) {
    return node.error(kUnalignedNumber);
  }
  return writable(node.begin);
}

Result<BoolBits> Place::bool_bits() const {
  if (!is_bool(node.kind())) return node.mismatch_error(kNotBool);
  auto* const byte = reinterpret_cast<uint8_t*>(writable(node.start()));
  if (bit != 0) return BoolBits{byte, bit, bit, 0};
  switch (node.format()) {
    case Format::kBson:
      return BoolBits{byte, UINT8_MAX, 1, 0};
    case Format::kJsonb:
      return BoolBits{byte, jsonb::kTypeMask, jsonb::kTrue, jsonb::kFalse};
    case Format::kBeve:
      break;
  }
  return BoolBits{byte, UINT8_MAX, beve::kTrue, beve::kFalse};
}

}  // namespace docpeek::internal

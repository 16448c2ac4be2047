#include "src/formats/beve/encoder.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>
#include <utility>

#include "absl/base/macros.h"
#include "docpeek/internal/lookup/walk.h"

namespace docpeek::internal::beve {
namespace {

// clang-format off
constexpr Cause kPast128Bits{ErrorCode::kOutOfRange, "BEVE cannot hold an integer beyond 128 bits"};
constexpr Cause kBadIntegerKey{ErrorCode::kOutOfRange, "the key is not an integer of the object's key type"};
constexpr Cause kNoFillerKey{ErrorCode::kWrongType, "BEVE cannot align a member of an object with integer keys"};
// clang-format on

RecordBuffer::Padding padding_for(Kind number) {
  return {.alignment = static_cast<uint8_t>(width(number))};
}

// Without the header byte of an aligned array, there is nothing to pad anew.
bool may_hold_aligned_array(std::string_view bytes) {
  return bytes.find(static_cast<char>(kAlignedArray)) != std::string_view::npos;
}

bool has_own_width(Kind kind) {
  return is_number(kind) && has_fixed_width(kind);
}

// Returns the Kind that a scalar is stored as, with kTrue for both bools.
// Returns kError for a value that no typed array can hold, such as null, a
// container or an integer beyond 128 bits.
DOCPEEK_INLINE Kind stored_kind(const Node& value) {
  if (has_own_width(value.kind())) return value.kind();
  if (is_bool(value.kind())) return Kind::kTrue;
  if (is_string(value.kind())) return Kind::kText;
  if (is_float(value.kind())) return Kind::kFloat64;
  if (!is_integer(value.kind())) return Kind::kError;
  if (int64_t small = 0; read_small_integer(value, small)) {
    return std::in_range<int32_t>(small) ? Kind::kInt32 : Kind::kInt64;
  }
  const Result<Integer> integer = to_integer(value.copy());
  for (const Kind kind : {Kind::kInt32, Kind::kInt64, Kind::kUint64,
                          Kind::kInt128, Kind::kUint128}) {
    if (integer && fits(*integer, kind)) return kind;
  }
  return Kind::kError;
}

template <class F>
Kind uniform_kind_as(const Node& array, bool may_widen) {
  Kind common = Kind::kError;
  Cursor cursor = enter<F>(array);
  for (Node element{}; read_element<F>(cursor, element);) {
    const Kind kind = stored_kind(element);
    if (kind == Kind::kError || kind == Kind::kDecimal128) return Kind::kError;
    if (common == Kind::kError || common == kind) {
      common = kind;
    } else if (may_widen && !has_own_width(element.kind()) &&
               std::min(common, kind) == Kind::kInt32 &&
               std::max(common, kind) == Kind::kInt64) {
      // An integer that is stored as text has no width of its own to keep, so a
      // mix of int32 and int64 can be widened.
      common = Kind::kInt64;
    } else {
      return Kind::kError;
    }
  }
  return common;
}

}  // namespace

RecordBuffer::Field size_field(uint64_t count) {
  return size_field(count, beve_size_width(count));
}

// A Visitor that copies a BEVE value byte for byte, except for its aligned
// arrays. It writes those anew, because their padding depends on their position
// in the output.
class Encoder::Repadder {
 public:
  Repadder(Encoder& encoder, const char* start)
      : encoder_(encoder), copied_(start) {}

  Fault open(const Node& container) {
    if (is_aligned_array(container)) {
      copy_up_to(container.start());
      encoder_.put_numbers(container, /*aligned=*/true);
      copied_ = container.end;
    }
    return {};
  }
  static Fault scalar(const Node& /*value*/) { return {}; }
  static Fault key(const Node& /*key*/) { return {}; }
  static void close(Kind /*container*/) {}
  static bool skips_elements(const Node& /*array*/) { return true; }

  void copy_up_to(const char* end) {
    encoder_.out_.put(std::string_view(copied_, end));
  }

 private:
  Encoder& encoder_;
  const char* copied_;
};

Kind Encoder::uniform_kind(const Node& array, bool may_widen) {
  return dispatch(array.format(), [&]<class F>(F) {
    return uniform_kind_as<F>(array, may_widen);
  });
}

void Encoder::begin_record() {
  levels_.clear();
  if (delimits_ && !out_.is_at_start_of_file()) out_.put_byte(kDelimiter);
}

void Encoder::put_size(uint64_t size) {
  if (beve_size_width(size) == 1) {
    out_.put_byte(static_cast<uint8_t>(size << kSizeShift));
  } else {
    out_.put(size_field(size));
  }
}

void Encoder::put_array_header(Kind number, bool aligned) {
  if (aligned) out_.put_byte(kAlignedArray);
  out_.put_byte(header_of(number, kTypedArrayType));
}

const Cause* Encoder::begin_typed(Kind container, Kind children) {
  next_value();
  if (!is_array(container)) {
    ABSL_ASSERT(container == Kind::kIntegerKeyedObject);
    out_.put_byte(header_of(children, kObjectType));
    open(children, Kind::kError);
    return nullptr;
  }
  const bool aligned = aligns_ && is_number(children) && width(children) > 1;
  if (is_number(children)) {
    put_array_header(children, aligned);
  } else {
    out_.put_byte(children == Kind::kText ? kStringArray : kBoolArray);
  }
  open(Kind::kError, children);
  if (aligned) out_.put_padding(padding_for(children));
  return nullptr;
}

const Cause* Encoder::key(std::string_view text) {
  const Kind kind = levels_.top().keys;
  if (kind != Kind::kError) {
    const std::optional<Integer> number = Integer::parse(text);
    return number && fits(*number, kind) ? put_integer(*number, kind)
                                         : &kBadIntegerKey;
  }
  put_size(text.size());
  out_.put(text);
  return nullptr;
}

const Cause* Encoder::text(std::string_view text) {
  if (next_value() == Kind::kError) out_.put_byte(kString);
  put_size(text.size());
  out_.put(text);
  return nullptr;
}

const Cause* Encoder::put_bit(bool bit) {
  Level& level = levels_.top();
  if (bit) level.bits |= static_cast<uint8_t>(1U << (level.count - 1) % 8);
  if (level.count % 8 == 0) out_.put_byte(std::exchange(level.bits, 0));
  return nullptr;
}

const Cause* Encoder::put_integer(const Integer& value, Kind kind) {
  out_.put(RecordBuffer::Field{
      to_bytes(value.negative ? -value.magnitude : value.magnitude),
      static_cast<uint8_t>(width(kind))});
  return nullptr;
}

const Cause* Encoder::number(const Node& value) {
  Kind kind = next_value();
  if (kind == Kind::kError) {
    kind = stored_kind(value);
    if (kind == Kind::kError) return &kPast128Bits;
    out_.put_byte(header_of(kind, kNumberType));
  }
  if (kind == value.kind()) {
    out_.put(value.bytes());
    return nullptr;
  }
  if (int64_t small = 0; read_small_integer(value, small)) {
    return put_integer(Integer::of(small), kind);
  }
  if (is_integer(kind)) {
    return put_integer(to_integer(value).value_or(Integer()), kind);
  }
  const std::optional<double> real = to_stored_double(value);
  if (!real) return &kNoSuchDouble;
  out_.put_number(*real);
  return nullptr;
}

const Cause* Encoder::filler(std::string_view name, std::string_view next_key,
                             Kind number) {
  if (levels_.top().keys != Kind::kError) return &kNoFillerKey;
  if (width(number) == 1) return nullptr;
  key(name);
  next_value();
  out_.put_byte(kString);
  // The next key and the number's header lie between the spaces and the number.
  const size_t between = beve_size_width(next_key.size()) + next_key.size() + 1;
  out_.put_padding({.alignment = static_cast<uint8_t>(width(number)),
                    .distance = static_cast<uint8_t>(between % width(number)),
                    .count_shift = kSizeShift,
                    .fill = ' '});
  return nullptr;
}

void Encoder::put_numbers(const Node& array, bool aligned) {
  const Kind number = array.element_kind();
  uint64_t count = enter_packed(array).left;
  if (array.kind() == Kind::kNumberArray) {
    put_array_header(number, aligned);
  } else {
    out_.put_byte(kComplex);
    out_.put_byte(header_of(number, aligned ? kAlignedComplex : kManyComplex));
    if (aligned) {
      put_array_header(number, aligned);
      count *= 2;
    }
  }
  put_size(count);
  if (aligned) out_.put_padding(padding_for(number));
  out_.put(array.bytes());
}

void Encoder::packed(const Node& array) {
  ABSL_ASSERT(is_packed(array.kind()) && !is_bits(array.kind()));
  next_value();
  if (array.kind() == Kind::kComplex) {
    out_.put_byte(kComplex);
    out_.put_byte(header_of(array.element_kind(), kOneComplex));
    out_.put(array.bytes());
    return;
  }
  // Few readers know aligned complex arrays, so none is made of another array.
  const bool may_align =
      array.kind() == Kind::kNumberArray || is_aligned_array(array);
  put_numbers(array, aligns_ && may_align && width(array.element_kind()) > 1);
}

const Cause* Encoder::copy(const Node& value) {
  const Result<Raw> raw = Policy::raw(value);
  if (!raw) return &kCutShort;
  next_value();
  if (value.framing() == Framing::kUntagged) out_.put_byte(raw->tag);
  const char* const end = raw->payload.data() + raw->payload.size();
  Repadder repadder(*this, value.start());
  if (may_hold_aligned_array({value.start(), end})) {
    walk_as<Beve>(value, repadder);
  }
  repadder.copy_up_to(end);
  return nullptr;
}

Error Encoder::copy_children(const Cursor& first, const char* end,
                             uint64_t count) {
  levels_.top().count += count;
  Repadder repadder(*this, first.in.pos());
  if (may_hold_aligned_array({first.in.pos(), end})) {
    Cursor cursor = first;
    for (Node key{}, value{}; count > 0; --count) {
      if (!(is_array(cursor.kind) ? read_element<Beve>(cursor, value)
                                  : read_member<Beve>(cursor, key, value))) {
        break;
      }
      if (value.ok() && !is_container(value.kind())) continue;
      if (const Error error = walk_as<Beve>(value, repadder); !error.ok()) {
        return error;
      }
      if (const Fault fault = move_past<Beve>(cursor, value)) {
        return cursor.origin.error(fault);
      }
    }
  }
  repadder.copy_up_to(end);
  return {};
}

}  // namespace docpeek::internal::beve

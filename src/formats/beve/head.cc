#include "src/formats/beve/head.h"

#include <cstdint>
#include <limits>
#include <optional>

#include "docpeek/internal/formats/beve/policy.h"
#include "docpeek/internal/formats/beve/wire.h"

namespace docpeek::internal::beve {
namespace {

// Each read_ function in this namespace returns the Cause of what went wrong,
// or null on success.

const Cause* read_head_size(Reader& in, std::optional<uint64_t>& size) {
  return read_size(in, size.emplace()) ? nullptr : &kCutShort;
}

// Reads the SIZE of an array whose elements each take `stride` bytes.
const Cause* read_packed_size(Reader& in, uint64_t stride, Head& head) {
  uint64_t count = 0;
  if (!read_size(in, count)) return &kCutShort;
  if (count > uint64_t{std::numeric_limits<int64_t>::max()} / stride) {
    return &kImpossibleCount;
  }
  head.count = count;
  head.contents_size = count * stride;
  return nullptr;
}

const Cause* read_bits_head(Reader& in, Head& head) {
  uint64_t count = 0;
  if (!read_size(in, count)) return &kCutShort;
  head.count = count;
  head.contents_size = (count + 7) / 8;
  head.detail = static_cast<uint8_t>(-count % 8);
  return nullptr;
}

const Cause* read_aligned_head(Reader& in, Head& head) {
  uint8_t inner = 0;
  if (!in.read(inner)) return &kCutShort;
  const HeaderInfo shape = kShapes[inner];
  if (shape.kind != Kind::kNumberArray || inner == kAlignedArray) {
    return &kBadAligned;
  }
  head.detail = static_cast<uint8_t>(shape.number);
  if (const Cause* cause = read_packed_size(in, shape.width, head)) {
    return cause;
  }
  uint8_t padding = 0;
  return in.read(padding) && in.skip(padding) ? nullptr : &kCutShort;
}

const Cause* read_aligned_complex_head(Reader& in, Kind number, Head& head) {
  uint8_t header = 0;
  if (!in.read(header)) return &kCutShort;
  if (header != kAlignedArray) return &kBadAlignedComplex;
  if (const Cause* cause = read_aligned_head(in, head)) return cause;
  const uint64_t parts = head.count.value_or(0);
  if (head.detail != static_cast<uint8_t>(number) || parts % 2 != 0) {
    return &kBadAlignedComplex;
  }
  head.kind = Kind::kComplexArray;
  head.count = parts / 2;
  return nullptr;
}

const Cause* read_complex_head(Reader& in, Head& head) {
  uint8_t inner = 0;
  if (!in.read(inner)) return &kCutShort;
  const Kind number = number_kind(inner);
  if (number == Kind::kError) return &kBadComplex;
  head.detail = static_cast<uint8_t>(number);
  const uint64_t pair = 2 * width(number);
  switch (inner & kTypeMask) {
    case kOneComplex:
      head.count = 2;
      head.contents_size = pair;
      return nullptr;
    case kManyComplex:
      head.kind = Kind::kComplexArray;
      return read_packed_size(in, pair, head);
    case kAlignedComplex:
      return read_aligned_complex_head(in, number, head);
    default:
      return &kBadComplex;
  }
}

const Cause* read_matrix_head(Reader& in) {
  uint8_t layout = 0;
  if (!in.read(layout)) return &kCutShort;
  return layout == kLayoutRight || layout == kLayoutLeft ? nullptr
                                                         : &kBadLayout;
}

const Cause* read_after_header(Reader& in, Head& head) {
  const HeaderInfo shape = kShapes[head.header];
  head.kind = shape.kind;
  if (shape.fixed) {
    head.contents_size = shape.width;
    return nullptr;
  }
  if (is_counted(shape.kind)) return read_head_size(in, head.count);
  switch (head.header) {
    case kString:
      return read_packed_size(in, 1, head);
    case kBoolArray:
      return read_bits_head(in, head);
    case kAlignedArray:
      return read_aligned_head(in, head);
    case kComplex:
      return read_complex_head(in, head);
    case kMatrix:
      return read_matrix_head(in);
    case kVariant:
      return read_head_size(in, head.variant_index);
    case kDelimiter:
      return &kStrayDelimiter;
    default:
      if (shape.kind != Kind::kNumberArray) return &kUnknownHeader;
      head.detail = static_cast<uint8_t>(shape.number);
      return read_packed_size(in, shape.width, head);
  }
}

}  // namespace

Fault read_head(Reader& in, Head& head) {
  const char* const start = in.pos();
  if (!in.read(head.header)) return {&kNoValue, start};
  return {read_after_header(in, head), start};
}

}  // namespace docpeek::internal::beve

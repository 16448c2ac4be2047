#include "docpeek/internal/formats/beve/policy.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <string_view>

#include "absl/base/macros.h"
#include "absl/numeric/int128.h"
#include "docpeek/internal/formats/beve/wire.h"
#include "docpeek/internal/value/number.h"
#include "docpeek/internal/wire/packed.h"
#include "src/formats/beve/head.h"

namespace docpeek::internal::beve {
namespace {

// Returns a node for text that is not in the buffer, such as a matrix's keys.
// Errors in it are reported at `offset`.
Node implied_text(size_t offset, std::string_view text) {
  return {{Kind::kText, Format::kBeve, Framing::kImplied, kString, 0},
          text.data(),
          text.data() + text.size(),
          Origin(text.data(), offset)};
}

// Reads a packed array. A valid header of any other type gives an error with
// the cause `otherwise`.
Node read_packed(Cursor& cursor, const Cause& otherwise) {
  const char* const start = cursor.in.pos();
  Head head;
  if (const Fault fault = read_head(cursor.in, head)) return cursor.fail(fault);
  if (!is_packed(head.kind) || !head.contents_size.has_value()) {
    return cursor.fail({&otherwise, start});
  }
  const char* const begin = cursor.in.pos();
  if (!cursor.in.skip(*head.contents_size)) {
    return cursor.fail({&kCutShort, start});
  }
  Node array =
      cursor.node(head.kind, head.header, start, begin, cursor.in.pos());
  array.set_detail(head.detail);
  return array;
}

// Sets `product` to the product of a matrix's extents, saturating at the
// largest uint64_t. Returns a fault unless they are all non-negative integers.
Fault multiply_extents(const Node& extents, uint64_t& product) {
  if (extents.kind() != Kind::kNumberArray ||
      !is_integer(extents.element_kind())) {
    return {&kBadExtents, extents.start()};
  }
  constexpr absl::uint128 kMax = std::numeric_limits<uint64_t>::max();
  product = 1;
  Cursor cursor = enter_packed(extents);
  for (Node element{}; next_packed(cursor, element);) {
    const Result<Integer> extent = to_integer(element);
    if (!extent.ok() || extent->negative) {
      return {&kBadExtents, element.start()};
    }
    product = absl::Uint128Low64(
        std::min(std::min(extent->magnitude, kMax) * product, kMax));
  }
  return {};
}

// Reads the extents and data of the matrix that begins at `start`, and checks
// that their sizes agree. `cursor` must be past the layout byte.
Node read_matrix(Cursor cursor, const char* start) {
  const Node extents = read_packed(cursor, kBadExtents);
  if (!extents.ok()) return extents;
  uint64_t cells = 0;
  if (const Fault fault = multiply_extents(extents, cells)) {
    return cursor.fail(fault);
  }
  const Node data = read_packed(cursor, kBadMatrixData);
  if (!data.ok()) return data;
  if (data.kind() != Kind::kNumberArray && data.kind() != Kind::kComplexArray) {
    return cursor.fail({&kBadMatrixData, data.start()});
  }
  if (cells != enter_packed(data).left) {
    return cursor.fail({&kBadMatrixSize, start});
  }
  return cursor.node(Kind::kMatrix, kMatrix, start, start + 1, data.end);
}

}  // namespace

Node read_compound(Cursor cursor) {
  const char* const start = cursor.in.pos();
  uint8_t header = 0;
  if (!cursor.in.peek(header) || (header != kMatrix && header != kVariant)) {
    return read_packed(cursor, kUnknownHeader);
  }
  Head head;
  if (const Fault fault = read_head(cursor.in, head)) return cursor.fail(fault);
  if (header == kMatrix) return read_matrix(cursor, start);
  return cursor.node(Kind::kVariant, kVariant, start, start + 1,
                     cursor.in.end(), Framing::kOpenEnded);
}

Node implied_key(Kind container, uint64_t members_left, size_t offset) {
  ABSL_ASSERT(container == Kind::kMatrix || container == Kind::kVariant);
  ABSL_ASSERT(members_left <
              (container == Kind::kMatrix ? kMatrixMembers : kVariantMembers));
  // The keys are in reverse order, because `members_left` is the index.
  static constexpr std::array<std::string_view, kMatrixMembers> kMatrixKeys = {
      "value", "extents", "layout"};
  static constexpr std::array<std::string_view, kVariantMembers> kVariantKeys =
      {"value", "index"};
  return implied_text(offset, container == Kind::kMatrix
                                  ? kMatrixKeys[members_left]
                                  : kVariantKeys[members_left]);
}

Node read_implied_value(Cursor& cursor) {
  const char* const start = cursor.in.pos();
  uint8_t layout = 0;
  uint64_t index = 0;
  if (cursor.kind == Kind::kMatrix && cursor.in.read(layout)) {
    return implied_text(cursor.origin.offset_of(start),
                        layout == kLayoutLeft ? "layout_left" : "layout_right");
  }
  if (cursor.kind == Kind::kVariant && read_size(cursor.in, index)) {
    return cursor.node(Kind::kShiftedUint, 0, start, start, cursor.in.pos(),
                       Framing::kImplied);
  }
  return cursor.fail({&kCutShort, start});
}

Result<Header> Policy::peek(Cursor cursor) {
  const char* const start = cursor.in.pos();
  if (cursor.in.skip_if(static_cast<char>(kDelimiter))) {
    return Header{.tag = kDelimiter,
                  .header_size = 1,
                  .byte_size = 1,
                  .extension = BeveExtension::kDelimiter};
  }
  Head head;
  if (const Fault fault = read_head(cursor.in, head)) {
    return cursor.origin.error(fault);
  }
  Header header{.tag = head.header,
                .type = type_of(head.kind),
                .header_size = static_cast<size_t>(cursor.in.pos() - start),
                .count = head.count,
                .variant_index = head.variant_index};
  if (head.contents_size.has_value()) {
    header.byte_size = header.header_size + *head.contents_size;
  }
  if ((head.header & kTypeMask) == kExtensionType) {
    header.extension = static_cast<BeveExtension>(head.header >> kClassShift);
  }
  return header;
}

Result<Raw> Policy::raw(Node node) {
  if (node.framing() == Framing::kImplied) return node.error(kHasNoBytes);
  if (node.framing() == Framing::kUntagged) {
    return Raw{
        is_number(node.kind()) ? header_of(node.kind(), kNumberType) : kString,
        {node.start(), node.end}};
  }
  const Skipped end = end_of(node);
  if (end.fault()) return node.origin.error(end.fault());
  return Raw{node.tag(), {node.start() + 1, end.at}};
}

}  // namespace docpeek::internal::beve

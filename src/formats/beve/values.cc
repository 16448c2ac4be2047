#include "docpeek/beve/values.h"

#include <cstdint>
#include <ostream>

#include "docpeek/internal/formats/beve/wire.h"
#include "docpeek/internal/value/binary_float.h"

namespace docpeek::internal {
namespace {

constexpr Cause kNotMatrix{ErrorCode::kWrongType, "expected a matrix"};
constexpr Cause kNotVariant{ErrorCode::kWrongType, "expected a variant"};

}  // namespace

Result<Matrix> Getter<Matrix>::get(Node node) {
  if (node.kind() != Kind::kMatrix) return node.mismatch_error(kNotMatrix);
  const auto matrix = NodeAccess::wrap<BeveView>(node);
  return Matrix{node.load<uint8_t>() == beve::kLayoutLeft
                    ? MatrixLayout::kColumnMajor
                    : MatrixLayout::kRowMajor,
                matrix["extents"], matrix["value"]};
}

Result<Variant> Getter<Variant>::get(Node node) {
  if (node.kind() != Kind::kVariant) return node.mismatch_error(kNotVariant);
  const auto variant = NodeAccess::wrap<BeveView>(node);
  const Result<uint64_t> index = variant["index"].get<uint64_t>();
  if (!index.ok()) return index.error();
  const BeveView value = variant["value"];
  if (!value.ok()) return value.error();
  return Variant{*index, value};
}

}  // namespace docpeek::internal

namespace docpeek {
namespace {

template <class Bits>
double nearest_double(internal::Kind kind, Bits bits) {
  const auto bytes = internal::to_bytes(bits);
  return internal::round_to<double>(internal::unpack_float(
      internal::Node::of(kind, {bytes.data(), bytes.size()})));
}

}  // namespace

std::ostream& operator<<(std::ostream& out, Bfloat16 value) {
  return out << nearest_double(internal::Kind::kBfloat16, value.bits);
}

std::ostream& operator<<(std::ostream& out, Float16 value) {
  return out << nearest_double(internal::Kind::kFloat16, value.bits);
}

std::ostream& operator<<(std::ostream& out, Float128 value) {
  return out << nearest_double(internal::Kind::kFloat128, value.bits);
}

}  // namespace docpeek

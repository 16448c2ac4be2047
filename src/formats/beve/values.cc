#include "docpeek/beve/values.h"

#include <cstdint>

#include "docpeek/internal/formats/beve/wire.h"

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

#include "src/value/beve_shapes.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>

#include "src/value/number_as.h"
#include "src/value/value_access.h"
#include "src/write/encoder.h"

namespace docpeek::internal {
namespace {

bool append_all_as(Kind kind, const Value& array, std::string& bytes) {
  return std::ranges::all_of(array.elements(), [&](const Value& number) {
    return append_as(kind, number, bytes);
  });
}

// Returns the packed array that `array` was read as, with its contents in
// `bytes`.
std::optional<Node> pack(const Value& array, std::string& bytes) {
  const Kind kind = ValueAccess::kind(array);
  const auto number = static_cast<Kind>(ValueAccess::detail(array));
  const auto append_pair = [&](const Value& pair) {
    return pair.elements().size() == 2 && append_all_as(number, pair, bytes);
  };
  const bool is_packed =
      (kind == Kind::kNumberArray && append_all_as(number, array, bytes)) ||
      (kind == Kind::kComplex && append_pair(array)) ||
      (kind == Kind::kComplexArray &&
       std::ranges::all_of(array.elements(), append_pair));
  if (!is_packed) return std::nullopt;
  return Node::of(kind, bytes, ValueAccess::detail(array));
}

bool multiplies_to(const Value& extents, size_t count) {
  absl::uint128 product = 1;
  for (const Value& extent : extents.elements()) {
    const Result<uint64_t> size = extent.get<uint64_t>();
    if (!size) return false;
    product = std::min<absl::uint128>(product * *size, UINT64_MAX);
  }
  return product == count;
}

bool write_matrix(const Value& matrix, Builder& out) {
  const Value& layout = matrix["layout"];
  const bool is_row_major = layout == "layout_right";
  const bool has_its_members = matrix.size() == beve::kMatrixMembers &&
                               matrix.members().front().key == "layout" &&
                               matrix.members().back().key == "value";
  std::string extent_bytes;
  std::string value_bytes;
  const std::optional<Node> extents = pack(matrix["extents"], extent_bytes);
  const std::optional<Node> values = pack(matrix["value"], value_bytes);
  if (!has_its_members || (!is_row_major && layout != "layout_left") ||
      !extents || !values || extents->kind() != Kind::kNumberArray ||
      !is_integer(extents->element_kind()) ||
      values->kind() == Kind::kComplex ||
      !multiplies_to(matrix["extents"], matrix["value"].size())) {
    return false;
  }
  out.matrix(
      is_row_major ? MatrixLayout::kRowMajor : MatrixLayout::kColumnMajor,
      *extents, *values);
  return true;
}

// Returns the kind that an element has in a typed array, or kError.
Kind kind_in_typed_array(const Value& element) {
  const Kind kind = ValueAccess::kind(element);
  if (is_bool(kind)) return Kind::kTrue;
  const bool is_binary_number =
      (is_integer(kind) || is_float(kind)) && has_fixed_width(kind);
  return is_binary_number || kind == Kind::kText ? kind : Kind::kError;
}

}  // namespace

bool write_as_read(const Value& container, Builder& out) {
  if (ValueAccess::kind(container) == Kind::kMatrix) {
    return write_matrix(container, out);
  }
  std::string bytes;
  const std::optional<Node> packed = pack(container, bytes);
  if (packed) out.value(*packed);
  return packed.has_value();
}

Kind kind_of_children(const Value& container) {
  const Kind kind = ValueAccess::kind(container);
  if (kind == Kind::kIntegerKeyedObject) {
    const auto keys = static_cast<Kind>(ValueAccess::detail(container));
    const auto has_such_key = [keys](const Value::Member& member) {
      const std::optional<Integer> key = Integer::parse(member.key);
      return key && fits(*key, keys);
    };
    return std::ranges::all_of(container.members(), has_such_key)
               ? keys
               : Kind::kError;
  }
  if (container.elements().empty()) {
    if (is_bits(kind)) return Kind::kTrue;
    return kind == Kind::kStringArray ? Kind::kText : Kind::kError;
  }
  const Kind first = kind_in_typed_array(container.elements().front());
  const auto is_like_first = [first](const Value& element) {
    return kind_in_typed_array(element) == first;
  };
  return std::ranges::all_of(container.elements(), is_like_first)
             ? first
             : Kind::kError;
}

}  // namespace docpeek::internal

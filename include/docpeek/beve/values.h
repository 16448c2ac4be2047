// Typed access to BEVE's extensions, through View::get<T>().
//
//   auto z = doc["z"].get<std::complex<double>>();
//   auto m = doc["m"].get<docpeek::Matrix>();
//
// Lookups, paths and JSON see the same values in these shapes:
//
//   complex   [re, im]
//   matrix    {"layout": "layout_right", "extents": [...], "value": [...]}
//   variant   {"index": 1, "value": ...}

#ifndef DOCPEEK_BEVE_VALUES_H_
#define DOCPEEK_BEVE_VALUES_H_

#include <cstddef>
#include <cstdint>
#include <iosfwd>

#include "docpeek/internal/base/stringify.h"
#include "docpeek/internal/base/unaligned.h"
#include "docpeek/internal/value/getter.h"
#include "docpeek/internal/wire/packed.h"
#include "docpeek/result.h"
#include "docpeek/view.h"

namespace docpeek {

// The order in which a Matrix stores its values. JSON output and lookups see
// the names in quotes.
enum class MatrixLayout : uint8_t {
  kRowMajor,     // "layout_right"
  kColumnMajor,  // "layout_left"
};

// A BEVE matrix, as two views into the buffer. The product of the extents is
// the number of values.
struct Matrix {
  MatrixLayout layout = MatrixLayout::kRowMajor;
  BeveView extents;  // A typed array of integers.
  BeveView values;   // A typed array of numbers or complex numbers.

  DOCPEEK_STRINGIFY(Matrix)
};

// A variant of BEVE version 1: the index of an alternative, and a view of its
// value. Version 2 writes the bare value.
struct Variant {
  uint64_t index = 0;
  BeveView value;

  DOCPEEK_STRINGIFY(Variant)
};

// The bits of a bfloat16, which C++20 has no type for, to give to a Writer. A
// view reads the number as a float or a double.
struct Bfloat16 {
  uint16_t bits = 0;

  DOCPEEK_STRINGIFY(Bfloat16)
};
// The bits of an IEEE 754 16-bit float, which C++20 has no type for, to give to
// a Writer. A view reads the number as a float or a double.
struct Float16 {
  uint16_t bits = 0;

  DOCPEEK_STRINGIFY(Float16)
};
// The bits of an IEEE 754 128-bit float, which C++20 has no type for, to give
// to a Writer. A view reads the number rounded to a float or a double.
struct Float128 {
  absl::uint128 bits = 0;

  DOCPEEK_STRINGIFY(Float128)
};

// Printing these two needs //:to_json.
std::ostream& operator<<(std::ostream& out, const Matrix& value);
std::ostream& operator<<(std::ostream& out, const Variant& value);
// These print the nearest double.
std::ostream& operator<<(std::ostream& out, Bfloat16 value);
std::ostream& operator<<(std::ostream& out, Float16 value);
std::ostream& operator<<(std::ostream& out, Float128 value);

// Returns how many bytes BEVE's variable-width SIZE field takes to store
// `count`: 1, 2, 4 or 8.
constexpr size_t beve_size_width(uint64_t count) {
  size_t bytes = 1;
  while (bytes < 8 && count >> (8 * bytes - internal::beve::kSizeShift) != 0) {
    bytes *= 2;
  }
  return bytes;
}

namespace internal {

inline constexpr Cause kNotComplex{ErrorCode::kWrongType,
                                   "expected a complex number"};

template <>
struct Getter<Matrix> {
  static Result<Matrix> get(Node node);
};

template <>
struct Getter<Variant> {
  static Result<Variant> get(Node node);
};

// Reads a complex number. Each part converts by the rules of get<T>() for a
// number.
template <ComplexLike T>
struct Getter<T> {
  static Result<T> get(const Node& node) {
    if (node.kind() != Kind::kComplex) return node.mismatch_error(kNotComplex);
    using Part = typename T::value_type;
    const Cursor pair = enter_packed(node);
    const Result<Part> real = Getter<Part>::get(packed_element(pair, 0));
    if (!real.ok()) return real.error();
    const Result<Part> imaginary = Getter<Part>::get(packed_element(pair, 1));
    if (!imaginary.ok()) return imaginary.error();
    return T(*real, *imaginary);
  }
};

}  // namespace internal
}  // namespace docpeek

#endif  // DOCPEEK_BEVE_VALUES_H_

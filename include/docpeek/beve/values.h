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

#include "docpeek/internal/base/unaligned.h"
#include "docpeek/internal/value/getter.h"
#include "docpeek/internal/wire/packed.h"
#include "docpeek/result.h"
#include "docpeek/view.h"

namespace docpeek {

enum class MatrixLayout : uint8_t {
  kRowMajor,     // "layout_right"
  kColumnMajor,  // "layout_left"
};

// The extents multiply to the number of values.
struct Matrix {
  MatrixLayout layout = MatrixLayout::kRowMajor;
  BeveView extents;  // A typed array of integers.
  BeveView values;   // A typed array of numbers or complex numbers.
};

// A variant of BEVE version 1. Version 2 writes the bare value.
struct Variant {
  uint64_t index = 0;
  BeveView value;
};

// The floats that C++20 has no type for, as their bits. They are for writers; a
// view reads them as float or double.
struct Bfloat16 {
  uint16_t bits = 0;
};
struct Float16 {
  uint16_t bits = 0;
};
struct Float128 {
  absl::uint128 bits = 0;
};

// How many bytes the SIZE field takes for a count.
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

// Each part converts as a number does.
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

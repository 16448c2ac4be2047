// Reads a typed array as a whole: a BEVE typed, aligned or complex array, or a
// BSON vector after as_vector().
//
//   auto aligned = doc["samples"].get<std::span<const double>>();
//   auto anywhere = doc["samples"].get<docpeek::UnalignedSpan<double>>();
//
// Both spans point into the buffer and take O(1). The element type must be the
// stored type exactly: an integer, float, double or a std::complex of these. To
// convert, or to read 16-bit and 128-bit floats and bools, use [] or elements()
// on the view. BSON binary reads as uint8_t or std::byte.
//
// A std::span needs data that is aligned in memory, on a little-endian CPU;
// otherwise the error is kMisaligned.

#ifndef DOCPEEK_TYPED_ARRAY_H_
#define DOCPEEK_TYPED_ARRAY_H_

#include <algorithm>
#include <bit>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <ranges>
#include <span>
#include <string_view>
#include <vector>

#include "docpeek/error.h"
#include "docpeek/internal/base/unaligned.h"
#include "docpeek/internal/value/getter.h"
#include "docpeek/result.h"

namespace docpeek {

// A random-access range over the elements of a typed array, like
// std::span<const T>, but for data at any address and on any CPU. It therefore
// yields copies and not references. It points into the buffer; get one with
// View::get<UnalignedSpan<T>>().
template <class T>
class UnalignedSpan : public std::ranges::view_base {
 public:
  using value_type = T;
  using iterator = internal::UnalignedIterator<T>;
  using const_iterator = iterator;

  UnalignedSpan() = default;

  size_t size() const { return bytes_.size() / sizeof(T); }
  bool empty() const { return bytes_.empty(); }
  iterator begin() const { return iterator(bytes_.data()); }
  iterator end() const { return iterator(bytes_.data() + bytes_.size()); }

  // Returns the element at `index`, and aborts if there is no such element.
  T operator[](size_t index) const {
    if (index >= size()) {
      internal::abort_on_bad_access(
          {ErrorCode::kNotFound, bytes_.size(), internal::kNoSuchIndex.reason});
    }
    return begin()[static_cast<std::ptrdiff_t>(index)];
  }

  // Copies as many elements as fit, in bulk, and returns how many.
  size_t copy_to(std::span<T> out) const {
    const size_t count = std::min(size(), out.size());
    if constexpr (internal::kLittleEndian) {
      bytes_.copy(reinterpret_cast<char*>(out.data()), count * sizeof(T));
    } else {
      std::copy_n(begin(), count, out.begin());
    }
    return count;
  }

  std::vector<T> to_vector() const {
    std::vector<T> out(size());
    copy_to(out);
    return out;
  }

 private:
  friend internal::Getter<UnalignedSpan>;
  explicit UnalignedSpan(std::string_view bytes) : bytes_(bytes) {}

  std::string_view bytes_;
};

namespace internal {

// clang-format off
inline constexpr Cause kNotThisArray{ErrorCode::kWrongType, "expected a typed array of exactly this element type"};
inline constexpr Cause kMisaligned{ErrorCode::kMisaligned, "the array is not aligned in memory, or the CPU is big-endian; read it as an UnalignedSpan"};
// clang-format on

// The kind that stores a T.
template <class T>
constexpr Kind kind_of() {
  if constexpr (std::same_as<T, std::byte>) {
    return Kind::kUint8;
  } else if constexpr (OneOf<T, float, double>) {
    return std::same_as<T, float> ? Kind::kFloat32 : Kind::kFloat64;
  } else {
    static_assert(AnyInteger<T>, "no typed array holds this element type");
    const Kind narrowest =
        std::numeric_limits<T>::is_signed ? Kind::kInt8 : Kind::kUint8;
    return static_cast<Kind>(static_cast<int>(narrowest) +
                             std::countr_zero(sizeof(T)));
  }
}

// Whether `node` is a packed array whose elements are exactly T. Binary counts
// as an array of bytes.
template <class T>
bool is_array_of(const Node& node) {
  if constexpr (ComplexLike<T>) {
    return node.kind() == Kind::kComplexArray &&
           node.element_kind() == kind_of<typename T::value_type>();
  } else {
    if (node.kind() == Kind::kBinary) return kind_of<T>() == Kind::kUint8;
    return (node.kind() == Kind::kNumberArray ||
            node.kind() == Kind::kComplex) &&
           node.element_kind() == kind_of<T>();
  }
}

template <class T>
Error not_array_of(const Node& node) {
  return OneOf<T, uint8_t, std::byte> ? no_bytes_in_place(node, kNotThisArray)
                                      : node.mismatch_error(kNotThisArray);
}

template <class T>
struct Getter<UnalignedSpan<T>> {
  static Result<UnalignedSpan<T>> get(const Node& node) {
    if (!is_array_of<T>(node)) return not_array_of<T>(node);
    return UnalignedSpan<T>(node.bytes());
  }
};

template <class T>
struct Getter<std::span<const T>> {
  static Result<std::span<const T>> get(const Node& node) {
    if (!is_array_of<T>(node)) return not_array_of<T>(node);
    if (node.size() == 0) return std::span<const T>();
    if (reinterpret_cast<uintptr_t>(node.begin) % alignof(T) != 0 ||
        (!kLittleEndian && sizeof(T) > 1)) {
      return node.error(kMisaligned);
    }
    return std::span(reinterpret_cast<const T*>(node.begin),
                     node.size() / sizeof(T));
  }
};

}  // namespace internal
}  // namespace docpeek

template <class T>
inline constexpr bool
    std::ranges::enable_borrowed_range<docpeek::UnalignedSpan<T>> = true;

#endif  // DOCPEEK_TYPED_ARRAY_H_

// Loads and iterates over little-endian numbers at any address.

#ifndef DOCPEEK_INTERNAL_BASE_UNALIGNED_H_
#define DOCPEEK_INTERNAL_BASE_UNALIGNED_H_

#include <compare>
#include <cstddef>
#include <iterator>

#include "docpeek/internal/base/load.h"

namespace docpeek::internal {

// Matches std::complex by its shape, so that the heavy <complex> need not be
// included.
template <class T>
concept ComplexLike = requires(T number) {
  T(number.real(), number.imag());
  requires sizeof(T) == 2 * sizeof(typename T::value_type);
};

// Loads the little-endian number or complex number at `p`.
template <class T>
T load_element(const char* p) {
  if constexpr (ComplexLike<T>) {
    using Part = typename T::value_type;
    return T(load<Part>(p), load<Part>(p + sizeof(Part)));
  } else {
    return load<T>(p);
  }
}

// The iterator of UnalignedSpan. It loads each element, and yields it by value.
template <class T>
class UnalignedIterator {
 public:
  using value_type = T;
  using reference = T;
  using pointer = void;
  using difference_type = std::ptrdiff_t;
  using iterator_category = std::random_access_iterator_tag;

  UnalignedIterator() = default;
  explicit UnalignedIterator(const char* p) : p_(p) {}

  T operator*() const { return load_element<T>(p_); }
  T operator[](difference_type n) const { return *(*this + n); }

  UnalignedIterator& operator+=(difference_type n) {
    p_ += n * kStride;
    return *this;
  }
  UnalignedIterator& operator-=(difference_type n) { return *this += -n; }
  UnalignedIterator& operator++() { return *this += 1; }
  UnalignedIterator& operator--() { return *this -= 1; }
  UnalignedIterator operator++(int) { return (*this += 1) - 1; }
  UnalignedIterator operator--(int) { return (*this -= 1) + 1; }

  friend UnalignedIterator operator+(UnalignedIterator it, difference_type n) {
    return it += n;
  }
  friend UnalignedIterator operator+(difference_type n, UnalignedIterator it) {
    return it += n;
  }
  friend UnalignedIterator operator-(UnalignedIterator it, difference_type n) {
    return it -= n;
  }
  friend difference_type operator-(UnalignedIterator a, UnalignedIterator b) {
    return (a.p_ - b.p_) / kStride;
  }
  friend std::strong_ordering operator<=>(UnalignedIterator,
                                          UnalignedIterator) = default;

 private:
  static constexpr difference_type kStride = sizeof(T);

  const char* p_ = nullptr;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_BASE_UNALIGNED_H_

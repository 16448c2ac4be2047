// AtomicRef: a stored number or bool that threads and processes share.
//
//   docpeek::Result<docpeek::AtomicRef<int64_t>> hits =
//       doc["hits"].atomic<int64_t>();
//   if (hits) hits->fetch_add(1);

#ifndef DOCPEEK_ATOMIC_REF_H_
#define DOCPEEK_ATOMIC_REF_H_

#include <atomic>
#include <bit>
#include <concepts>
#include <cstdint>
#include <type_traits>

#include "docpeek/internal/base/load.h"
#include "docpeek/internal/mutable_view/place.h"
#include "docpeek/result.h"

#if defined(_LIBCPP_VERSION) && _LIBCPP_VERSION < 190000
#error "MutableView needs std::atomic_ref, which libc++ has from version 19."
#endif

namespace docpeek {

template <class F>
class MutableView;

namespace internal {

template <class T>
concept AtomicNumber = NarrowInteger<T> || OneOf<T, float, double>;

// The integer type that holds the bits of a T.
template <class T>
using BitsOf =
    std::conditional_t<std::integral<T>, T,
                       std::conditional_t<sizeof(T) == 4, uint32_t, uint64_t>>;

}  // namespace internal

// What std::atomic_ref<T> is to a variable, for a number in a document. Its
// functions mean what those of std::atomic_ref do. The number stays
// little-endian on every CPU, and no operation takes a lock, so they also work
// between processes.
//
// MutableView::atomic<T>() makes one. It points into the document's memory, is
// cheap to copy, and is safe to share between threads. While one is used to
// write, every access to the value must be through an AtomicRef.
template <class T>
class AtomicRef {
  using Bits = internal::BitsOf<T>;
  static_assert(internal::AtomicNumber<T>);
  static_assert(std::atomic_ref<Bits>::is_always_lock_free,
                "this CPU has no atomic instructions for numbers of this size");

 public:
  T load(std::memory_order order = std::memory_order_seq_cst) const {
    return from_stored(stored().load(order));
  }
  void store(T value,
             std::memory_order order = std::memory_order_seq_cst) const {
    stored().store(to_stored(value), order);
  }
  T exchange(T value,
             std::memory_order order = std::memory_order_seq_cst) const {
    return from_stored(stored().exchange(to_stored(value), order));
  }

  // Stores `desired` and returns true if the value has the bits of `expected`.
  // Otherwise it puts the value in `expected`.
  bool compare_exchange_strong(
      T& expected, T desired,
      std::memory_order order = std::memory_order_seq_cst) const {
    Bits seen = to_stored(expected);
    const bool done =
        stored().compare_exchange_strong(seen, to_stored(desired), order);
    expected = from_stored(seen);
    return done;
  }

  // These two return the value from before. An integer wraps around.
  T fetch_add(T amount,
              std::memory_order order = std::memory_order_seq_cst) const {
    if constexpr (internal::kLittleEndian && std::integral<T>) {
      return stored().fetch_add(amount, order);
    } else {
      T before = load(std::memory_order_relaxed);
      while (!compare_exchange_strong(before, sum(before, amount), order)) {
      }
      return before;
    }
  }
  T fetch_sub(T amount,
              std::memory_order order = std::memory_order_seq_cst) const {
    if constexpr (std::integral<T>) {
      return fetch_add(static_cast<T>(0 - static_cast<uint64_t>(amount)),
                       order);
    } else {
      return fetch_add(-amount, order);
    }
  }

 private:
  template <class F>
  friend class MutableView;

  explicit AtomicRef(void* aligned) : bits_(static_cast<Bits*>(aligned)) {}

  std::atomic_ref<Bits> stored() const { return std::atomic_ref<Bits>(*bits_); }

  // These two convert between the CPU's byte order and the stored one.
  static Bits to_stored(T value) {
    return std::bit_cast<Bits>(internal::to_bytes(value));
  }
  static T from_stored(Bits bits) {
    return std::bit_cast<T>(internal::to_bytes(bits));
  }

  static T sum(T a, T b) {
    if constexpr (std::integral<T>) {
      return static_cast<T>(static_cast<uint64_t>(a) +
                            static_cast<uint64_t>(b));
    } else {
      return a + b;
    }
  }

  Bits* bits_;
};

// An AtomicRef for a bool, which every format has and which needs no alignment.
// It may be one bit of an array, and leaves the other bits as they are.
template <>
class AtomicRef<bool> {
 public:
  bool load(std::memory_order order = std::memory_order_seq_cst) const {
    return is_true(byte().load(order));
  }
  void store(bool value,
             std::memory_order order = std::memory_order_seq_cst) const {
    exchange(value, order);
  }
  bool exchange(bool value,
                std::memory_order order = std::memory_order_seq_cst) const {
    uint8_t seen = byte().load(std::memory_order_relaxed);
    while (!byte().compare_exchange_weak(seen, with(seen, value), order)) {
    }
    return is_true(seen);
  }

  // Stores `desired` and returns true if the value is `expected`. Otherwise it
  // puts the value in `expected`.
  bool compare_exchange_strong(
      bool& expected, bool desired,
      std::memory_order order = std::memory_order_seq_cst) const {
    // The first attempt guesses the other bits. A wrong guess tells them.
    uint8_t seen = with(0, expected);
    while (!byte().compare_exchange_weak(seen, with(seen, desired), order)) {
      if (is_true(seen) != expected) {
        expected = !expected;
        return false;
      }
    }
    return true;
  }

 private:
  template <class F>
  friend class MutableView;
  friend internal::Place;

  explicit AtomicRef(const internal::BoolBits& bits) : bits_(bits) {}

  std::atomic_ref<uint8_t> byte() const {
    return std::atomic_ref<uint8_t>(*bits_.byte);
  }
  bool is_true(uint8_t whole) const {
    return (whole & bits_.mask) == bits_.when_true;
  }
  uint8_t with(uint8_t whole, bool value) const {
    return static_cast<uint8_t>((whole & ~bits_.mask) |
                                (value ? bits_.when_true : bits_.when_false));
  }

  internal::BoolBits bits_;
};

}  // namespace docpeek

#endif  // DOCPEEK_ATOMIC_REF_H_

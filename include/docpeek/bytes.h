// Bytes: the parameter type of everything that reads a buffer.
//
//   docpeek::BsonView a(vector);
//   docpeek::BsonView b(docpeek::Bytes(pointer, size));
//   docpeek::BsonView c(read_file());  // Does not compile: it would dangle.

#ifndef DOCPEEK_BYTES_H_
#define DOCPEEK_BYTES_H_

#include <concepts>
#include <cstddef>
#include <ranges>
#include <string_view>
#include <type_traits>

#include "absl/strings/string_view.h"
#include "absl/types/span.h"
#include "docpeek/internal/base/attributes.h"

namespace docpeek {
namespace internal {

template <class T>
concept Byte = std::same_as<T, char> || std::same_as<T, unsigned char> ||
               std::same_as<T, std::byte>;

template <class R>
concept ByteRange =
    std::ranges::contiguous_range<R> && std::ranges::sized_range<R> &&
    Byte<std::ranges::range_value_t<R>>;

// Abseil's views predate std::ranges, and do not say that they are borrowed.
template <class R>
inline constexpr bool kIsAbseilView = std::same_as<R, absl::string_view>;
template <class T>
inline constexpr bool kIsAbseilView<absl::Span<T>> = true;

// Whether R only refers to its bytes, so that they outlive it.
template <class R>
concept Borrowed = std::ranges::borrowed_range<R> || kIsAbseilView<R>;

}  // namespace internal

// A pointer and a size, which do not own the bytes. Bytes converts from any
// contiguous range of char, uint8_t or std::byte, but not from a temporary that
// owns its bytes, which would dangle, nor from a bare pointer.
class Bytes {
 public:
  Bytes(const void* data DOCPEEK_LIFETIME_BOUND, size_t size)
      : bytes_(static_cast<const char*>(data), size) {}

  // NOLINTBEGIN(google-explicit-constructor)
  // Refers to what a view or a span refers to.
  template <internal::ByteRange R>
    requires internal::Borrowed<R>
  Bytes(R range DOCPEEK_LIFETIME_BOUND)
      : Bytes(std::ranges::data(range), std::ranges::size(range)) {}

  // Refers to all of a container. A string literal is an array, so its final
  // zero is included.
  template <internal::ByteRange R>
    requires(std::is_lvalue_reference_v<R> &&
             !internal::Borrowed<std::remove_cvref_t<R>>)
  Bytes(R&& range DOCPEEK_LIFETIME_BOUND)  // NOLINT(*-forward*)
      : Bytes(std::ranges::data(range), std::ranges::size(range)) {}
  // NOLINTEND(google-explicit-constructor)

  std::string_view chars() const { return bytes_; }

 private:
  std::string_view bytes_;
};

}  // namespace docpeek

#endif  // DOCPEEK_BYTES_H_

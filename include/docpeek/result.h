// Result<T>: what reading a value returns.
//
//   docpeek::Result<int> age = doc["age"].get<int>();
//   if (age) use(*age); else std::cerr << age.error();

#ifndef DOCPEEK_RESULT_H_
#define DOCPEEK_RESULT_H_

#include <concepts>
#include <cstdint>
#include <optional>
#include <ostream>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/error.h"
#include "docpeek/internal/base/stringify.h"

namespace docpeek {

template <class T>
class Result;

namespace internal {

template <class T>
inline constexpr bool kIsResult = false;
template <class T>
inline constexpr bool kIsResult<Result<T>> = true;

template <class T, class U>
concept ComparesWith =
    !kIsResult<U> && requires(const T& a, const U& b) { a == b; };

template <class T, class... Types>
concept OneOf = (std::same_as<T, Types> || ...);

// The integer types of up to 64 bits, without bool and the character types.
template <class T>
concept NarrowInteger =
    std::integral<T> && sizeof(T) <= sizeof(uint64_t) &&
    !OneOf<T, bool, char, wchar_t, char8_t, char16_t, char32_t>;

// Prints the error and aborts.
[[noreturn]] void abort_on_bad_access(Error error);

}  // namespace internal

// Either a T or an Error. Unlike absl::StatusOr<T>, to which it converts, a
// Result allocates nothing of its own, so a missing key or a wrong type is
// cheap. Test ok() before using * or ->, which abort if there is no value.
template <class T>
class [[nodiscard]] Result {
 public:
  using value_type = T;

  // NOLINTBEGIN(google-explicit-constructor): `return value;` is the point.
  Result(T value) : value_(std::move(value)) {}
  Result(Error error) : error_(error) {}

  operator absl::StatusOr<T>() const& {
    if (!ok()) return status();
    return holding(*value_);
  }
  operator absl::StatusOr<T>() && {
    if (!ok()) return status();
    return holding(*std::move(value_));
  }
  // NOLINTEND(google-explicit-constructor)

  bool ok() const { return value_.has_value(); }

  // Whether there is a value. Result<bool> lacks this conversion, because `if
  // (result)` would look like a test of the value itself.
  explicit operator bool() const
    requires(!std::same_as<T, bool>)
  {
    return ok();
  }

  // The error, whose code is kOk if there is a value.
  Error error() const { return error_; }
  // The error as a status, which is OK if there is a value.
  absl::Status status() const { return error_.status(); }

  // * and -> give the value, and abort if there is none. That check costs
  // nothing once ok() has been tested.
  const T& operator*() const& { return checked(*this); }
  T& operator*() & { return checked(*this); }
  T operator*() && { return std::move(checked(*this)); }
  const T* operator->() const { return &checked(*this); }
  T* operator->() { return &checked(*this); }

  // Returns the value. If there is none it throws absl::BadStatusOrAccess, or
  // aborts where exceptions are off.
  const T& value() const& {
    throw_unless_ok();
    return **this;
  }
  T value() && {
    throw_unless_ok();
    return *std::move(*this);
  }

  // Returns the value, or `fallback` after any error, damage included.
  template <class U = T>
  T value_or(U&& fallback) const& {
    return value_.value_or(std::forward<U>(fallback));
  }
  template <class U = T>
  T value_or(U&& fallback) && {
    return std::move(value_).value_or(std::forward<U>(fallback));
  }

  // Whether there is a value, and it equals `other`.
  template <std::same_as<Result> Self, class U>
    requires internal::ComparesWith<T, U>
  friend bool operator==(const Self& result, const U& other) {
    if constexpr (internal::NarrowInteger<T> && internal::NarrowInteger<U>) {
      return result.ok() && std::cmp_equal(*result, other);
    } else {
      return result.ok() && *result == other;
    }
  }
  // Whether both hold equal values, or equal errors.
  template <std::same_as<Result> Self>
    requires std::equality_comparable<T>
  friend bool operator==(const Self& a, const Self& b) {
    return a.value_ == b.value_ && a.error_ == b.error_;
  }

  DOCPEEK_STRINGIFY(Result)

 private:
  template <class Self>
  static auto& checked(Self& self) {
    if (!self.value_.has_value()) internal::abort_on_bad_access(self.error_);
    return *self.value_;
  }

  // Abseil's versions do not agree on the name of in_place.
  template <class U>
  static absl::StatusOr<T> holding(U&& value) {
    absl::StatusOr<T> held;
    held.emplace(std::forward<U>(value));
    return held;
  }

  void throw_unless_ok() const {
#ifdef __cpp_exceptions
    if (!ok()) throw absl::BadStatusOrAccess(status());
#endif
  }

  std::optional<T> value_;
  Error error_;
};

// The outcome of an operation that returns no value: success or an Error. It
// allocates nothing until it is converted to an absl::Status.
template <>
class [[nodiscard]] Result<void> {
 public:
  using value_type = void;

  Result() = default;
  // NOLINTBEGIN(google-explicit-constructor)
  Result(Error error) : error_(error) {}
  operator absl::Status() const { return status(); }
  // NOLINTEND(google-explicit-constructor)

  bool ok() const { return error_.ok(); }
  explicit operator bool() const { return ok(); }
  Error error() const { return error_; }
  absl::Status status() const { return error_.status(); }

  DOCPEEK_STRINGIFY(Result)

 private:
  Error error_;
};

// Prints the value, or the error in angle brackets.
template <internal::Streamable T>
std::ostream& operator<<(std::ostream& out, const Result<T>& result) {
  if (!result.ok()) return out << '<' << result.error() << '>';
  if constexpr (std::same_as<T, bool>) {
    return out << (*result ? "true" : "false");
  } else if constexpr (internal::NarrowInteger<T>) {
    return out << +*result;  // An int8_t would print as a character.
  } else {
    return out << *result;
  }
}
inline std::ostream& operator<<(std::ostream& out, const Result<void>& result) {
  return result.ok() ? out << "ok" : out << '<' << result.error() << '>';
}

}  // namespace docpeek

#endif  // DOCPEEK_RESULT_H_

// Result<T>: what reading a value returns.
//
//   docpeek::Result<int> age = doc["age"].get<int>();
//   if (age) use(*age); else std::cerr << age.error();
//   std::optional<int> months = age.transform([](int n) { return 12 * n; });

#ifndef DOCPEEK_RESULT_H_
#define DOCPEEK_RESULT_H_

#include <concepts>
#include <cstdint>
#include <functional>
#include <optional>
#include <ostream>
#include <string>
#include <type_traits>
#include <utility>
#include <version>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/error.h"
#include "docpeek/internal/base/stringify.h"

#ifdef __cpp_lib_expected
#include <expected>
#endif

namespace docpeek {

template <class T>
class Result;
class Text;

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

// Returns `error` as a Result, an absl::StatusOr or an absl::Status.
template <class Outcome>
Outcome failure(const Error& error) {
  if constexpr (std::convertible_to<absl::Status, Outcome>) {
    return Outcome(error.status());
  } else {
    return error;
  }
}

// These two do the work of Result's members of the same names. `value` is the
// result's std::optional, or nothing for Result<void>.
template <class Self, class Function, class... Optional>
auto and_then(const Self& result, Function&& function, Optional&&... value) {
  using Next = std::remove_cvref_t<std::invoke_result_t<
      Function, decltype(*std::forward<Optional>(value))...>>;
  if (!result.ok()) return failure<Next>(result.error());
  return Next(std::invoke(std::forward<Function>(function),
                          *std::forward<Optional>(value)...));
}
template <class Self, class Function, class... Optional>
auto transform(const Self& result, Function&& function, Optional&&... value) {
  using Made = std::remove_cvref_t<std::invoke_result_t<
      Function, decltype(*std::forward<Optional>(value))...>>;
  if (!result.ok()) return Result<Made>(result.error());
  if constexpr (std::is_void_v<Made>) {
    std::invoke(std::forward<Function>(function),
                *std::forward<Optional>(value)...);
    return Result<Made>();
  } else {
    return Result<Made>(std::invoke(std::forward<Function>(function),
                                    *std::forward<Optional>(value)...));
  }
}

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

  // The optional is empty after any error, damage included.
  operator std::optional<T>() const& { return value_; }
  operator std::optional<T>() && { return std::move(value_); }
  // Without this, the StatusOr would take an error for an empty optional.
  operator absl::StatusOr<std::optional<T>>() const {
    if (!ok()) return status();
    return value_;
  }

#ifdef __cpp_lib_expected
  operator std::expected<T, Error>() const& {
    if (!ok()) return std::unexpected(error_);
    return *value_;
  }
  operator std::expected<T, Error>() && {
    if (!ok()) return std::unexpected(error_);
    return *std::move(value_);
  }
#endif
  // NOLINTEND(google-explicit-constructor)

  // Both say whether there is a value.
  bool ok() const { return value_.has_value(); }
  bool has_value() const { return ok(); }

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

  // Returns the value, or `fallback` after any error, damage included. For a
  // Text the fallback may be any string, which is copied.
  template <class U = T>
  T value_or(U&& fallback) const& {
    return ok() ? *value_ : convert(std::forward<U>(fallback));
  }
  template <class U = T>
  T value_or(U&& fallback) && {
    return ok() ? *std::move(value_) : convert(std::forward<U>(fallback));
  }

  // Returns a Result of `function(value)`, which may be void. An error is
  // passed on, and `function` is not called.
  template <class Function>
  auto transform(Function&& function) const& {
    return internal::transform(*this, std::forward<Function>(function), value_);
  }
  template <class Function>
  auto transform(Function&& function) && {
    return internal::transform(*this, std::forward<Function>(function),
                               std::move(value_));
  }

  // Returns `function(value)`, which is a Result, an absl::StatusOr or an
  // absl::Status. An error is passed on as that type.
  template <class Function>
  auto and_then(Function&& function) const& {
    return internal::and_then(*this, std::forward<Function>(function), value_);
  }
  template <class Function>
  auto and_then(Function&& function) && {
    return internal::and_then(*this, std::forward<Function>(function),
                              std::move(value_));
  }

  // Returns this result if it has a value, and otherwise `function(error())`,
  // which is a Result<T>, a T or an Error.
  template <class Function>
  Result or_else(Function&& function) const& {
    if (ok()) return *this;
    return std::forward<Function>(function)(error_);
  }
  template <class Function>
  Result or_else(Function&& function) && {
    if (ok()) return std::move(*this);
    return std::forward<Function>(function)(error_);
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

  template <class U>
  static T convert(U&& fallback) {
    if constexpr (std::same_as<T, Text> && !std::is_convertible_v<U, T>) {
      return T::owning(std::string(std::forward<U>(fallback)));
    } else {
      static_assert(std::is_convertible_v<U, T>,
                    "value_or() needs a fallback that converts to T");
      return static_cast<T>(std::forward<U>(fallback));
    }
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
#ifdef __cpp_lib_expected
  operator std::expected<void, Error>() const {
    if (!ok()) return std::unexpected(error_);
    return {};
  }
#endif
  // NOLINTEND(google-explicit-constructor)

  bool ok() const { return error_.ok(); }
  bool has_value() const { return ok(); }
  explicit operator bool() const { return ok(); }
  Error error() const { return error_; }
  absl::Status status() const { return error_.status(); }

  // These do what Result<T>'s do, but there is no value to pass to `function`.
  template <class Function>
  auto transform(Function&& function) const {
    return internal::transform(*this, std::forward<Function>(function));
  }
  template <class Function>
  auto and_then(Function&& function) const {
    return internal::and_then(*this, std::forward<Function>(function));
  }
  template <class Function>
  Result or_else(Function&& function) const {
    if (ok()) return *this;
    return std::forward<Function>(function)(error_);
  }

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

// Result<T>: what reading a value returns.
//
//   docpeek::Result<int> age = doc["age"].get<int>();
//   if (age) use(*age); else std::cerr << age.error();

#ifndef DOCPEEK_RESULT_H_
#define DOCPEEK_RESULT_H_

#include <concepts>
#include <optional>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/error.h"

namespace docpeek {
namespace internal {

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
    return absl::StatusOr<T>(absl::in_place, *value_);
  }
  operator absl::StatusOr<T>() && {
    if (!ok()) return status();
    return absl::StatusOr<T>(absl::in_place, *std::move(value_));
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

 private:
  template <class Self>
  static auto& checked(Self& self) {
    if (!self.value_.has_value()) internal::abort_on_bad_access(self.error_);
    return *self.value_;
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

 private:
  Error error_;
};

}  // namespace docpeek

#endif  // DOCPEEK_RESULT_H_

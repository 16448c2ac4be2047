// Lets absl::StrCat() and std::format() take whatever operator<< prints.

#ifndef DOCPEEK_INTERNAL_BASE_STRINGIFY_H_
#define DOCPEEK_INTERNAL_BASE_STRINGIFY_H_

#include <ostream>
#include <string>
#include <string_view>
#include <type_traits>
#include <version>

#include "absl/base/config.h"
#include "docpeek/internal/base/attributes.h"

// This costs little: a library that has <format> includes it from <chrono>.
#ifdef __cpp_lib_format
#include <format>
#endif

#if defined(ABSL_LTS_RELEASE_VERSION) && ABSL_LTS_RELEASE_VERSION < 20230125
#define DOCPEEK_ABSEIL_LACKS_STRINGIFY
#include "absl/strings/str_cat.h"
#endif

namespace docpeek::internal {

template <class T>
concept Streamable =
    requires(std::ostream& out, const T& value) { out << value; };

// Returns what `print` writes of `value`. It is not a template, so that headers
// need not include <sstream>.
std::string streamed(const void* value,
                     void (*print)(std::ostream&, const void*));

template <class T>
std::string streamed(const T& value) {
  return streamed(&value, [](std::ostream& out, const void* erased) {
    out << *static_cast<const T*>(erased);
  });
}

// Whether std::format() takes a T. A class says so with DOCPEEK_STRINGIFY, and
// an enumeration by specializing this.
template <class T>
inline constexpr bool kIsFormatted =
    requires { requires std::is_same_v<typename T::Stringified, T>; };

// Put this in the public part of a class that has an operator<<.
#define DOCPEEK_STRINGIFY(Class) \
  using Stringified = Class;     \
  DOCPEEK_STRINGIFY_FOR_ABSEIL(Class)

#ifdef DOCPEEK_ABSEIL_LACKS_STRINGIFY

struct OwnedText {
  std::string text;
};

// An argument of StrCat() that owns its text. A type that converts to it can be
// passed to an Abseil that is too old to know AbslStringify().
// NOLINTNEXTLINE(misc-multiple-inheritance): the text must be made first.
class StrCatArgument : OwnedText, public absl::AlphaNum {
 public:
  template <class T>
  explicit StrCatArgument(const T& value)
      : OwnedText{streamed(value)}, AlphaNum(text) {}
};

// NOLINTBEGIN(google-explicit-constructor)
#define DOCPEEK_STRINGIFY_FOR_ABSEIL(Class)              \
  operator ::docpeek::internal::StrCatArgument() const { \
    return ::docpeek::internal::StrCatArgument(*this);   \
  }
// NOLINTEND(google-explicit-constructor)

#else

#define DOCPEEK_STRINGIFY_FOR_ABSEIL(Class)                   \
  template <class Sink, class Printed = Class>                \
    requires ::docpeek::internal::Streamable<Printed>         \
  friend void AbslStringify(Sink& sink, const Class& value) { \
    sink.Append(::docpeek::internal::streamed(value));        \
  }

#endif

}  // namespace docpeek::internal

#ifdef __cpp_lib_format
// Formats what operator<< prints as a string, with a string's fill, alignment,
// width and precision.
template <class T>
  requires docpeek::internal::kIsFormatted<T> &&
           docpeek::internal::Streamable<T>
struct std::formatter<T, char> : std::formatter<std::string_view> {
  template <class Context>
  auto format(const T& value, Context& context) const {
    return std::formatter<std::string_view>::format(
        docpeek::internal::streamed(value), context);
  }
};
#endif

#endif  // DOCPEEK_INTERNAL_BASE_STRINGIFY_H_

// Lets absl::StrCat() take whatever operator<< prints.

#ifndef DOCPEEK_INTERNAL_BASE_STRINGIFY_H_
#define DOCPEEK_INTERNAL_BASE_STRINGIFY_H_

#include <ostream>
#include <string>

#include "absl/base/config.h"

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

// Put this in the public part of a class that has an operator<<.
// NOLINTBEGIN(google-explicit-constructor)
#define DOCPEEK_STRINGIFY(Class)                         \
  operator ::docpeek::internal::StrCatArgument() const { \
    return ::docpeek::internal::StrCatArgument(*this);   \
  }
// NOLINTEND(google-explicit-constructor)

#else

#define DOCPEEK_STRINGIFY(Class)                              \
  template <class Sink, class Printed = Class>                \
    requires ::docpeek::internal::Streamable<Printed>         \
  friend void AbslStringify(Sink& sink, const Class& value) { \
    sink.Append(::docpeek::internal::streamed(value));        \
  }

#endif

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_BASE_STRINGIFY_H_

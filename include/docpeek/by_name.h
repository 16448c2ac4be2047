// ByName: stores an enum as the name of its enumerator, and not as its integer.
//
//   enum class Color { kRed, kGreen };
//   template <> struct docpeek::Adapter<Color> : docpeek::ByName<Color> {};

#ifndef DOCPEEK_BY_NAME_H_
#define DOCPEEK_BY_NAME_H_

#include "absl/status/statusor.h"
#include "docpeek/internal/structs/enum_names.h"
#include "docpeek/text.h"

namespace docpeek {

// The Adapter of an enum that is stored by name, exactly as it is spelled in
// the source. It finds the enumerators whose values lie from -128 to 255; list
// any others as `More`. A name or a value that it does not know is an error.
template <class Enum, Enum... More>
struct ByName {
  using Stored = Text;

  static absl::StatusOr<Text> store(Enum value) {
    for (const auto& [number, name] :
         internal::structs::kEnumerators<Enum, More...>) {
      if (static_cast<Enum>(number) == value) return Text::borrowing(name);
    }
    return absl::OutOfRangeError(
        "the value is no enumerator from -128 to 255; list any other, as in "
        "docpeek::ByName<Enum, Enum::kOther>");
  }

  static absl::StatusOr<Enum> load(const Text& text) {
    for (const auto& [number, name] :
         internal::structs::kEnumerators<Enum, More...>) {
      if (text == name) return static_cast<Enum>(number);
    }
    return absl::InvalidArgumentError("the text names no enumerator");
  }
};

}  // namespace docpeek

#endif  // DOCPEEK_BY_NAME_H_

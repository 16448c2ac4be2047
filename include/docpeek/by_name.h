// ByName: stores an enum as the name of its enumerator, and not as its integer.
//
//   enum class Color { kRed, kGreen };
//   template <> struct docpeek::Adapter<Color> : docpeek::ByName<Color> {};
//
// To give the enumerators other names, see EnumNames in mapping.h.

#ifndef DOCPEEK_BY_NAME_H_
#define DOCPEEK_BY_NAME_H_

#include <string_view>

#include "absl/status/statusor.h"
#include "docpeek/internal/structs/enum_names.h"
#include "docpeek/mapping.h"
#include "docpeek/text.h"

namespace docpeek {

// The Adapter of an enum that is stored by name: the one in its EnumNames, or
// else as it is spelled in the source. It finds the enumerators in EnumNames
// and those whose values lie from -128 to 255; list any others as `More`. A
// name or a value that it does not know is an error.
template <class Enum, Enum... More>
struct ByName {
  using Stored = Text;

  static absl::StatusOr<Text> store(Enum value) {
    std::string_view found;
    if (find([&](std::string_view name, Enum each) {
          found = name;
          return each == value;
        })) {
      return Text::borrowing(found);
    }
    return absl::OutOfRangeError(
        "the value is no enumerator from -128 to 255; list any other, as in "
        "docpeek::ByName<Enum, Enum::kOther>");
  }

  static absl::StatusOr<Enum> load(const Text& text) {
    Enum found{};
    if (find([&](std::string_view name, Enum each) {
          found = each;
          return text == name;
        })) {
      return found;
    }
    return absl::InvalidArgumentError("the text names no enumerator");
  }

 private:
  static bool find(const auto& found) {
    if constexpr (internal::structs::Renamed<Enum>) {
      static_assert(!internal::structs::has_shared_name<Enum, More...>(),
                    "two enumerators have one name in docpeek::EnumNames");
    }
    return internal::structs::find_name<Enum, More...>(found);
  }
};

// An enum that has EnumNames needs no Adapter of its own.
template <internal::structs::Renamed Enum>
struct Adapter<Enum> : ByName<Enum> {};

}  // namespace docpeek

#endif  // DOCPEEK_BY_NAME_H_

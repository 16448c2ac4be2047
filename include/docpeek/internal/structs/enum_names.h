// The names of an enum's enumerators: from its EnumNames, or else from the
// compiler.

#ifndef DOCPEEK_INTERNAL_STRUCTS_ENUM_NAMES_H_
#define DOCPEEK_INTERNAL_STRUCTS_ENUM_NAMES_H_

#include <algorithm>
#include <array>
#include <cstddef>
#include <string_view>
#include <type_traits>
#include <utility>

#include "docpeek/internal/base/attributes.h"
#include "docpeek/internal/structs/reflect.h"
#include "docpeek/mapping.h"

namespace docpeek::internal::structs {

// Cuts an enumerator's name out of the result of spelling_of(). It is empty for
// a value with no name, which is spelled as a cast.
//   GCC:    [with auto Value = Color::kRed; ...]
//   Clang:  [Value = Color::kRed], or [Value = (Color)7]
constexpr std::string_view enumerator_in(std::string_view spelling) {
  spelling =
      spelling.substr(0, std::min(spelling.find(';'), spelling.rfind(']')));
  const std::string_view name =
      spelling.substr(spelling.find_last_of(" :)") + 1);
  return name.find_first_of("-0123456789") == 0 ? "" : name;
}

template <class Enum>
struct Enumerator {
  std::underlying_type_t<Enum> number;
  std::string_view name;
};

inline constexpr int kLowestTried = -128;
inline constexpr int kValuesTried = 384;

// Describes the value of `Number`, or nothing if it has no name. static_cast
// would not give a constant outside the range of an enum that has no fixed
// type.
template <class Enum, auto Number>
constexpr Enumerator<Enum> describe() {
  constexpr auto kNumber = static_cast<std::underlying_type_t<Enum>>(Number);
  constexpr std::string_view kName =
      enumerator_in(spelling_of<DOCPEEK_BIT_CAST(Enum, kNumber)>());
  if constexpr (kName.empty()) {
    return {};
  } else {
    return {kNumber, kName};
  }
}

// The enumerators that have a name, among the values that are tried and `More`.
// One may be listed twice.
template <class Enum, Enum... More>
inline constexpr auto kEnumerators = []<int... I>(
                                         std::integer_sequence<int, I...>) {
  constexpr std::array<Enumerator<Enum>, sizeof...(I) + sizeof...(More)> kAll =
      {describe<Enum, kLowestTried + I>()...,
       // NOLINTNEXTLINE(*-casting, *-style-cast): Clang makes up the cast.
       describe<Enum, More>()...};
  constexpr auto kHasName = [](const Enumerator<Enum>& each) {
    return !each.name.empty();
  };
  std::array<Enumerator<Enum>,
             static_cast<size_t>(std::ranges::count_if(kAll, kHasName))>
      named{};
  std::ranges::copy_if(kAll, named.begin(), kHasName);
  return named;
}(std::make_integer_sequence<int, kValuesTried>());

template <class Enum>
concept Renamed = requires { EnumNames<Enum>::kList; };

// Calls `found(name, value)` for each name that an enumerator is stored under,
// until it returns true. Returns whether it did.
template <class Enum, Enum... More, class Found>
constexpr bool find_name(const Found& found) {
  if constexpr (Renamed<Enum>) {
    for (const EnumName<Enum>& each : EnumNames<Enum>::kList) {
      if (found(each.name, each.value)) return true;
    }
  }
  for (const auto& [number, name] : kEnumerators<Enum, More...>) {
    const auto value = static_cast<Enum>(number);
    if constexpr (Renamed<Enum>) {
      if (std::ranges::count(EnumNames<Enum>::kList, value,
                             &EnumName<Enum>::value) > 0) {
        continue;
      }
    }
    if (found(name, value)) return true;
  }
  return false;
}

// Whether two enumerators are stored under one name.
template <Renamed Enum, Enum... More>
constexpr bool has_shared_name() {
  return std::ranges::any_of(
      EnumNames<Enum>::kList, [](const EnumName<Enum>& given) {
        return find_name<Enum, More...>([&](std::string_view name, Enum value) {
          return name == given.name && value != given.value;
        });
      });
}

}  // namespace docpeek::internal::structs

#endif  // DOCPEEK_INTERNAL_STRUCTS_ENUM_NAMES_H_

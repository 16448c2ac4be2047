// The names of an enum's enumerators, from the compiler.

#ifndef DOCPEEK_INTERNAL_STRUCTS_ENUM_NAMES_H_
#define DOCPEEK_INTERNAL_STRUCTS_ENUM_NAMES_H_

#include <algorithm>
#include <array>
#include <cstddef>
#include <string_view>
#include <type_traits>
#include <utility>

#include "docpeek/internal/structs/reflect.h"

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
      enumerator_in(spelling_of<__builtin_bit_cast(Enum, kNumber)>());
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

}  // namespace docpeek::internal::structs

#endif  // DOCPEEK_INTERNAL_STRUCTS_ENUM_NAMES_H_

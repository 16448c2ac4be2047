// What the compiler can tell of a struct: how many fields it has, and their
// names.

#ifndef DOCPEEK_INTERNAL_STRUCTS_REFLECT_H_
#define DOCPEEK_INTERNAL_STRUCTS_REFLECT_H_

#include <array>
#include <cstddef>
#include <string_view>
#include <type_traits>
#include <utility>

#include "docpeek/internal/base/attributes.h"
#include "docpeek/internal/structs/arity.h"

namespace docpeek::internal::structs {

template <class T, size_t... I>
constexpr bool takes_values(std::index_sequence<I...> /*indexes*/) {
  return requires { T{(static_cast<void>(I), Anything())...}; };
}

// Counts the fields of the aggregate T by how many initializers it accepts.
// Empty braces are tried first, because they count a C array as one field. Not
// every type can be initialized from them, so the fallback uses Anything.
template <class T>
constexpr size_t count_fields() {
  return []<size_t... N>(std::index_sequence<N...>) {
    size_t count = 0;
    if constexpr ((Arity<N>::template kIsExact<T> || ...)) {
      static_cast<void>(
          ((Arity<N>::template kIsExact<T> && (count = N, true)) || ...));
    } else {
      ((count =
            takes_values<T>(std::make_index_sequence<N + 1>()) ? N + 1 : count),
       ...);
    }
    return count;
  }(std::make_index_sequence<kMaxFields + 1>());
}

// Storage for a T that is never constructed. It gives each field a constant
// address, and the compiler's spelling of that address holds the field's name.
template <class T>
union Unmade {
  constexpr Unmade() : nothing() {}
  constexpr ~Unmade() {}  // NOLINT(*-equals-default): that would be deleted.

  char nothing;
  T object;
};
template <class T>
inline constexpr Unmade<T> kUnmade;

template <class T>
struct Address {
  const T* pointer;
};

template <auto Value>
constexpr std::string_view spelling_of() {
#if defined(__GNUC__) || defined(__clang__)
  return __PRETTY_FUNCTION__;
#else
  static_assert(
      sizeof(Value) == 0,
      "only GCC and Clang tell docpeek the names of fields and enumerators");
  return "";
#endif
}

// Cuts a field's name out of the result of spelling_of(), which looks like:
// GCC:    [with auto Value = Address<int>{(& kUnmade<S>.object.S::name)}; ...]
// Clang:  [Value = Address<int>{&kUnmade.object.name}]
constexpr std::string_view name_in(std::string_view spelling) {
  spelling = spelling.substr(0, spelling.rfind('}'));
  while (spelling.ends_with(')')) spelling.remove_suffix(1);
  return spelling.substr(spelling.find_last_of(".:") + 1);
}

// The name of the member that `Pointer`, an Address, points at. It is copied
// into an array so that the binary holds only the name, and not the compiler's
// whole spelling.
template <auto Pointer>
inline constexpr auto kNameStorage = [] {
  constexpr std::string_view kName = name_in(spelling_of<Pointer>());
  std::array<char, kName.size()> storage{};
  for (size_t i = 0; i < storage.size(); ++i) storage[i] = kName[i];
  return storage;
}();

template <class T, template <class...> class Template>
inline constexpr bool kIsA = false;
template <template <class...> class Template, class... Arguments>
inline constexpr bool kIsA<Template<Arguments...>, Template> = true;

// Whether a program has specialized FieldOverrides<T> or EnumNames<T>.
template <class Trait>
concept Specialized = !requires { typename Trait::NotSpecialized; };

// Calls `function(index)` with a std::integral_constant for each index below N,
// until a call returns false. Returns whether every call returned true.
template <size_t N, class Function>
DOCPEEK_INLINE constexpr bool all_indexes(const Function& function) {
  return [&]<size_t... I>(std::index_sequence<I...>) DOCPEEK_INLINE_LAMBDA {
    return (function(std::integral_constant<size_t, I>()) && ...);
  }(std::make_index_sequence<N>());
}

// Turns a run-time index into a constant: returns `function(index)` for the
// std::integral_constant that equals `wanted`, or false if `wanted` >= N.
template <size_t N, class Function>
bool at_index(size_t wanted, const Function& function) {
  return [&]<size_t... I>(std::index_sequence<I...>) {
    return ((wanted == I && function(std::integral_constant<size_t, I>())) ||
            ...);
  }(std::make_index_sequence<N>());
}

}  // namespace docpeek::internal::structs

#endif  // DOCPEEK_INTERNAL_STRUCTS_REFLECT_H_

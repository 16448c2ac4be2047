// The fields of a struct and their keys: from its Fields<T>, or else from the
// compiler and its FieldOverrides<T>.
//
// A *member* is a data member that is mapped, and an *entry* is what a list
// says about one. A *field* is any member but that of UnknownKeys.

#ifndef DOCPEEK_INTERNAL_STRUCTS_FIELDS_H_
#define DOCPEEK_INTERNAL_STRUCTS_FIELDS_H_

#include <array>
#include <concepts>
#include <cstddef>
#include <memory>
#include <string_view>
#include <tuple>
#include <type_traits>
#include <utility>

#include "docpeek/internal/structs/reflect.h"
#include "docpeek/mapping.h"

namespace docpeek::internal::structs {

template <class T>
concept Described = requires { Fields<T>::kList; };
template <class T>
concept Overridden = requires { FieldOverrides<T>::kList; };

// The entries of a T that is Described or Overridden.
template <class T>
inline constexpr const auto& kEntries =
    std::conditional_t<Described<T>, Fields<T>, FieldOverrides<T>>::kList;
template <class T>
inline constexpr size_t kEntryCount =
    std::tuple_size_v<std::remove_cvref_t<decltype(kEntries<T>)>>;

// Returns a tuple of references to the members of `object`.
template <class T>
constexpr auto members_of(T& object) {
  using Plain = std::remove_const_t<T>;
  if constexpr (Described<Plain>) {
    return std::apply(
        [&](const auto&... entry) { return std::tie(object.*entry.member...); },
        Fields<Plain>::kList);
  } else {
    return Arity<count_fields<Plain>()>::tie(object);
  }
}

template <class T>
inline constexpr size_t kMemberCount =
    std::tuple_size_v<decltype(members_of(std::declval<T&>()))>;

template <class A, class B>
constexpr bool is_same_object([[maybe_unused]] const A& a,
                              [[maybe_unused]] const B& b) {
  if constexpr (std::same_as<A, B>) {
    return std::addressof(a) == std::addressof(b);
  } else {
    return false;
  }
}

// Returns the index of the member of the aggregate T that `pointer` selects, or
// kMemberCount<T> if it selects none.
template <class T, class Pointer>
constexpr size_t index_of_member([[maybe_unused]] Pointer pointer) {
  size_t found = kMemberCount<T>;
  if constexpr (requires(const T& object) { &(object.*pointer); }) {
    const T& object = kUnmade<T>.object;
    all_indexes<kMemberCount<T>>([&](auto i) {
      if (is_same_object(std::get<i>(members_of(object)), object.*pointer)) {
        found = i;
      }
      return true;
    });
  }
  return found;
}

// What the entries say about one member.
struct MemberTraits {
  std::string_view key = {};
  bool has_key = false;
  bool is_required = false;
  bool keeps_unknown_keys = false;
  size_t entries = 0;
};

// The traits of each member, and one more for the entries that are about none.
template <class T>
inline constexpr auto kTraits = [] {
  std::array<MemberTraits, kMemberCount<T> + 1> all{};
  if constexpr (Described<T> || Overridden<T>) {
    all_indexes<kEntryCount<T>>([&](auto e) {
      const auto& entry = std::get<e>(kEntries<T>);
      using Entry = std::remove_cvref_t<decltype(entry)>;
      size_t index = e;
      if constexpr (!Described<T>) index = index_of_member<T>(entry.member);
      MemberTraits& traits = all[index];
      ++traits.entries;
      if constexpr (kIsA<Entry, UnknownKeys>) {
        traits.keeps_unknown_keys = true;
      } else if constexpr (requires { entry.required().is_required; }) {
        traits = {entry.key, entry.has_key, entry.is_required, false,
                  traits.entries};
      } else {  // A program's own type of entry, with a key and a member.
        traits = {entry.key, true, false, false, traits.entries};
      }
      return true;
    });
  }
  return all;
}();

// The index of the member that keeps unknown keys, or kMemberCount<T>.
template <class T>
inline constexpr size_t kKeeperIndex = [] {
  size_t index = 0;
  while (index < kMemberCount<T> && !kTraits<T>[index].keeps_unknown_keys) {
    ++index;
  }
  return index;
}();

template <class T>
concept KeepsUnknownKeys =
    (Described<T> || Overridden<T>) && kKeeperIndex<T> != kMemberCount<T>;

template <class T>
constexpr auto& unknown_keys_of(T& object) {
  return std::get<kKeeperIndex<std::remove_const_t<T>>>(members_of(object));
}

template <class T>
inline constexpr size_t kFieldCount =
    kMemberCount<T> - (KeepsUnknownKeys<T> ? 1 : 0);

template <class T>
constexpr size_t member_of_field(size_t field) {
  return field < kKeeperIndex<T> ? field : field + 1;
}

// Returns a tuple of references to the fields of `object`.
template <class T>
constexpr auto fields_of(T& object) {
  using Plain = std::remove_const_t<T>;
  if constexpr (KeepsUnknownKeys<Plain>) {
    return [&]<size_t... I>(std::index_sequence<I...>) {
      return std::tie(
          std::get<member_of_field<Plain>(I)>(members_of(object))...);
    }(std::make_index_sequence<kFieldCount<Plain>>());
  } else {
    return members_of(object);
  }
}

template <class T, size_t I>
using FieldType = std::remove_cvref_t<
    std::tuple_element_t<I, decltype(fields_of(std::declval<T&>()))>>;

template <class T, size_t M>
constexpr std::string_view key_of_member() {
  if constexpr (kTraits<T>[M].has_key) {
    return kTraits<T>[M].key;
  } else {
    using Type = std::remove_cvref_t<decltype(std::get<M>(
        members_of(kUnmade<T>.object)))>;
    const auto& name = kNameStorage<Address<Type>{
        &std::get<M>(members_of(kUnmade<T>.object))}>;
    return {name.data(), name.size()};
  }
}

// The key of each field.
template <class T>
inline constexpr auto kKeys = []<size_t... I>(std::index_sequence<I...>) {
  return std::array<std::string_view, sizeof...(I)>{
      key_of_member<T, member_of_field<T>(I)>()...};
}(std::make_index_sequence<kFieldCount<T>>());

template <class T, size_t I>
inline constexpr bool kIsRequired =
    kTraits<T>[member_of_field<T>(I)].is_required;

template <class T>
inline constexpr bool kHasRequired = [] {
  bool found = false;
  for (const MemberTraits& traits : kTraits<T>) found |= traits.is_required;
  return found;
}();

}  // namespace docpeek::internal::structs

#endif  // DOCPEEK_INTERNAL_STRUCTS_FIELDS_H_

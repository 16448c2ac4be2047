// Finds, before any work is instantiated, why a type cannot be mapped. The
// reason is then the compiler's first and only error, a few lines from the
// caller.

#ifndef DOCPEEK_INTERNAL_STRUCTS_MAPPABLE_H_
#define DOCPEEK_INTERNAL_STRUCTS_MAPPABLE_H_

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <tuple>
#include <type_traits>
#include <utility>
#include <variant>

#include "docpeek/internal/structs/category.h"
#include "docpeek/internal/structs/enum_names.h"

namespace docpeek::internal::structs {

enum class Direction : uint8_t { kRead, kWrite };

enum class Obstacle : uint8_t {
  kNone,
  kUnknownType,
  kPointer,
  kBaseClass,
  kTooManyFields,
  kMapKey,
  kSameWireType,
  kTagCount,
  kTaggedNonStruct,
  kNoList,
  kTwoLists,
  kOverriddenClass,
  kNoKey,
  kNotAMember,
  kMemberTwice,
  kSameKey,
  kTwoKeepers,
  kKeeperType,
  kSameName,
};

// An obstacle, and the type that has it.
template <Obstacle O, class Culprit = void>
struct Verdict {
  static constexpr bool kIsMappable = O == Obstacle::kNone;

  // Fails to compile unless kIsMappable.
  static constexpr void explain() {
    using enum Obstacle;
    // clang-format off
    static_assert(O != kUnknownType, "docpeek cannot map this type; specialize docpeek::Fields or docpeek::Adapter for it");
    static_assert(O != kPointer, "docpeek cannot map this type when reading; a raw pointer can only be written");
    static_assert(O != kBaseClass, "docpeek cannot map a struct with a base class by itself; list its members in docpeek::Fields");
    static_assert(O != kTooManyFields, "a struct with more than 64 fields needs a docpeek::Fields");
    static_assert(O != kMapKey, "the key of a map must be stored as text or as an integer");
    static_assert(O != kSameWireType, "two alternatives of this variant have the same wire type; give it docpeek::Tags");
    static_assert(O != kTagCount, "docpeek::Tags needs a name or an id for each alternative");
    static_assert(O != kTaggedNonStruct, "each alternative of a variant with docpeek::Tags must be a struct");
    static_assert(O != kNoList, "docpeek::FieldOverrides and docpeek::EnumNames need a public member named kList");
    static_assert(O != kTwoLists, "a struct has either docpeek::Fields or docpeek::FieldOverrides, and not both");
    static_assert(O != kOverriddenClass, "docpeek::FieldOverrides is for an aggregate; list the members of this class in docpeek::Fields");
    static_assert(O != kNoKey, "each Field in docpeek::Fields needs a key");
    static_assert(O != kNotAMember, "an entry of docpeek::FieldOverrides is no data member of its struct");
    static_assert(O != kMemberTwice, "docpeek::FieldOverrides lists one member twice");
    static_assert(O != kSameKey, "two fields of this struct have one key");
    static_assert(O != kTwoKeepers, "a struct has at most one docpeek::UnknownKeys");
    static_assert(O != kKeeperType, "docpeek::UnknownKeys needs a Value, a map with text keys or a sequence of such pairs, which is not const");
    static_assert(O != kSameName, "two enumerators have one name in docpeek::EnumNames");
    // clang-format on
  }
};

// Converts to a base class of T that has one field, or to one that has any
// other number.
template <class T, bool HasOneField>
struct BaseOf {
  template <class Base>
    requires(std::is_base_of_v<Base, T> && !std::same_as<Base, T> &&
             (count_fields<Base>() == 1) == HasOneField)
  operator Base() const;  // NOLINT(google-explicit-constructor)
};

// Whether a base class keeps the aggregate T from being taken apart. A struct
// that adds nothing to a base of one field can be.
template <class T>
constexpr bool has_unbindable_base() {
  if (std::is_empty_v<T>) return false;
  return requires { T{BaseOf<T, false>()}; } ||
         (requires { T{BaseOf<T, true>()}; } && count_fields<T>() != 1);
}

template <class... Each>
constexpr bool have_distinct_types(const std::variant<Each...>* /*variant*/) {
  return (uint64_t{types_of<Each>()} + ...) == (types_of<Each>() | ...);
}

template <class... Each>
constexpr bool are_structs(const std::variant<Each...>* /*variant*/) {
  return ((category_of<Each>() == Category::kStruct) && ...);
}

// NOLINTBEGIN(*-cognitive-complexity): they are tables.

// Returns what is wrong with the entries of the struct T.
template <class T>
constexpr Obstacle obstacle_in_entries() {
  using enum Obstacle;
  if (kTraits<T>.back().entries > 0) return kNotAMember;
  size_t keepers = 0;
  for (const MemberTraits& traits : kTraits<T>) {
    if (traits.entries > 1) return kMemberTwice;
    if (Described<T> && traits.entries == 1 && !traits.has_key &&
        !traits.keeps_unknown_keys) {
      return kNoKey;
    }
    keepers += traits.keeps_unknown_keys ? 1 : 0;
  }
  if (keepers > 1) return kTwoKeepers;
  if constexpr (KeepsUnknownKeys<T>) {
    using Keeper =
        std::remove_reference_t<decltype(unknown_keys_of(std::declval<T&>()))>;
    if (std::is_const_v<Keeper> || !holds_members<Keeper>()) return kKeeperType;
  }
  if constexpr (!Described<T>) {  // Fields<T> may map a key that comes twice.
    for (const std::string_view key : kKeys<T>) {
      if (std::ranges::count(kKeys<T>, key) > 1) return kSameKey;
    }
  }
  return kNone;
}

// Returns what is wrong with T itself, whatever it holds.
template <Direction D, class T>
constexpr Obstacle obstacle_in() {
  using enum Obstacle;
  constexpr Category kCategory = category_of<T>();
  if constexpr ((Specialized<FieldOverrides<T>> && !Overridden<T>) ||
                (Specialized<EnumNames<T>> && !Renamed<T>)) {
    return kNoList;
  } else if constexpr (Renamed<T>) {
    return has_shared_name<T>() ? kSameName : kNone;
  } else if constexpr (kCategory == Category::kUnsupported) {
    return Overridden<T> ? kOverriddenClass : kUnknownType;
  } else if constexpr (std::is_pointer_v<T> &&
                       kCategory != Category::kAdapted) {
    return D == Direction::kRead ? kPointer : kNone;
  } else if constexpr (kCategory == Category::kStruct && Described<T>) {
    return Overridden<T> ? kTwoLists : obstacle_in_entries<T>();
  } else if constexpr (kCategory == Category::kStruct) {
    if constexpr (has_unbindable_base<T>()) {
      return kBaseClass;
    } else if constexpr (count_fields<T>() > kMaxFields) {
      return kTooManyFields;
    } else if constexpr (Overridden<T>) {
      return obstacle_in_entries<T>();
    } else {
      return kNone;
    }
  } else if constexpr (kCategory == Category::kMap) {
    return MapKey<typename T::key_type> ? kNone : kMapKey;
  } else if constexpr (kCategory == Category::kVariant && Tagged<T>) {
    if (std::size(tags_of<T>()) != std::variant_size_v<T>) return kTagCount;
    return are_structs(static_cast<T*>(nullptr)) ? kNone : kTaggedNonStruct;
  } else if constexpr (kCategory == Category::kVariant) {
    return have_distinct_types(static_cast<T*>(nullptr)) ? kNone
                                                         : kSameWireType;
  } else {
    return kNone;
  }
}

template <class... Each>
struct TypeList {};

template <class Tuple, size_t... I>
TypeList<std::remove_cvref_t<std::tuple_element_t<I, Tuple>>...> list_at(
    std::index_sequence<I...>);
template <class Tuple>
using ListOf = decltype(list_at<Tuple>(
    std::make_index_sequence<std::tuple_size_v<Tuple>>()));

// The fields that are read or written: a const one is never read.
template <Direction D, class... Each>
TypeList<std::conditional_t<D == Direction::kRead && std::is_const_v<Each>,
                            std::nullptr_t, std::remove_const_t<Each>>...>
    list_of_fields(std::tuple<Each&...>);

template <class... Each>
TypeList<Each...> list_of_alternatives(const std::variant<Each...>*);

// Returns the TypeList of what a T holds.
template <Direction D, class T>
constexpr auto parts_of() {
  using enum Category;
  constexpr Category kCategory = category_of<T>();
  if constexpr (kCategory == kAdapted) {
    return TypeList<typename Adapter<T>::Stored>();
  } else if constexpr (kCategory == kStruct) {
    return decltype(list_of_fields<D>(members_of(std::declval<T&>())))();
  } else if constexpr (kCategory == kNullable) {
    return TypeList<Pointee<T>>();
  } else if constexpr (kCategory == kVariant) {
    return decltype(list_of_alternatives(static_cast<T*>(nullptr)))();
  } else if constexpr (kCategory == kMap) {
    return TypeList<typename T::mapped_type>();
  } else if constexpr (kCategory == kTuple) {
    return ListOf<T>();
  } else if constexpr (kCategory > kMap) {
    return TypeList<ElementOf<T>>();
  } else {
    return TypeList<>();
  }
}
// NOLINTEND(*-cognitive-complexity)

template <Direction D, class T, class... Outer>
constexpr auto judge();

constexpr Verdict<Obstacle::kNone> first_refusal() { return {}; }
template <class First, class... Rest>
constexpr auto first_refusal(First first, Rest... rest) {
  if constexpr (First::kIsMappable) {
    return first_refusal(rest...);
  } else {
    return first;
  }
}

template <Direction D, class... Outer, class... Parts>
constexpr auto judge_each(TypeList<Parts...> /*parts*/) {
  return first_refusal(judge<D, Parts, Outer...>()...);
}

// Returns the Verdict on T and all that it holds. `Outer` are the types that
// are already being judged, which a recursive type comes back to.
template <Direction D, class T, class... Outer>
constexpr auto judge() {
  if constexpr (OneOf<T, Outer...>) {
    return Verdict<Obstacle::kNone>();
  } else if constexpr (constexpr Obstacle kObstacle = obstacle_in<D, T>();
                       kObstacle != Obstacle::kNone) {
    return Verdict<kObstacle, T>();
  } else {
    return judge_each<D, T, Outer...>(parts_of<D, T>());
  }
}

template <Direction D, class T>
using VerdictOn = decltype(judge<D, T>());

}  // namespace docpeek::internal::structs

#endif  // DOCPEEK_INTERNAL_STRUCTS_MAPPABLE_H_

// Gives a reused object the values of a new one, which is called its blank.

#ifndef DOCPEEK_INTERNAL_STRUCTS_RESET_H_
#define DOCPEEK_INTERNAL_STRUCTS_RESET_H_

#include <cstddef>
#include <iterator>
#include <optional>
#include <tuple>
#include <type_traits>
#include <utility>
#include <variant>

#include "docpeek/internal/structs/category.h"

namespace docpeek::internal::structs {

template <class T>
void reset(T& field, T& blank);

// Resets each part of one tuple to that of the other.
template <class Tuple>
void reset_each(Tuple&& fields, Tuple&& blanks) {
  all_indexes<std::tuple_size_v<std::remove_cvref_t<Tuple>>>([&](auto i) {
    structs::reset(std::get<i>(fields), std::get<i>(blanks));
    return true;
  });
}

template <class T>
void reset_variant(T& field, T& blank) {
  at_index<std::variant_size_v<T>>(blank.index(), [&](auto i) {
    if constexpr (std::is_move_constructible_v<
                      std::variant_alternative_t<i, T>>) {
      field.template emplace<i>(std::move(std::get<i>(blank)));
    } else {
      structs::reset(field.template emplace<i>(), std::get<i>(blank));
    }
    return true;
  });
}

// Moves `blank` to `field`. It goes part by part where that keeps the capacity
// of a sequence, and where a const member forbids assignment.
// NOLINTBEGIN(*-cognitive-complexity): it is a table.
template <class T>
void reset([[maybe_unused]] T& field, [[maybe_unused]] T& blank) {
  using enum Category;
  constexpr Category kCategory = category_of<std::remove_const_t<T>>();
  if constexpr (std::is_const_v<T>) {
    // A const field keeps the default that it was made with.
  } else if constexpr (kCategory == kSequence && requires { field.clear(); }) {
    field.clear();
    for (auto&& element : blank) field.push_back(std::move(element));
  } else if constexpr (kCategory == kStruct &&
                       !(Described<T> && std::is_move_assignable_v<T>)) {
    reset_each(members_of(field), members_of(blank));
  } else if constexpr (std::is_move_assignable_v<T>) {
    field = std::move(blank);
  } else if constexpr (FixedArray<T>) {
    for (size_t i = 0; i < std::size(field); ++i) {
      structs::reset(field[i], blank[i]);
    }
  } else if constexpr (kCategory == kNullable) {
    field.reset();
    if (blank) field.emplace(*std::move(blank));
  } else if constexpr (kCategory == kVariant) {
    reset_variant(field, blank);
  } else {
    reset_each(field, blank);
  }
}
// NOLINTEND(*-cognitive-complexity)

// Resets all that decoding may write in `out`.
template <class T>
DOCPEEK_OUTLINE void reset_whole(T& out) {
  struct Box {
    T value;  // It may be a C array, which T() cannot make.
  };
  Box blank = Box();
  if constexpr (category_of<T>() == Category::kStruct) {
    reset_each(members_of(out), members_of(blank.value));
  } else {
    structs::reset(out, blank.value);
  }
}

// Resets field I of `out` to its default, by moving that field out of a new T.
// `blank` holds that T, and is filled by the first call. Because the field is
// moved, call this at most once for each field.
template <size_t I, class T>
void take_default(T& out, std::optional<T>& blank) {
  if (!blank) blank.emplace();
  structs::reset(std::get<I>(fields_of(out)), std::get<I>(fields_of(*blank)));
}

// Whether a T may hold a struct, so that decoding over it may leave old values
// in the fields whose keys are missing.
template <class T>
constexpr bool may_hold_struct() {
  using enum Category;
  constexpr Category kCategory = category_of<T>();
  if constexpr (kCategory == kNullable) {
    return may_hold_struct<Pointee<T>>();
  } else if constexpr (kCategory == kFixedArray) {
    return may_hold_struct<ElementOf<T>>();
  } else {
    return kCategory == kStruct || kCategory == kTuple || kCategory == kVariant;
  }
}

}  // namespace docpeek::internal::structs

#endif  // DOCPEEK_INTERNAL_STRUCTS_RESET_H_

// Sorts C++ types into categories, which decide how a type is decoded and
// encoded.

#ifndef DOCPEEK_INTERNAL_STRUCTS_CATEGORY_H_
#define DOCPEEK_INTERNAL_STRUCTS_CATEGORY_H_

#include <array>
#include <chrono>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <ranges>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <variant>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "docpeek/internal/structs/fields.h"
#include "docpeek/internal/structs/time_adapters.h"
#include "docpeek/internal/write/builder.h"
#include "docpeek/mapping.h"
#include "docpeek/text.h"
#include "docpeek/view.h"

namespace docpeek {
class Value;
}  // namespace docpeek

namespace docpeek::internal::structs {

template <class T>
concept Adapted = requires { typename Adapter<T>::Stored; };
template <class T>
concept Tagged = requires { Tags<T>::kKey; };
template <class T>
concept DataPointer =
    std::is_pointer_v<T> && std::is_object_v<std::remove_pointer_t<T>>;
template <class T>
concept Nullable = kIsA<T, std::optional> || kIsA<T, std::unique_ptr> ||
                   kIsA<T, std::shared_ptr> || DataPointer<T>;
// What a Nullable holds.
template <class T>
using Pointee = std::remove_cvref_t<decltype(*std::declval<T&>())>;
template <class T>
concept Span = kIsA<T, UnalignedSpan> ||
               std::same_as<T, std::span<const typename T::value_type>>;
template <class T>
concept Associative =
    std::ranges::range<T> && requires { typename T::key_type; };
template <class T>
concept Growable = std::ranges::range<T> &&
                   requires(T& range, std::ranges::range_value_t<T> element) {
                     range.push_back(std::move(element));
                   };
// std::tuple_size_v would be an error, and not false, for another type.
template <class T>
// NOLINTNEXTLINE(modernize-type-traits)
concept TupleLike = requires { std::tuple_size<T>::value; };

template <class T>
using ElementOf = std::ranges::range_value_t<T>;
template <class T>
concept RangeOfBytes =
    std::ranges::range<T> && OneOf<ElementOf<T>, uint8_t, std::byte>;

template <class T>
concept RangeOfChars =
    std::ranges::range<T> && std::same_as<ElementOf<T>, char>;
template <class T>
concept FixedArray =
    std::is_bounded_array_v<T> || (TupleLike<T> && std::ranges::range<T>);

// How a C++ type is mapped. The order matters: the encoder treats the
// categories from kSpan on as containers.
enum class Category : uint8_t {
  kAdapted,
  kStruct,
  kNull,
  kScalar,  // View::get<T>() reads it.
  kLongDouble,
  kText,
  kCharacters,  // A char, or an array or a sequence of them: stored as text.

  kBorrowing,  // One of BSON's own types that points into the buffer.
  kMarker,
  kBlob,
  kEnum,
  kComplex,
  kView,
  kTree,  // A Value, which value.h defines.

  kNullable,
  kVariant,
  kSpan,
  kMap,
  kSet,
  kSequence,
  kFixedArray,
  kTuple,
  kUnsupported,
};

// NOLINTBEGIN(*-cognitive-complexity): it is a table.
template <class T>
constexpr Category category_of() {
  using enum Category;
  if (Adapted<T>) return kAdapted;
  if (Described<T>) return kStruct;
  if (OneOf<T, std::monostate, std::nullptr_t, std::nullopt_t>) return kNull;
  if (AnyInteger<T> || kIsA<T, std::chrono::time_point> ||
      OneOf<T, bool, float, double, ObjectId, Uuid, Decimal128, DateTime,
            Timestamp, absl::Time>) {
    return kScalar;
  }
  if (std::same_as<T, long double>) return kLongDouble;
  if (OneOf<T, std::string, std::string_view, absl::string_view, Text>) {
    return kText;
  }
  if (OneOf<T, char, char*, const char*> ||
      (RangeOfChars<T> && (Growable<T> || FixedArray<T>))) {
    return kCharacters;
  }
  if (OneOf<T, Binary, Regex, Code, Symbol, DbPointer, CodeWithScope, Matrix,
            Variant>) {
    return kBorrowing;
  }
  if (OneOf<T, Undefined, MinKey, MaxKey>) return kMarker;
  if (std::same_as<T, Blob>) return kBlob;
  if (std::is_enum_v<T>) return kEnum;
  if (ComplexLike<T>) return kComplex;
  if (kIsA<T, View>) return kView;
  if (std::same_as<T, Value>) return kTree;
  if (Nullable<T>) return kNullable;
  if (kIsA<T, std::variant>) return kVariant;
  if (Span<T>) return kSpan;
  if (Associative<T>) {
    return requires { typename T::mapped_type; } ? kMap : kSet;
  }
  if (Growable<T>) return kSequence;
  if (FixedArray<T>) return kFixedArray;
  if (TupleLike<T>) return kTuple;
  return std::is_class_v<T> && std::is_aggregate_v<T> ? kStruct : kUnsupported;
}
// NOLINTEND(*-cognitive-complexity)

// A tag type that selects the decoder's or the encoder's overload for a
// category.
template <Category C>
struct As {};
template <class T>
using CategoryOf = As<category_of<T>()>;

// The integer that an enum is stored as, even if it is based on a character or
// bool.
template <class T, class Base = std::underlying_type_t<T>>
using EnumInteger = typename std::conditional_t<
    NarrowInteger<Base>, std::type_identity<Base>,
    std::conditional_t<sizeof(Base) == 1, std::type_identity<uint8_t>,
                       std::make_unsigned<Base>>>::type;

// Returns the std::type_identity of what a map's key K is stored as, once
// adapters and enums are resolved: an integer, or a type that is written as
// text.
template <class K>
constexpr auto stored_key() {
  if constexpr (Adapted<K>) {
    return stored_key<typename Adapter<K>::Stored>();
  } else if constexpr (std::is_enum_v<K>) {
    return std::type_identity<EnumInteger<K>>();
  } else {
    return std::type_identity<K>();
  }
}

template <class K, class Stored = typename decltype(stored_key<K>())::type>
concept MapKey =
    AnyInteger<Stored> || category_of<Stored>() == Category::kText ||
    OneOf<Stored, ObjectId, Uuid>;

// Whether a T can be the member of UnknownKeys.
template <class T>
constexpr bool holds_members() {
  if constexpr (category_of<T>() == Category::kMap) {
    return category_of<typename T::key_type>() == Category::kText;
  } else if constexpr (category_of<T>() == Category::kSequence) {
    if constexpr (kIsA<ElementOf<T>, std::pair>) {
      return category_of<
                 std::remove_const_t<typename ElementOf<T>::first_type>>() ==
             Category::kText;
    }
  }
  return category_of<T>() == Category::kTree;
}

// A set of wire types, one bit for each Type.
using Types = uint32_t;
constexpr Types bit(Type type) { return Types{1} << static_cast<int>(type); }
// A UUID is binary, but a variant can tell it from the other subtypes.
inline constexpr Types kUuidBit = Types{1} << 31;

// NOLINTBEGIN(*-cognitive-complexity): it is a table.

// The wire type of a T that is not adapted, nullable, a std::variant or a view.
template <class T>
constexpr Type plain_type_of() {
  if (std::same_as<T, bool>) return Type::kBool;
  if (AnyInteger<T> || std::is_enum_v<T>) return Type::kInteger;
  if (std::floating_point<T>) return Type::kFloat;
  if (std::same_as<T, ObjectId>) return Type::kObjectId;
  if (OneOf<T, Binary, Blob>) return Type::kBinary;
  if (std::same_as<T, Decimal128>) return Type::kDecimal128;
  if (std::same_as<T, Timestamp>) return Type::kTimestamp;
  if (std::same_as<T, Regex>) return Type::kRegex;
  if (std::same_as<T, Code>) return Type::kCode;
  if (std::same_as<T, CodeWithScope>) return Type::kCodeWithScope;
  if (std::same_as<T, Symbol>) return Type::kSymbol;
  if (std::same_as<T, DbPointer>) return Type::kDbPointer;
  if (std::same_as<T, Undefined>) return Type::kUndefined;
  if (std::same_as<T, MinKey>) return Type::kMinKey;
  if (std::same_as<T, MaxKey>) return Type::kMaxKey;
  constexpr Category kCategory = category_of<T>();
  if (kCategory == Category::kScalar) return Type::kDateTime;
  if (kCategory == Category::kNull) return Type::kNull;
  if (kCategory == Category::kText || kCategory == Category::kCharacters) {
    return Type::kString;
  }
  if (kCategory == Category::kStruct || kCategory == Category::kMap ||
      kCategory == Category::kBorrowing) {
    return Type::kObject;
  }
  return Type::kArray;
}
// NOLINTEND(*-cognitive-complexity)

// The wire types that a T is written as.
template <class T>
constexpr Types types_of() {
  if constexpr (Adapted<T>) {
    return types_of<typename Adapter<T>::Stored>();
  } else if constexpr (std::same_as<T, Uuid>) {
    return kUuidBit;
  } else if constexpr (Nullable<T>) {
    return bit(Type::kNull) | types_of<Pointee<T>>();
  } else if constexpr (kIsA<T, std::variant>) {
    return []<class... Each>(std::variant<Each...>*) {
      return (types_of<Each>() | ...);
    }(static_cast<T*>(nullptr));
  } else if constexpr (kIsA<T, View> || std::same_as<T, Value>) {
    return ~Types{0};
  } else {
    return bit(plain_type_of<T>()) | (RangeOfBytes<T> ? bit(Type::kBinary) : 0);
  }
}

// Returns the wire types of each alternative of a variant.
template <class... Each>
constexpr std::array<Types, sizeof...(Each)> types_of_each(
    const std::variant<Each...>* /*variant*/) {
  return {types_of<Each>()...};
}

// Tells with_common_value() which kinds of scalar a T is usually read from, so
// that only those get a fast path.
template <class T>
struct ExpectedKinds {
  static constexpr bool has(Kind kind) {
    if constexpr (kIsA<T, std::optional>) {
      return kind == Kind::kNull ||
             ExpectedKinds<typename T::value_type>::has(kind);
    } else if constexpr (category_of<T>() == Category::kText) {
      return is_string(kind);
    } else {
      return (NarrowInteger<T> && is_integer(kind)) ||
             (std::floating_point<T> && is_number(kind));
    }
  }
};

// The names or the ids by which Tags<T> tells the alternatives apart.
template <Tagged T>
constexpr const auto& tags_of() {
  if constexpr (requires { Tags<T>::kIds; }) {
    return Tags<T>::kIds;
  } else {
    return Tags<T>::kNames;
  }
}

template <class T>
constexpr const char* name_of() {
  if constexpr (AnyInteger<T>) {
    constexpr std::array kNames = {
        "int8_t",  "int16_t",  "int32_t",  "int64_t",  "int128",
        "uint8_t", "uint16_t", "uint32_t", "uint64_t", "uint128"};
    return kNames[static_cast<size_t>(kind_of<T>()) -
                  static_cast<size_t>(Kind::kInt8)];
  } else {
    return std::same_as<T, float> ? "float" : "double";
  }
}

}  // namespace docpeek::internal::structs

#endif  // DOCPEEK_INTERNAL_STRUCTS_CATEGORY_H_

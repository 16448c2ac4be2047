// How C++ types map to documents, where the defaults will not do. See
// structs.h.

#ifndef DOCPEEK_MAPPING_H_
#define DOCPEEK_MAPPING_H_

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "docpeek/bson/values.h"
#include "docpeek/destination.h"
#include "docpeek/limits.h"
#include "docpeek/path.h"

namespace docpeek {

// Specialize this to say something about a few fields of an aggregate. The
// others keep their names, and all keep their order.
//
//   template <>
//   struct docpeek::FieldOverrides<User> {
//     static constexpr std::tuple kList = {Field("_id", &User::id),
//                                          Field(&User::name).required(),
//                                          UnknownKeys(&User::rest)};
//   };
//
// It does not compile if a member is listed twice, or two fields have one key.
template <class T>
struct FieldOverrides {
  using NotSpecialized = void;
};

// Specialize this to list all the fields of a class: to leave some out, to
// order them, or because the class is no aggregate. To list private fields,
// make the specialization a friend.
//
//   template <>
//   struct docpeek::Fields<User> {
//     static constexpr std::tuple kList = {Field("_id", &User::id),
//                                          Field("name", &User::name_)};
//   };
template <class T>
struct Fields {};

// An entry of Fields<T> or FieldOverrides<T>: a key in the document, and the
// data member that it maps to.
template <class MemberPointer>
struct Field {
  constexpr Field(std::string_view name, MemberPointer pointer)
      : key(name), member(pointer) {}
  // For FieldOverrides alone: the key is the member's own name.
  constexpr explicit Field(MemberPointer pointer)
      : member(pointer), has_key(false) {}

  // Returns this field as one whose key must be there, whatever DecodeOptions
  // say. It is always written, and an empty optional is then null.
  constexpr Field required() const {
    Field field = *this;
    field.is_required = true;
    return field;
  }

  std::string_view key;
  MemberPointer member;
  bool has_key = true;
  bool is_required = false;
};

// An entry of Fields<T> or FieldOverrides<T>: the data member that keeps the
// keys which name no field, with their values. It is a Value, a map with text
// keys, or a sequence of such pairs. A map keeps the first of a repeated key,
// and the others keep all, in order.
//
// Decoding replaces the member's contents, and encoding writes them after the
// fields. It is an error to encode one that has the key of a field or of a
// variant's tag, or any at all where the struct is written as an array.
template <class MemberPointer>
struct UnknownKeys {
  constexpr explicit UnknownKeys(MemberPointer pointer) : member(pointer) {}

  MemberPointer member;
};

// Specialize this to store an enum by name, with other names for some or all
// of its enumerators. The rest are spelled as in the source; see by_name.h.
//
//   template <>
//   struct docpeek::EnumNames<Color> {
//     static constexpr std::array kList = {EnumName("red", Color::kRed),
//                                          EnumName("green", Color::kGreen)};
//   };
//
// An enumerator may have several names: all are read, and the first is written.
// It does not compile if two enumerators have one name.
template <class Enum>
struct EnumNames {
  using NotSpecialized = void;
};

// An entry of EnumNames<Enum>.
template <class Enum>
struct EnumName {
  constexpr EnumName(std::string_view text, Enum enumerator)
      : name(text), value(enumerator) {}

  std::string_view name;
  Enum value;
};

// Specialize this to store a type of your own as another type, `Stored`. If
// `Stored` is text or an integer, your type can also be the key of a map.
//
//   template <>
//   struct docpeek::Adapter<UserId> {
//     using Stored = int64_t;
//     static int64_t store(UserId id) { return id.value(); }
//     static UserId load(int64_t value) { return UserId(value); }
//   };
//
// Either function may return an absl::StatusOr instead. To store an enum by
// name, see by_name.h.
template <class T>
struct Adapter {};

// Specialize this to tell the structs of a std::variant apart by a member,
// which may stand anywhere in the object. Without it, each alternative must
// have a wire type of its own.
//
//   template <>
//   struct docpeek::Tags<std::variant<Circle, Square>> {
//     static constexpr std::string_view kKey = "type";
//     static constexpr std::array kNames = {"circle", "square"};
//   };
//
// For a tag that is an integer, give `kIds = {1, 2}` in place of `kNames`.
template <class Variant>
struct Tags {};

// How strictly decode() and its relatives in structs.h read a struct.
struct DecodeOptions {
  // A key that names no field, or names one again, is skipped unless this is
  // set. A struct with UnknownKeys keeps the former either way.
  bool reject_unknown_keys = false;
  // Makes a field with no key an error. Optionals, smart pointers and views
  // may still be missing, unless their Field is required().
  bool reject_missing_keys = false;
  // Also reads a struct from an array of all its fields.
  bool structs_as_arrays = false;
  // Bounds on the nesting and the sizes that decoding accepts.
  Limits limits = {};
  // A field with no key is left alone unless this is set. Then it gets the
  // value that it has in a new object, at any depth, so that nothing of an
  // earlier document remains. After an error, every field has that value. The
  // type needs a default constructor, or decoding fails.
  bool reset_missing = false;
};

// What encode() and its relatives in structs.h write of a struct.
struct EncodeOptions {
  // An empty optional or pointer is left out unless this is set.
  bool write_nulls = false;
  // Leaves out a field that has the value that a new object gives it.
  bool omit_defaults = false;
  // Writes each struct as an array of all its fields, except in a variant.
  bool structs_as_arrays = false;
  // If there are any paths here, only the values at them are written, as by
  // transcode().
  std::vector<Path> parts = {};
  WriteOptions write = {};
};

}  // namespace docpeek

#endif  // DOCPEEK_MAPPING_H_

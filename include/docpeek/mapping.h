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

// Specialize this to list the fields of a class: to rename them, to leave some
// out, or because the class is no aggregate. To list private fields, make the
// specialization a friend.
//
//   template <>
//   struct docpeek::Fields<User> {
//     static constexpr std::tuple kList = {Field("_id", &User::id),
//                                          Field("name", &User::name_)};
//   };
template <class T>
struct Fields {};

// One entry of Fields<T>::kList: a key in the document, and the data member
// that it maps to.
template <class MemberPointer>
struct Field {
  constexpr Field(std::string_view name, MemberPointer pointer)
      : key(name), member(pointer) {}

  std::string_view key;
  MemberPointer member;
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
  // set.
  bool reject_unknown_keys = false;
  // A field with no key is left alone unless this is set. Optionals, smart
  // pointers and views may always be missing.
  bool reject_missing_keys = false;
  // Also reads a struct from an array of all its fields.
  bool structs_as_arrays = false;
  // Bounds on the nesting and the sizes that decoding accepts.
  Limits limits = {};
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

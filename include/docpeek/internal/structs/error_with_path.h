// The errors of struct mapping: their causes, and ErrorWithPath, which says why
// decoding or encoding stopped, and in which field.

#ifndef DOCPEEK_INTERNAL_STRUCTS_ERROR_WITH_PATH_H_
#define DOCPEEK_INTERNAL_STRUCTS_ERROR_WITH_PATH_H_

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "docpeek/internal/wire/node.h"
#include "docpeek/path.h"

namespace docpeek::internal::structs {

// clang-format off
inline constexpr Cause kUnknownKey{ErrorCode::kWrongType, "the struct has no field for this key"};
inline constexpr Cause kRepeatedKey{ErrorCode::kWrongType, "the key comes twice"};
inline constexpr Cause kMissingKey{ErrorCode::kNotFound, "the key is missing"};
inline constexpr Cause kTextDoesNotFit{ErrorCode::kOutOfRange, "the text does not fit its char or its array of char"};
inline constexpr Cause kWrongLength{ErrorCode::kOutOfRange, "the array does not have as many elements as its type"};
inline constexpr Cause kNoAlternative{ErrorCode::kWrongType, "the variant has no alternative of this type"};
inline constexpr Cause kBadIndex{ErrorCode::kOutOfRange, "the variant has no alternative with this index"};
inline constexpr Cause kBadTag{ErrorCode::kOutOfRange, "the tag names no alternative"};
inline constexpr Cause kNotThatType{ErrorCode::kWrongType, "the value is not of the field's type"};
inline constexpr Cause kOtherFormat{ErrorCode::kWrongType, "the field is a view of another format; use AnyView"};
inline constexpr Cause kRefused{ErrorCode::kOutOfRange, "the type's Adapter refuses the value"};
inline constexpr Cause kWouldDangle{ErrorCode::kNeedsDecoding, "the field would point into bytes that are about to be freed"};
inline constexpr Cause kNoDefaults{ErrorCode::kWrongType, "reset_missing needs a type with a default constructor"};
inline constexpr Cause kKeyOfField{ErrorCode::kOutOfRange, "the unknown keys hold the key of a field or of the tag"};
inline constexpr Cause kKeysInArray{ErrorCode::kOutOfRange, "a struct that is written as an array has no place for its unknown keys"};
inline constexpr Cause kKeysNotObject{ErrorCode::kWrongType, "the Value for unknown keys must be an object or null"};
// clang-format on

// An error and the path to the value that caused it. The path is gathered as
// the calls return, so success pays nothing for it. The set and in_ methods
// always return false, so that a caller can write `return ok ||
// error.in_member(key);`.
class ErrorWithPath {
 public:
  // Records `error`. A `detail` that is not empty replaces its reason in
  // status().
  bool set(Error error, std::string detail = "");
  bool set(Node value, const Cause& cause);
  // Records that `number` is out of range for the C++ type named `type`, with a
  // reason such as "300 does not fit uint8_t".
  bool set_out_of_range(Node number, Error error, const char* type);

  bool in_member(std::string_view key);
  bool in_member(Node key);
  bool in_element(size_t index);

  Error get() const { return error_; }
  // The error in words, with neither its path nor its offset.
  std::string reason() const {
    return detail_.empty() ? error_.reason : detail_;
  }
  // Returns the recorded error with its path, as in
  // "friends[1].age: 300 does not fit uint8_t (out of range at byte 57)".
  absl::Status status() const;
  Path path() const { return Path({steps_.rbegin(), steps_.rend()}); }

 private:
  Error error_;
  std::string detail_;
  std::vector<Path::Step> steps_;  // The path, innermost step first.
};

}  // namespace docpeek::internal::structs

#endif  // DOCPEEK_INTERNAL_STRUCTS_ERROR_WITH_PATH_H_

// Why decoding or encoding stopped, and where. The path is gathered as the
// calls return, so success pays nothing for it.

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
inline constexpr Cause kWrongLength{ErrorCode::kOutOfRange, "the array does not have as many elements as its type"};
inline constexpr Cause kNoAlternative{ErrorCode::kWrongType, "the variant has no alternative of this type"};
inline constexpr Cause kBadIndex{ErrorCode::kOutOfRange, "the variant has no alternative with this index"};
inline constexpr Cause kBadTag{ErrorCode::kOutOfRange, "the tag names no alternative"};
inline constexpr Cause kNotThatType{ErrorCode::kWrongType, "the value is not of the field's type"};
inline constexpr Cause kOtherFormat{ErrorCode::kWrongType, "the field is a view of another format; use AnyView"};
inline constexpr Cause kRefused{ErrorCode::kOutOfRange, "the type's Adapter refuses the value"};
inline constexpr Cause kWouldDangle{ErrorCode::kNeedsDecoding, "the field would point into a file that is being closed"};
inline constexpr Cause kInBase64{ErrorCode::kNeedsDecoding, "the bytes are in base64; read them as a Blob"};
// clang-format on

// The methods that note something return false, for the caller to return.
class ErrorWithPath {
 public:
  // `detail` replaces the error's reason in the status.
  bool set(Error error, std::string detail = "");
  bool set(Node value, const Cause& cause);
  // For a number that a getter has refused: "300 does not fit uint8_t".
  bool set_misfit(Node number, Error error, const char* type);

  bool in_member(std::string_view key);
  bool in_member(Node key);
  bool in_element(size_t index);

  Error get() const { return error_; }
  // "friends[1].age: 300 does not fit uint8_t (out of range at byte 57)".
  absl::Status status() const;
  // With the path in front of its message.
  absl::Status locate(const absl::Status& status) const;

 private:
  Error error_;
  std::string detail_;
  std::vector<Path::Step> steps_;  // Innermost first.
};

}  // namespace docpeek::internal::structs

#endif  // DOCPEEK_INTERNAL_STRUCTS_ERROR_WITH_PATH_H_

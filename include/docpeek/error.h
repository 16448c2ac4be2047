// What went wrong, and at which byte.
//
//   docpeek::Error error = doc["user"]["age"].get<uint8_t>().error();
//   if (error.code == docpeek::ErrorCode::kOutOfRange) std::cerr << error;
//   // out of range at byte 21: the number does not fit the type

#ifndef DOCPEEK_ERROR_H_
#define DOCPEEK_ERROR_H_

#include <cstddef>
#include <cstdint>
#include <iosfwd>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <type_traits>
#include <utility>

#include "absl/status/status.h"
#include "docpeek/internal/base/stringify.h"

namespace docpeek {

// The class of an Error, for programs to branch on. Error::reason has the
// detail in words.
enum class ErrorCode : uint8_t {
  kOk,

  // The bytes may be sound, but do not hold what was asked for.
  kNotFound,       // No such key or index.
  kNull,           // The value is null.
  kWrongType,      // The value is of another type.
  kOutOfRange,     // The number does not fit the type, or is not whole.
  kNeedsDecoding,  // The text holds escapes, so it has no view.
  kMisaligned,     // The array cannot be a span; use UnalignedSpan.
  kNoBytes,        // The value is implied, and has no encoding of its own.

  // The bytes are damaged.
  kTruncated,      // The buffer ends inside a value.
  kMalformed,      // The bytes break a rule of the format.
  kTrailingBytes,  // More follows the document; use Records.
  kInvalidUtf8,

  // A limit is exceeded. Error::reason names the limit.
  kTooDeep,
  kTooLarge,

  kUnreadable,  // The file cannot be opened or read.

  // An operator of a query cannot take a value, as in a division by zero.
  kBadOperand,

  kBadPath,  // The text given to View::at() is no path.
};

// Returns the code's name as messages give it: "not found", "truncated" and so
// on.
std::string_view to_string(ErrorCode code);
std::ostream& operator<<(std::ostream& out, ErrorCode code);
template <>
inline constexpr bool internal::kIsFormatted<ErrorCode> = true;

// An option that an error can point to. hint.h says how a front end words it.
enum class OptionId : uint8_t {
  kNone,
  kFormat,            // InputOptions::format.
  kRange,             // InputOptions::range.
  kMaxRecordSize,     // InputOptions::max_record_size.
  kCollection,        // InputOptions::collection.
  kTableAndColumn,    // InputOptions::table and InputOptions::column.
  kUnwrapArray,       // InputOptions::unwrap_array.
  kLenient,           // `lenient`, of InputOptions and FromJsonOptions.
  kInvalidUtf8,       // `invalid_utf8`, where the operation's options have it.
  kColumns,           // CsvOptions::columns.
  kRecover,           // InputOptions::recover.
  kSkipInvalid,       // DatasetOptions::skip_invalid.
  kPlain,             // FromJsonOptions::plain.
  kOutput,            // Where a front end writes its results.
  kMaxPairs,          // mongo::Options::max_pairs.
  kOtherCollections,  // Dataset::with_collection().
  kAt,                // InputOptions::at.
  kOplog,             // InputOptions::oplogs.
};

// What went wrong, and at which byte. An Error is trivially copyable and does
// not point into the buffer. Only message() and status() allocate.
struct Error {
  ErrorCode code = ErrorCode::kOk;
  // The byte to blame, counted from the start of the buffer that the outermost
  // view was made from.
  size_t offset = 0;
  // The cause in words, for people. The string has static storage.
  const char* reason = "";
  // The option that would help, if there is one.
  OptionId option = OptionId::kNone;

  bool ok() const { return code == ErrorCode::kOk; }

  // Whether a lookup simply has no answer: a key or index is missing, or the
  // path runs into a null or another value without such children. A get() of
  // a value of another type counts too.
  bool is_absent() const {
    return code == ErrorCode::kNotFound || code == ErrorCode::kNull ||
           code == ErrorCode::kWrongType;
  }

  // Returns the error as text, such as "malformed at byte 7: a bool must be 0
  // or 1".
  std::string message() const;

  // Returns a status with message() as its text and the nearest Abseil code,
  // which is kDataLoss for damaged bytes. It carries `option` as a Hint.
  absl::Status status() const;

  // Compares only the code and the offset.
  friend bool operator==(const Error& a, const Error& b) {
    return a.code == b.code && a.offset == b.offset;
  }

  // Keeps `auto [code, offset, reason] = error` valid, whatever other fields
  // there are.
  template <size_t I>
  auto& get() & {
    return field<I>(*this);
  }
  template <size_t I>
  auto&& get() && {
    return std::move(get<I>());
  }
  template <size_t I>
  const auto& get() const& {
    return field<I>(*this);
  }

  DOCPEEK_STRINGIFY(Error)

 private:
  template <size_t I, class Self>
  static auto& field(Self& self) {
    return std::get<I>(std::tie(self.code, self.offset, self.reason));
  }
};

std::ostream& operator<<(std::ostream& out, const Error& error);

// Returns the byte of the input that the message of `status` blames. It is
// nullopt if the message gives a line of JSON text, or no place. It is also
// nullopt for Error::status(), whose caller has the offset already.
std::optional<uint64_t> error_offset(const absl::Status& status);

// Returns whether `status` failed for lack of memory. Its code does not tell,
// since an exceeded limit and a full disk are kResourceExhausted too.
bool is_out_of_memory(const absl::Status& status);

// Returns the errno value, if `status` tells of a system call that has failed.
std::optional<int> errno_of(const absl::Status& status);

}  // namespace docpeek

template <>
struct std::tuple_size<docpeek::Error> : std::integral_constant<size_t, 3> {};
template <size_t I>
struct std::tuple_element<I, docpeek::Error>
    : std::tuple_element<I,
                         std::tuple<docpeek::ErrorCode, size_t, const char*>> {
};

#endif  // DOCPEEK_ERROR_H_

#include "docpeek/error.h"

#include <cstdio>
#include <cstdlib>
#include <ostream>
#include <string>
#include <string_view>

#include "absl/strings/str_cat.h"
#include "docpeek/internal/base/compose_status.h"
#include "docpeek/result.h"

namespace docpeek {
namespace {

struct Meaning {
  const char* name;
  absl::StatusCode status;
};

Meaning meaning_of(ErrorCode code) {
  using Status = absl::StatusCode;
  switch (code) {
      // clang-format off
    case ErrorCode::kOk:            return {"ok", Status::kOk};
    case ErrorCode::kNotFound:      return {"not found", Status::kNotFound};
    case ErrorCode::kNull:          return {"null", Status::kInvalidArgument};
    case ErrorCode::kWrongType:     return {"wrong type", Status::kInvalidArgument};
    case ErrorCode::kOutOfRange:    return {"out of range", Status::kOutOfRange};
    case ErrorCode::kNeedsDecoding: return {"needs decoding", Status::kFailedPrecondition};
    case ErrorCode::kMisaligned:    return {"misaligned", Status::kFailedPrecondition};
    case ErrorCode::kNoBytes:       return {"no bytes", Status::kFailedPrecondition};
    case ErrorCode::kTruncated:     return {"truncated", Status::kDataLoss};
    case ErrorCode::kMalformed:     return {"malformed", Status::kDataLoss};
    case ErrorCode::kTrailingBytes: return {"trailing bytes", Status::kDataLoss};
    case ErrorCode::kInvalidUtf8:   return {"invalid UTF-8", Status::kDataLoss};
    case ErrorCode::kTooDeep:       return {"too deep", Status::kResourceExhausted};
    case ErrorCode::kTooLarge:      return {"too large", Status::kResourceExhausted};
    case ErrorCode::kUnreadable:    return {"unreadable", Status::kUnavailable};
    case ErrorCode::kBadOperand:    return {"bad operand", Status::kInvalidArgument};
    case ErrorCode::kBadPath:       return {"bad path", Status::kInvalidArgument};
      // clang-format on
  }
  return {"unknown error", Status::kUnknown};
}

}  // namespace

std::string_view to_string(ErrorCode code) { return meaning_of(code).name; }

std::ostream& operator<<(std::ostream& out, ErrorCode code) {
  return out << to_string(code);
}

std::string Error::message() const {
  return ok() ? meaning_of(code).name : std::string(status().message());
}

absl::Status Error::status() const {
  if (ok()) return absl::OkStatus();
  const Meaning meaning = meaning_of(code);
  const absl::Status status(meaning.status,
                            absl::StrCat(meaning.name, " at byte ", offset,
                                         *reason == 0 ? "" : ": ", reason));
  return internal::with_hint(status, {option});
}

std::ostream& operator<<(std::ostream& out, const Error& error) {
  return out << error.message();
}

absl::Status internal::argument_error(const Error& error) {
  absl::StatusCode code = meaning_of(error.code).status;
  if (code == absl::StatusCode::kDataLoss) {
    code = absl::StatusCode::kInvalidArgument;
  }
  return with_hint({code, error.reason}, {error.option});
}

void internal::abort_on_bad_access(Error error) {
  std::fprintf(stderr, "docpeek: read a value that is not there: %s\n",
               error.message().c_str());
  std::abort();
}

}  // namespace docpeek

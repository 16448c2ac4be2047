#include "docpeek/internal/lookup/syntax_error.h"

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "absl/strings/cord.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "docpeek/internal/value/text.h"
#include "docpeek/internal/value/utf8.h"
#include "docpeek/path.h"

namespace docpeek {
namespace {

constexpr const char* kOffsetPayload = "docpeek.offset";

}  // namespace

absl::Status internal::syntax_error(std::string_view noun,
                                    std::string_view before,
                                    std::string_view what) {
  absl::Status status = absl::InvalidArgumentError(
      absl::StrCat("bad ", as_absl(noun), " at column ",
                   count_characters(before) + 1, ": ", as_absl(what)));
  // The Cord is made from a string_view, because Clang mangles its constructor
  // for a temporary std::string differently from the GCC that built Abseil.
  const std::string offset = absl::StrCat(before.size());
  status.SetPayload(kOffsetPayload, absl::Cord(absl::string_view(offset)));
  return status;
}

std::optional<size_t> syntax_error_offset(const absl::Status& status) {
  const auto payload = status.GetPayload(kOffsetPayload);
  size_t offset = 0;
  if (payload && absl::SimpleAtoi(std::string(*payload), &offset)) {
    return offset;
  }
  return std::nullopt;
}

}  // namespace docpeek

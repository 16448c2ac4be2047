#include "docpeek/internal/base/compose_status.h"

#include <cerrno>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "absl/base/macros.h"
#include "absl/status/status.h"
#include "absl/strings/cord.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "docpeek/internal/value/text.h"
#include "src/core/message_parts.h"

namespace docpeek {
namespace {

// The byte to blame, in decimal.
constexpr const char* kBytePayload = "docpeek.byte";
// The errno value, in decimal.
constexpr const char* kErrnoPayload = "docpeek.errno";
// It is empty, and only its presence counts.
constexpr const char* kOutOfMemoryPayload = "docpeek.out_of_memory";

absl::Status with_number(absl::Status error, const char* payload,
                         const absl::AlphaNum& number) {
  error.SetPayload(payload, absl::Cord(number.Piece()));
  return error;
}

template <class T>
std::optional<T> number_in(const absl::Status& status, const char* payload) {
  const auto digits = status.GetPayload(payload);
  T number = 0;
  if (!digits || !absl::SimpleAtoi(std::string(*digits), &number)) {
    return std::nullopt;
  }
  return number;
}

absl::Status mark_out_of_memory(absl::Status error) {
  ABSL_ASSERT(absl::IsResourceExhausted(error));
  error.SetPayload(kOutOfMemoryPayload, absl::Cord());
  return error;
}

absl::Status append_parts(const absl::Status& error,
                          const internal::MessageParts& more) {
  internal::MessageParts parts = internal::parts_of(error);
  parts.insert(parts.end(), more.begin(), more.end());
  return internal::with_parts(error, parts);
}

}  // namespace

std::optional<uint64_t> error_offset(const absl::Status& status) {
  return number_in<uint64_t>(status, kBytePayload);
}

std::optional<int> errno_of(const absl::Status& status) {
  return number_in<int>(status, kErrnoPayload);
}

bool is_out_of_memory(const absl::Status& status) {
  return status.GetPayload(kOutOfMemoryPayload).has_value();
}

namespace internal {

absl::Status with_hint(absl::Status status, const Hint& hint) {
  if (hint.option == OptionId::kNone) return status;
  return append_parts(status, {hint});
}

absl::Status with_prefix(std::string_view prefix, const absl::Status& status) {
  if (status.ok() || prefix.empty()) return status;
  MessageParts parts = parts_of(status);
  parts.emplace(parts.begin(), std::string(prefix) + ": ");
  return with_parts(status, parts);
}

absl::Status with_suffix(const absl::Status& error, std::string_view suffix) {
  return append_parts(error, {std::string(suffix)});
}

absl::Status join(const absl::Status& first, const absl::Status& second) {
  absl::Status both = append_parts(with_suffix(first, "; "), parts_of(second));
  const std::optional<uint64_t> offset = error_offset(second);
  if (error_offset(first) || !offset) return both;
  return with_offset(std::move(both), *offset);
}

absl::Status with_offset(absl::Status error, uint64_t offset) {
  return with_number(std::move(error), kBytePayload, offset);
}

absl::Status status_with_offset(const Error& error) {
  return with_offset(error.status(), error.offset);
}

absl::Status data_loss_at(std::string_view before, uint64_t offset,
                          std::string_view after) {
  return with_offset(absl::DataLossError(absl::StrCat(
                         as_absl(before), " at byte ", offset, as_absl(after))),
                     offset);
}

absl::Status out_of_memory_error(std::string_view message) {
  return mark_out_of_memory(absl::ResourceExhaustedError(as_absl(message)));
}

absl::Status errno_error(int number, std::string_view what) {
  const absl::Status error = with_number(
      absl::ErrnoToStatus(number, as_absl(what)), kErrnoPayload, number);
  return number == ENOMEM ? mark_out_of_memory(error) : error;
}

}  // namespace internal
}  // namespace docpeek

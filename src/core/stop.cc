// Keeps a Stop in the payload of a status, as one digit.

#include "docpeek/stop.h"

#include <array>
#include <cstddef>
#include <optional>

#include "absl/base/macros.h"
#include "absl/status/status.h"
#include "absl/strings/cord.h"
#include "absl/strings/string_view.h"

namespace docpeek {
namespace {

constexpr const char* kStopPayload = "docpeek.stop";

// In the order of Stop's enumerators.
constexpr std::array kStopMessages = {
    "no more records are wanted", "the reader has closed the pipe",
    "an earlier batch has ended the scan", "the reading was stopped"};

}  // namespace

absl::Status stopped(Stop reason) {
  ABSL_ASSERT(static_cast<size_t>(reason) < kStopMessages.size());
  absl::Status status =
      absl::CancelledError(kStopMessages[static_cast<size_t>(reason)]);
  const auto digit = static_cast<char>('0' + static_cast<int>(reason));
  status.SetPayload(kStopPayload, absl::Cord(absl::string_view(&digit, 1)));
  return status;
}

std::optional<Stop> stop_of(const absl::Status& status) {
  const auto payload = status.GetPayload(kStopPayload);
  if (!absl::IsCancelled(status) || !payload || payload->size() != 1) {
    return std::nullopt;
  }
  const auto number = static_cast<size_t>((*payload)[0] - '0');
  if (number >= kStopMessages.size()) return std::nullopt;
  return static_cast<Stop>(number);
}

}  // namespace docpeek

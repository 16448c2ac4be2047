// Stops: why work ended early, though nothing was wrong with its data.
//
//   absl::Status status = input.scan(threads, [&](Batch& batch, size_t) {
//     if (!batch.wait_for_turn()) return stopped(Stop::kScanEnded);
//     return wants_more(batch) ? absl::OkStatus() : stopped(Stop::kEnough);
//   });
//   if (status.ok() || stop_of(status) == Stop::kEnough) return commit();
//
// Every stop has the code kCancelled, but only one of them leaves a whole
// answer. So ask stop_of(), and not absl::IsCancelled().

#ifndef DOCPEEK_STOP_H_
#define DOCPEEK_STOP_H_

#include <cstdint>
#include <optional>

#include "absl/status/status.h"

namespace docpeek {

enum class Stop : uint8_t {
  // No more records are wanted, as after a limit. The answer is whole.
  kEnough,
  // Nobody reads the output any more, as when a pipe was closed.
  kReaderGone,
  // An earlier batch has ended the scan, so this one's work is to be dropped.
  // The scan returns what that earlier batch did, and never this.
  kScanEnded,
  // The caller has asked for the stop, as through InputOptions::should_stop.
  kInterrupted,
};

// Returns a status with the code kCancelled, which carries `reason` as a
// payload.
absl::Status stopped(Stop reason);

// Returns the reason that stopped() gave a status. It is nullopt for any other
// status, even one with the code kCancelled.
std::optional<Stop> stop_of(const absl::Status& status);

}  // namespace docpeek

#endif  // DOCPEEK_STOP_H_

// Mailbox: how a pass on one thread reports to a caller that waits on another.

#ifndef DOCPEEK_SRC_DATASET_MAILBOX_H_
#define DOCPEEK_SRC_DATASET_MAILBOX_H_

#include <atomic>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "absl/base/thread_annotations.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/consumer.h"
#include "src/dataset/plan.h"
#include "src/platform/mutex.h"

namespace docpeek::internal::dataset {

struct Mailbox {
  // Set once nobody wants the rest of the pass.
  std::atomic<bool> is_cancelled = false;
  Mutex mutex;
  CondVar changed;
  Progress progress ABSL_GUARDED_BY(mutex);
  std::vector<absl::Status> notes ABSL_GUARDED_BY(mutex);
};

// As Collector::make_consumer().
using MakeConsumer = std::function<std::unique_ptr<Consumer>()>;

// Whether the values of a pass are used, or only counted.
enum class Purpose : uint8_t { kValues, kCount };

// Runs a pass that posts its progress and its notes, and returns the number of
// values. `opened` is as in run_pass().
absl::StatusOr<uint64_t> run_with_mailbox(
    const Plan& plan, const MakeConsumer& make_consumer, Mailbox& mailbox,
    Purpose purpose = Purpose::kValues,
    std::optional<Input> opened = std::nullopt);

}  // namespace docpeek::internal::dataset

#endif  // DOCPEEK_SRC_DATASET_MAILBOX_H_

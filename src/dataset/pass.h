// One pass over a Dataset, on all its threads.

#ifndef DOCPEEK_SRC_DATASET_PASS_H_
#define DOCPEEK_SRC_DATASET_PASS_H_

#include <atomic>
#include <condition_variable>
#include <functional>
#include <memory>
#include <mutex>
#include <vector>

#include "absl/status/status.h"
#include "docpeek/dataset.h"
#include "src/dataset/plan.h"

namespace docpeek::internal::dataset {

// What one thread does with its values.
class Consumer {
 public:
  virtual ~Consumer() = default;

  // The value lasts for the call. The pass puts the record's name in front of
  // an error.
  virtual absl::Status take(const AnyView& value) = 0;
  // Whether hand_on() should be called before the next take().
  virtual bool is_full() const { return false; }
  // Passes on what it has taken. The threads' consumers are called one at a
  // time, in the order of the values, and also after take() has failed.
  virtual absl::Status hand_on() = 0;
};

// Is called for each thread, one at a time.
using MakeConsumer = std::function<std::unique_ptr<Consumer>()>;

// What a pass shares with the thread that waits for it.
struct Watch {
  // Set once nobody wants the rest of the pass.
  std::atomic<bool> is_cancelled = false;
  std::mutex mutex;  // Guards the rest.
  std::condition_variable changed;
  Progress progress;
  std::vector<absl::Status> notes;
};

// Gives each value of the plan to a consumer, and returns the first error.
absl::Status run_pass(const Plan& plan, const MakeConsumer& make_consumer,
                      Watch& watch);

}  // namespace docpeek::internal::dataset

#endif  // DOCPEEK_SRC_DATASET_PASS_H_

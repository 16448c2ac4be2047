// ResultRelay: takes the results that a pipeline gives after the last file to
// the consumers, on one thread or on several.

#ifndef DOCPEEK_SRC_DATASET_RESULT_RELAY_H_
#define DOCPEEK_SRC_DATASET_RESULT_RELAY_H_

#include <cstddef>
#include <cstdint>
#include <deque>
#include <exception>
#include <list>
#include <optional>
#include <string>

#include "absl/base/thread_annotations.h"
#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "docpeek/consumer.h"
#include "src/dataset/findings.h"
#include "src/dataset/plan.h"
#include "src/dataset/worker.h"
#include "src/io/scan/test_schedule.h"
#include "src/platform/mutex.h"
#include "src/platform/thread.h"

namespace docpeek::internal::dataset {

// With one thread, each result goes straight to one consumer. With more, the
// results are copied into parcels, which are to them what batches are to
// records: any thread works on one, and commits in the parcel's turn. The
// caller's thread joins in whenever enough parcels wait. So about 1 MiB is held
// for each thread, and a result that is larger than a parcel is not copied.
class ResultRelay {
 public:
  ResultRelay(const Plan& plan, Collector& collector, Findings& total,
              size_t threads);
  ResultRelay(const ResultRelay&) = delete;
  ResultRelay& operator=(const ResultRelay&) = delete;
  ~ResultRelay();

  // Takes the next result. The error that it returns may be an earlier one's.
  absl::Status add(const AnyView& result);
  // Commits all that has been added, and returns the first error in the order
  // of the results. It throws what a consumer has thrown.
  absl::Status finish();

 private:
  struct Parcel {
    std::string results;  // As save() writes them.
    uint64_t count = 0;
    uint64_t first_number = 1;  // Of its first result among all.
    uint64_t turn = 0;
  };

  Worker& add_worker();
  void start_threads();
  void send();
  absl::Status work_until(size_t parcels_left);
  void run_thread(Worker& worker);
  std::optional<Parcel> take_parcel() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  void work_on(const Parcel& parcel, Worker& worker);
  void work_in_turn(uint64_t turn, Worker& worker,
                    absl::FunctionRef<absl::Status()> take_results);
  bool wait_for(uint64_t turn);

  const Plan& plan_;
  Collector& collector_;
  Findings& total_;
  const size_t threads_;
  const io::TestSchedule schedule_ = io::TestSchedule::of_process();

  // Only the caller's thread uses these. The first worker is its own.
  std::deque<Worker> workers_;
  Parcel open_;
  uint64_t results_ = 0;
  uint64_t turns_given_ = 0;

  Mutex mutex_;
  CondVar changed_;
  std::deque<Parcel> waiting_ ABSL_GUARDED_BY(mutex_);
  uint64_t turn_ ABSL_GUARDED_BY(mutex_) = 0;
  bool has_ended_ ABSL_GUARDED_BY(mutex_) = false;
  absl::Status status_ ABSL_GUARDED_BY(mutex_);
  std::exception_ptr thrown_ ABSL_GUARDED_BY(mutex_);

  std::list<Thread> others_;  // Last, so that they are joined first.
};

}  // namespace docpeek::internal::dataset

#endif  // DOCPEEK_SRC_DATASET_RESULT_RELAY_H_

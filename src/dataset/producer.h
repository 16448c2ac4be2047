// Producer: runs a pass on a thread of its own, for a caller that pulls.

#ifndef DOCPEEK_SRC_DATASET_PRODUCER_H_
#define DOCPEEK_SRC_DATASET_PRODUCER_H_

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <exception>
#include <functional>
#include <memory>
#include <optional>
#include <tuple>
#include <utility>
#include <vector>

#include "absl/base/thread_annotations.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/internal/base/compose_status.h"
#include "docpeek/stop.h"
#include "src/dataset/mailbox.h"
#include "src/platform/mutex.h"
#include "src/platform/process.h"
#include "src/platform/thread.h"

namespace docpeek::internal::dataset {

// Runs a job that makes items, and keeps a few of them waiting. T is a pointer
// or an optional, which is null only for the end.
template <class T>
class Producer {
 public:
  // Waits for room. Returns Stop::kReaderGone if nobody wants the item any
  // more.
  using Put = std::function<absl::Status(T)>;
  using Job = std::function<absl::Status(Mailbox&, const Put&)>;

  Producer(const DatasetOptions& options, Job job)
      : on_wait_(options.on_wait), on_note_(options.on_note) {
    queue_->thread.emplace([&queue = *queue_, job = std::move(job)] {
      absl::Status status;
      std::exception_ptr thrown = exception_of([&] {
        status =
            job(queue, [&queue](T item) { return queue.put(std::move(item)); });
      });
      queue.end(std::move(status), std::move(thrown));
    });
    if (!queue_->thread->is_running()) {
      queue_->end(
          out_of_memory_error(
              "cannot start a thread: too many threads, or out of memory"),
          nullptr);
    }
  }
  Producer(const Producer&) = delete;
  Producer& operator=(const Producer&) = delete;

  ~Producer() {
    if (has_forked()) {
      // Here the job's threads are gone, and may have left anything locked.
      std::ignore = queue_.release();
      return;
    }
    queue_->cancel();
    queue_->thread.reset();
  }

  // Returns the next item, or null after the last. It calls the options'
  // functions, and throws what the job has thrown.
  absl::StatusOr<T> next() {
    if (has_forked()) {
      return absl::FailedPreconditionError(
          "a pass that began before a fork cannot go on after it");
    }
    while (!queue_->is_cancelled) {
      News news = queue_->wait_for_news();
      if (on_note_) std::ranges::for_each(news.notes, on_note_);
      if (on_wait_ && !on_wait_(news.progress)) {
        queue_->cancel();
      } else if (news.outcome) {
        return *std::move(news.outcome);
      }
    }
    return stopped(Stop::kInterrupted);
  }

 private:
  struct News {
    std::vector<absl::Status> notes;
    Progress progress;
    // An item, the end or an error, if the job has come that far.
    std::optional<absl::StatusOr<T>> outcome = std::nullopt;
  };

  // What the two threads share.
  struct Queue : Mailbox {
    absl::Status put(T item) {
      constexpr size_t kMaxQueuedItems = 4;
      const MutexLock lock(mutex);
      while (items.size() >= kMaxQueuedItems && !is_cancelled) {
        changed.wait(mutex);
      }
      if (is_cancelled) return stopped(Stop::kReaderGone);
      items.push_back(std::move(item));
      changed.notify_all();
      return absl::OkStatus();
    }

    // Returns within 50 ms, even if there is no news.
    News wait_for_news() {
      constexpr std::chrono::milliseconds kLongestWait(50);
      const MutexLock lock(mutex);
      if (items.empty() && !ending && notes.empty()) {
        changed.wait_for(mutex, kLongestWait);
      }
      if (thrown && items.empty() && notes.empty()) {
        std::rethrow_exception(thrown);
      }
      News news{std::exchange(notes, {}), progress};
      if (!items.empty()) {
        news.outcome = std::move(items.front());
        items.pop_front();
      } else if (ending && !thrown) {
        news.outcome = ending->ok() ? absl::StatusOr<T>(T()) : *ending;
      }
      changed.notify_all();
      return news;
    }

    void end(absl::Status status, std::exception_ptr exception) {
      const MutexLock lock(mutex);
      ending = std::move(status);
      thrown = std::move(exception);
      changed.notify_all();
    }

    void cancel() {
      const MutexLock lock(mutex);
      is_cancelled = true;
      changed.notify_all();
    }

    std::deque<T> items ABSL_GUARDED_BY(mutex);
    std::optional<absl::Status> ending ABSL_GUARDED_BY(mutex);
    // By the job, in place of its ending.
    std::exception_ptr thrown ABSL_GUARDED_BY(mutex);
    std::optional<Thread> thread;
  };

  bool has_forked() const { return process_id() != process_; }

  std::function<bool(const Progress&)> on_wait_;
  std::function<void(const absl::Status&)> on_note_;
  uint64_t process_ = process_id();
  std::unique_ptr<Queue> queue_ = std::make_unique<Queue>();
};

// Runs a pass that makes no items to its end, and calls the options' functions
// meanwhile. Returns the number of values.
inline absl::StatusOr<uint64_t> wait_for_pass(
    const Plan& plan, const MakeConsumer& make_consumer,
    Purpose purpose = Purpose::kValues) {
  absl::StatusOr<uint64_t> values;
  const auto job = [&](Mailbox& mailbox, const auto& /*put*/) {
    values = run_with_mailbox(plan, make_consumer, mailbox, purpose);
    return values.status();
  };
  const absl::Status status =
      Producer<std::optional<bool>>(plan.options, job).next().status();
  return status.ok() ? values : status;
}

}  // namespace docpeek::internal::dataset

#endif  // DOCPEEK_SRC_DATASET_PRODUCER_H_

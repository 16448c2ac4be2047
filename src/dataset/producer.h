// Producer: runs a pass on a thread of its own, for a caller that pulls.

#ifndef DOCPEEK_SRC_DATASET_PRODUCER_H_
#define DOCPEEK_SRC_DATASET_PRODUCER_H_

#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <deque>
#include <exception>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <tuple>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/internal/base/compose_status.h"
#include "docpeek/stop.h"
#include "src/dataset/pass.h"
#include "src/io/scan/thread.h"

namespace docpeek::internal::dataset {

// Runs a job that makes items, and keeps a few of them waiting. T is a pointer
// or an optional, which is null only for the end.
template <class T>
class Producer {
 public:
  // Waits for room. Returns Stop::kReaderGone if nobody wants the item any
  // more.
  using Put = std::function<absl::Status(T)>;
  using Job = std::function<absl::Status(Watch&, const Put&)>;

  Producer(const DatasetOptions& options, Job job)
      : on_wait_(options.on_wait), on_note_(options.on_note) {
    run_->thread.emplace([&run = *run_, job = std::move(job)] {
      absl::Status status;
      std::exception_ptr thrown = io::exception_of([&] {
        status =
            job(run.watch, [&run](T item) { return run.put(std::move(item)); });
      });
      run.end(std::move(status), std::move(thrown));
    });
    if (!run_->thread->is_running()) {
      run_->end(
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
      std::ignore = run_.release();
      return;
    }
    run_->cancel();
    run_->thread.reset();
  }

  // Returns the next item, or null after the last. It calls the options'
  // functions, and throws what the job has thrown.
  absl::StatusOr<T> next() {
    constexpr std::chrono::milliseconds kLongestWait(50);
    if (has_forked()) {
      return absl::FailedPreconditionError(
          "a pass that began before a fork cannot go on after it");
    }
    Watch& watch = run_->watch;
    while (!watch.is_cancelled) {
      std::unique_lock lock(watch.mutex);
      watch.changed.wait_for(lock, kLongestWait, [&] {
        return !run_->items.empty() || run_->ending || !watch.notes.empty();
      });
      const std::vector<absl::Status> notes = std::exchange(watch.notes, {});
      if (run_->thrown && run_->items.empty() && notes.empty()) {
        std::rethrow_exception(run_->thrown);
      }
      const Progress progress = watch.progress;
      std::optional<absl::StatusOr<T>> outcome = run_->take();
      watch.changed.notify_all();
      lock.unlock();
      if (on_note_) std::ranges::for_each(notes, on_note_);
      if (on_wait_ && !on_wait_(progress)) {
        run_->cancel();
      } else if (outcome) {
        return *std::move(outcome);
      }
    }
    return stopped(Stop::kInterrupted);
  }

 private:
  // What the two threads share. `watch.mutex` guards it.
  struct Run {
    absl::Status put(T item) {
      constexpr size_t kMostWaiting = 4;
      std::unique_lock lock(watch.mutex);
      watch.changed.wait(lock, [this] {
        return items.size() < kMostWaiting || watch.is_cancelled;
      });
      if (watch.is_cancelled) return stopped(Stop::kReaderGone);
      items.push_back(std::move(item));
      watch.changed.notify_all();
      return absl::OkStatus();
    }

    // The caller holds the lock.
    std::optional<absl::StatusOr<T>> take() {
      if (!items.empty()) {
        T item = std::move(items.front());
        items.pop_front();
        return item;
      }
      if (!ending || thrown) return std::nullopt;
      return ending->ok() ? absl::StatusOr<T>(T()) : *ending;
    }

    void end(absl::Status status, std::exception_ptr exception) {
      const std::scoped_lock lock(watch.mutex);
      ending = std::move(status);
      thrown = std::move(exception);
      watch.changed.notify_all();
    }

    void cancel() {
      const std::scoped_lock lock(watch.mutex);
      watch.is_cancelled = true;
      watch.changed.notify_all();
    }

    Watch watch;
    std::deque<T> items;
    std::optional<absl::Status> ending;
    std::exception_ptr thrown;  // By the job, in place of its ending.
    std::optional<io::Thread> thread;
  };

  bool has_forked() const { return getpid() != process_; }

  std::function<bool(const Progress&)> on_wait_;
  std::function<void(const absl::Status&)> on_note_;
  pid_t process_ = getpid();
  std::unique_ptr<Run> run_ = std::make_unique<Run>();
};

// Runs a pass that makes no items to its end, and calls the options' functions
// meanwhile.
inline absl::Status wait_for_pass(const Plan& plan,
                                  const MakeConsumer& make_consumer) {
  return Producer<std::optional<bool>>(plan.options,
                                       [&](Watch& watch, const auto& /*put*/) {
                                         return run_pass(plan, make_consumer,
                                                         watch);
                                       })
      .next()
      .status();
}

}  // namespace docpeek::internal::dataset

#endif  // DOCPEEK_SRC_DATASET_PRODUCER_H_

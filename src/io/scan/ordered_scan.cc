#include "src/io/scan/ordered_scan.h"

#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <list>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "docpeek/stop.h"
#include "src/io/scan/thread.h"

namespace docpeek {

size_t count_cores() {
#ifdef __linux__
  if (cpu_set_t allowed; sched_getaffinity(0, sizeof(allowed), &allowed) == 0) {
    return static_cast<size_t>(CPU_COUNT(&allowed));
  }
#endif
  return static_cast<size_t>(std::max(sysconf(_SC_NPROCESSORS_ONLN), 1L));
}

}  // namespace docpeek

namespace docpeek::internal::io {
namespace {

// Tries for about as long as it takes to sleep and be woken, and returns
// whether `holds` came true. To try longer would take time from the other
// thread where cores are shared.
template <class Condition>
bool spin_until(const Condition& holds) {
  constexpr int kMostTries = 40;
  for (int tries = 0; tries < kMostTries; ++tries) {
    if (holds()) return true;
    sched_yield();
  }
  return false;
}

std::unique_lock<std::mutex> lock_soon(std::mutex& mutex) {
  std::unique_lock lock(mutex, std::defer_lock);
  if (!spin_until([&] { return lock.try_lock(); })) lock.lock();
  return lock;
}

}  // namespace

absl::Status OrderedScan::run(size_t threads) {
  threads = std::min(threads, kMostBytesInFlight / BatchData::kMostBytes * 2);
  {
    std::list<Thread> helpers;
    // The other threads start only after the first batch is read, and only if
    // there may be more: a small file is done before a thread could start.
    work_as(0, [&] {
      if (source_.at_end()) return;
      for (size_t thread = 1; thread < threads; ++thread) {
        helpers.emplace_back([this, thread] { work_as(thread, [] {}); });
      }
    });
  }
  if (thrown_) std::rethrow_exception(thrown_);
  return status_;
}

void OrderedScan::work_as(size_t thread,
                          const std::function<void()>& after_first_read) {
  std::exception_ptr thrown = exception_of([&] {
    Worker worker{thread};
    worker.batch.input_name = name_;
    if (schedule_.batch_size > 0) {
      worker.batch.most_records =
          std::min(schedule_.batch_size, BatchData::kMostRecords);
    }
    bool goes_on = take_batch(worker, after_first_read);
    while (goes_on) goes_on = take_batch(worker, nullptr);
  });
  if (!thrown) return;
  const std::scoped_lock lock(mutex_);
  end_with(std::move(thrown));
}

// Reads a batch, works on it, and passes the turn on. Returns false if there
// was none. An exception waits for its turn as an error does, so the first in
// file order is the one that counts.
bool OrderedScan::take_batch(Worker& worker,
                             const std::function<void()>& after_read) {
  using enum TestSchedule::Point;
  BatchData& batch = worker.batch;
  absl::StatusOr<bool> has_batch = false;
  absl::Status status;
  schedule_.pause(worker.sequence + worker.thread, kBeforeReading);
  std::exception_ptr thrown = exception_of([&] {
    has_batch = read(batch, worker.sequence);
    status = with_prefix(name_, has_batch.status());
    if (!has_batch.value_or(false)) return;
    if (after_read) after_read();
    schedule_.pause(worker.sequence, kBeforeWork);
    if (!batch.notice && !batch.is_void) status = work_on(worker);
    schedule_.pause(worker.sequence, kAfterWork);
  });
  const bool goes_on = !thrown && has_batch.value_or(false);
  const bool is_my_turn = wait(worker.sequence, batch);
  if (is_my_turn && goes_on && batch.notice) report(batch);
  const size_t size = batch.size;
  batch.clear();
  const std::unique_lock lock = lock_soon(mutex_);
  if (is_my_turn) {
    has_failed_in_source_ = has_failed_in_source_ || !has_batch.ok();
    end_with(std::move(thrown));
    end_with(std::move(status));
  }
  bytes_in_flight_ -= size;
  ++turn_;
  changed_.notify_all();
  return goes_on && status_.ok();
}

absl::Status OrderedScan::work_on(Worker& worker) {
  BatchData& batch = worker.batch;
  if (!worker.converter && !batch.texts.empty()) {
    worker.converter.emplace(
        options_.json_as,
        FromJsonOptions{options_.lenient,
                        {options_.json_mode, options_.invalid_utf8}});
  }
  if (worker.converter) {
    absl::Status status = batch.parse_texts(*worker.converter);
    if (!status.ok()) return status;
  }
  // Frees the buffers that this large batch grew.
  if (batch.size > kMostBytesInFlight) worker.converter.reset();
  Batch handle(batch, *this, worker.sequence);
  return work_(handle, worker.thread);
}

absl::StatusOr<bool> OrderedScan::read(BatchData& batch, uint64_t& sequence) {
  {
    const std::unique_lock source_lock = lock_soon(source_mutex_);
    sequence = next_sequence_++;
    batch.block.clear();
    batch.errand.reset();
    if (!is_exhausted_) source_.plan(batch);
  }
  source_.load(batch);
  {
    spin_until([&] { return filled_ == sequence; });
    std::unique_lock lock = lock_soon(mutex_);
    changed_.wait(lock, [&] {
      return (filled_ == sequence && bytes_in_flight_ < kMostBytesInFlight) ||
             !status_.ok();
    });
    if (!status_.ok()) return false;
  }
  absl::StatusOr<bool> has_batch = false;
  {
    const std::unique_lock source_lock = lock_soon(source_mutex_);
    // A source that has thrown is asked for nothing more.
    if (!std::exchange(is_exhausted_, true)) {
      has_batch = options_.should_stop && options_.should_stop()
                      ? stopped(Stop::kInterrupted)
                      : source_.next(batch);
    }
    is_exhausted_ = !has_batch.value_or(false);
  }
  const std::unique_lock lock = lock_soon(mutex_);
  bytes_in_flight_ += batch.size;
  ++filled_;
  changed_.notify_all();
  return has_batch;
}

bool OrderedScan::wait(uint64_t sequence, const BatchData& batch) {
  spin_until([&] { return turn_ == sequence; });
  std::unique_lock lock = lock_soon(mutex_);
  changed_.wait(lock, [&] { return turn_ == sequence || !status_.ok(); });
  if (status_.ok() && batch.watch) end_with(with_prefix(name_, batch.watch()));
  return status_.ok();
}

void OrderedScan::report(BatchData& batch) const {
  Notice& notice = *batch.notice;
  for (const std::string_view place :
       {std::string_view(batch.collection), name_}) {
    if (!place.empty()) notice.message.insert(0, std::string(place) + ": ");
  }
  if (options_.on_notice) options_.on_notice(notice);
}

// Ends the scan with `status`, unless that is OK or the scan has ended. The
// caller holds `mutex_`.
void OrderedScan::end_with(absl::Status status) {
  if (status.ok() || !status_.ok()) return;
  status_ = std::move(status);
  signals_.has_ended = true;
  changed_.notify_all();
}

void OrderedScan::end_with(std::exception_ptr thrown) {
  if (!thrown || !status_.ok()) return;
  thrown_ = std::move(thrown);
  // A status with no message needs no memory, which may have run out.
  end_with(absl::Status(absl::StatusCode::kAborted, ""));
}

}  // namespace docpeek::internal::io

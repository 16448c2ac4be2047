#include "src/io/scan/ordered_scan.h"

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
#include <thread>
#include <utility>

#include "absl/base/macros.h"
#include "docpeek/stop.h"
#include "src/platform/thread.h"

namespace docpeek::internal::io {
namespace {

// Tries for about as long as it takes to sleep and be woken, and returns
// whether `holds` came true. To try longer would take time from the other
// thread where cores are shared.
template <class Condition>
bool spin_until(const Condition& holds) {
  constexpr int kMaxTries = 40;
  for (int tries = 0; tries < kMaxTries; ++tries) {
    if (holds()) return true;
    std::this_thread::yield();
  }
  return false;
}

// A MutexLock that spins for a moment before it sleeps.
class ABSL_SCOPED_LOCKABLE SpinningLock {
 public:
  // Clang cannot follow a lock that is taken in a lambda.
  explicit SpinningLock(Mutex& mutex)
      ABSL_EXCLUSIVE_LOCK_FUNCTION(mutex) ABSL_NO_THREAD_SAFETY_ANALYSIS
      : mutex_(mutex) {
    if (!spin_until([&] { return mutex.try_lock(); })) mutex.lock();
  }
  SpinningLock(const SpinningLock&) = delete;
  SpinningLock& operator=(const SpinningLock&) = delete;
  ~SpinningLock() ABSL_UNLOCK_FUNCTION() { mutex_.unlock(); }

 private:
  Mutex& mutex_;
};

}  // namespace

OrderedScan::Outcome OrderedScan::run(size_t threads) {
  threads = std::min(threads, kMaxThreads);
  {
    std::list<Thread> others;
    // The other threads start only after the first batch is read, and only if
    // there may be more: a small file is done before a thread could start.
    run_thread(0, [&] {
      if (source_.at_end()) return;
      for (size_t thread = 1; thread < threads; ++thread) {
        others.emplace_back([this, thread] { run_thread(thread, [] {}); });
      }
    });
  }
  const MutexLock lock(mutex_);
  if (thrown_) std::rethrow_exception(thrown_);
  return outcome_;
}

void OrderedScan::run_thread(size_t thread,
                             const std::function<void()>& after_first_read) {
  std::exception_ptr thrown = exception_of([&] {
    ThreadState state{
        thread,
        {options_, unwrapping_, schedule_.limit(ExpanderChain::kMaxRows)}};
    state.batch.input_name = name_;
    state.batch.max_records = schedule_.limit(BatchData::kMaxRecords);
    bool goes_on = take_batch(state, after_first_read);
    while (goes_on) goes_on = take_batch(state, nullptr);
  });
  if (!thrown) return;
  const MutexLock lock(mutex_);
  end_with(std::move(thrown));
}

// Reads a batch, works on it, and passes the turn on. Returns false if there
// was none. An exception waits for its turn as an error does, so the first in
// file order is the one that counts.
bool OrderedScan::take_batch(ThreadState& state,
                             const std::function<void()>& after_read) {
  using enum TestSchedule::Point;
  BatchData& batch = state.batch;
  absl::StatusOr<bool> has_batch = false;
  absl::Status status;
  schedule_.pause(state.sequence + state.thread, kBeforeReading);
  std::exception_ptr thrown = exception_of([&] {
    has_batch = read(batch, state.sequence);
    status = with_prefix(name_, has_batch.status());
    if (!has_batch.value_or(false)) return;
    if (after_read) after_read();
    schedule_.pause(state.sequence, kBeforeWork);
    if (!batch.notice && !batch.is_skipped) status = work_on(state);
    schedule_.pause(state.sequence, kAfterWork);
  });
  const bool goes_on = !thrown && has_batch.value_or(false);
  const bool is_my_turn = wait(state.sequence, batch);
  if (is_my_turn && goes_on && batch.notice) report(batch);
  const size_t size = batch.size;
  batch.clear();
  const SpinningLock lock(mutex_);
  if (is_my_turn) {
    outcome_.is_from_source = outcome_.is_from_source || !has_batch.ok();
    end_with(std::move(thrown));
    end_with(std::move(status));
  }
  outcome_.has_rows_left = outcome_.has_rows_left || state.has_rows_left;
  bytes_in_flight_ -= size;
  ++turn_;
  changed_.notify_all();
  return goes_on && !has_ended();
}

// The turn passes only after this returns, so all the calls of `work_` for one
// stored batch share it.
absl::Status OrderedScan::work_on(ThreadState& state) {
  return state.expanders.expand(state.batch, [&](const Rows& rows) {
    ABSL_ASSERT(rows.origins.empty() ||
                rows.origins.size() == rows.views.size());
    state.has_rows_left = rows.has_more;
    Batch batch(state.batch, rows, *this, state.sequence);
    absl::Status status = work_(batch, state.thread);
    return status.ok() && rows.has_more ? check_for_stop() : status;
  });
}

// Between the parts of a batch: returns any reason not to go on to the next.
absl::Status OrderedScan::check_for_stop() {
  if (signals_.has_ended) return stopped(Stop::kScanEnded);
  // The lock keeps calls of `should_stop` apart. Its holder may be waiting for
  // a pipe, which must not hold up rows that have been read.
  if (!source_mutex_.try_lock()) return absl::OkStatus();
  const MutexLock source_lock(source_mutex_, std::adopt_lock);
  return with_prefix(name_, signals_.stop());
}

absl::StatusOr<bool> OrderedScan::read(BatchData& batch, uint64_t& sequence) {
  {
    const SpinningLock source_lock(source_mutex_);
    sequence = next_sequence_++;
    batch.block.clear();
    batch.plan.reset();
    if (!is_exhausted_) source_.plan(batch);
  }
  source_.load(batch);
  {
    spin_until([&] { return filled_ == sequence; });
    const SpinningLock lock(mutex_);
    while (!has_ended() &&
           (filled_ != sequence || bytes_in_flight_ >= kMaxBytesInFlight)) {
      changed_.wait(mutex_);
    }
    if (has_ended()) return false;
  }
  absl::StatusOr<bool> has_batch = false;
  {
    const SpinningLock source_lock(source_mutex_);
    // A source that has thrown is asked for nothing more.
    if (!std::exchange(is_exhausted_, true)) {
      has_batch = options_.should_stop && options_.should_stop()
                      ? stopped(Stop::kInterrupted)
                      : source_.next(batch);
    }
    is_exhausted_ = !has_batch.value_or(false);
  }
  const SpinningLock lock(mutex_);
  bytes_in_flight_ += batch.size;
  ++filled_;
  changed_.notify_all();
  return has_batch;
}

bool OrderedScan::wait(uint64_t sequence, const BatchData& batch) {
  spin_until([&] { return turn_ == sequence; });
  const SpinningLock lock(mutex_);
  ABSL_ASSERT(turn_ <= sequence || has_ended());
  while (turn_ != sequence && !has_ended()) changed_.wait(mutex_);
  if (!has_ended() && batch.watch) end_with(with_prefix(name_, batch.watch()));
  return !has_ended();
}

void OrderedScan::report(BatchData& batch) const {
  ABSL_ASSERT(batch.notice && batch.records.empty());
  Notice& notice = *batch.notice;
  for (const std::string_view place :
       {std::string_view(batch.collection), name_}) {
    if (!place.empty()) notice.message.insert(0, std::string(place) + ": ");
  }
  if (options_.on_notice) options_.on_notice(notice);
}

// Ends the scan with `status`, unless that is OK or the scan has ended.
void OrderedScan::end_with(absl::Status status) {
  if (status.ok() || has_ended()) return;
  outcome_.status = std::move(status);
  signals_.has_ended = true;
  changed_.notify_all();
}

void OrderedScan::end_with(std::exception_ptr thrown) {
  if (!thrown || has_ended()) return;
  thrown_ = std::move(thrown);
  // A status with no message needs no memory, which may have run out.
  end_with(absl::Status(absl::StatusCode::kAborted, ""));
}

}  // namespace docpeek::internal::io

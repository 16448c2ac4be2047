#include "src/io/scan/ordered_scan.h"

#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <list>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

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
  return status_;
}

void OrderedScan::work_as(size_t thread,
                          const std::function<void()>& after_first_batch) {
  BatchData batch;
  batch.input_name = name_;
  std::optional<JsonConverter> converter;
  for (bool is_first = true, go_on = true; go_on; is_first = false) {
    uint64_t sequence = 0;
    const absl::StatusOr<bool> has_batch = read(batch, sequence);
    go_on = has_batch.value_or(false);
    absl::Status status = with_prefix(name_, has_batch.status());
    if (go_on && is_first) after_first_batch();
    if (go_on && !batch.notice && !batch.is_void) {
      if (!converter && !batch.texts.empty()) {
        converter.emplace(
            options_.json_as,
            FromJsonOptions{options_.lenient,
                            {options_.json_mode, options_.invalid_utf8}});
      }
      if (converter) batch.parse_texts(*converter);
      // Frees the buffers that this large batch grew.
      if (batch.size > kMostBytesInFlight) converter.reset();
      Batch handle(batch, *this, sequence);
      status = work_(handle, thread);
    }
    const bool is_my_turn = wait(sequence, batch);
    if (is_my_turn && go_on && batch.notice) report(batch);
    const size_t size = batch.size;
    batch.clear();
    const std::unique_lock lock = lock_soon(mutex_);
    if (is_my_turn) {
      has_failed_in_source_ = has_failed_in_source_ || !has_batch.ok();
      fail(std::move(status));
    }
    bytes_in_flight_ -= size;
    ++turn_;
    changed_.notify_all();
  }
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
    if (!is_exhausted_) {
      has_batch = options_.should_stop && options_.should_stop()
                      ? absl::CancelledError()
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
  if (status_.ok() && batch.watch) fail(with_prefix(name_, batch.watch()));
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

// Stops the scan with `status`, unless that is OK. The caller holds `mutex_`.
void OrderedScan::fail(absl::Status status) {
  if (status.ok()) return;
  status_ = std::move(status);
  signals_.cancelled = true;
  changed_.notify_all();
}

}  // namespace docpeek::internal::io

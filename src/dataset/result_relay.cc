#include "src/dataset/result_relay.h"

#include <cstddef>
#include <cstdint>
#include <exception>
#include <optional>
#include <string_view>
#include <utility>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "docpeek/internal/base/compose_status.h"
#include "docpeek/stop.h"
#include "src/query/mongo/values/saved_value.h"

namespace docpeek::internal::dataset {
namespace {

constexpr size_t kParcelSize = size_t{192} << 10;

absl::Status take_numbered(const AnyView& result, uint64_t number,
                           Worker& worker) {
  const absl::Status status = worker.take_result(result, number);
  return status.ok() ? status
                     : with_prefix(absl::StrCat("result ", number), status);
}

}  // namespace

ResultRelay::ResultRelay(const Plan& plan, Collector& collector,
                         Findings& total, size_t threads)
    : plan_(plan), collector_(collector), total_(total), threads_(threads) {
  add_worker();
}

ResultRelay::~ResultRelay() {
  const MutexLock lock(mutex_);
  has_ended_ = true;
  changed_.notify_all();
}

Worker& ResultRelay::add_worker() {
  return workers_.emplace_back(plan_, collector_.make_consumer(), total_,
                               nullptr);
}

absl::Status ResultRelay::add(const AnyView& result) {
  const uint64_t number = ++results_;
  // Offsets in errors count from the result's start, as they do in a parcel.
  Node node = NodeAccess::node(result);
  node.origin = Origin(node.start(), 0);
  const auto take_here = [&] {
    return take_numbered(NodeAccess::wrap<AnyView>(node), number, workers_[0]);
  };
  if (threads_ == 1) return take_here();
  if (node.open_ended() || node.size() > kParcelSize) [[unlikely]] {
    send();
    if (absl::Status status = work_until(0); !status.ok()) return status;
    work_in_turn(turns_given_++, workers_[0], take_here);
    return work_until(0);
  }
  if (open_.count++ == 0) open_.first_number = number;
  mongo::save(node, open_.results);
  if (open_.results.size() < kParcelSize &&
      open_.count < schedule_.limit(SIZE_MAX)) {
    return absl::OkStatus();
  }
  // A short answer is done before a thread could start.
  if (others_.empty()) start_threads();
  send();
  open_.results.reserve(kParcelSize + kParcelSize / 8);
  return work_until(2 * others_.size());
}

absl::Status ResultRelay::finish() {
  if (threads_ == 1) return workers_[0].commit();
  // Even with no results, a consumer commits.
  if (turns_given_ == 0 && open_.count == 0) return workers_[0].commit();
  send();
  work_until(0).IgnoreError();
  wait_for(turns_given_);
  const MutexLock lock(mutex_);
  if (thrown_) std::rethrow_exception(thrown_);
  return status_;
}

void ResultRelay::start_threads() {
  while (workers_.size() < threads_) {
    others_.emplace_back(
        [this, &worker = add_worker()] { run_thread(worker); });
  }
}

void ResultRelay::send() {
  if (open_.count == 0) return;
  open_.turn = turns_given_++;
  const MutexLock lock(mutex_);
  waiting_.push_back(std::exchange(open_, {}));
  changed_.notify_all();
}

// Works on the caller's thread until no more than `parcels_left` wait.
absl::Status ResultRelay::work_until(size_t parcels_left) {
  while (true) {
    std::optional<Parcel> parcel;
    {
      const MutexLock lock(mutex_);
      if (has_ended_ || waiting_.size() <= parcels_left) return status_;
      parcel = take_parcel();
    }
    if (parcel) work_on(*parcel, workers_[0]);
  }
}

void ResultRelay::run_thread(Worker& worker) {
  while (true) {
    std::optional<Parcel> parcel;
    {
      const MutexLock lock(mutex_);
      while (!has_ended_ && waiting_.empty()) changed_.wait(mutex_);
      parcel = take_parcel();
    }
    if (!parcel) return;
    work_on(*parcel, worker);
  }
}

// Parcels are taken in order, so no thread waits for one that nobody has.
std::optional<ResultRelay::Parcel> ResultRelay::take_parcel() {
  if (has_ended_) return std::nullopt;
  Parcel parcel = std::move(waiting_.front());
  waiting_.pop_front();
  return parcel;
}

void ResultRelay::work_on(const Parcel& parcel, Worker& worker) {
  work_in_turn(parcel.turn, worker, [&] {
    absl::Status status;
    std::string_view rest = parcel.results;
    for (uint64_t i = 0; i < parcel.count && status.ok(); ++i) {
      status =
          take_numbered(NodeAccess::wrap<AnyView>(mongo::restore_next(rest)),
                        parcel.first_number + i, worker);
    }
    return status;
  });
}

// Has the worker take results and commit, and passes the turn on.
void ResultRelay::work_in_turn(uint64_t turn, Worker& worker,
                               absl::FunctionRef<absl::Status()> take_results) {
  absl::Status status;
  std::exception_ptr thrown = exception_of([&] {
    schedule_.pause(turn, io::TestSchedule::Point::kBeforeWork);
    worker.take_turns_by([this, turn] { return wait_for(turn); });
    status = take_results();
    if (absl::Status committed = worker.commit(); !committed.ok()) {
      status = std::move(committed);
    }
  });
  if (!wait_for(turn)) return;
  const MutexLock lock(mutex_);
  // A status with no message needs no memory, which may have run out.
  status_ = thrown ? absl::Status(absl::StatusCode::kAborted, "") : status;
  thrown_ = std::move(thrown);
  has_ended_ = has_ended_ || !status_.ok();
  ++turn_;
  changed_.notify_all();
}

// Returns false if the relay has ended first.
bool ResultRelay::wait_for(uint64_t turn) {
  const MutexLock lock(mutex_);
  while (turn_ != turn && !has_ended_) changed_.wait(mutex_);
  return !has_ended_;
}

}  // namespace docpeek::internal::dataset

// Implements Execution of docpeek/mongo.h.

#include <cstdint>
#include <functional>
#include <memory>
#include <utility>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "docpeek/internal/base/compose_status.h"
#include "docpeek/mongo.h"
#include "src/query/mongo/access.h"
#include "src/query/mongo/run/lane_state.h"

namespace docpeek::mongo {

Execution::Execution(const Pipeline& pipeline, TakeResult take)
    : shared_(std::make_unique<internal::mongo::SharedStages>(
          internal::mongo::Access::stages_of(pipeline),
          internal::mongo::Access::options_of(pipeline), std::move(take))) {}
Execution::~Execution() = default;

absl::Status Execution::start() { return shared_->start(); }

Execution::Lane::Lane(Execution& execution, std::function<bool()> wait_for_turn,
                      TakeResult take_here)
    : state_(std::make_unique<internal::mongo::LaneState>(
          *execution.shared_, std::move(wait_for_turn), std::move(take_here))) {
}
Execution::Lane::Lane(Lane&& other) noexcept = default;
Execution::Lane& Execution::Lane::operator=(Lane&& other) noexcept = default;
Execution::Lane::~Lane() = default;

absl::Status Execution::Lane::add(const AnyView& record) {
  return state_->add(internal::NodeAccess::node(record));
}
absl::Status Execution::Lane::flush() { return state_->flush(); }

absl::Status Execution::finish() { return shared_->finish(); }

absl::Status Execution::name_record(uint64_t number,
                                    const absl::Status& error) {
  return internal::with_prefix(absl::StrCat("record ", number), error);
}

absl::Status Execution::conclude(const absl::Status& status) {
  const bool is_limit_reached =
      stop_of(status) == Stop::kEnough && shared_->is_limit_reached();
  return status.ok() || is_limit_reached ? finish() : status;
}

}  // namespace docpeek::mongo

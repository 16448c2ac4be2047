#include "docpeek/dataset.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <system_error>
#include <tuple>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/validate.h"
#include "src/dataset/chunker.h"
#include "src/dataset/plan.h"
#include "src/dataset/producer.h"

namespace docpeek {

namespace internal::dataset {
namespace {

absl::StatusOr<Opened> open_input(const std::string& path, InputOptions options,
                                  Opened::Hooks hooks) {
  auto shared = std::make_shared<Opened::Hooks>(std::move(hooks));
  options.should_stop = [shared] { return shared->should_stop(); };
  options.on_notice = [shared](const Notice& notice) {
    shared->on_notice(notice);
  };
  absl::StatusOr<Input> input = Input::open(path, options);
  if (!input.ok()) return input.status();
  return Opened{std::move(shared), *std::move(input)};
}

bool is_file_or_folder(const std::string& path) {
  std::error_code ignored;
  const std::filesystem::file_status about =
      std::filesystem::status(path, ignored);
  return path != "-" && (is_regular_file(about) || is_directory(about));
}

class Counter final : public Consumer {
 public:
  explicit Counter(uint64_t& total) : total_(total) {}

  absl::Status take(const AnyView& /*value*/) override {
    ++count_;
    return absl::OkStatus();
  }
  absl::Status hand_on() override {
    total_ += std::exchange(count_, 0);
    return absl::OkStatus();
  }

 private:
  uint64_t& total_;
  uint64_t count_ = 0;
};

// Counts the paths of some values, and merges that into the whole. It keeps
// copies of the values, for when the two cannot be merged.
class SchemaCounter final : public Consumer {
 public:
  explicit SchemaCounter(Schema& whole)
      : copies_([this, &whole](std::unique_ptr<const Chunk> chunk) {
          if (!whole.merge(std::exchange(part_, {}))) {
            for (const AnyView& value : chunk->values()) {
              std::ignore = whole.add(value);
            }
          }
          return absl::OkStatus();
        }) {}

  absl::Status take(const AnyView& value) override {
    const Result<void> added = part_.add(value);
    return added ? copies_.take(value) : status_with_path(value, added.error());
  }
  bool is_full() const override { return copies_.is_full(); }
  absl::Status hand_on() override { return copies_.hand_on(); }

 private:
  Schema part_;
  Chunker copies_;
};

}  // namespace

absl::StatusOr<Opened> Plan::open(Opened::Hooks hooks) const {
  if (only_chance == nullptr) {
    InputOptions how = options.input;
    how.unwrap_array_if_json = how.unwrap_array_if_json || pipeline;
    return open_input(path, std::move(how), std::move(hooks));
  }
  const std::scoped_lock lock(only_chance->mutex);
  std::optional<Opened> opened =
      std::exchange(only_chance->opened, std::nullopt);
  if (!opened) {
    return absl::FailedPreconditionError(
        (path == "-" ? "standard input" : path) +
        " can be read only once, and has been");
  }
  *opened->hooks = std::move(hooks);
  return *std::move(opened);
}

}  // namespace internal::dataset

namespace dataset = internal::dataset;
using dataset::Plan;

absl::StatusOr<Dataset> Dataset::open(std::string path,
                                      DatasetOptions options) {
  constexpr size_t kMostThreads = 32;
  options.threads = std::min(
      options.threads != 0 ? options.threads : count_cores(), kMostThreads);
  options.skip_invalid = options.skip_invalid || options.input.recover;
  auto plan = std::make_shared<Plan>(Plan{std::move(path), std::move(options)});
  const auto should_stop = [wait = plan->options.on_wait] {
    return wait && !wait(Progress());
  };
  absl::StatusOr<dataset::Opened> opened = dataset::open_input(
      plan->path, plan->options.input, {should_stop, nullptr});
  if (!opened.ok()) return opened.status();
  if (!dataset::is_file_or_folder(plan->path)) {
    plan->only_chance = std::make_shared<dataset::OnlyChance>();
    plan->only_chance->opened = *std::move(opened);
  }
  return Dataset(std::move(plan));
}

Dataset Dataset::with_rows_of_tables() const {
  auto plan = std::make_shared<Plan>(*plan_);
  plan->splits_tables = true;
  return Dataset(std::move(plan));
}

Dataset Dataset::with(Filter filter) const {
  auto plan = std::make_shared<Plan>(*plan_);
  plan->filter = std::move(filter);
  return Dataset(std::move(plan));
}

Dataset Dataset::with(mongo::Pipeline pipeline) const {
  auto plan = std::make_shared<Plan>(*plan_);
  plan->pipeline = std::move(pipeline);
  return Dataset(std::move(plan));
}

Dataset Dataset::with(Query query) const {
  auto plan = std::make_shared<Plan>(*plan_);
  plan->query = std::move(query);
  return Dataset(std::move(plan));
}

Dataset Dataset::expecting(std::vector<Path> paths) const {
  auto plan = std::make_shared<Plan>(*plan_);
  plan->expected = std::move(paths);
  return Dataset(std::move(plan));
}

bool Dataset::can_be_read_again() const {
  return plan_->only_chance == nullptr;
}

absl::StatusOr<uint64_t> Dataset::count() const {
  Plan plan = *plan_;
  plan.is_count = true;
  uint64_t total = 0;
  absl::Status status = dataset::wait_for_pass(
      plan, [&] { return std::make_unique<dataset::Counter>(total); });
  if (!status.ok()) return status;
  return total;
}

absl::StatusOr<Schema> Dataset::schema() const {
  Schema whole;
  absl::Status status = dataset::wait_for_pass(
      *plan_, [&] { return std::make_unique<dataset::SchemaCounter>(whole); });
  if (!status.ok()) return status;
  return whole;
}

Dataset::Reader Dataset::read() const {
  const auto job = [plan = plan_](dataset::Watch& watch,
                                  const Reader::Producer::Put& put) {
    return dataset::run_pass(
        *plan, [&] { return std::make_unique<dataset::Chunker>(put); }, watch);
  };
  return Reader(std::make_unique<Reader::Producer>(plan_->options, job));
}

Dataset::Reader::Reader(std::unique_ptr<Producer> producer)
    : producer_(std::move(producer)) {}
Dataset::Reader::Reader(Reader&& other) noexcept = default;
Dataset::Reader& Dataset::Reader::operator=(Reader&& other) noexcept = default;
Dataset::Reader::~Reader() = default;

absl::StatusOr<std::unique_ptr<const Chunk>> Dataset::Reader::next() {
  return producer_->next();
}

}  // namespace docpeek

#include "docpeek/dataset.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/time/clock.h"
#include "src/dataset/chunker.h"
#include "src/dataset/mailbox.h"
#include "src/dataset/pass.h"
#include "src/dataset/plan.h"
#include "src/dataset/producer.h"
#include "src/query/mongo/parse/compiler.h"

namespace docpeek {

namespace internal::dataset {
namespace {

class IdleConsumer final : public Consumer {
 public:
  absl::Status take(const AnyView& /*value*/, const Place& /*place*/) override {
    return absl::OkStatus();
  }
  bool can_drop_record() const override { return true; }
};

}  // namespace
}  // namespace internal::dataset

namespace dataset = internal::dataset;
using dataset::FileOpener;
using dataset::Plan;

absl::StatusOr<Dataset> Dataset::open(std::string path,
                                      DatasetOptions options) {
  return open_all({std::move(path)}, std::move(options));
}

absl::StatusOr<Dataset> Dataset::open_all(std::vector<std::string> paths,
                                          DatasetOptions options) {
  if (paths.empty()) return absl::InvalidArgumentError("no file is given");
  if (paths.size() > 1 && options.input.range) {
    return absl::InvalidArgumentError("a range of bytes needs a single file");
  }
  Dataset all = deferred(std::move(paths), std::move(options));
  const Plan& plan = *all.plan_;
  const auto should_stop = [wait = plan.options.on_wait] {
    return wait && !wait(Progress());
  };
  for (const FileOpener& file : *plan.files) {
    // Whoever writes to a pipe may wait for an earlier one to be read.
    if (file.is_pipe() && plan.files->size() > 1) continue;
    absl::Status status = file.try_open(plan.options.input, should_stop);
    if (!status.ok()) return status;
  }
  return all;
}

Dataset Dataset::deferred(std::vector<std::string> paths,
                          DatasetOptions options) {
  options.threads = std::min(
      options.threads != 0 ? options.threads : count_cores(), kMaxThreads);
  options.skip_invalid = options.skip_invalid || options.input.recover;
  // Every pass must see the same view.
  mongo::Options& views = options.view_options;
  if (!views.now) views.now = DateTime{absl::ToUnixMillis(absl::Now())};
  if (!views.seed) views.seed = internal::mongo::random_seed();
  views.collections = nullptr;
  auto files = std::make_shared<std::vector<FileOpener>>();
  files->reserve(paths.size());
  for (std::string& path : paths) files->emplace_back(std::move(path));
  return Dataset(
      std::make_shared<Plan>(Plan{std::move(files), std::move(options)}));
}

Dataset Dataset::with_rows_of_tables() const {
  return plan_->changed([](Plan& plan) { plan.unwraps_tables = true; });
}

Dataset Dataset::with(Filter filter) const {
  return plan_->changed([&](Plan& plan) {
    plan.filter = std::move(filter);
    plan.mongo_filter.reset();
  });
}

Dataset Dataset::with(mongo::Filter filter) const {
  return plan_->changed([&](Plan& plan) {
    plan.mongo_filter = std::move(filter);
    plan.filter.reset();
  });
}

Dataset Dataset::with(mongo::Pipeline pipeline) const {
  return plan_->changed(
      [&](Plan& plan) { plan.pipeline = std::move(pipeline); });
}

Dataset Dataset::with(Query query) const {
  return plan_->changed([&](Plan& plan) {
    plan.query = std::move(query);
    plan.path.reset();
  });
}

Dataset Dataset::with_path(Path path) const {
  return plan_->changed([&](Plan& plan) {
    plan.path = std::move(path);
    plan.query.reset();
  });
}

Dataset Dataset::with_origin() const {
  return plan_->changed([](Plan& plan) { plan.tells_origins = true; });
}

Dataset Dataset::with_limit(uint64_t count) const {
  return plan_->changed([&](Plan& plan) { plan.limit = count; });
}

Dataset Dataset::with_collection(std::string name, Dataset documents) const {
  return plan_->changed([&](Plan& plan) {
    plan.collections[std::move(name)] = std::move(documents.plan_);
  });
}

Dataset Dataset::expecting(std::vector<Path> paths) const {
  return plan_->changed([&](Plan& plan) { plan.expected = std::move(paths); });
}

bool Dataset::can_be_read_again() const {
  return std::ranges::none_of(*plan_->files, &FileOpener::is_pipe);
}

PassResult Dataset::run(Collector& collector) const {
  return dataset::run_pass(*plan_, collector, plan_->options.input.should_stop);
}

absl::StatusOr<uint64_t> Dataset::count() const {
  return dataset::wait_for_pass(*plan_, make_idle_consumer,
                                dataset::Purpose::kCount);
}

absl::StatusOr<Schema> Dataset::schema() const {
  Schema whole;
  const absl::StatusOr<uint64_t> values = dataset::wait_for_pass(
      *plan_, [&] { return make_schema_consumer(whole); });
  if (!values.ok()) return values.status();
  return whole;
}

Dataset::Reader Dataset::read() const {
  const auto job = [plan = plan_](dataset::Mailbox& mailbox,
                                  const Reader::Producer::Put& put) {
    const auto make_consumer = [&put] {
      return std::make_unique<dataset::ChunkConsumer>(put);
    };
    return dataset::run_with_mailbox(*plan, make_consumer, mailbox).status();
  };
  return Reader(std::make_unique<Reader::Producer>(plan_->options, job));
}

std::unique_ptr<Consumer> make_idle_consumer() {
  return std::make_unique<dataset::IdleConsumer>();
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

#include "src/dataset/view_source.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <memory>
#include <optional>
#include <ranges>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "docpeek/hint.h"
#include "docpeek/internal/base/compose_status.h"
#include "src/dataset/chunker.h"
#include "src/dataset/pass.h"
#include "src/dataset/producer.h"
#include "src/io/input_access.h"
#include "src/io/sources/selection.h"
#include "src/io/sources/source.h"
#include "src/query/mongo/access.h"

namespace docpeek::internal::dataset {
namespace {

using docpeek::mongo::Pipeline;

// Results or a notice. Both go through one queue, which keeps them in order.
struct ViewOutput {
  std::shared_ptr<const Chunk> chunk = nullptr;
  std::optional<Notice> notice = std::nullopt;
};

using ViewProducer = Producer<std::optional<ViewOutput>>;

class ViewCollector final : public Collector {
 public:
  ViewCollector(const ViewProducer::Put& put, io::Signals& signals)
      : put_(put), signals_(signals) {}

  // Progress is told to the outer input in this many steps.
  static constexpr uint64_t kSteps = 10'000;

  std::unique_ptr<Consumer> make_consumer() override {
    return std::make_unique<ChunkConsumer>(
        [this](std::unique_ptr<const Chunk> chunk) {
          return put_(ViewOutput{std::move(chunk)});
        });
  }

  // A view's joins go by its collation too. The pass learns by itself that its
  // reader has gone.
  void on_notice(const Notice& notice) override {
    if (notice.topic != Notice::Topic::kCollation) {
      put_(ViewOutput{.notice = notice}).IgnoreError();
    }
  }

  void on_progress(const Progress& progress) override {
    signals_.bytes_read =
        static_cast<uint64_t>(progress.fraction.value_or(0) * kSteps);
  }

 private:
  const ViewProducer::Put& put_;
  io::Signals& signals_;
};

class ViewSource final : public io::Source {
 public:
  // `plan` has the view's pipeline, and `input` the collection under it.
  ViewSource(Plan plan, Input input, const io::ViewDefinition& view,
             io::Signals& signals)
      : plan_(std::move(plan)),
        name_(view.name),
        collation_(io::collation_notice(view.name, view.metadata)),
        signals_(signals) {
    // The inner scan may change its own catalog at any time.
    for (const std::string& name : input.collections()) {
      if (!catalog_.find(name)) catalog_.add(name);
    }
    if (input.progress()) signals.bytes_in_all = ViewCollector::kSteps;
    if (collation_ && plan_.pipeline && plan_.pipeline->compares_text()) {
      // So it bears on any question.
      collation_->topic = Notice::Topic::kMetadata;
    }
    input_ = std::move(input);
  }

  std::string_view format_name() const override { return "bson"; }
  const io::Catalog* catalog() const override { return &catalog_; }
  const io::Selection* selection() const override { return &selection_; }

  absl::StatusOr<bool> next(io::BatchData& batch) override {
    if (collation_) {
      batch.notice = std::exchange(collation_, std::nullopt);
      return true;
    }
    if (has_ended_) return false;
    if (!producer_) start();
    absl::StatusOr<std::optional<ViewOutput>> output = producer_->next();
    if (!output.ok()) return with_prefix("the view " + name_, output.status());
    if (*output && (*output)->notice) {
      batch.notice = std::move((*output)->notice);
      return true;
    }
    batch.collection = name_;
    has_ended_ = batch.ends_collection = !*output;
    if (has_ended_) return true;
    const std::shared_ptr<const Chunk> chunk = std::move((*output)->chunk);
    batch.records.assign(chunk->values().begin(), chunk->values().end());
    batch.first_number = records_ + 1;
    batch.size = chunk->size();
    batch.keep_alive = chunk;
    records_ += batch.records.size();
    return true;
  }

 private:
  void start() {
    const auto goes_on = [this](const Progress& /*progress*/) {
      return signals_.stop().ok();
    };
    producer_.emplace(DatasetOptions{.on_wait = goes_on},
                      std::bind_front(&ViewSource::run, this));
  }

  // It runs on the producer's thread.
  absl::Status run(Mailbox& mailbox, const ViewProducer::Put& put) {
    ViewCollector collector(put, signals_);
    const PassResult result = run_pass(
        plan_, collector, [&mailbox] { return mailbox.is_cancelled.load(); },
        std::move(input_));
    // No option reaches into a view's joins, so their hints would mislead.
    const auto without_hints = [](const absl::Status& status) {
      return reword(status, [](const Hint& hint) {
        return hint.option == OptionId::kOtherCollections
                   ? ""
                   : default_wording(hint);
      });
    };
    const auto is_about_join = [](const absl::Status& status) {
      return std::ranges::count(hints_of(status), OptionId::kOtherCollections,
                                &Hint::option) > 0;
    };
    if (is_about_join(result.status)) {
      return {result.status.code(), without_hints(result.status)};
    }
    if (!result.status.ok()) return result.status;
    const std::string prefix = "the view " + name_ + ": ";
    if (result.bad_records > 0) {
      collector.on_notice(
          {prefix + describe_skipped(result.bad_records), /*is_damage=*/true});
    }
    for (const absl::Status& note : result.notes) {
      if (is_about_join(note)) {
        collector.on_notice({prefix + without_hints(note)});
      }
    }
    return absl::OkStatus();
  }

  Plan plan_;
  std::string name_;
  std::optional<Notice> collation_;  // Until it has been given.
  io::Signals& signals_;
  io::Catalog catalog_;
  io::Selection selection_;
  std::optional<Input> input_;
  uint64_t records_ = 0;
  bool has_ended_ = false;
  std::optional<ViewProducer>
      producer_;  // Last, so that its thread ends first.
};

// Returns the stages of all the views, from the collection up.
absl::StatusOr<Pipeline> compile_views(
    std::span<const io::ViewDefinition> views,
    const docpeek::mongo::Options& options) {
  mongo::StagePlans stages;
  size_t count = 0;
  for (const io::ViewDefinition& view : std::views::reverse(views)) {
    const std::string name = "the view " + view.name;
    const AnyView stated = view.metadata.options()["pipeline"];
    if (stated.error().is_absent()) continue;
    if (!stated.ok()) return with_prefix(name, argument_error(stated.error()));
    const absl::StatusOr<Pipeline> own = Pipeline::parse(stated, options);
    if (!own.ok()) return with_prefix(name, own.status());
    count += stated.size().value_or(0);
    if (count > docpeek::mongo::kMaxStages) {
      return absl::InvalidArgumentError(
          absl::StrCat(name, " has more than ", docpeek::mongo::kMaxStages,
                       " stages, with those of the views under it"));
    }
    std::ranges::copy(mongo::Access::stages_of(*own),
                      std::back_inserter(stages));
  }
  return mongo::Access::make_pipeline(std::move(stages), options);
}

// Adds the views to those that are being run already.
absl::Status enter_views(std::span<const io::ViewDefinition> views,
                         ViewScope& scope) {
  for (const io::ViewDefinition& view : views) {
    absl::Status status = io::enter_view(view.name, scope.names);
    if (!status.ok()) return status;
  }
  if (!scope.joins) scope.joins = std::make_shared<std::atomic<int>>(0);
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<Input> with_view(const Plan& plan, const FileOpener& file,
                                Input input) {
  const io::Selection* const selection =
      io::InputAccess::source_of(input).selection();
  if (selection == nullptr || selection->views().empty()) return input;
  const std::vector<io::ViewDefinition> views = selection->views();

  Plan inner{.files = std::make_shared<std::vector<FileOpener>>(1, file),
             .options = plan.options,
             .view = plan.view};
  absl::Status status = enter_views(views, inner.view);
  absl::StatusOr<Pipeline> pipeline =
      compile_views(views, plan.options.view_options);
  status.Update(pipeline.status());
  if (!status.ok()) return with_prefix(io::InputAccess::name_of(input), status);
  inner.pipeline = *std::move(pipeline);
  return io::InputAccess::replace_source(
      std::move(input), [&](Input under, io::Signals& signals) {
        return std::make_unique<ViewSource>(std::move(inner), std::move(under),
                                            views[0], signals);
      });
}

}  // namespace docpeek::internal::dataset

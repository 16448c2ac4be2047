// Infers a table and streams its batches: in two passes on all threads, or in
// one that holds a sample back.

#include "src/arrow/stream.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "docpeek/arrow.h"
#include "docpeek/internal/base/compose_status.h"
#include "src/arrow/column_data.h"
#include "src/arrow/inference.h"
#include "src/arrow/row_builder.h"
#include "src/arrow/types.h"
#include "src/dataset/preview.h"
#include "src/dataset/producer.h"

namespace docpeek {

namespace internal::arrow {
namespace {

using dataset::Plan;
using docpeek::arrow::Options;
using docpeek::arrow::Table;

// Passes on to the whole the few values that are new to this thread. So the
// whole meets each first value in the order of the file.
class Inferrer final : public Consumer {
 public:
  Inferrer(const Options& options, Inference& whole)
      : fields_(options.fields), part_(fields_), whole_(whole) {}

  absl::Status take(const AnyView& value, const Place& /*place*/) override {
    const bool is_first = part_.is_empty();
    const uint64_t before = part_.changes();
    const bool is_sound = part_.add(value).ok();
    if (is_sound && !is_first && part_.changes() == before) {
      return absl::OkStatus();
    }
    // The whole may know that the trouble lies inside a column of JSON.
    if (!is_sound) part_ = Inference(fields_);
    return wait_for_turn() ? whole_.add(value) : stopped(Stop::kScanEnded);
  }

 private:
  const std::vector<Path>& fields_;
  Inference part_;
  Inference& whole_;
};

// Joins the rows of the threads into batches.
class Batcher {
 public:
  // `options.table` is set.
  explicit Batcher(const Options& options)
      : schema_(as_struct(*options.table)),
        batch_size_(std::min(options.batch_size, kLargestBatch)),
        refuses_sparse_(options.refuse_sparse),
        rows_(schema_) {}

  // Takes the builder's rows, and returns a batch if that has filled one.
  Rows add(RowBuilder& builder) {
    size_ += builder.size();
    cell_bytes_ += builder.size() - builder.text_size();
    values_ += builder.values();
    builder.move_rows_to(rows_);
    return size_ >= batch_size_ ? rest() : std::nullopt;
  }

  Rows rest() {
    if (rows_.size() == 0) return std::nullopt;
    size_ = 0;
    return std::exchange(rows_, ColumnData(schema_));
  }

  // Fails if the rows so far are too sparse for Options::refuse_sparse.
  absl::Status check_density() const {
    constexpr uint64_t kAlwaysAllowed = uint64_t{256} << 20;
    constexpr uint64_t kBytesForAValue = 1000;
    if (!refuses_sparse_ ||
        cell_bytes_ <= std::max(kAlwaysAllowed, kBytesForAValue * values_)) {
      return absl::OkStatus();
    }
    return absl::ResourceExhaustedError(
        "the table has so many gaps that it would take over 1,000 bytes for "
        "each value; name the fields that you want, or read it in batches");
  }

  // How much a builder should hold at most.
  size_t part_size() const { return std::min(batch_size_, size_t{1} << 20); }

 private:
  static constexpr size_t kLargestBatch = size_t{512} << 20;

  docpeek::arrow::Column schema_;
  size_t batch_size_;
  bool refuses_sparse_;
  ColumnData rows_;
  size_t size_ = 0;
  // Of all the batches so far.
  uint64_t cell_bytes_ = 0;
  uint64_t values_ = 0;
};

class Filler final : public Consumer {
 public:
  using Put = dataset::Producer<Rows>::Put;

  Filler(const Options& options, InvalidUtf8 invalid_utf8, Batcher& batcher,
         const Put& put)
      : builder_(*options.table, options.fields, invalid_utf8),
        batcher_(batcher),
        put_(put) {}

  absl::Status take(const AnyView& value, const Place& /*place*/) override {
    absl::Status status = builder_.add(value);
    const bool is_full = builder_.size() >= batcher_.part_size();
    return status.ok() && is_full ? commit_early() : status;
  }
  absl::Status commit() override {
    Rows batch = batcher_.add(builder_);
    absl::Status status = batch ? put_(std::move(batch)) : absl::OkStatus();
    return status.ok() ? batcher_.check_density() : status;
  }

 private:
  RowBuilder builder_;
  Batcher& batcher_;
  const Put& put_;
};

// Makes the batches in a pass of their own. `options.table` is set.
Batches from_a_pass(const Dataset& values, const Options& options) {
  const auto job = [values, options](dataset::Mailbox& mailbox,
                                     const Filler::Put& put) {
    const Plan& plan = Plan::of(values);
    Batcher batcher(options);
    absl::Status status =
        run_with_mailbox(
            plan,
            [&] {
              return std::make_unique<Filler>(
                  options, plan.options.input.invalid_utf8, batcher, put);
            },
            mailbox)
            .status();
    if (Rows rest = batcher.rest()) status.Update(put(std::move(rest)));
    return status;
  };
  // Consumers often open a stream for its schema alone, so the pass begins
  // late.
  return [values, job,
          producer = std::shared_ptr<dataset::Producer<Rows>>()]() mutable {
    if (!producer) {
      producer = std::make_shared<dataset::Producer<Rows>>(
          Plan::of(values).options, job);
    }
    return producer->next();
  };
}

// One pass that infers from its first values, and then makes all the batches on
// the reader's thread.
class SampledPass {
 public:
  SampledPass(const Dataset& values, Options options)
      : values_(values),
        options_(std::move(options)),
        reader_(values.read()),
        inference_(options_.fields) {}

  // Infers from up to `count` values, or fewer if they would take much memory.
  absl::StatusOr<Table> infer(uint64_t count) {
    constexpr size_t kLargestSample = size_t{64} << 20;
    for (size_t size = 0; sampled_ < count && size < kLargestSample;
         size += held_.back()->size()) {
      if (!pull()) break;
      infer_from(*held_.back(), count);
    }
    if (pulled_ == sampled_) pull();
    if (!status_.ok()) return status_;
    options_.table = inference_.table();
    builder_.emplace(*options_.table, options_.fields,
                     Plan::of(values_).options.input.invalid_utf8);
    batcher_.emplace(options_);
    return *options_.table;
  }

  // After infer(UINT64_MAX): infers from all the other values too, and keeps
  // none. No batches can be made then.
  absl::StatusOr<Table> infer_from_the_rest() {
    do {
      infer_from(*held_.back(), UINT64_MAX);
      held_.clear();
    } while (pull());
    if (!status_.ok()) return status_;
    return inference_.table();
  }

  const Inference& inference() const { return inference_; }
  uint64_t sampled() const { return sampled_; }
  bool has_seen_all() const { return pulled_ == sampled_; }

  absl::StatusOr<Rows> next() {
    while (!held_.empty() || pull()) {
      if (absl::Status status = batcher_->check_density(); !status.ok()) {
        return status;
      }
      if (Rows batch = take_some()) return batch;
    }
    Rows rest = batcher_->rest();
    if (rest || status_.ok()) return rest;
    return status_;
  }

 private:
  bool pull() {
    if (!status_.ok()) return false;
    absl::StatusOr<std::unique_ptr<const Chunk>> chunk = reader_.next();
    status_ = chunk.status();
    if (!chunk.ok() || *chunk == nullptr) return false;
    pulled_ += (*chunk)->values().size();
    held_.push_back(*std::move(chunk));
    return true;
  }

  void infer_from(const Chunk& chunk, uint64_t count) {
    for (const AnyView& value : chunk.values()) {
      if (sampled_ == count || !status_.ok()) break;
      ++sampled_;
      status_ = inference_.add(value);
    }
    if (!status_.ok()) {
      status_ = with_prefix(absl::StrCat("record ", sampled_), status_);
    }
  }

  // Makes rows of values of the first chunk, and returns a batch if one is
  // full.
  Rows take_some() {
    const std::span<const AnyView> values = held_.front()->values();
    while (position_ < values.size() &&
           builder_->size() < std::max<size_t>(batcher_->part_size(), 1)) {
      const absl::Status status = builder_->add(values[position_++]);
      ++built_;
      if (status.ok()) continue;
      status_ = with_prefix(absl::StrCat("record ", built_), status);
      if (absl::IsInvalidArgument(status)) {
        status_ = with_suffix(
            status_, absl::StrCat("; the columns were inferred from the first ",
                                  sampled_, " records"));
      }
      held_.clear();
      return batcher_->add(*builder_);
    }
    if (position_ == values.size()) {
      held_.pop_front();
      position_ = 0;
    }
    return batcher_->add(*builder_);
  }

  Dataset values_;
  Options options_;
  Dataset::Reader reader_;
  Inference inference_;
  absl::Status status_;
  std::deque<std::unique_ptr<const Chunk>> held_;
  size_t position_ = 0;  // In the first of `held_`.
  uint64_t pulled_ = 0;
  uint64_t sampled_ = 0;
  uint64_t built_ = 0;
  std::optional<RowBuilder> builder_;
  std::optional<Batcher> batcher_;
};

absl::Status check_options(const Options& options) {
  if (options.sample == 0U) {
    return absl::InvalidArgumentError("a sample must have at least one record");
  }
  if (!options.table) return absl::OkStatus();
  if (!options.fields.empty() &&
      options.fields.size() != options.table->columns.size()) {
    return absl::InvalidArgumentError(
        "the table must have one column for each field");
  }
  return check_table(*options.table);
}

// Returns the dataset's rows, with a note for each column that is asked for and
// that no record has.
Dataset rows_of(const Dataset& given, const Options& options) {
  std::vector<Path> expected = options.fields;
  if (expected.empty() && options.table && !options.table->is_closed &&
      !options.table->holds_whole_values) {
    for (const auto& column : options.table->columns) {
      expected.push_back(Path({Path::Step::member(column.name)}));
    }
  }
  return Plan::of(as_rows(given).expecting(std::move(expected)))
      .with_agreeing_passes();
}

// Returns the columns that an empty answer would have had: those of a preview,
// and any others that the pipeline names.
absl::StatusOr<Table> implied_table(const Dataset& values,
                                    const Options& options) {
  const Plan& plan = Plan::of(values);
  Table table = Inference(options.fields).table();
  if (values.can_be_read_again()) {
    // Records that a filter has kept away may well fail in a later stage.
    absl::StatusOr<Table> previewed =
        SampledPass(preview_of(plan), options)
            .infer(docpeek::arrow::kDefaultSample);
    if (absl::IsCancelled(previewed.status())) return previewed;
    if (previewed.ok()) table = *std::move(previewed);
  }
  if (!plan.pipeline || !options.fields.empty() || plan.selects() ||
      plan.tells_origins || table.holds_whole_values) {
    return table;
  }
  KeyIndex known;
  for (const auto& column : table.columns) known.add(column.name);
  // A projection keeps _id without being asked, but only if the records have
  // one.
  if (known.size() > 0) known.add("_id");
  for (std::string& key :
       plan.pipeline->result_keys().value_or(std::vector<std::string>())) {
    if (!known.contains(key)) table.columns.push_back({std::move(key)});
  }
  return table;
}

// Returns the stream of an inferred table, and gives the notes about its
// columns. With no `batches`, a second pass makes them.
absl::StatusOr<Stream> inferred_stream(const Dataset& values, Options options,
                                       const Inference& inference,
                                       Batches batches = nullptr) {
  if (inference.is_empty()) {
    absl::StatusOr<Table> table = implied_table(values, options);
    if (!table.ok()) return table.status();
    return Stream{*std::move(table), [] { return Rows(); }};
  }
  const Plan& plan = Plan::of(values);
  for (const std::string& note : inference.notes()) {
    if (plan.options.on_note) plan.options.on_note(absl::UnknownError(note));
  }
  options.table = inference.table();
  if (!batches) batches = from_a_pass(plan.without_notes(), options);
  return Stream{*std::move(options.table), std::move(batches)};
}

absl::StatusOr<Stream> with_a_sample(const Dataset& values,
                                     const Options& options) {
  const auto pass = std::make_shared<SampledPass>(values, options);
  absl::StatusOr<Table> table =
      pass->infer(options.sample.value_or(docpeek::arrow::kDefaultSample));
  if (!table.ok()) return table.status();
  const auto& on_note = Plan::of(values).options.on_note;
  if (!pass->has_seen_all() && !options.sample && on_note) {
    on_note(absl::UnknownError(
        absl::StrCat("the input can be read only once, so its columns are "
                     "inferred from the first ",
                     pass->sampled(), " records")));
  }
  return inferred_stream(values, options, pass->inference(),
                         [pass] { return pass->next(); });
}

// The results of a $group or a $sort cost a whole pass, and are often few
// enough to hold.
absl::StatusOr<Stream> in_one_pass_if_few(const Dataset& values,
                                          const Options& options) {
  const auto pass = std::make_shared<SampledPass>(values, options);
  absl::StatusOr<Table> table = pass->infer(UINT64_MAX);
  if (!table.ok()) return table.status();
  if (pass->has_seen_all()) {
    return inferred_stream(values, options, pass->inference(),
                           [pass] { return pass->next(); });
  }
  table = pass->infer_from_the_rest();
  if (!table.ok()) return table.status();
  return inferred_stream(values, options, pass->inference());
}

}  // namespace

absl::StatusOr<Stream> open_stream(const Dataset& given,
                                   const Options& options) {
  if (absl::Status status = check_options(options); !status.ok()) return status;
  const Dataset values = rows_of(given, options);
  const Plan& plan = Plan::of(values);
  if (options.table) {
    return Stream{*options.table, from_a_pass(values, options)};
  }
  if (options.sample || !values.can_be_read_again()) {
    return with_a_sample(values, options);
  }
  if (plan.pipeline && plan.pipeline->is_blocking()) {
    return in_one_pass_if_few(values, options);
  }
  Inference whole(options.fields);
  absl::Status status = wait_for_pass(plan, [&] {
                          return std::make_unique<Inferrer>(options, whole);
                        }).status();
  if (!status.ok()) return status;
  return inferred_stream(values, options, whole);
}

Dataset as_rows(const Dataset& dataset) {
  return Plan::of(dataset).selects() ? dataset : dataset.with_rows_of_tables();
}

}  // namespace internal::arrow

namespace arrow {

absl::StatusOr<Table> infer(const Dataset& dataset, const Options& options) {
  absl::StatusOr<internal::arrow::Stream> stream =
      internal::arrow::open_stream(dataset, options);
  if (!stream.ok()) return stream.status();
  return std::move(stream->table);
}

}  // namespace arrow

}  // namespace docpeek

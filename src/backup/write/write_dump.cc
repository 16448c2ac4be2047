// Implements write_dump() of docpeek/write_dump.h. One pass copies all the
// collections that stay as they are, and each of the others has a pass of its
// own.

#include "docpeek/write_dump.h"

#include <algorithm>
#include <cstddef>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/internal/base/compose_status.h"
#include "docpeek/records.h"
#include "docpeek/transcode.h"
#include "src/backup/write/bucket_builder.h"
#include "src/backup/write/dump_contents.h"
#include "src/dataset/pass.h"
#include "src/io/input_access.h"
#include "src/io/sources/collections.h"
#include "src/io/sources/restore_rules.h"

namespace docpeek {
namespace internal::backup {
namespace {

constexpr Cause kTooLargeToRestore{
    ErrorCode::kTooLarge, "a server takes no document of more than 16 MiB"};

// Where the documents of a pass go. Its functions are called one at a time.
class DocumentSink {
 public:
  virtual ~DocumentSink() = default;
  // May be called at any time. `stored` is a Batch::collection().
  virtual bool wants(std::string_view stored) const = 0;
  virtual absl::Status write(const std::string& stored,
                             std::string_view documents, bool is_last) = 0;
};

class DocumentConsumer final : public Consumer {
 public:
  DocumentConsumer(DocumentSink& sink, InvalidUtf8 invalid_utf8)
      : sink_(sink),
        transcoder_(Format::kBson, bytes_, {.invalid_utf8 = invalid_utf8}) {}

  void begin_batch(const InputFile& /*file*/, const Batch& batch) override {
    stored_ = batch.collection();
    is_wanted_ = sink_.wants(stored_);
    is_last_ = batch.ends_collection();
  }

  absl::Status take(const AnyView& document, const Place& /*place*/) override {
    constexpr size_t kWriteSize = size_t{1} << 20;
    if (!is_wanted_) return absl::OkStatus();
    const size_t start = bytes_.size();
    if (const Result<void> written = transcoder_.write(document); !written) {
      return reject(written.error());
    }
    if (bytes_.size() - start > io::kLongestRestored) {
      bytes_.resize(start);
      return reject(kTooLargeToRestore.at(document.offset()));
    }
    return bytes_.size() < kWriteSize ? absl::OkStatus() : commit_early();
  }

  absl::Status commit() override {
    absl::Status status =
        sink_.write(stored_, bytes_, std::exchange(is_last_, false));
    bytes_.clear();
    return status;
  }

 private:
  DocumentSink& sink_;
  std::string bytes_;
  Transcoder transcoder_;
  std::string stored_;
  bool is_wanted_ = true;
  bool is_last_ = false;
};

// Takes the collections that are copied, of those whose names begin in one way.
class CopySink final : public DocumentSink {
 public:
  CopySink(DumpContents& contents, std::string_view prefix,
           const std::set<std::string>& listed, DumpTarget& target)
      : contents_(contents), listed_(listed), target_(target) {
    for (const auto& [name, planned] : contents.collections) {
      if (planned.is_copied && planned.has_documents && !planned.has_ended &&
          name.starts_with(prefix)) {
        wanted_.insert(name);
      }
    }
  }

  bool wants(std::string_view stored) const override {
    return wanted_.contains(shown_name(std::string(stored)));
  }

  absl::Status write(const std::string& stored, std::string_view documents,
                     bool is_last) override {
    const std::string name = shown_name(stored);
    if (!listed_.contains(name)) {
      return absl::DataLossError(
          stored + " has documents, but is not in the dump's header");
    }
    const auto planned = contents_.collections.find(name);
    if (planned == contents_.collections.end()) return absl::OkStatus();
    // Only its blocks tell under which name an archive has a time series.
    planned->second.stored = stored;
    if (!wanted_.contains(name)) return absl::OkStatus();
    absl::Status status =
        documents.empty() ? absl::OkStatus() : target_.write(stored, documents);
    if (!status.ok() || !is_last) return status;
    planned->second.has_ended = true;
    return target_.end(stored, planned->second.entry.kind);
  }

 private:
  std::string shown_name(const std::string& stored) const {
    return listed_.contains(stored) ? stored : io::series_name(stored);
  }

  DumpContents& contents_;
  const std::set<std::string>& listed_;  // All of the source's collections.
  std::set<std::string> wanted_;
  DumpTarget& target_;
};

// Takes all the values of a pass as one collection.
class CollectionSink final : public DocumentSink {
 public:
  CollectionSink(const PlannedCollection& planned, DumpTarget& target)
      : stored_(planned.stored), target_(target) {
    if (planned.entry.kind == io::Catalog::Kind::kTimeSeries) {
      buckets_.emplace(planned.metadata);
    }
  }

  bool wants(std::string_view /*stored*/) const override { return true; }

  absl::Status write(const std::string& /*stored*/, std::string_view documents,
                     bool /*is_last*/) override {
    if (!buckets_) {
      return documents.empty() ? absl::OkStatus()
                               : target_.write(stored_, documents);
    }
    std::string full;
    for (const BsonView measurement : Records<Bson>(documents)) {
      if (absl::Status status = buckets_->add(measurement, full);
          !status.ok()) {
        return with_prefix(io::series_name(stored_), status);
      }
    }
    return full.empty() ? absl::OkStatus() : target_.write(stored_, full);
  }

  absl::Status finish() {
    std::string last;
    const absl::Status status =
        buckets_ ? buckets_->flush(last) : absl::OkStatus();
    return status.ok() && !last.empty() ? target_.write(stored_, last) : status;
  }

 private:
  const std::string& stored_;
  DumpTarget& target_;
  std::optional<BucketBuilder> buckets_;
};

class DumpWriter final : public Collector {
 public:
  DumpWriter(dataset::Plan plan, const WriteDumpOptions& options)
      : plan_(std::move(plan)), options_(options) {}

  absl::Status run(std::string_view path) {
    InputOptions& input_options = plan_.options.input;
    if (input_options.collection.empty()) input_options.collection = "*";
    input_options.collection_if_dump = input_options.verify_checksums =
        plan_.omits_notices_of_metadata = true;
    absl::StatusOr<Input> input = plan_.files->front().open(
        as_stored("").options.input, {input_options.should_stop});
    if (!input.ok()) return input.status();
    const std::string name = io::InputAccess::name_of(*input);
    const io::Source& source = io::InputAccess::source_of(*input);
    const bool is_dump = source.catalog() != nullptr;
    if (is_dump && plan_.files->size() > 1) {
      return absl::FailedPreconditionError(
          "a dump is written from one dump only");
    }
    absl::StatusOr<DumpContents> contents =
        plan_contents(plan_, source, options_.rules);
    if (!contents.ok()) return with_prefix(name, contents.status());
    contents_ = *std::move(contents);
    if (const absl::Status& fault = contents_.header.fault; !fault.ok()) {
      add_note(with_suffix(with_prefix(name, fault),
                           "; so the new dump lacks the server's version"));
    }
    for (std::string& each : input->collections()) {
      listed_.insert(std::move(each));
    }

    std::vector<DumpEntry> entries;
    entries.reserve(contents_.collections.size());
    for (const auto& each : contents_.collections) {
      entries.push_back(each.second.entry);
    }
    TargetOr target =
        (options_.as_directory ? directory_target : archive_target)(
            path, options_.compression, contents_.header, entries);
    if (!target.ok()) return target.status();
    target_ = *std::move(target);
    std::optional<Input> opened = *std::move(input);
    absl::Status status =
        is_dump ? copy_collections(std::exchange(opened, std::nullopt))
                : absl::OkStatus();
    has_copied_ = true;
    for (const auto& each : contents_.collections) {
      if (status.ok() && !each.second.has_ended) {
        status =
            finish(each.second, is_dump, std::exchange(opened, std::nullopt));
      }
    }
    return status.ok() ? target_->commit() : status;
  }

  std::unique_ptr<Consumer> make_consumer() override {
    return std::make_unique<DocumentConsumer>(*sink_,
                                              plan_.options.input.invalid_utf8);
  }
  ConsumerTraits traits() const override { return {.ignores_records = true}; }

  void on_notice(const Notice& notice) override {
    // An oplog that is written along is not lost, and the first pass tells of
    // all.
    const bool is_moot = notice.topic == Notice::Topic::kOplog &&
                         (!contents_.leaves_oplog_out || has_copied_);
    if (!is_moot) add_note(dataset::note_of(notice));
  }

 private:
  // Several passes may have the same to say.
  void add_note(const absl::Status& note) {
    constexpr size_t kMaxRemembered = 1000;
    if (!plan_.options.on_note || notes_.contains(note.message())) return;
    if (notes_.size() < kMaxRemembered) notes_.emplace(note.message());
    plan_.options.on_note(note);
  }

  dataset::Plan as_stored(const std::string& collection) const {
    dataset::Plan plan = plan_;
    plan.options.input.as_stored = true;
    if (!collection.empty()) plan.options.input.collection = collection;
    return plan;
  }

  absl::Status run_pass(const dataset::Plan& plan, DocumentSink& sink,
                        std::optional<Input> opened) {
    sink_ = &sink;
    const PassResult result = dataset::run_pass(
        plan, *this, plan.options.input.should_stop, std::move(opened));
    sink_ = nullptr;
    if (!result.status.ok()) return result.status;
    const std::string& name = plan.options.input.collection;
    if (result.bad_records > 0) {
      add_note(with_prefix(name, absl::DataLossError(dataset::describe_skipped(
                                     result.bad_records))));
    }
    for (const absl::Status& note : result.notes) {
      add_note(with_prefix(name, note));
    }
    return absl::OkStatus();
  }

  absl::Status copy_collections(std::optional<Input> opened) {
    // mongorestore wants the users and their version at the start of an
    // archive.
    if (!options_.as_directory && !plan_.files->front().is_pipe() &&
        contents_.collections.contains("admin.system.users")) {
      CopySink first(contents_, "admin.", listed_, *target_);
      if (absl::Status status =
              run_pass(as_stored("admin.*"), first, std::nullopt);
          !status.ok()) {
        return status;
      }
    }
    CopySink rest(contents_, "", listed_, *target_);
    return run_pass(as_stored(""), rest, std::move(opened));
  }

  // Writes what is left of a collection after the pass that copies.
  absl::Status finish(const PlannedCollection& planned, bool is_dump,
                      std::optional<Input> opened) {
    absl::Status status;
    if (planned.has_documents && !(is_dump && planned.is_copied)) {
      status = write_results(planned, std::move(opened));
    } else if (planned.has_documents && !planned.metadata.is_view &&
               !plan_.options.input.recover) {
      status = io::missing_data(planned.entry.name, "the dump ends without it");
    }
    return status.ok() ? target_->end(planned.stored, planned.entry.kind)
                       : status;
  }

  absl::Status write_results(const PlannedCollection& planned,
                             std::optional<Input> opened) {
    dataset::Plan plan = plan_;
    plan.options.input.collection = planned.entry.name;
    plan.pipeline = planned.rule.pipeline;
    plan.options.input.unwrap_array_if_json = plan.unwraps_tables = true;
    CollectionSink sink(planned, *target_);
    const absl::Status status = run_pass(plan, sink, std::move(opened));
    return status.ok() ? sink.finish() : status;
  }

  dataset::Plan plan_;
  const WriteDumpOptions& options_;
  DumpContents contents_;
  bool has_copied_ = false;
  std::set<std::string> listed_;
  std::unique_ptr<DumpTarget> target_;
  DocumentSink* sink_ = nullptr;  // Of the pass that is running.
  std::set<std::string, std::less<>> notes_;
};

}  // namespace
}  // namespace internal::backup

absl::Status write_dump(const Dataset& dataset, std::string_view path,
                        const WriteDumpOptions& options) {
  const internal::dataset::Plan& plan = internal::dataset::Plan::of(dataset);
  if (plan.files->empty()) {
    return absl::InvalidArgumentError("no file is given");
  }
  if (plan.pipeline || plan.selects() || plan.tells_origins ||
      plan.limit != internal::dataset::Plan::kNoLimit) {
    return absl::FailedPreconditionError(
        "a dump is written from a dataset with no other question than a "
        "filter");
  }
  std::vector<std::string> sources = plan.options.input.oplogs;
  for (const internal::dataset::FileOpener& file : *plan.files) {
    sources.push_back(file.path());
  }
  if (std::ranges::any_of(sources, [path](const std::string& source) {
        return would_overwrite_input(path, source);
      })) {
    return absl::FailedPreconditionError(
        "a dump is never written over its own source; name another file");
  }
  return internal::backup::DumpWriter(plan, options).run(path);
}

}  // namespace docpeek

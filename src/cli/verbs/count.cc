// The count verb: prints the number of values, or one for each origin.

#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <utility>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "docpeek/dataset.h"
#include "src/cli/command.h"
#include "src/cli/hints.h"
#include "src/cli/messages.h"
#include "src/cli/verbs/verbs.h"

namespace docpeek::cli {
namespace {

using Counts = std::map<std::string, uint64_t>;  // By the collection's name.

class CollectionCounter final : public Consumer {
 public:
  explicit CollectionCounter(Counts& of_file) : of_file_(of_file) {}

  void begin_batch(const InputFile& /*file*/, const Batch& batch) override {
    collection_ = batch.collection();
  }

  absl::Status take(const AnyView& /*value*/, const Place& /*place*/) override {
    ++count_;
    return absl::OkStatus();
  }

  absl::Status commit() override {
    of_file_[collection_] += std::exchange(count_, 0);
    return absl::OkStatus();
  }

 private:
  Counts& of_file_;
  std::string collection_;
  uint64_t count_ = 0;
};

class CountCommand final : public Command {
 public:
  using Command::Command;

  std::unique_ptr<Consumer> make_consumer() override {
    if (!options().tells_origins) return make_idle_consumer();
    return std::make_unique<CollectionCounter>(counts_);
  }
  ConsumerTraits traits() const override {
    return {.ignores_records = true, .ignores_values = true};
  }

  absl::Status end_file(const InputFile& file,
                        const FileResult& result) override {
    absl::Status status = Command::end_file(file, result);
    if (!result.note_on_count.ok()) {
      report("note: " + message_of(result.note_on_count));
    }
    if (options().tells_origins &&
        (status.ok() || stop_of(status) == Stop::kEnough)) {
      print_counts(file);
    }
    return status;
  }

 private:
  bool prints_json() const override { return options().tells_origins; }

  void print_counts(const InputFile& file) {
    if (counts_.empty()) counts_[""] = 0;
    for (const auto& [collection, count] : std::exchange(counts_, {})) {
      const bool tells_file = options().files.size() > 1 || collection.empty();
      output().put_line(absl::StrCat(
          "{", tells_file ? R"("file":)" + json_string(file.path) + "," : "",
          collection.empty() ? "" : R"("ns":)" + json_string(collection) + ",",
          R"("count":)", count, "}"));
    }
  }

  void print_footer(const PassResult& result) override {
    if (result.status.ok() && !options().tells_origins) {
      output().put_line(std::to_string(result.values));
    }
  }

  Counts counts_;  // Of the file at hand.
};

}  // namespace

ExitCode count_values(const Options& options) {
  return CountCommand(options).run();
}

}  // namespace docpeek::cli

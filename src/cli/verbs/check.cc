// The check verb. The Worker validates and prints the faults, so this handler
// has only to note what is valid, but would not survive being printed.

#include <cstddef>
#include <memory>
#include <optional>
#include <string>

#include "absl/strings/str_cat.h"
#include "docpeek/validate.h"
#include "src/cli/verbs/handler.h"

namespace docpeek::cli {
namespace {

class Checker final : public Handler {
 public:
  using Handler::Handler;

  void begin_batch(const FileSummary& file, const Batch& batch) override {
    place_ = file.name == "-" ? "standard input" : file.name;
    if (!batch.collection().empty()) place_.append(": ") += batch.collection();
  }

  Error take(AnyView record, const Place& place) override {
    if (const std::optional<size_t> offset = find_misnumbered_element(record)) {
      output().put_note(absl::StrCat(
          place_, ": record ", place.batch->number(place.index), ": ",
          path_at(record, *offset).to_string(), ": the array's keys are not ",
          "0, 1, 2 and so on (byte ", *offset, "), and printing drops them"));
    }
    return {};
  }

 private:
  std::string place_;
};

}  // namespace

std::unique_ptr<Handler> make_checker(const Options& options, Output& output) {
  return std::make_unique<Checker>(options, output);
}

}  // namespace docpeek::cli

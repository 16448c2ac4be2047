// The count verb: prints the number of values.

#include <memory>
#include <string>

#include "docpeek/dataset.h"
#include "src/cli/command.h"
#include "src/cli/hints.h"
#include "src/cli/messages.h"
#include "src/cli/verbs/verbs.h"

namespace docpeek::cli {
namespace {

class CountCommand final : public Command {
 public:
  using Command::Command;

  std::unique_ptr<Consumer> make_consumer() override {
    return make_idle_consumer();
  }
  Leeway leeway() const override {
    return {.ignores_records = true, .ignores_values = true};
  }

  absl::Status end_file(const InputFile& file,
                        const FileResult& result) override {
    absl::Status status = Command::end_file(file, result);
    if (!result.note_on_count.ok()) {
      report("note: " + message_of(result.note_on_count));
    }
    return status;
  }

 private:
  bool prints_json() const override { return false; }

  void print_footer(const PassResult& result) override {
    if (result.status.ok()) output().put_line(std::to_string(result.values));
  }
};

}  // namespace

ExitCode count_values(const Options& options) {
  return CountCommand(options).run();
}

}  // namespace docpeek::cli

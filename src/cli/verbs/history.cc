// The history verb: prints a line of JSON for each version of a document.

#include "docpeek/history.h"

#include <cstdint>

#include "absl/status/status.h"
#include "src/cli/messages.h"
#include "src/cli/output.h"
#include "src/cli/sink.h"
#include "src/cli/verbs/verbs.h"

namespace docpeek::cli {

ExitCode print_history(const Options& options) {
  Sink sink;
  if (const absl::Status status = sink.open("-"); !status.ok()) {
    return conclude(status);
  }
  sink.expect_json();
  Output output(sink);
  JsonPrinter printer(options.json);
  uint64_t versions = 0;
  const auto take = [&](BsonView version) {
    if (versions++ == options.limit) return stopped(Stop::kEnough);
    output.begin_record();
    output.stop_holding();
    const Error error = output.put_json_line(printer, version);
    return error.ok() ? output.status() : error.status();
  };
  InputOptions input = options.input;
  input.on_notice = [](const Notice& notice) { report(notice); };
  absl::Status status =
      for_each_version(options.files[0], *options.mongo_where, take, input);
  if (stop_of(status) == Stop::kEnough) status = absl::OkStatus();
  status.Update(output.flush());
  if (status.ok() && versions == 0) {
    report("no version of any document matches");
  }
  return conclude_input(status);
}

}  // namespace docpeek::cli

// The split verb: prints byte ranges of a file, cut between records, for
// --range.

#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "src/cli/messages.h"
#include "src/cli/sink.h"
#include "src/cli/verbs/verbs.h"

namespace docpeek::cli {

ExitCode split_file(const Options& options) {
  InputOptions how = options.input;
  how.on_notice = [](const Notice& notice) { report(notice); };
  const absl::StatusOr<std::vector<FileRange>> ranges =
      split(options.files[0], options.parts, how);
  if (!ranges.ok()) return conclude_input(ranges.status());
  std::string lines;
  for (const FileRange& range : *ranges) {
    absl::StrAppend(&lines, range.begin, ":", range.end, "\n");
  }
  Sink sink;
  const absl::Status status = sink.open("-");
  return conclude(status.ok() ? sink.write(lines) : status);
}

}  // namespace docpeek::cli

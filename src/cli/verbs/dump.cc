// The output of convert that is a whole dump: an archive or a directory.

#include <unistd.h>

#include "docpeek/write_dump.h"
#include "src/cli/command.h"
#include "src/cli/messages.h"
#include "src/cli/verbs/verbs.h"

namespace docpeek::cli {

ExitCode convert_to_dump(const Options& options) {
  if (options.out == "-" && isatty(STDOUT_FILENO) != 0) {
    report_usage(
        "binary output would go to the terminal; name a file, or use a pipe");
    return ExitCode::kBadUsage;
  }
  return conclude_input(
      write_dump(dataset_of(options), options.out, *options.dump));
}

}  // namespace docpeek::cli

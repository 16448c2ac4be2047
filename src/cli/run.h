// Runs a verb over its files.

#ifndef DOCPEEK_SRC_CLI_RUN_H_
#define DOCPEEK_SRC_CLI_RUN_H_

#include "src/cli/options.h"

namespace docpeek::cli {

// For every verb but split. It reports its own errors.
ExitCode scan_files(const Options& options);

ExitCode split_file(const Options& options);

}  // namespace docpeek::cli

#endif  // DOCPEEK_SRC_CLI_RUN_H_

// Runs a verb over its files.

#ifndef DOCPEEK_SRC_CLI_RUN_H_
#define DOCPEEK_SRC_CLI_RUN_H_

#include "src/cli/options.h"

namespace docpeek::cli {

// Runs any verb but split over the files, and reports any error itself.
ExitCode scan_files(const Options& options);

// Runs split: prints the file's ranges, and reports any error itself.
ExitCode split_file(const Options& options);

}  // namespace docpeek::cli

#endif  // DOCPEEK_SRC_CLI_RUN_H_

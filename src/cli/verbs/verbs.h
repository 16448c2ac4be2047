// Runs each verb. These report any error themselves, and are defined in the
// verb's file in this folder.

#ifndef DOCPEEK_SRC_CLI_VERBS_VERBS_H_
#define DOCPEEK_SRC_CLI_VERBS_VERBS_H_

#include "src/cli/exit_code.h"
#include "src/cli/options.h"

namespace docpeek::cli {

// These three serve get, cat, find, aggregate and convert, by their output.
ExitCode print_json(const Options& options);
ExitCode print_csv(const Options& options);
ExitCode convert(const Options& options);

ExitCode check_files(const Options& options);
ExitCode list_dump(const Options& options);
ExitCode count_values(const Options& options);
ExitCode convert_to_dump(const Options& options);
ExitCode diff_files(const Options& options);
ExitCode print_history(const Options& options);
ExitCode index_file(const Options& options);
ExitCode peek_at_files(const Options& options);
ExitCode print_schema(const Options& options);
ExitCode split_file(const Options& options);

}  // namespace docpeek::cli

#endif  // DOCPEEK_SRC_CLI_VERBS_VERBS_H_

// Words the hints of the library's errors in terms of the command's flags.

#ifndef DOCPEEK_SRC_CLI_HINTS_H_
#define DOCPEEK_SRC_CLI_HINTS_H_

#include <string>

#include "absl/status/status.h"

namespace docpeek::cli {

// The message of an error, with flags in place of the library's options.
std::string message_of(const absl::Status& error);

// The message for one bad record. It offers --invalid-utf8 and --recover only
// if the record ends the run.
std::string message_of_bad_record(const absl::Status& error, bool ends_run);

}  // namespace docpeek::cli

#endif  // DOCPEEK_SRC_CLI_HINTS_H_

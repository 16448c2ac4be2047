// What the command says on standard error.

#ifndef DOCPEEK_SRC_CLI_MESSAGES_H_
#define DOCPEEK_SRC_CLI_MESSAGES_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "src/cli/exit_code.h"

namespace docpeek::cli {

// One line with no control characters and no invalid UTF-8, which a file name
// or a key may hold.
std::string inert_line(std::string_view text);

// These print such a line.
void report(std::string_view message);
void report(const absl::Status& error);
void report_usage(std::string_view mistake);

// Prints `text`, or the part of it around that byte, with a caret under the
// byte.
void point_at(std::string_view text, size_t offset);

// Any bytes as a JSON string, with U+FFFD for those that are not UTF-8.
std::string json_string(std::string_view text);

// "1 record", "2 records".
std::string counted(uint64_t count, std::string_view noun);

// Reports the status unless it is no error.
ExitCode conclude(const absl::Status& status);
// The same for an error from opening or reading an input, which may be a matter
// of flags.
ExitCode conclude_input(const absl::Status& status);

}  // namespace docpeek::cli

#endif  // DOCPEEK_SRC_CLI_MESSAGES_H_

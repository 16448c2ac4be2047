// What the command says on standard error.

#ifndef DOCPEEK_SRC_CLI_MESSAGES_H_
#define DOCPEEK_SRC_CLI_MESSAGES_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "docpeek/io.h"
#include "src/cli/exit_code.h"

namespace docpeek::cli {

// Returns `text` as one line that is safe to print: with no control characters
// and no invalid UTF-8, which a file name or a key may hold.
std::string inert_line(std::string_view text);

// Prints "docpeek: " and the message, made safe by inert_line().
void report(std::string_view message);
// Prints the error's message, with its hint worded in terms of flags.
void report(const absl::Status& error);
// Prints a notice of a scan: damage that it has skipped, or a note.
void report(const Notice& notice);
// Prints a mistake in the command line, and points to --help.
void report_usage(std::string_view mistake);

// Prints `text`, or the part of it around the byte at `offset`, with a caret
// under that byte. `offset` may be the end of the text.
void point_at(std::string_view text, size_t offset);

// Counts the bytes that begin a character of UTF-8.
size_t count_characters(std::string_view text);

// Any bytes as a JSON string, with U+FFFD for those that are not UTF-8.
std::string json_string(std::string_view text);

// Returns the count and the noun, plural if need be: "1 record", "2 records".
std::string counted(uint64_t count, std::string_view noun);

// Returns the exit code for a status, and reports it if it is an error.
// Stop::kReaderGone counts as success, since the reader has all that it wanted.
ExitCode conclude(const absl::Status& status);
// Like conclude(), for a status from opening or reading an input. There
// kFailedPrecondition means that the flags do not suit the file, so it gives
// kBadUsage.
ExitCode conclude_input(const absl::Status& status);

}  // namespace docpeek::cli

#endif  // DOCPEEK_SRC_CLI_MESSAGES_H_

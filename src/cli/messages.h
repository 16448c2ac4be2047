// What the command says on standard error.

#ifndef DOCPEEK_SRC_CLI_MESSAGES_H_
#define DOCPEEK_SRC_CLI_MESSAGES_H_

#include <string>
#include <string_view>

namespace docpeek::cli {

// One line with no control characters and no invalid UTF-8, which a file name
// or a key may hold.
std::string inert_line(std::string_view text);

// Prints such a line.
void report(std::string_view message);

// Any bytes as a JSON string, with U+FFFD for those that are not UTF-8.
std::string json_string(std::string_view text);

}  // namespace docpeek::cli

#endif  // DOCPEEK_SRC_CLI_MESSAGES_H_

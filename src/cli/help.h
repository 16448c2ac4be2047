// Lays out the help of a verb.

#ifndef DOCPEEK_SRC_CLI_HELP_H_
#define DOCPEEK_SRC_CLI_HELP_H_

#include "CLI/CLI.hpp"

namespace docpeek::cli {

// Puts the options that verbs share under headings, after the verb's own, and
// fits each to a narrow terminal. One that does nothing for this verb is still
// taken, but is left out.
void arrange_help(CLI::App& verb);

}  // namespace docpeek::cli

#endif  // DOCPEEK_SRC_CLI_HELP_H_

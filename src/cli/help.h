// Lays out the help. Bash completion and the manual page are made from its
// text, by packaging/completion.bash and scripts/package.

#ifndef DOCPEEK_SRC_CLI_HELP_H_
#define DOCPEEK_SRC_CLI_HELP_H_

#include <span>
#include <string>

#include "src/cli/grammar.h"
#include "src/cli/parameters.h"

namespace docpeek::cli {

// Returns the help of the command as a whole, which lists the verbs.
std::string command_help(std::span<const Parameter> options,
                         std::span<const VerbGrammar> verbs);

// Returns the help of a verb, fit for a narrow terminal. The options that verbs
// share stand under headings, after the verb's own. An option that the verb
// accepts but has no use for is left out.
std::string verb_help(const VerbGrammar& verb);

}  // namespace docpeek::cli

#endif  // DOCPEEK_SRC_CLI_HELP_H_

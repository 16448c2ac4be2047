// The grammar of the command line: each verb, with its parameters and the text
// of its help.

#ifndef DOCPEEK_SRC_CLI_GRAMMAR_H_
#define DOCPEEK_SRC_CLI_GRAMMAR_H_

#include <string>
#include <vector>

#include "src/cli/arguments.h"
#include "src/cli/options.h"
#include "src/cli/parameters.h"

namespace docpeek::cli {

struct VerbGrammar {
  Verb verb;
  std::string name;
  std::string summary;
  std::vector<std::string> examples;  // Each lacks its leading "docpeek ".
  std::vector<Parameter> parameters = {};
};

// Returns every verb, in the order of the help. Their parameters store values
// in `options` and `arguments`, which must outlive them.
std::vector<VerbGrammar> declare_verbs(Options& options, Arguments& arguments);

}  // namespace docpeek::cli

#endif  // DOCPEEK_SRC_CLI_GRAMMAR_H_

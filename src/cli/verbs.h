// What each verb does with a record.

#ifndef DOCPEEK_SRC_CLI_VERBS_H_
#define DOCPEEK_SRC_CLI_VERBS_H_

#include <memory>

#include "src/cli/options.h"
#include "src/cli/output.h"
#include "src/cli/scan.h"

namespace docpeek::cli {

// The handler keeps a reference to `output`.
std::unique_ptr<Handler> make_handler(const Options& options, Output& output);

}  // namespace docpeek::cli

#endif  // DOCPEEK_SRC_CLI_VERBS_H_

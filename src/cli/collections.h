// Finds a collection by its bare name, for eval and --from.

#ifndef DOCPEEK_SRC_CLI_COLLECTIONS_H_
#define DOCPEEK_SRC_CLI_COLLECTIONS_H_

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "docpeek/consumer.h"
#include "docpeek/dataset.h"
#include "docpeek/mongo.h"
#include "src/cli/options.h"

namespace docpeek::cli {

// Points the options at the collection that a command names. Files that are no
// dumps are that collection, whatever they are called. Returns false once it
// has reported a mistake.
bool choose_collection(const mongo::ShellCommand& command, Options& options);

// Returns the documents of --from. Of a dump they are those of the collection
// `name`, or of its only one.
Dataset other_collection(const std::string& name,
                         const std::vector<std::string>& files,
                         const Options& options);

}  // namespace docpeek::cli

#endif  // DOCPEEK_SRC_CLI_COLLECTIONS_H_

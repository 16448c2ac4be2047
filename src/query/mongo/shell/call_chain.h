// Splits a command of mongosh into its names and calls.

#ifndef DOCPEEK_SRC_QUERY_MONGO_SHELL_CALL_CHAIN_H_
#define DOCPEEK_SRC_QUERY_MONGO_SHELL_CALL_CHAIN_H_

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"

namespace docpeek::internal::mongo {

// One link of a chain such as db.orders.find({}).limit(5).
struct ChainLink {
  std::string name;
  size_t offset = 0;  // In the command.
  bool is_call = false;
};

struct CallChain {
  std::string database;          // Of a `use NAME` in front.
  std::vector<ChainLink> links;  // Those after `db`.
  // An array with an array of arguments for each call. They lie at the offsets
  // that they have in the command, so errors in them point to the right place.
  std::string arguments;
};

absl::StatusOr<CallChain> split_command(std::string_view text);

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_SHELL_CALL_CHAIN_H_

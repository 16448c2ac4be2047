// Options: what the command line asks for, parsed and checked.

#ifndef DOCPEEK_SRC_CLI_OPTIONS_H_
#define DOCPEEK_SRC_CLI_OPTIONS_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <map>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "docpeek/file_index.h"
#include "docpeek/io.h"
#include "docpeek/limits.h"
#include "docpeek/mongo.h"
#include "docpeek/patch.h"
#include "docpeek/path.h"
#include "docpeek/query.h"
#include "docpeek/to_json.h"
#include "docpeek/write_dump.h"
#include "src/cli/exit_code.h"

namespace docpeek::cli {

enum class Verb : uint8_t {
  kGet,
  kCat,
  kCount,
  kPeek,
  kCheck,
  kSchema,
  kConvert,
  kSplit,
  kFind,
  kAggregate,
  kEval,
  kIndex,
  kCollections,
  kDiff,
  kHistory
};

inline constexpr uint64_t kNoLimit = std::numeric_limits<uint64_t>::max();

struct Options {
  bool has_where() const { return where || mongo_where; }

  Verb verb = Verb::kCat;
  std::vector<std::string> files;  // "-" is standard input.
  InputOptions input;
  size_t threads = 1;
  bool skip_invalid = false;
  bool no_index = false;
  Limits limits;

  // The path argument is in `path`, or in `query` if it is JSONPath. At most
  // one of the two is set.
  std::optional<Path> path;
  std::optional<Query> query;
  // --where is in one of these two, by its language.
  std::optional<Filter> where;
  std::optional<mongo::Filter> mongo_where;
  // What find, aggregate and eval run. It has their --limit, so `limit` is not
  // set.
  std::optional<mongo::Pipeline> pipeline;
  // Whether its results are all the records that match, as in a find with no
  // --skip.
  bool lists_matches = false;
  // The files of --from, by the name of their collection.
  std::map<std::string, std::vector<std::string>> other_collections;
  // The bounds of MongoDB's language, also for the pipeline of a view.
  mongo::Options bounds;
  uint64_t limit = kNoLimit;
  // The paths of --fields, and those that reach them and any origin in the
  // output.
  std::vector<Path> fields_of_values;
  std::vector<Path> fields;
  std::vector<std::string> field_names;  // `fields` as they were typed.

  ToJsonOptions json;
  bool raw_strings = false;
  bool tells_origins = false;
  bool tells_bytes = false;  // For schema.
  bool json_array = false;
  bool csv = false;
  bool allow_formulas = false;
  bool flatten = false;

  // Whether the output is written as convert writes it: to `out`, in the format
  // `to` unless `csv`.
  bool converts = false;
  std::string out = "-";
  FileFormat to = FileFormat::kJson;
  // Set if convert writes a whole dump.
  std::optional<WriteDumpOptions> dump;
  size_t parts = 0;  // How many ranges split prints.
  size_t index_memory = FileIndexOptions().memory;

  // For diff.
  std::optional<Path> key;
  DiffOptions differences;
  std::array<std::optional<Moment>, 2> at_of_side;  // The old is the first.
  bool summarizes = false;
  bool sets_exit_code = false;
};

// The options, or how to exit after help or a usage error has been printed.
std::variant<Options, ExitCode> parse_options(int argc,
                                              const char* const* argv);

}  // namespace docpeek::cli

#endif  // DOCPEEK_SRC_CLI_OPTIONS_H_

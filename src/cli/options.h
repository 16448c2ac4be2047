// The command line, parsed.

#ifndef DOCPEEK_SRC_CLI_OPTIONS_H_
#define DOCPEEK_SRC_CLI_OPTIONS_H_

#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "docpeek/format.h"
#include "docpeek/limits.h"
#include "docpeek/path.h"
#include "docpeek/to_json.h"

namespace docpeek::cli {

enum class ExitCode : uint8_t {
  kSuccess = 0,
  kFailure = 1,  // Bad data, or I/O.
  kBadUsage = 2,
};

enum class Verb : uint8_t { kGet, kCat, kCount, kPeek, kCheck };

struct Options {
  Verb verb = Verb::kCat;
  std::vector<std::string> files;  // At least one; "-" is standard input.
  std::optional<Format> format;
  std::optional<Path> path;
  uint64_t limit = std::numeric_limits<uint64_t>::max();
  Limits limits;
  JsonOptions json;
  bool raw_strings = false;
};

// The options, or how to exit after help or a usage error has been printed.
std::variant<Options, ExitCode> parse_options(int argc,
                                              const char* const* argv);

}  // namespace docpeek::cli

#endif  // DOCPEEK_SRC_CLI_OPTIONS_H_

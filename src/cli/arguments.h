// Turns the text of arguments into options. Nothing here knows the parser of
// flags.

#ifndef DOCPEEK_SRC_CLI_ARGUMENTS_H_
#define DOCPEEK_SRC_CLI_ARGUMENTS_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "src/cli/options.h"

namespace docpeek::cli {

enum class Syntax : uint8_t { kByFirstCharacter, kJsonPath, kPointer, kDotted };

// What can be checked only when all of it is known.
struct Arguments {
  std::optional<std::string> path;
  Syntax syntax = Syntax::kByFirstCharacter;
  std::optional<std::string> where;
  std::optional<std::string> fields;
  std::optional<std::string> range;
  std::optional<FileFormat> to;
  size_t threads = 0;  // One for each core.
};

// Reports any mistake, with a caret under a syntax error, and returns false.
bool complete(const Arguments& arguments, Options& options);

// A count of bytes, which may end in K, M or G.
std::optional<size_t> parse_size(std::string_view text);

}  // namespace docpeek::cli

#endif  // DOCPEEK_SRC_CLI_ARGUMENTS_H_

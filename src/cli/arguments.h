// Checks what depends on several of the command's arguments, and completes the
// Options with it. grammar.h declares each argument by itself.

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

// How a path argument is parsed. --syntax overrides the guess from its first
// character.
enum class Syntax : uint8_t { kByFirstCharacter, kJsonPath, kPointer, kDotted };

// The arguments that can be checked only once the whole command line is known.
struct Arguments {
  std::optional<std::string> path;
  Syntax syntax = Syntax::kByFirstCharacter;
  std::optional<std::string> where;
  // The filter of find or the pipeline of aggregate, and the rest of find.
  std::string question;
  std::optional<std::string> project;
  std::optional<std::string> sort;
  uint64_t skip = 0;
  mongo::Options bounds;
  std::optional<std::string> fields;
  std::optional<std::string> range;
  std::optional<std::string>
      to;  // The name of a FileFormat, "csv", "archive" or "dump".
  std::optional<std::string> pipelines;  // The name of its file.
  bool gzip = false;
  std::optional<std::string> key;
  size_t threads = 0;  // 0 means one for each core.
};

// Parses `arguments` into `options`, and fills in the defaults. On a mistake it
// reports that, with a caret under a syntax error, and returns false.
bool complete(const Arguments& arguments, Options& options);

// Parses a time as ISODate() takes it.
std::optional<DateTime> parse_time(const std::string& text);

// Parses a count of bytes, which may end in K, M or G. Returns nullopt if the
// text is not one, or overflows.
std::optional<size_t> parse_size(std::string_view text);

}  // namespace docpeek::cli

#endif  // DOCPEEK_SRC_CLI_ARGUMENTS_H_

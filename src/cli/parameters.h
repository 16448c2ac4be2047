// Parameters: the options and positional arguments that a verb takes, and the
// parser that gives them their values. It knows none of docpeek's own.
//
//   --limit 5, --limit=5, -n 5, -n5   an option takes any text as its value
//   --pretty, --pretty=false, -r      a flag; letters may be joined, as in -rh
//   --                                all that follows is positional
//
// Any other argument is positional and is taken as it is, such as "-" or "-5".

#ifndef DOCPEEK_SRC_CLI_PARAMETERS_H_
#define DOCPEEK_SRC_CLI_PARAMETERS_H_

#include <functional>
#include <span>
#include <string>

#include "absl/status/status.h"

namespace docpeek::cli {

struct Parameter {
  bool is_positional() const { return !name.starts_with('-'); }
  bool is_flag() const { return placeholder.empty(); }

  // "--limit" for an option, or "FILE" for a positional argument.
  std::string name;
  // What stands for the value in the help, such as "N". A flag has none.
  std::string placeholder;
  std::string help;
  // Parses and stores a value. If the text is not one, it returns false.
  std::function<bool(const std::string&)> set;
  // Describes the values that set() takes, for a message: "a count".
  std::string expected = placeholder;

  char letter = 0;  // The option's short form: 'n' for -n.
  bool is_required = false;
  // Whether an option may be repeated, or the last positional parameter takes
  // all remaining arguments.
  bool is_list = false;
  // The names of a parameter that must be given with this one, and of one that
  // must not.
  std::string needs = {};
  std::string excludes = {};
};

// Returns an option without a value, which sets `target`.
Parameter flag(std::string name, bool& target, std::string help);

// Gives each of `arguments` to its parameter's set(), and returns the first
// mistake. It goes on after a mistake, so that a --help is never missed.
absl::Status parse_arguments(std::span<const std::string> arguments,
                             std::span<const Parameter> parameters);

}  // namespace docpeek::cli

#endif  // DOCPEEK_SRC_CLI_PARAMETERS_H_

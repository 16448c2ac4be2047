// Turns a command line into Options: finds its verb, answers --help and
// --version, and has the verb's arguments parsed and checked.

#include "src/cli/options.h"

#include <algorithm>
#include <cstddef>
#include <iostream>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "absl/status/status.h"
#include "docpeek/version.h"
#include "src/cli/arguments.h"
#include "src/cli/grammar.h"
#include "src/cli/help.h"
#include "src/cli/messages.h"
#include "src/cli/parameters.h"

namespace docpeek::cli {
namespace {

ExitCode print_and_succeed(const std::string& text) {
  if (std::cout << text << std::flush) return ExitCode::kSuccess;
  report("cannot write to standard output");
  return ExitCode::kFailure;
}

ExitCode refuse_usage(const std::string& mistake) {
  report_usage(mistake);
  return ExitCode::kBadUsage;
}

// Returns "expected get, cat, ... or split".
std::string expected_verbs(std::span<const VerbGrammar> verbs) {
  std::string text = "expected " + verbs.front().name;
  for (const VerbGrammar& verb : verbs.subspan(1)) {
    text += (&verb == &verbs.back() ? " or " : ", ") + verb.name;
  }
  return text;
}

struct FoundVerb {
  VerbGrammar* verb;  // Null if there is none.
  size_t position;    // How many words come before it.
};

// Finds the first of `words` that names a verb. None does after a "--".
FoundVerb find_verb(std::span<VerbGrammar> verbs,
                    std::span<const std::string> words) {
  for (size_t i = 0; i < words.size() && words[i] != "--"; ++i) {
    const auto verb = std::ranges::find(verbs, words[i], &VerbGrammar::name);
    if (verb != verbs.end()) return {&*verb, i};
  }
  return {nullptr, words.size()};
}

}  // namespace

std::variant<Options, ExitCode> parse_options(int argc,
                                              const char* const* argv) {
  Options options;
  Arguments arguments;
  std::vector<VerbGrammar> verbs = declare_verbs(options, arguments);

  std::vector<std::string> words(argv + std::min(argc, 1), argv + argc);
  // `help VERB` is another way to write `VERB --help`.
  const bool begins_with_help = !words.empty() && words[0] == "help";
  if (begins_with_help) words.erase(words.begin());

  bool wants_help = false;
  bool wants_version = false;
  const Parameter help = {
      .name = "--help",
      .placeholder = "",
      .help = "Print this help message and exit",
      .set = [&wants_help](
                 const std::string& /*value*/) { return wants_help = true; },
      .letter = 'h'};
  const std::vector<Parameter> global = {
      help, flag("--version", wants_version, "Print the version")};

  // The words before the verb are for the command as a whole.
  const auto [verb, position] = find_verb(verbs, words);
  absl::Status status =
      parse_arguments(std::span(words).first(position), global);
  if (wants_version) {
    return print_and_succeed("docpeek " + std::string(kVersion) + "\n");
  }
  if (verb == nullptr) {
    if (wants_help || (begins_with_help && words.empty())) {
      return print_and_succeed(command_help(global, verbs));
    }
    return refuse_usage(expected_verbs(verbs) +
                        (words.empty() ? "" : ", not " + words[0]));
  }

  verb->parameters.insert(verb->parameters.begin(), help);
  status.Update(parse_arguments(std::span(words).subspan(position + 1),
                                verb->parameters));
  if (wants_help || begins_with_help) {
    return print_and_succeed(verb_help(*verb));
  }
  if (!status.ok()) return refuse_usage(std::string(status.message()));
  options.verb = verb->verb;
  if (!complete(arguments, options)) return ExitCode::kBadUsage;
  return options;
}

}  // namespace docpeek::cli

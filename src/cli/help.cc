#include "src/cli/help.h"

#include <algorithm>
#include <cstddef>
#include <map>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"

namespace docpeek::cli {
namespace {

constexpr const char* kOverview = R"(Examples:
  docpeek get user.name examples/sample.bson
  docpeek cat --pretty --limit 1 examples/sample.jsonb
  docpeek count --where '@.visits > 2' examples/sample.beve
  docpeek find '{visits: {$gt: 2}}' examples/sample.bson
  docpeek convert examples/sample.bson - --to json

A file is a sequence of records. No FILE, or -, is standard input.
The exit status is 0 on success, 1 for bad data or I/O, and 2 for bad usage.
diff --exit-code gives 3 if there is a difference.
See docpeek help VERB for the options of a verb.
)";

// With the indent of a manual page, the two columns fit in 80.
constexpr size_t kTermWidth = 30;
constexpr size_t kDescriptionWidth = 42;

std::vector<std::string> wrap_description(const std::string& description) {
  const std::vector<std::string> words = absl::StrSplit(description, ' ');
  std::vector<std::string> lines;
  for (const std::string& word : words) {
    if (lines.empty() ||
        lines.back().size() + 1 + word.size() > kDescriptionWidth) {
      lines.push_back(word);
    } else {
      lines.back() += " " + word;
    }
  }
  return lines;
}

// Returns a term with its description beside it, or below it if it is long.
std::string help_entry(const std::string& term,
                       const std::vector<std::string>& description) {
  const std::string next_line = "\n" + std::string(kTermWidth, ' ');
  std::string entry = "  " + term;
  entry += entry.size() < kTermWidth
               ? std::string(kTermWidth - entry.size(), ' ')
               : next_line;
  return entry + absl::StrJoin(description, next_line) + "\n";
}

std::string help_entry(const Parameter& parameter) {
  std::string term;
  if (parameter.letter != 0) term = {'-', parameter.letter, ','};
  term += parameter.name;
  if (!parameter.is_positional() && !parameter.is_flag()) {
    term += " " + parameter.placeholder;
  }
  return help_entry(term, wrap_description(parameter.help));
}

std::string heading_of(const Parameter& parameter) {
  if (parameter.is_positional()) return "Positionals";
  const std::map<std::string, std::set<std::string>> shared = {
      {"Choosing records", {"--where", "--limit"}},
      {"Printing values", {"--json", "--uuid-text", "--legacy-uuids"}},
      {"Reading the input",
       {"--format", "--ns", "--table", "--column", "--with-columns",
        "--unwrap-array", "--lenient", "--range"}},
      {"Bad input", {"--invalid-utf8", "--skip-invalid", "--recover"}},
      {"Resources",
       {"--threads", "--max-record-size", "--memory", "--max-steps",
        "--max-value-size"}}};
  for (const auto& [heading, names] : shared) {
    if (names.contains(parameter.name)) return heading;
  }
  return "Options";
}

bool has_no_effect(const Parameter& parameter, Verb verb) {
  std::map<Verb, std::set<std::string>> unused = {
      {Verb::kCheck,
       {"--json", "--no-index", "--uuid-text", "--legacy-uuids",
        "--skip-invalid"}},
      {Verb::kCount, {"--json", "--uuid-text", "--legacy-uuids"}},
      {Verb::kDiff, {"--range"}},
      {Verb::kPeek, {"--json", "--uuid-text", "--legacy-uuids"}},
      {Verb::kSchema, {"--json", "--uuid-text", "--legacy-uuids"}},
      {Verb::kSplit, {"--threads"}}};
  return unused[verb].contains(parameter.name);
}

std::string usage_line(const VerbGrammar& verb) {
  std::string line = "Usage: docpeek " + verb.name + " [OPTIONS]";
  for (const Parameter& parameter : verb.parameters) {
    if (!parameter.is_positional()) continue;
    const std::string name = parameter.name + (parameter.is_list ? "..." : "");
    line += parameter.is_required ? " " + name : " [" + name + "]";
  }
  return line + "\n";
}

}  // namespace

std::string command_help(std::span<const Parameter> options,
                         std::span<const VerbGrammar> verbs) {
  std::string text =
      "Reads BSON, SQLite JSONB and BEVE files without decoding them.\n"
      "Usage: docpeek [OPTIONS] [SUBCOMMAND]\n\nOptions:\n";
  for (const Parameter& option : options) text += help_entry(option);
  text += "\nSubcommands:\n";
  for (const VerbGrammar& verb : verbs) {
    text += help_entry(verb.name, {verb.summary});
  }
  return text + "\n" + kOverview;
}

std::string verb_help(const VerbGrammar& verb) {
  // The other headings follow in the order of their first options.
  std::vector<std::string> headings = {"Positionals", "Options"};
  std::map<std::string, std::string> entries;
  for (const Parameter& parameter : verb.parameters) {
    if (has_no_effect(parameter, verb.verb)) continue;
    const std::string heading = heading_of(parameter);
    if (std::ranges::count(headings, heading) == 0) headings.push_back(heading);
    entries[heading] += help_entry(parameter);
  }
  std::string text = verb.summary + "\n" + usage_line(verb);
  for (const std::string& heading : headings) {
    absl::StrAppend(&text, "\n", heading, ":\n", entries[heading]);
  }
  text += "\nExamples:\n";
  for (const std::string& example : verb.examples) {
    absl::StrAppend(&text, "  docpeek ", example, "\n");
  }
  return text;
}

}  // namespace docpeek::cli

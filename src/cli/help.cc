#include "src/cli/help.h"

#include <cstddef>
#include <map>
#include <string>
#include <vector>

#include "absl/strings/str_split.h"

namespace docpeek::cli {
namespace {

// With CLI11's first column and the indent of a manual page, this makes 80.
constexpr size_t kDescriptionWidth = 42;

std::string in_short_lines(const std::string& description) {
  const std::vector<std::string> words = absl::StrSplit(description, ' ');
  std::string text;
  size_t line_begin = 0;
  for (const std::string& word : words) {
    if (!text.empty()) {
      const bool fits =
          text.size() - line_begin + word.size() < kDescriptionWidth;
      text += fits ? ' ' : '\n';
      if (!fits) line_begin = text.size();
    }
    text += word;
  }
  return text;
}

void group_options(CLI::App& verb) {
  using Flags = std::vector<std::string>;
  const std::map<std::string, Flags> headings = {
      {"Choosing records", {"--where", "--limit"}},
      {"Printing values", {"--json", "--uuid-text"}},
      {"Reading the input",
       {"--format", "--ns", "--table", "--column", "--unwrap-array",
        "--lenient", "--range"}},
      {"Bad input", {"--invalid-utf8", "--skip-invalid", "--recover"}},
      {"Resources",
       {"--threads", "--max-record-size", "--memory", "--max-steps",
        "--max-value-size"}}};
  std::map<std::string, Flags> idle = {
      {"check", {"--json", "--uuid-text", "--skip-invalid"}},
      {"count", {"--json", "--uuid-text"}},
      {"peek", {"--json", "--uuid-text"}},
      {"schema", {"--json", "--uuid-text"}},
      {"split", {"--threads"}}};
  const auto place = [&verb](const Flags& flags, const std::string& heading) {
    for (const std::string& flag : flags) {
      if (CLI::Option* const option = verb.get_option_no_throw(flag)) {
        option->group(heading);
      }
    }
  };
  for (const auto& [heading, flags] : headings) place(flags, heading);
  place(idle[verb.get_name()], "");
}

}  // namespace

void arrange_help(CLI::App& verb) {
  group_options(verb);
  for (CLI::Option* const option : verb.get_options()) {
    option->description(in_short_lines(option->get_description()));
    // Any text here keeps CLI11 from listing what an option needs and excludes.
    const bool has_value =
        option->nonpositional() && option->get_expected_min() > 0;
    option->option_text(has_value ? option->get_type_name() : " ");
  }
}

}  // namespace docpeek::cli

// Runs the examples in the documentation.

#include <sstream>
#include <string>
#include <vector>

#include "absl/strings/str_replace.h"
#include "gtest/gtest.h"
#include "tests/support/files.h"

namespace docpeek::test {
namespace {

struct Example {
  std::string command;
  std::string output;
};

// In a console block, a line "$ command" is followed by what it prints.
std::vector<Example> examples_in(const std::string& path) {
  std::vector<Example> examples;
  std::istringstream lines(read_file(path));
  bool inside = false;
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with("```")) {
      inside = line == "```console";
    } else if (inside && line.starts_with("$ ")) {
      examples.push_back({line.substr(2), ""});
    } else if (inside && !examples.empty()) {
      examples.back().output += line + "\n";
    }
  }
  return examples;
}

TEST(Docs, CommandsPrintWhatIsShown) {
  for (const char* path :
       {"README.md", "docs/command.md", "docs/files.md", "docs/queries.md"}) {
    const std::vector<Example> examples = examples_in(path);
    EXPECT_FALSE(examples.empty()) << path;
    for (const auto& [command, output] : examples) {
      const Outcome outcome =
          shell(absl::StrReplaceAll(command, {{"scripts/run", "docpeek"}}));
      EXPECT_EQ(outcome.out + outcome.err, output) << command;
    }
  }
}

TEST(Docs, TheReadmeProgramRuns) {
  const Outcome outcome = shell("tests/docs/readme_program");
  EXPECT_EQ(outcome.exit_code, 0);
  EXPECT_EQ(outcome.out, "heron\notter\nżuraw\n");
}

}  // namespace
}  // namespace docpeek::test

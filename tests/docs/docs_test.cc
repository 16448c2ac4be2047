// Runs the examples in the documentation.

#include <algorithm>
#include <cstddef>
#include <filesystem>
#include <iterator>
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
  int exit_code = 0;
};

// In a console block, a line "$ command" is followed by what it prints. It must
// exit with 0, unless "$ echo $?" and another status come next.
std::vector<Example> examples_in(const std::string& path) {
  std::vector<Example> examples;
  std::istringstream lines(read_file(path));
  bool inside = false;
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with("```")) {
      inside = line == "```console";
    } else if (inside && line == "$ echo $?" && !examples.empty()) {
      std::getline(lines, line);
      examples.back().exit_code = std::stoi(line);
    } else if (inside && line.starts_with("$ ")) {
      examples.push_back({line.substr(2), ""});
    } else if (inside && !examples.empty()) {
      examples.back().output += line + "\n";
    }
  }
  return examples;
}

TEST(Docs, CommandsPrintWhatIsShownAndExitAsShown) {
  std::vector<Example> examples = examples_in("README.md");
  ASSERT_FALSE(examples.empty());
  const size_t in_readme = examples.size();
  for (const auto& page : std::filesystem::directory_iterator("docs")) {
    std::ranges::move(examples_in(page.path()), std::back_inserter(examples));
  }
  EXPECT_GT(examples.size(), in_readme);
  for (const auto& [command, output, exit_code] : examples) {
    if (command.starts_with("python ")) continue;  // See python/tests.
    // With these options, an error anywhere in a pipe or a loop counts.
    const Outcome outcome = shell(
        "bash -e -o pipefail " +
        write_file("example",
                   absl::StrReplaceAll(command, {{"scripts/run", "docpeek"}})));
    EXPECT_EQ(outcome.out + outcome.err, output) << command;
    EXPECT_EQ(outcome.exit_code, exit_code) << command;
  }
}

TEST(Docs, TheReadmeProgramRuns) {
  const Outcome outcome = shell("tests/docs/readme_program");
  EXPECT_EQ(outcome.exit_code, 0);
  EXPECT_EQ(outcome.out, "heron\notter\nżuraw\n");
}

}  // namespace
}  // namespace docpeek::test

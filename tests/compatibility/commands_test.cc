// Runs the command lines of each release, and checks that no release's folder
// has changed. The top of each commands.txt describes its format.

#include <algorithm>
#include <filesystem>
#include <sstream>
#include <string>
#include <vector>

#include "gtest/gtest.h"
#include "tests/support/files.h"

namespace docpeek::test {
namespace {

struct Entry {
  int line_number = 0;
  std::string command;
  std::string out;
  int exit_code = -1;  // Negative until the entry's last line has been read.
};

std::vector<std::string> release_folders() {
  std::vector<std::string> folders;
  for (const auto& child :
       std::filesystem::directory_iterator("tests/compatibility")) {
    // Bazel may put folders of its own here, but none starts with a digit.
    const char first = child.path().filename().string().front();
    if (child.is_directory() && first >= '0' && first <= '9') {
      folders.push_back(child.path());
    }
  }
  std::ranges::sort(folders);
  return folders;
}

std::vector<Entry> read_entries(const std::string& path) {
  std::vector<Entry> entries;
  std::istringstream lines(read_file(path));
  int line_number = 0;
  for (std::string line; std::getline(lines, line);) {
    ++line_number;
    if (line.empty() || line.starts_with('#')) continue;
    const bool is_in_entry = !entries.empty() && entries.back().exit_code < 0;
    if (!is_in_entry && line.starts_with("$ ")) {
      entries.push_back({line_number, line.substr(2), ""});
    } else if (is_in_entry && line == "|") {
      entries.back().out += "\n";
    } else if (is_in_entry && line.starts_with("| ")) {
      entries.back().out += line.substr(2) + "\n";
    } else if (is_in_entry && line.starts_with("exit ")) {
      entries.back().exit_code = std::stoi(line.substr(5));
    } else {
      ADD_FAILURE() << path << ":" << line_number << ": unexpected " << line;
    }
  }
  return entries;
}

// Commands may write, so each gets its own copy of the release's files.
Outcome run_in_copy(const std::string& folder, const std::string& command) {
  const std::string script = write_file("command.sh", command + "\n");
  const std::string copy = "'" + testing::TempDir() + "/release-files'";
  return shell("rm -rf " + copy + " && cp -RL " + folder + "/files " + copy +
               " && chmod -R u+w " + copy + " && cd " + copy +
               " && bash -o pipefail '" + script + "'");
}

TEST(Compatibility, CommandsGiveWhatTheReleaseGave) {
  const std::vector<std::string> folders = release_folders();
  ASSERT_FALSE(folders.empty());
  for (const std::string& folder : folders) {
    const std::string path = folder + "/commands.txt";
    const std::vector<Entry> entries = read_entries(path);
    EXPECT_FALSE(entries.empty()) << path << " has no commands";
    for (const Entry& entry : entries) {
      SCOPED_TRACE(testing::Message() << path << ":" << entry.line_number
                                      << ": " << entry.command);
      const Outcome outcome = run_in_copy(folder, entry.command);
      EXPECT_EQ(outcome.out, entry.out) << outcome.err;
      EXPECT_EQ(outcome.exit_code, entry.exit_code) << outcome.err;
    }
  }
}

// The sums of all the files are made anew, so an added file fails too.
TEST(Compatibility, ReleaseFoldersAreUnchanged) {
  const std::vector<std::string> folders = release_folders();
  ASSERT_FALSE(folders.empty());
  for (const std::string& folder : folders) {
    const Outcome sums =
        shell("cd " + folder + " && find -L . -type f ! -path ./SHA256SUMS" +
              " | LC_ALL=C sort | xargs sha256sum");
    EXPECT_EQ(sums.exit_code, 0) << sums.err;
    EXPECT_EQ(sums.out, read_file(folder + "/SHA256SUMS"))
        << folder << " must stay as it was released";
  }
}

}  // namespace
}  // namespace docpeek::test

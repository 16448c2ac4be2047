// Lets tests read and write files, run shell commands, and find outside data.

#ifndef DOCPEEK_TESTS_SUPPORT_FILES_H_
#define DOCPEEK_TESTS_SUPPORT_FILES_H_

#include <string>
#include <string_view>

#include "gtest/gtest.h"

namespace docpeek::test {

std::string read_file(const std::string& path);

// Writes a file in the test's temporary folder, and returns its path.
std::string write_file(const std::string& name, std::string_view bytes);

struct Outcome {
  int exit_code = 0;
  std::string out;
  std::string err;
};

// Runs a shell command with the built docpeek on its PATH and no input.
Outcome shell(const std::string& command);

// A test that reads the folder named by DOCPEEK_TEST_DATA. Without the folder
// it is skipped, except in CI, where it fails.
class OutsideDataTest : public testing::Test {
 protected:
  void SetUp() override;
  static std::string outside(const std::string& relative_path);
};

}  // namespace docpeek::test

#endif  // DOCPEEK_TESTS_SUPPORT_FILES_H_

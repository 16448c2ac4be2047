// What tests of the command share.

#ifndef DOCPEEK_TESTS_SUPPORT_COMMAND_H_
#define DOCPEEK_TESTS_SUPPORT_COMMAND_H_

#include <cstddef>
#include <string>

#include "docpeek/format.h"
#include "gtest/gtest.h"
#include "tests/support/encode.h"
#include "tests/support/files.h"

namespace docpeek::test {

// The output of a command that must succeed quietly.
std::string out(const std::string& command);

// Expects the command to exit with `exit_code`, with `message` as a part of
// standard error, and `printed` as all of standard output.
void expect_failure(const std::string& command, int exit_code,
                    const std::string& message,
                    const std::string& printed = "");

// Runs a command on a terminal, which gets both its outputs.
Outcome on_terminal(const std::string& command);

// A shell prefix that caps memory. It is empty under sanitizers, which reserve
// terabytes.
std::string cap_memory(size_t mebibytes);

std::string repeat(const std::string& text, size_t times);

// A test that runs once for each format.
class CommandTest : public testing::TestWithParam<Format> {
 protected:
  static std::string format() { return std::string(to_string(GetParam())); }
  static std::string sample() { return "examples/sample." + format(); }
  static std::string bytes(const std::string& text) {
    return encode(GetParam(), text);
  }
  static std::string file(const std::string& contents) {
    return write_file("input." + format(), contents);
  }
};

#define DOCPEEK_TEST_EACH_FORMAT(suite)                             \
  INSTANTIATE_TEST_SUITE_P(, suite, testing::ValuesIn(kAllFormats), \
                           testing::PrintToStringParamName())

}  // namespace docpeek::test

#endif  // DOCPEEK_TESTS_SUPPORT_COMMAND_H_

#include "tests/support/command.h"

#include <cstddef>
#include <string>

#include "absl/base/config.h"

namespace docpeek::test {

std::string out(const std::string& command) {
  const Outcome outcome = shell(command);
  EXPECT_EQ(outcome.exit_code, 0) << command;
  EXPECT_EQ(outcome.err, "") << command;
  return outcome.out;
}

void expect_failure(const std::string& command, int exit_code,
                    const std::string& message, const std::string& printed) {
  const Outcome outcome = shell(command);
  EXPECT_EQ(outcome.exit_code, exit_code) << command;
  EXPECT_PRED_FORMAT2(testing::IsSubstring, message, outcome.err) << command;
  EXPECT_EQ(outcome.out, printed) << command;
}

Outcome on_terminal(const std::string& command) {
  return shell("env -u NO_COLOR TERM=xterm script -qec 'sh " +
               write_file("on_terminal", command) + "' /dev/null");
}

std::string cap_memory([[maybe_unused]] size_t mebibytes) {
#if defined(ABSL_HAVE_ADDRESS_SANITIZER) || defined(ABSL_HAVE_THREAD_SANITIZER)
  return "";
#else
  return "ulimit -v " + std::to_string(mebibytes << 10) + "; ";
#endif
}

std::string repeat(const std::string& text, size_t times) {
  std::string all;
  while (times-- > 0) all += text;
  return all;
}

}  // namespace docpeek::test

#include "tests/support/files.h"

#ifndef _WIN32
#include <sys/wait.h>
#endif

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <string>
#include <string_view>

namespace docpeek::test {
namespace {

std::string environment(const char* name, const char* fallback) {
  const char* const value = std::getenv(name);
  return value != nullptr ? value : fallback;
}

}  // namespace

std::string read_file(const std::string& path) {
  const std::ifstream file(path, std::ios::binary);
  EXPECT_TRUE(file.is_open()) << path;
  std::ostringstream bytes;
  bytes << file.rdbuf();
  return bytes.str();
}

std::string write_file(const std::string& name, std::string_view bytes) {
  std::string path =
      (std::filesystem::path(testing::TempDir()) / name).string();
  std::ofstream file(path, std::ios::binary);
  EXPECT_TRUE(file << bytes << std::flush) << path;
  return path;
}

Outcome shell(const std::string& command) {
  const std::string out = write_file("stdout", "");
  const std::string err = write_file("stderr", "");
  const std::string script = "PATH=\"$PWD/src/cli:$PATH\"; {\n" + command +
                             "\n} </dev/null >'" + out + "' 2>'" + err + "'";
  // NOLINTNEXTLINE(bugprone-command-processor): a shell is what is wanted.
  const int status = std::system(script.c_str());
#ifdef _WIN32
  const int exit_code = status;
#else
  const int exit_code = WIFEXITED(status) ? WEXITSTATUS(status) : -1;
#endif
  return {exit_code, read_file(out), read_file(err)};
}

void OutsideDataTest::SetUp() {
  if (std::filesystem::is_directory(outside("conformance"))) return;
  ASSERT_EQ(environment("CI", ""), "") << "no test data in " << outside("");
  GTEST_SKIP() << "no test data in " << outside("");
}

std::string OutsideDataTest::outside(const std::string& relative_path) {
  return environment("DOCPEEK_TEST_DATA", "../shared") + "/" + relative_path;
}

}  // namespace docpeek::test

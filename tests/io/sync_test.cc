// What is synced when a file is replaced. This program has its own fsync().

#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <functional>
#include <string>

#include "docpeek/output_file.h"
#include "gtest/gtest.h"
#include "tests/support/files.h"

namespace docpeek::test {
namespace {

std::function<void(int)>& sync_listener() {
  static std::function<void(int)> listener;
  return listener;
}

TEST(OutputFile, SyncsTheFileAndThenItsFolderAfterTheRename) {
  const std::string path = write_file("synced", "old");
  std::string events;
  sync_listener() = [&](int descriptor) {
    struct stat about{};
    fstat(descriptor, &about);
    events += S_ISDIR(about.st_mode) ? "folder:" : "file:";
    events += read_file(path) + " ";
  };
  const absl::Status status = replace_file(path, "new");
  sync_listener() = nullptr;
  EXPECT_EQ(status, absl::OkStatus());
  EXPECT_EQ(events, "file:old folder:new ");
}

}  // namespace
}  // namespace docpeek::test

// NOLINTNEXTLINE(*-parameter-name): the C library's name for it is reserved.
extern "C" int fsync(int descriptor) {
  if (const auto& listener = docpeek::test::sync_listener()) {
    listener(descriptor);
  }
  return static_cast<int>(syscall(SYS_fsync, descriptor));
}

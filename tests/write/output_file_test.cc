// OutputFile. The tests of convert cover links, modes and kills.

#include "docpeek/output_file.h"

#include <string>
#include <utility>

#include "docpeek/mapped_file.h"
#include "gmock/gmock.h"
#include "tests/support/files.h"
#include "tests/support/system.h"

namespace docpeek::test {
namespace {

TEST(OutputFile, ReplacesTheFileOnlyOnCommit) {
  const std::string path = write_file("replaced", "old");
  EXPECT_TRUE(OutputFile::open(path).value().write("dropped").ok());
  EXPECT_EQ(read_file(path), "old");

  OutputFile first = OutputFile::open(path).value();
  EXPECT_TRUE(first.write("ne").ok());
  OutputFile moved = OutputFile::standard_output();
  moved = std::move(first);
  EXPECT_TRUE(moved.write("w").ok());
  EXPECT_EQ(read_file(path), "old");
  EXPECT_TRUE(moved.commit().ok());
  EXPECT_EQ(read_file(path), "new");

  EXPECT_TRUE(replace_file(path, "newer").ok());
  EXPECT_EQ(read_file(path), "newer");
}

TEST(OutputFile, AFailedWriteIsNeverCommitted) {
  if (kIsWindows) GTEST_SKIP() << "there is no /dev/full";
  OutputFile file = OutputFile::open("/dev/full").value();
  const absl::Status status = file.write("x");
  EXPECT_THAT(std::string(status.message()),
              testing::StartsWith("cannot write to /dev/full"));
  EXPECT_EQ(file.commit(), status);
}

TEST(OutputFile, ReplacesAMappedFileOrLeavesItWhole) {
  const std::string path = write_file("mapped", "old");
  const MappedFile mapped = MappedFile::open(path).value();
  EXPECT_EQ(replace_file(path, "new").ok(), !kIsWindows);
  EXPECT_EQ(read_file(path), kIsWindows ? "old" : "new");
  EXPECT_EQ(mapped.bytes(), "old");
}

TEST(OutputFile, KeepsItsNameAndEveryByte) {
  const std::string path = testing::TempDir() + "/czapla żółta";
  ASSERT_TRUE(replace_file(path, "a\nb\x1a").ok());
  const MappedFile file = MappedFile::open(path).value();
  EXPECT_EQ(file.bytes(), "a\nb\x1a");
  EXPECT_TRUE(would_overwrite_input(path, path));
  EXPECT_TRUE(would_overwrite_input(path, testing::TempDir()));
  EXPECT_FALSE(would_overwrite_input(path, write_file("another", "")));
}

TEST(OutputFile, WritesToANameThatIsNotUtf8OrRefusesIt) {
  const std::string path = testing::TempDir() + "/caf\xe9";
  EXPECT_EQ(replace_file(path, "x").ok(), !kIsWindows);
  EXPECT_EQ(MappedFile::open(path).ok(), !kIsWindows);
}

TEST(OutputFile, RefusesAPathThatCannotBeWritten) {
  EXPECT_TRUE(absl::IsInvalidArgument(OutputFile::open("").status()));
  EXPECT_TRUE(absl::IsNotFound(
      OutputFile::open(testing::TempDir() + "/no/such").status()));
}

}  // namespace
}  // namespace docpeek::test

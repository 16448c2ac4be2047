#include "docpeek/file_index.h"

#include <algorithm>
#include <array>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <ranges>
#include <string>
#include <thread>
#include <vector>

#include "absl/strings/str_cat.h"
#include "docpeek/from_json.h"
#include "gmock/gmock.h"
#include "tests/support/files.h"
#include "tests/support/fixtures.h"
#include "tests/support/system.h"

namespace docpeek::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

static_assert(std::ranges::forward_range<FileIndex<Bson>::Range>);

// The "n" of each record, or -1 for an error.
std::vector<int> numbers_in(const auto& records) {
  std::vector<int> numbers;
  for (const AnyView record : records) {
    numbers.push_back(record["n"].get<int>().value_or(-1));
  }
  return numbers;
}

void overwrite(const std::string& path, size_t offset, char byte) {
  std::fstream file(path, std::ios::in | std::ios::out | std::ios::binary);
  file.seekp(static_cast<std::streamoff>(offset)).put(byte);
}

template <class F>
class FileIndexTest : public FormatTest<F> {
 protected:
  using Index = FileIndex<F>;

  // Writes a record {n: position, k: key} for each key. An empty one is none.
  void write_keys(const std::vector<std::string>& keys) {
    std::string bytes;
    for (size_t n = 0; n < keys.size(); ++n) {
      bytes += from_json<F>(absl::StrCat(R"({"n":)", n,
                                         keys[n].empty() ? "" : R"(,"k":)",
                                         keys[n], "}"))
                   .value();
    }
    file_ = write_file("records", bytes);
    std::remove(name_.c_str());
  }
  void write_numbers(int count) {
    std::vector<std::string> keys(static_cast<size_t>(count));
    for (int n = 0; auto& key : keys) key = absl::StrCat(n++ * 7919 % count);
    write_keys(keys);
  }

  Index build(const FileIndexOptions& options = {}) {
    return Index::build(file_, "k", name_, options).value();
  }
  absl::StatusOr<Index> open(const FileIndexOptions& options = {}) {
    return Index::open(file_, "k", name_, options);
  }

  std::string file_;
  const std::string name_ = testing::TempDir() + "/records.index";
};
TYPED_TEST_SUITE(FileIndexTest, Formats, FormatNames);

TYPED_TEST(FileIndexTest, FindsByValue) {
  this->write_keys({R"("7")", "7.0", "7", "", "null", "[7]", R"({"a":1})",
                    "true", R"({"$oid":"65f1a2b3c4d5e6f708192a3b"})",
                    R"({"$date":"1970-01-01T00:00:01Z"})", "9007199254740993",
                    "9007199254740992", R"("a\nb")", "0.1"});
  const auto index = this->build();
  const auto n = [&](const IndexKey& key) {
    return index.find(key)["n"].template get<int>().value_or(-1);
  };
  EXPECT_EQ(n(7), 1);
  EXPECT_EQ(n(7.0), 1);
  EXPECT_EQ(n("7"), 0);
  EXPECT_EQ(n(nullptr), 4);
  EXPECT_EQ(n(JsonbView(keep(encode(Format::kJsonb, "[7.0]")))), 5);
  EXPECT_EQ(n(BsonView(keep(encode(Format::kBson, R"({"a":1})")))), 6);
  EXPECT_EQ(n(true), 7);
  EXPECT_EQ(n(*ObjectId::parse("65f1a2b3c4d5e6f708192a3b")), 8);
  EXPECT_EQ(n(DateTime{1000}), 9);
  EXPECT_EQ(n(uint64_t{9007199254740993}), 10);
  EXPECT_EQ(n(9007199254740992.0), 11);
  EXPECT_EQ(n(std::string("a\nb")), 12);
  EXPECT_EQ(n(0.1), 13);
  EXPECT_EQ(code(index.find(8)), ErrorCode::kNotFound);
  EXPECT_EQ(code(index.find(index.find(7)["none"])), ErrorCode::kNotFound);
  EXPECT_THAT(numbers_in(index.find_all(7)), ElementsAre(1, 2));
  EXPECT_EQ(index.size(), 13);
  EXPECT_EQ(index.record_count(), 14);
}

TYPED_TEST(FileIndexTest, RangesAreInTheOrderOfCompare) {
  this->write_keys({R"("a")", "3", "null", "", "1.5", "[0]", "3.0", "-2"});
  const auto index = this->build();
  EXPECT_THAT(numbers_in(index.range()), ElementsAre(2, 7, 4, 1, 6, 0, 5));
  EXPECT_THAT(numbers_in(index.range({.gte = 1.5, .lt = 3})), ElementsAre(4));
  EXPECT_THAT(numbers_in(index.range({.gt = 1.5, .lte = 3})),
              ElementsAre(1, 6));
  EXPECT_THAT(numbers_in(index.range({.gt = 3})), ElementsAre(0, 5));
  EXPECT_THAT(numbers_in(index.range({.gte = 5, .lte = 1})), IsEmpty());
  EXPECT_THAT(numbers_in(index.range({.gte = AnyView()})), ElementsAre(-1));
}

TYPED_TEST(FileIndexTest, ARangeKeepsTheFilesOpen) {
  this->write_keys({"2", "1"});
  EXPECT_THAT(
      numbers_in(typename FileIndex<TypeParam>::Range(this->build().range())),
      ElementsAre(1, 0));
}

TYPED_TEST(FileIndexTest, ManyRecordsInLittleMemoryOnSeveralThreads) {
  constexpr int kCount = 20'000;
  this->write_numbers(kCount);
  const auto index = this->build({.memory = 1});
  const std::string spilled = read_file(this->name_);
  const auto find_each = [&] {
    for (int key = 0; key < kCount; ++key) ASSERT_EQ(index.find(key)["k"], key);
  };
  std::thread other(find_each);
  find_each();
  other.join();
  EXPECT_EQ(std::ranges::distance(index.range({.gte = 100, .lt = 15'000})),
            14'900);
  EXPECT_EQ(code(index.find(kCount)), ErrorCode::kNotFound);
  EXPECT_TRUE(
      FileIndex<TypeParam>::build(this->file_, "k", this->name_ + "2").ok());
  EXPECT_TRUE(read_file(this->name_ + "2") == spilled);
}

TYPED_TEST(FileIndexTest, LongKeysThatBeginAlike) {
  // The tree holds 126 bytes of a text, and gets three levels here.
  for (const size_t shared : {0U, 121U, 124U, 300U}) {
    const auto key = [&](int i) {
      return absl::StrCat(std::string(shared, 'x'), 1000 + i,
                          std::string(shared == 0 ? 200 : 0, 'y'));
    };
    std::vector<std::string> keys(1500);
    for (int n = 0; auto& each : keys) {
      each = '"' + key(n++ * 7 % 1500 * 2) + '"';
    }
    this->write_keys(keys);
    const auto index = this->build();
    for (int i = 0; i < 3000; i += 37) {
      EXPECT_EQ(index.find(key(i))["k"] == key(i), i % 2 == 0) << i;
      EXPECT_EQ(index.find(key(i)).error().is_absent(), i % 2 != 0) << i;
    }
    std::vector<std::string> found;
    for (const auto record : index.range({.gt = key(10), .lte = key(16)})) {
      found.push_back(record["k"].template get<std::string>().value());
    }
    EXPECT_THAT(found, ElementsAre(key(12), key(14), key(16)));
  }
}

TYPED_TEST(FileIndexTest, AnEmptyFile) {
  this->write_keys({});
  const auto index = this->build();
  EXPECT_EQ(code(index.find(1)), ErrorCode::kNotFound);
  EXPECT_TRUE(index.range().empty());
}

TYPED_TEST(FileIndexTest, OpenOrBuildBuildsOnlyWhenItMust) {
  this->write_keys({"1"});
  EXPECT_TRUE(absl::IsNotFound(this->open().status()));
  const auto inode_after = [&](const char* path) {
    EXPECT_TRUE(
        FileIndex<TypeParam>::open_or_build(this->file_, path, this->name_)
            .ok());
    return inode_and_times(this->name_)[0];
  };
  const auto first = inode_after("k");
  EXPECT_EQ(inode_after("/k"), first);
  EXPECT_NE(inode_after("n"), first);
  EXPECT_THAT(this->open().status().ToString(), HasSubstr("another path"));
}

TYPED_TEST(FileIndexTest, NoticesAChangeOfTheSameSizeAndTime) {
  this->write_keys({R"("a")", R"("q")"});
  // Some libraries can set only whole seconds.
  const auto time = std::chrono::floor<std::chrono::seconds>(
      std::filesystem::last_write_time(this->file_));
  std::filesystem::last_write_time(this->file_, time);
  const auto index = this->build();
  EXPECT_TRUE(index.check_current().ok());
  overwrite(this->file_, read_file(this->file_).rfind('q'), 'z');
  std::filesystem::last_write_time(this->file_, time);

  EXPECT_TRUE(absl::IsFailedPrecondition(index.check_current()));
  EXPECT_EQ(code(index.find("q")), ErrorCode::kMalformed);
  EXPECT_THAT(numbers_in(index.range()), ElementsAre(0, -1));
  EXPECT_THAT(this->open().status().ToString(), HasSubstr("stale"));
  if (kIsWindows) return;  // It cannot replace the index, which is still open.
  const auto rebuilt =
      FileIndex<TypeParam>::open_or_build(this->file_, "k", this->name_);
  EXPECT_EQ(rebuilt->find("z")["n"], 1);
}

TYPED_TEST(FileIndexTest, NoticesDamageInAnyPage) {
  constexpr int kCount = 1500;
  this->write_numbers(kCount);
  this->build();
  const std::string sound = read_file(this->name_);
  for (size_t at = 17; at < sound.size(); at += 1361) {
    std::string damaged = sound;
    damaged[at] = static_cast<char>(damaged[at] ^ 4);
    write_file("records.index", damaged);
    EXPECT_FALSE(this->open({.verify = true}).ok()) << at;
    const auto index = this->open();
    if (!index.ok()) continue;
    int failures = 0;
    for (int key = 0; key < kCount; key += 25) {
      const AnyView found = index->find(key);
      failures += code(found) == ErrorCode::kMalformed ? 1 : 0;
      EXPECT_TRUE(code(found) == ErrorCode::kMalformed || found["k"] == key);
    }
    EXPECT_GT(failures, 0) << at;
    EXPECT_EQ(numbers_in(index->range()).back(), -1) << at;
  }
  for (size_t size = 0; size < sound.size(); size += 2048) {
    write_file("records.index", sound.substr(0, size));
    EXPECT_TRUE(absl::IsDataLoss(this->open().status())) << size;
  }
  EXPECT_TRUE(
      FileIndex<TypeParam>::open_or_build(this->file_, "k", this->name_).ok());
  EXPECT_TRUE(read_file(this->name_) == sound);
}

TYPED_TEST(FileIndexTest, AFailedBuildLeavesTheOldFile) {
  const std::string first = this->bytes(R"({"k":1})");
  const std::string file =
      write_file("cut", first + first.substr(0, first.size() - 1));
  write_file("records.index", "old");
  const absl::Status status =
      FileIndex<TypeParam>::build(file, "k", this->name_).status();
  EXPECT_TRUE(absl::IsDataLoss(status));
  EXPECT_THAT(status.ToString(), HasSubstr("cut: record 2: "));
  EXPECT_GE(error_offset(status), first.size());
  EXPECT_EQ(read_file(this->name_), "old");
}

TYPED_TEST(FileIndexTest, NeverReplacesRecords) {
  this->write_keys({"1"});
  const std::string records = read_file(this->file_);
  for (const std::string& victim :
       {this->file_, write_file("other", records)}) {
    EXPECT_TRUE(absl::IsInvalidArgument(
        FileIndex<TypeParam>::open_or_build(this->file_, "k", victim)
            .status()));
    EXPECT_EQ(read_file(victim), records);
  }
}

TYPED_TEST(FileIndexTest, IsAsPrivateAsTheRecords) {
  if (kIsWindows) GTEST_SKIP() << "a file there has the rights of its folder";
  namespace fs = std::filesystem;
  this->write_keys({"1"});
  const fs::perms own = fs::perms::owner_read | fs::perms::owner_write;
  fs::permissions(this->file_, own);
  this->build();
  EXPECT_EQ(fs::status(this->name_).permissions(), own);
}

TYPED_TEST(FileIndexTest, AFormatAtRunTimeAndADefaultName) {
  this->write_keys({R"({"a b":[5,6]})"});
  const char* const path = R"(k["a b"][1])";
  EXPECT_FALSE(FileIndex<AnyFormat>::build(this->file_, path).ok());
  const auto index = FileIndex<AnyFormat>::build(
      this->file_, path, "", {.format = TypeParam::kFormat});
  EXPECT_EQ(index->find(6)["n"], 0);
  EXPECT_TRUE(std::filesystem::exists(this->file_ + ".k.a%20b.1.index"));
  for (const Format format : kAllFormats) {
    EXPECT_EQ(
        FileIndex<AnyFormat>::open(this->file_, path, "", {.format = format})
            .ok(),
        format == TypeParam::kFormat);
  }
}

TEST(FileIndex, KeepsDigitsThatNoDoubleHas) {
  std::string bytes;
  for (const char* const key :
       {"9007199254740994.0", "9007199254740993.0", "9007199254740992.0"}) {
    bytes += from_json<Jsonb>(absl::StrCat(R"({"k":)", key, "}")).value();
  }
  const auto index = FileIndex<Jsonb>::build(write_file("digits", bytes), "k");
  EXPECT_EQ(index->find(9007199254740993).offset(), bytes.size() / 3);
  EXPECT_EQ(index->find(9007199254740992).offset(), bytes.size() / 3 * 2);
}

TEST(FileIndex, RefusesAValueWhoseKeyIsHuge) {
  const std::string file = write_file(
      "huge", bson_document(bson_element(
                  2, "k", bson_string(std::string(size_t{33} << 20, 'x')))));
  EXPECT_THAT(FileIndex<Bson>::build(file, "k").status().ToString(),
              HasSubstr("too large to index"));
}

}  // namespace
}  // namespace docpeek::test

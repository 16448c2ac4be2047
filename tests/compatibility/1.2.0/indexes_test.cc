// A program that uses the stored indexes of release 1.2.0.

#include <sys/stat.h>

#include <cstddef>
#include <cstdint>
#include <ctime>
#include <filesystem>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "docpeek/dataset.h"
#include "docpeek/file_index.h"
#include "docpeek/mongo.h"
#include "tests/compatibility/1.2.0/samples.h"

namespace release_1_2_0::indexes {
namespace {

using KeyIndex = docpeek::FileIndex<docpeek::Bson>;

// These are from "The format" in docs/indexes.md.
constexpr size_t kPageSize = 4096;
constexpr size_t kChecksumOffset = kPageSize - 8;
constexpr size_t kStampOffset = 16 + 4 + 8 + 8 + 8;

void put_word(uint64_t word, size_t offset, std::string& bytes) {
  for (size_t i = 0; i < 8; ++i) {
    bytes[offset + i] = static_cast<char>(word >> (8 * i));
  }
}

// Writes each page's CRC-64/XZ at its end.
std::string with_checksums(std::string index) {
  uint64_t first = 0;
  for (size_t page = 0; page < index.size() / kPageSize; ++page) {
    uint64_t crc = ~(first + page);
    for (const char byte : index.substr(page * kPageSize, kChecksumOffset)) {
      crc ^= static_cast<uint8_t>(byte);
      for (int bit = 0; bit < 8; ++bit) {
        crc = crc >> 1 ^ ((crc & 1) != 0 ? 0xC96C5795D7870F42 : 0);
      }
    }
    put_word(~crc, page * kPageSize + kChecksumOffset, index);
    if (page == 0) first = ~crc;
  }
  return index;
}

uint64_t nanoseconds(const timespec& time) {
  return static_cast<uint64_t>(time.tv_sec) * 1'000'000'000 +
         static_cast<uint64_t>(time.tv_nsec);
}

std::string stored_index() {
  return bytes_of(sample_path("keys.bson.k.index"));
}

std::string copy_of_keys(std::string_view name) {
  return new_file(name, bytes_of(sample_path("keys.bson")));
}

// Returns a copy of keys.bson, beside the stored index with that copy's stamp.
std::string keys_with_current_index() {
  std::string file = copy_of_keys("stamped.bson");
  struct stat about{};
  EXPECT_EQ(stat(file.c_str(), &about), 0);
  std::string index = stored_index();
  put_word(static_cast<uint64_t>(about.st_size), kStampOffset, index);
  put_word(about.st_ino, kStampOffset + 8, index);
#ifdef __APPLE__
  put_word(nanoseconds(about.st_mtimespec), kStampOffset + 16, index);
  put_word(nanoseconds(about.st_ctimespec), kStampOffset + 24, index);
#else
  put_word(nanoseconds(about.st_mtim), kStampOffset + 16, index);
  put_word(nanoseconds(about.st_ctim), kStampOffset + 24, index);
#endif
  new_file("stamped.bson.k.index", with_checksums(index));
  return file;
}

// Returns the member "n" of each record, and a space.
std::string numbers_in(const KeyIndex::Range& range) {
  std::string out;
  for (const BsonView record : range) out += json(record["n"]) + " ";
  return out;
}

TEST(Release120StoredIndex, IsSoundButStale) {
  const std::string stored = stored_index();
  EXPECT_TRUE(with_checksums(stored) == stored);
  // The root is the last page, and is one level above the leaves.
  EXPECT_EQ(stored.substr(stored.size() - kPageSize, 2), "\1\1");

  const std::string file = copy_of_keys("stale.bson");
  const std::string index = new_file("stale.index", stored);
  const absl::Status status =
      KeyIndex::open(file, "k", index, {.verify = true}).status();
  EXPECT_TRUE(absl::IsFailedPrecondition(status)) << status;

  // An unknown version has that code too. So the message must be the one for a
  // new index of another copy, however that is worded.
  ASSERT_TRUE(KeyIndex::build(copy_of_keys("other.bson"), "k", index).ok());
  EXPECT_EQ(status.message(),
            KeyIndex::open(file, "k", index).status().message());
}

TEST(Release120StoredIndex, FindsRecordsOnceItHasTheStampOfItsFile) {
  const std::string file = keys_with_current_index();
  const std::string before = bytes_of(file + ".k.index");
  const KeyIndex index =
      KeyIndex::open(file, "k", "", {.verify = true}).value();
  EXPECT_TRUE(index.check_current().ok());
  EXPECT_EQ(index.record_count(), uint64_t{400});
  EXPECT_EQ(index.size(), uint64_t{350});

  for (const BsonView record : docpeek::MappedRecords<docpeek::Bson>(file)) {
    const BsonView key = record["k"];
    if (!key.ok() || key.type() == docpeek::Type::kBool) continue;
    EXPECT_EQ(json(index.find(key)), json(record));
  }
  EXPECT_EQ(json(index.find(392.0)), R"({"n":8,"k":392})");
  EXPECT_EQ(json(index.find("ring-006")["n"]), "394");
  EXPECT_EQ(json(index.find(docpeek::DateTime{5000})["n"]), "395");
  EXPECT_EQ(json(index.find(false)["n"]), "14");
  EXPECT_EQ(index.find("392").error().code, ErrorCode::kNotFound);
  EXPECT_TRUE(index.find_all("pair").empty());
  EXPECT_TRUE(numbers_in(index.find_all(true)).starts_with("6 22 38 "));

  EXPECT_EQ(numbers_in(index.range({.gte = 8, .lt = 24})), "392 385 384 377 ");
  const docpeek::IndexBounds bounds = {.gt = docpeek::IndexKey(8), .lte = 24};
  EXPECT_EQ(numbers_in(index.range(bounds)), "385 384 377 376 ");
  EXPECT_EQ(numbers_in(index.range({.gt = 399.5, .lte = "ring-014"})),
            "0 394 386 ");
  const KeyIndex::Range all = index.range();
  KeyIndex::Range::iterator last = all.begin();
  int count = 1;
  for (auto next = last; ++next != all.end(); last++, ++count) {
    EXPECT_TRUE(docpeek::compare((*last)["k"], (*next)["k"]) <= 0);
  }
  EXPECT_EQ(count, 350);

  EXPECT_TRUE(KeyIndex::open_or_build(file, "k").ok());
  EXPECT_TRUE(bytes_of(file + ".k.index") == before);
}

TEST(Release120StoredIndex, ServesAFilterThatLooksIntoArrays) {
  const std::string file = keys_with_current_index();
  int notes = 0;
  const auto count = [&](bool use_indexes) {
    return docpeek::Dataset::open(
               file, {.on_note = [&](const absl::Status&) { ++notes; },
                      .use_indexes = use_indexes})
        .value()
        .with(docpeek::mongo::Filter::parse("{k: {$in: [3, 8, 11]}}").value())
        .count()
        .value();
  };
  EXPECT_EQ(count(true), uint64_t{3});
  new_file("stamped.bson.k.index", stored_index());
  EXPECT_EQ(count(false), uint64_t{3});
  EXPECT_EQ(notes, 0);
  EXPECT_EQ(count(true), uint64_t{3});
  EXPECT_EQ(notes, 1);  // The index is stale.
}

TEST(Release120FileIndex, IsBuiltAndNoticesAChange) {
  using AnyIndex = docpeek::FileIndex<docpeek::AnyFormat>;
  EXPECT_EQ(docpeek::default_index_name("a.bson", path_of("nest.$x")),
            "a.bson.nest.%24x.index");
  const std::string file = copy_of_keys("built.bson");
  const std::string name = new_path("built.index");
  const docpeek::FileIndexOptions options = {
      .format = Format::kBson,
      .memory = 1 << 20,
      .temporary_directory = testing::TempDir(),
      .verify = true,
      .catch_sigbus = true};
  EXPECT_TRUE(
      absl::IsNotFound(AnyIndex::open(file, "n", name, options).status()));
  const AnyIndex index =
      AnyIndex::open_or_build(file, "n", name, options).value();
  EXPECT_EQ(json(index.find(2)["k"]), R"("ring-398")");
  std::filesystem::resize_file(file, std::filesystem::file_size(file) + 1);
  EXPECT_TRUE(absl::IsFailedPrecondition(index.check_current()));
}

}  // namespace
}  // namespace release_1_2_0::indexes

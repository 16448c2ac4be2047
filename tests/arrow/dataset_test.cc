#include "docpeek/dataset.h"

#include <cstddef>
#include <memory>
#include <string>
#include <thread>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "gmock/gmock.h"
#include "tests/support/archive.h"
#include "tests/support/command.h"
#include "tests/support/encode.h"
#include "tests/support/files.h"
#include "tests/support/fixtures.h"

namespace docpeek::test {
namespace {

class DatasetTest : public CommandTest {
 protected:
  static constexpr int kRecords = 20'000;

  static Dataset numbers(DatasetOptions options = {}) {
    std::string all;
    const std::vector<std::string> some = {bytes(R"({"n":0,"a":[true,"x"]})"),
                                           bytes(R"({"n":1,"a":[]})")};
    for (size_t i = 0; i < kRecords; ++i) all += some[i % 2];
    options.threads = 3;
    return Dataset::open(file(all), std::move(options)).value();
  }

  // Prints the values only once their reader is gone.
  static std::string text_of(const Dataset& dataset) {
    std::vector<std::unique_ptr<const Chunk>> chunks;
    for (Dataset::Reader reader = dataset.read();
         chunks.emplace_back(reader.next().value()) != nullptr;) {
    }
    chunks.pop_back();
    std::string text;
    for (const auto& chunk : chunks) {
      for (const AnyView& value : chunk->values()) text += json(value);
    }
    return text;
  }
};
DOCPEEK_TEST_EACH_FORMAT(DatasetTest);

TEST_P(DatasetTest, AppliesEachPartInOrder) {
  const Dataset all = numbers();
  const Dataset even = all.with(*Filter::parse("@.n == 0"));
  EXPECT_EQ(all.count().value(), kRecords);
  EXPECT_EQ(text_of(even.with(*Query::parse("$.a[*]"))),
            repeat(R"(true"x")", kRecords / 2));
  EXPECT_EQ(text_of(even.with(*mongo::Pipeline::parse("{$count: 'c'}"))),
            R"({"c":10000})");
  EXPECT_EQ(text_of(all.with(*mongo::Pipeline::parse("{$limit: 3}"))
                        .with(*Query::parse("$.n"))),
            "010");
}

TEST_P(DatasetTest, CallsItsHooksOnTheCallersThread) {
  std::vector<std::string> notes;
  bool goes_on = true;
  const std::thread::id caller = std::this_thread::get_id();
  const Dataset all =
      numbers({.on_wait =
                   [&](const Progress& /*progress*/) {
                     EXPECT_EQ(std::this_thread::get_id(), caller);
                     return goes_on;
                   },
               .on_note =
                   [&](const absl::Status& note) {
                     notes.emplace_back(note.message());
                   }});
  EXPECT_EQ(all.with(*Filter::parse("@.missing == 1")).count().value(), 0);
  EXPECT_THAT(notes, testing::ElementsAre(testing::HasSubstr("@.missing")));
  goes_on = false;
  EXPECT_TRUE(absl::IsCancelled(all.count().status()));
}

TEST(DatasetOfADump, VerifiesAJoinedCollectionAsItDoesItsOwn) {
  const std::string one = encode(Format::kBson, R"({"a":1})");
  const std::string flipped = encode(Format::kBson, R"({"a":3})");
  const std::string path = write_file(
      "joined.archive",
      archive_prelude("8.0.0",
                      {{"good", "collection"}, {"bad", "collection"}}) +
          archive_block("good", {one}) + archive_last_block("good", {one}) +
          archive_block("bad", {flipped}) + archive_last_block("bad", {one}));
  const auto join = [&path](const std::string& other, bool verifies) {
    return Dataset::open(path, {.input = {.collection = "d.good",
                                          .verify_dump = verifies}})
        .value()
        .with(*mongo::Pipeline::parse("{$unionWith: '" + other + "'}"))
        .count();
  };
  EXPECT_EQ(join("good", true).value(), 2);
  EXPECT_EQ(join("bad", false).value(), 2);
  EXPECT_THAT(std::string(join("bad", true).status().message()),
              testing::HasSubstr("the CRC"));
}

}  // namespace
}  // namespace docpeek::test

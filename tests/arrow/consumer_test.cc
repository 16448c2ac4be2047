#include "docpeek/consumer.h"

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "docpeek/dataset.h"
#include "docpeek/pattern.h"
#include "gmock/gmock.h"
#include "tests/support/command.h"
#include "tests/support/fixtures.h"
#include "tests/support/schedule.h"

namespace docpeek::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

// Prints each value, and rejects the string "bad".
class TextConsumer final : public Consumer {
 public:
  explicit TextConsumer(std::string& all) : all_(all) {}

  absl::Status take(const AnyView& value, const Place& place) override {
    if (place.is_first) record_start_ = part_.size();
    if (json(value) == R"("bad")") {
      return reject({ErrorCode::kMalformed, value.offset(), "it is bad"});
    }
    part_ += json(value) + " ";
    return absl::OkStatus();
  }
  absl::Status commit() override {
    all_ += std::exchange(part_, {});
    return absl::OkStatus();
  }
  void drop_record() override { part_.resize(record_start_); }
  bool can_drop_record() const override { return true; }

 private:
  std::string& all_;
  std::string part_;
  size_t record_start_ = 0;
};

struct TextCollector : Collector {
  std::unique_ptr<Consumer> make_consumer() override {
    return std::make_unique<TextConsumer>(text);
  }

  std::string text;
};

struct SharingCollector final : TextCollector {
  std::unique_ptr<Consumer> make_consumer() override {
    ++consumers;
    return TextCollector::make_consumer();
  }
  ConsumerTraits traits() const override { return {.shares_results = true}; }

  int consumers = 0;
};

struct PersistentCollector final : TextCollector {
  absl::Status end_file(const InputFile& /*file*/,
                        const FileResult& result) override {
    return on_open_error(result.status);
  }
  absl::Status on_open_error(const absl::Status& error) override {
    codes.push_back(error.code());
    return absl::OkStatus();
  }

  std::vector<absl::StatusCode> codes;
};

class ConsumerTest : public CommandTest {
 protected:
  static std::string file_of(const std::string& name,
                             const std::vector<std::string>& records) {
    std::string all;
    for (const std::string& record : records) all += bytes(record);
    return write_file(name + "." + format(), all);
  }

  // The records {"n": first} up to but not including {"n": end}.
  static std::vector<std::string> numbered(int first, int end) {
    std::vector<std::string> records;
    for (int n = first; n < end; ++n) {
      records.push_back(absl::StrCat(R"({"n":)", n, "}"));
    }
    return records;
  }

  static std::string numbers(int first, int end) {
    std::string text;
    for (int n = first; n < end; ++n) absl::StrAppend(&text, n, " ");
    return text;
  }

  // The numbers from 0 to 60, in a binary file, an empty one and JSON text.
  static Dataset three_files() {
    std::string lines;
    for (const std::string& record : numbered(40, 60)) lines += record + "\n";
    return Dataset::open_all({file_of("a", numbered(0, 40)), file_of("b", {}),
                              write_file("c.json", lines)},
                             {.threads = 3})
        .value();
  }

  static std::string text_of(const Dataset& dataset) {
    TextCollector collector;
    EXPECT_EQ(dataset.run(collector).status, absl::OkStatus());
    return collector.text;
  }

  const Path n_ = *Path::parse("n");

 private:
  const ScopedSchedule schedule_{2, 7};
};
DOCPEEK_TEST_EACH_FORMAT(ConsumerTest);

TEST_P(ConsumerTest, SeveralFilesAreOneCollection) {
  const Dataset all = three_files();
  EXPECT_EQ(text_of(all.with_path(n_)), numbers(0, 60));
  EXPECT_EQ(all.count().value(), 60);
  EXPECT_EQ(text_of(all.with(*mongo::Pipeline::parse(
                "{$group: {_id: 0, sum: {$sum: '$n'}}}"))),
            R"({"_id":0,"sum":1770} )");
  EXPECT_EQ(
      text_of(all.with(*mongo::Pipeline::parse("[{$skip: 38}, {$limit: 4}]"))
                  .with_path(n_)),
      numbers(38, 42));
}

TEST_P(ConsumerTest, ALimitCountsValuesAcrossFiles) {
  const Dataset late =
      three_files().with(*mongo::Filter::parse("{n: {$gte: 37}}"));
  TextCollector collector;
  const PassResult result = late.with_path(n_).with_limit(5).run(collector);
  EXPECT_EQ(result.status, absl::OkStatus());
  EXPECT_EQ(collector.text, numbers(37, 42));
  EXPECT_EQ(result.values, 5);
  EXPECT_EQ(result.records, 42);
  EXPECT_EQ(late.with_limit(0).count().value(), 0);
  for (const char* stage : {"{$match: {}}", "{$sort: {n: 1}}"}) {
    EXPECT_EQ(text_of(late.with(*mongo::Pipeline::parse(stage))
                          .with_path(n_)
                          .with_limit(4)),
              numbers(37, 41));
  }
}

TEST_P(ConsumerTest, ARejectedValueMakesItsWholeRecordBad) {
  const std::string path =
      file_of("a", {R"({"a":[1,2]})", R"({"a":[3,"bad",4]})", R"({"a":[5]})"});
  const Path each = *parse_pattern("a[*]");
  TextCollector strict;
  PassResult result = Dataset::deferred({path}).with_path(each).run(strict);
  EXPECT_THAT(std::string(result.status.message()),
              HasSubstr("record 2: a[1]: "));
  EXPECT_EQ(strict.text, "1 2 ");

  TextCollector lenient;
  result = Dataset::deferred({path}, {.skip_invalid = true})
               .with_path(each)
               .run(lenient);
  EXPECT_EQ(result.status, absl::OkStatus());
  EXPECT_EQ(lenient.text, "1 2 5 ");
  EXPECT_EQ(result.values, 3);
  EXPECT_EQ(result.bad_records, 1);
}

TEST_P(ConsumerTest, ASkippedRecordGivesAReaderNoneOfItsMatches) {
  const std::string many = R"({"a":[)" + repeat("0,", 500) + "0]}";
  const std::string path = file_of("a", {R"({"a":[1]})", many, R"({"a":[2]})"});
  const Dataset matches =
      Dataset::deferred({path}, {.skip_invalid = true})
          .with(*Query::parse("$.a[*]",
                              {.base_steps = 100, .steps_per_byte = 0}));
  std::string text;
  Dataset::Reader reader = matches.read();
  while (const std::unique_ptr<const Chunk> chunk = reader.next().value()) {
    for (const AnyView& value : chunk->values()) text += json(value);
  }
  EXPECT_EQ(text, "12");
  EXPECT_EQ(matches.count().value(), 2);
}

TEST_P(ConsumerTest, ACollectorMayGoOnAfterAFileThatFails) {
  std::vector<std::string> records = numbered(0, 30);
  records[3] = R"({"n":"bad"})";
  const std::vector<std::string> paths = {file_of("a", records), "missing.bson",
                                          file_of("b", numbered(50, 80))};
  EXPECT_TRUE(absl::IsNotFound(Dataset::open_all(paths).status()));
  PersistentCollector collector;
  const PassResult result =
      Dataset::deferred(paths, {.threads = 3}).with_path(n_).run(collector);
  EXPECT_EQ(result.status, absl::OkStatus());
  EXPECT_EQ(collector.text, numbers(0, 3) + numbers(50, 80));
  EXPECT_THAT(collector.codes,
              ElementsAre(absl::StatusCode::kDataLoss,
                          absl::StatusCode::kNotFound, absl::StatusCode::kOk));
}

TEST_P(ConsumerTest, AJsonArrayAmongOtherFilesGetsANote) {
  const Dataset all = Dataset::deferred({file_of("a", numbered(0, 2)),
                                         write_file("b.json", R"([{"n":2}])")})
                          .with_path(n_);
  TextCollector collector;
  const PassResult result = all.run(collector);
  EXPECT_EQ(collector.text, numbers(0, 2));
  ASSERT_EQ(result.notes.size(), 1);
  EXPECT_THAT(std::string(result.notes[0].message()),
              testing::EndsWith(
                  "b.json: it is one JSON array, and counts as one record"));
  EXPECT_EQ(text_of(all.with_rows_of_tables()), numbers(0, 3));
}

TEST_P(ConsumerTest, NoFileAndARangeOfSeveralAreRefused) {
  const std::string path = file_of("a", numbered(0, 1));
  EXPECT_TRUE(absl::IsInvalidArgument(Dataset::open_all({}).status()));
  EXPECT_TRUE(absl::IsInvalidArgument(
      Dataset::open_all({path, path}, {.input = {.range = FileRange{0, 0}}})
          .status()));
}

TEST_P(ConsumerTest, APipelineOnAnInputGivesWhatADatasetDoes) {
  const std::string path = file_of("a", numbered(0, 40));
  for (const char* stages :
       {"{$match: {n: {$gt: 5}}}", "[{$skip: 3}, {$limit: 9}]",
        "{$sort: {n: -1}}",
        "{$project: {q: {$divide: [1, {$subtract: ['$n', 20]}]}}}"}) {
    const mongo::Pipeline pipeline = *mongo::Pipeline::parse(stages);
    TextCollector collector;
    const PassResult result =
        Dataset::deferred({path}, {.threads = 3}).with(pipeline).run(collector);
    std::string text;
    const auto take = [&](AnyView value) {
      text += json(value) + " ";
      return absl::OkStatus();
    };
    Input input = Input::open(path).value();
    EXPECT_EQ(pipeline.run(input, take, 3), result.status) << stages;
    EXPECT_EQ(text, collector.text) << stages;
    EXPECT_NE(text, "");
  }
}

// The results fill several parcels, and two are too long for one.
TEST_P(ConsumerTest, SharedResultsAreThoseOfOneConsumer) {
  std::vector<std::string> records;
  for (size_t i = 0; i < 60; ++i) {
    const size_t size = i % 31 == 0 ? 300'000 : 20'000;
    records.push_back(absl::StrCat(R"({"i":)", i * 7 % 60, R"(,"n":)",
                                   i == 43 ? R"("bad")" : absl::StrCat(i),
                                   R"(,"s":")", std::string(size, 'x'), "\"}"));
  }
  const std::string path = file_of("a", records);
  for (const bool skip_invalid : {false, true}) {
    const Dataset sorted =
        Dataset::deferred({path}, {.threads = 3, .skip_invalid = skip_invalid})
            .with(*mongo::Pipeline::parse("{$sort: {i: -1}}"))
            .with_path(n_);
    TextCollector one;
    SharingCollector several;
    const PassResult expected = sorted.run(one);
    const PassResult found = sorted.run(several);
    EXPECT_THAT(found.status.ToString(),
                HasSubstr(skip_invalid ? "OK" : "result 59: "));
    EXPECT_EQ(found.status, expected.status);
    EXPECT_EQ(found.values, skip_invalid ? 59 : 58);
    EXPECT_EQ(found.bad_records, 1);
    EXPECT_EQ(several.text, one.text);
    EXPECT_EQ(several.consumers, 6);
  }
}

}  // namespace
}  // namespace docpeek::test

// A program that uses what release 1.1.0 added for files of records.

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "docpeek/arrow.h"
#include "docpeek/compressor.h"
#include "docpeek/csv.h"
#include "docpeek/dataset.h"
#include "docpeek/diagnosis.h"
#include "docpeek/hint.h"
#include "docpeek/io.h"
#include "docpeek/mongo.h"
#include "docpeek/output_file.h"
#include "docpeek/schema.h"
#include "tests/compatibility/1.1.0/samples.h"

namespace release_1_1_0::records {
namespace {

namespace arrow = docpeek::arrow;
namespace mongo = docpeek::mongo;
using Birds = docpeek::MappedRecords<docpeek::AnyFormat>;
using docpeek::Dataset;

static_assert(mongo::kMaxLength >= 16 << 20 && mongo::kMaxValues >= 1 << 20);
static_assert(mongo::kMaxNesting >= 200 && mongo::kMaxStages >= 1000);
static_assert(arrow::kMaxNesting >= 24 && arrow::kMostFields >= 256);
static_assert(arrow::kMostColumns >= 4096 && arrow::kDefaultSample >= 10'000);

TEST(Release110Tables, CountPathsAndWriteCsv) {
  for (const Format format : docpeek::kAllFormats) {
    docpeek::Schema schema;
    std::string text;
    docpeek::CsvWriter csv(
        sink_to(text),
        {.columns = {{"site", path_of("nest.site")}, {"n", path_of("count")}}});
    for (const AnyView bird : Birds(format, birds_path(format))) {
      EXPECT_TRUE(schema.add(bird) && csv.add(bird));
    }
    EXPECT_TRUE(csv.finish().ok());
    EXPECT_EQ(text, "site,n\r\nreeds,12\r\nhedge,0\r\n,7\r\n");
    std::vector<docpeek::TypeCount> ringed;
    schema.for_each([&](const docpeek::SchemaEntry& entry) {
      if (entry.path == "$.ringed") ringed = entry.types;
    });
    EXPECT_EQ(ringed,
              (std::vector{docpeek::TypeCount{docpeek::Type::kBool, 2}}));
    EXPECT_EQ(schema.left_out(), uint64_t{0});
  }
}

TEST(Release110Mongo, FiltersAndExplainsAnEmptyAnswer) {
  for (const Format format : docpeek::kAllFormats) {
    mongo::Filter filter = mongo::Filter::parse("{'nest.eggs': 4}").value();
    docpeek::Diagnosis diagnosis;
    diagnosis.watch(filter);
    diagnosis.watch(path_of("nmae"));
    std::string answers;
    for (const AnyView bird : Birds(format, birds_path(format))) {
      answers += filter.matches(bird).value() ? 'y' : 'n';
      diagnosis.add(bird);
    }
    EXPECT_EQ(answers, "ynn");
    EXPECT_EQ(diagnosis.notes().size(), size_t{1});
  }
}

TEST(Release110Mongo, FindsAndAggregates) {
  const mongo::Pipeline find = mongo::Pipeline::find(
      {.filter = mongo::Filter::parse("{count: {$gt: 0}}").value(),
       .projection = mongo::Projection::parse("{_id: 0, name: 1}").value(),
       .sort = mongo::Sort::parse("{count: 1}").value(),
       .skip = 1,
       .limit = 5});
  const mongo::Pipeline total =
      mongo::Pipeline::parse("[{$group: {_id: null, n: {$sum: '$count'}}}]",
                             {.memory = 1 << 20, .max_value_size = 1 << 20})
          .value();
  EXPECT_TRUE(total.with_limit(1).is_blocking());
  for (const Format format : docpeek::kAllFormats) {
    const Birds birds(format, birds_path(format));
    std::string out;
    EXPECT_TRUE(find.run(birds, print_to(out)).ok());

    docpeek::Input input = docpeek::Input::open(birds_path(format)).value();
    EXPECT_TRUE(total.run(input, print_to(out), docpeek::count_cores()).ok());
    EXPECT_TRUE(input.faults().empty());

    mongo::Execution execution(total, print_to(out));
    mongo::Execution::Lane lane(execution);
    EXPECT_TRUE(lane.add(*birds.begin()).ok() && lane.flush().ok());
    EXPECT_TRUE(execution.finish().ok());
    EXPECT_EQ(out,
              R"({"name":"heron"} {"_id":null,"n":19} {"_id":null,"n":12} )");
  }
}

TEST(Release110Dataset, IsCountedAndPulledFrom) {
  const Dataset birds =
      Dataset::open(sample_path("birds.beve.zst"),
                    {.threads = 2,
                     .on_wait = [](const docpeek::Progress&) { return true; }})
          .value();
  EXPECT_TRUE(birds.can_be_read_again() && birds.schema().ok());
  EXPECT_EQ(birds.with_rows_of_tables().count().value(), uint64_t{3});
  Dataset::Reader reader =
      birds.with(docpeek::Filter::parse("@.count > 0").value())
          .with(mongo::Pipeline::parse("{$sort: {count: 1}}").value())
          .with(docpeek::Query::parse("$.mass").value())
          .read();
  std::string out;
  while (const std::unique_ptr<const docpeek::Chunk> chunk =
             reader.next().value()) {
    for (const AnyView& mass : chunk->values()) {
      EXPECT_TRUE(print_to(out)(mass).ok());
    }
  }
  EXPECT_EQ(out, "5.25 1.5 ");
}

TEST(Release110Arrow, InfersAndStreamsATable) {
  const Dataset birds = Dataset::open(birds_path(Format::kJsonb)).value();
  const arrow::Options options = {
      .fields = {path_of("_id"), path_of("seen"), path_of("nest.eggs")}};
  const arrow::Table table = arrow::infer(birds, options).value();
  ASSERT_EQ(table.columns.size(), size_t{3});
  EXPECT_EQ(table.columns[0].type, arrow::ColumnType::kObjectId);
  EXPECT_EQ(table.columns[1].unit, arrow::TimeUnit::kMilliseconds);
  EXPECT_EQ(table.columns[2].children.at(0).type, arrow::ColumnType::kInt64);

  ArrowSchema schema{};
  ASSERT_TRUE(arrow::export_schema(table, &schema).ok());
  EXPECT_STREQ(schema.children[1]->format, "tsm:UTC");
  EXPECT_EQ(arrow::import_schema(schema).value().columns, table.columns);
  schema.release(&schema);

  ArrowArrayStream stream{};
  ASSERT_TRUE(arrow::export_stream(birds, options, &stream).ok());
  int64_t rows = 0;
  for (ArrowArray batch{};
       stream.get_next(&stream, &batch) == 0 && batch.release != nullptr;) {
    rows += batch.length;
    batch.release(&batch);
  }
  stream.release(&stream);
  EXPECT_EQ(rows, 3);
}

TEST(Release110Files, AreCompressedAndReplacedWhole) {
  const std::string path = testing::TempDir() + "/release-1.1.0.jsonl.gz";
  docpeek::OutputFile file = docpeek::OutputFile::open(path).value();
  docpeek::Compressor gzip(
      docpeek::compression_by_extension(path).value_or(
          docpeek::Compression::kZstd),
      [&](std::string_view bytes) { return file.write(bytes); });
  EXPECT_TRUE(gzip.write("{}\n{}\n").ok() && gzip.finish().ok());
  EXPECT_TRUE(file.commit().ok());
  EXPECT_EQ(Dataset::open(path).value().count().value(), uint64_t{2});
  EXPECT_TRUE(docpeek::replace_file(path, "").ok());
}

TEST(Release110Files, HintAtTheOptionThatWouldHelp) {
  const absl::Status status =
      docpeek::from_json(Format::kBson, "{site: 'reeds'}").status();
  const std::vector<docpeek::Hint> hints = docpeek::hints_of(status);
  ASSERT_EQ(hints.size(), size_t{1});
  EXPECT_EQ(hints[0].option, docpeek::OptionId::kLenient);
  EXPECT_EQ(docpeek::reword(status, docpeek::default_wording),
            std::string(status.message()));
}

}  // namespace
}  // namespace release_1_1_0::records

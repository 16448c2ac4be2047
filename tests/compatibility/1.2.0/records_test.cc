// A program that uses what release 1.2.0 added for files of records and dumps.

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/arrow.h"
#include "docpeek/collections.h"
#include "docpeek/consumer.h"
#include "docpeek/csv.h"
#include "docpeek/dataset.h"
#include "docpeek/dataset_diff.h"
#include "docpeek/diagnosis.h"
#include "docpeek/hint.h"
#include "docpeek/history.h"
#include "docpeek/io.h"
#include "docpeek/moment.h"
#include "docpeek/mongo.h"
#include "docpeek/schema.h"
#include "docpeek/stop.h"
#include "docpeek/value.h"
#include "docpeek/write_dump.h"
#include "tests/compatibility/1.2.0/samples.h"

namespace release_1_2_0::records {
namespace {

namespace arrow = docpeek::arrow;
namespace mongo = docpeek::mongo;
using docpeek::Batch;
using docpeek::CollectionInfo;
using docpeek::CollectionKind;
using docpeek::Dataset;
using docpeek::DatasetChange;
using docpeek::Input;
using docpeek::InputFile;
using docpeek::Moment;
using docpeek::Notice;
using docpeek::OptionId;
using docpeek::Stop;
using Names = std::vector<std::string>;

static_assert(arrow::kMaxFields >= 256 && arrow::kMaxColumns >= 4096);
static_assert(docpeek::CsvWriter::kMaxWaitingRows >= 10'000);
static_assert(docpeek::CsvWriter::kMaxWaitingBytes >= 16 << 20);
static_assert(docpeek::Schema::kMaxKeys >= 1000 &&
              docpeek::Schema::kMaxPaths >= 40'000);
static_assert(docpeek::kMaxThreads >= 32 && Input::kMaxThreads >= 32);

Dataset dataset_of(std::string_view name,
                   docpeek::DatasetOptions options = {}) {
  return Dataset::open(sample_path(name), std::move(options)).value();
}

// Returns each value as JSON, and a space.
std::string values_of(const Dataset& dataset) {
  std::string out;
  Dataset::Reader reader = dataset.read();
  while (const std::unique_ptr<const docpeek::Chunk> chunk =
             reader.next().value()) {
    for (const AnyView& value : chunk->values()) out += json(value) + " ";
  }
  return out;
}

std::string results_of(const mongo::Pipeline& pipeline) {
  return values_of(dataset_of("birds.bson").with(pipeline));
}

TEST(Release120Dumps, ThatTheReleaseWroteAreSound) {
  for (const char* name : {"marsh.archive", "marsh.archive.gz", "dump"}) {
    SCOPED_TRACE(name);
    Input input = Input::open(sample_path(name), {.all_collections = true,
                                                  .verify_checksums = true,
                                                  .verify_dump = true})
                      .value();
    EXPECT_TRUE(input.for_each([](AnyView) { return absl::OkStatus(); }).ok());
    EXPECT_FALSE(input.is_database() || input.is_plain_file());

    const std::vector<CollectionInfo> all =
        docpeek::list_collections(sample_path(name), {.at = Moment()}).value();
    ASSERT_EQ(all.size(), size_t{4});
    EXPECT_EQ(all[0].name, "marsh.birds");
    EXPECT_TRUE(all[0].kind == CollectionKind::kCollection &&
                all[0].documents == uint64_t{3});
    EXPECT_EQ(all[0].bytes, bytes_of(sample_path("birds.bson")).size());
    EXPECT_EQ(json(BsonView(all[0].indexes.at(1))["key"]), R"({"name":1})");
    EXPECT_TRUE(all[1].kind == CollectionKind::kView && !all[1].documents);
    EXPECT_EQ(json(BsonView(all[1].options)["viewOn"]), R"("birds")");
    EXPECT_TRUE(all[2].kind == CollectionKind::kTimeSeries &&
                all[2].documents == uint64_t{2});
    EXPECT_EQ(docpeek::to_string(all[2].kind), "timeseries");

    EXPECT_EQ(values_of(dataset_of(name, {.input = {.collection = "levels"}})
                            .with_path(path_of("cm"))),
              "40 42 ");
    EXPECT_EQ(values_of(dataset_of(
                  name, {.input = {.collection = "common"},
                         .view_options = {.now = docpeek::DateTime{0}}})),
              R"({"_id":1,"asked":{"$date":"1970-01-01T00:00:00Z"}} )");
  }
}

TEST(Release120Dumps, AreReadAtAMoment) {
  const auto counts_at = [](std::string_view time) {
    return values_of(
        dataset_of("marsh.archive",
                   {.input = {.collection = "birds",
                              .at = Moment::parse(time).value(),
                              .oplogs = {sample_path("later.jsonl")},
                              .replay_memory = 1 << 20}})
            .with_path(path_of("count")));
  };
  EXPECT_EQ(counts_at("Timestamp(1710331260, 1)"), "13 0 7 ");
  EXPECT_EQ(counts_at("2024-03-13T13:02:00+01:00"), "13 0 7 1 ");
  EXPECT_EQ(counts_at("end"), "13 7 2 ");
  EXPECT_TRUE(
      std::holds_alternative<Moment::End>(Moment::parse("end").value().time));

  std::string out;
  const auto take = [&](BsonView version) {
    out += json(version["op"]) + json(version["key"]) + " ";
    return absl::OkStatus();
  };
  EXPECT_TRUE(
      docpeek::for_each_version(sample_path("dump"),
                                mongo::Filter::parse("{count: 1}").value(),
                                take, {.oplogs = {sample_path("later.jsonl")}})
          .ok());
  EXPECT_EQ(out, R"("insert"4 "replace"4 )");
}

TEST(Release120Dumps, GiveNoticesByTopic) {
  EXPECT_TRUE(Notice().topic == Notice::Topic::kOther);
  const auto has_notice = [](const char* collection, Notice::Topic topic) {
    bool found = false;
    const auto take = [&](const Notice& notice) {
      if (notice.topic != topic) return;
      found = true;
      EXPECT_EQ(notice.is_about_metadata(), topic != Notice::Topic::kOplog);
    };
    docpeek::InputOptions options = {.collection = collection};
    options.on_notice = take;
    Input input = Input::open(sample_path("dump"), options).value();
    EXPECT_TRUE(input.for_each([](AnyView) { return absl::OkStatus(); }).ok());
    return found;
  };
  EXPECT_TRUE(has_notice("birds", Notice::Topic::kOplog));
  EXPECT_TRUE(has_notice("sites", Notice::Topic::kCollation));
  EXPECT_TRUE(has_notice("marsh.*", Notice::Topic::kMetadata));
}

TEST(Release120Dumps, AreWrittenByRulesAndCompared) {
  docpeek::DumpRules rules =
      docpeek::parse_dump_rules(bytes_of(sample_path("rules.txt"))).value();
  EXPECT_TRUE(rules.at("*").skip && !rules.at("sites").skip);
  EXPECT_TRUE(rules.at("marsh.birds").pipeline.has_value());
  rules["sites"] = docpeek::DumpRule{.skip = true};
  const Dataset marsh = Dataset::deferred({sample_path("marsh.archive")});
  const std::string path = new_path("masked");
  const docpeek::WriteDumpOptions options = {
      .as_directory = true,
      .compression = docpeek::Compression::kGzip,
      .rules = rules};
  ASSERT_TRUE(docpeek::write_dump(marsh, path, options).ok());
  EXPECT_TRUE(std::filesystem::exists(path + "/marsh/birds.bson.gz"));
  EXPECT_TRUE(
      docpeek::would_overwrite_input(path + "/marsh/birds.bson.gz", path));
  EXPECT_FALSE(docpeek::would_overwrite_input(sample_path("birds.bson"), path));

  std::string out;
  const auto take = [&](const DatasetChange& change) {
    EXPECT_TRUE(change.subject != DatasetChange::Subject::kIndex ||
                change.kind() == DatasetChange::Kind::kRemoved);
    if (change.subject == DatasetChange::Subject::kCollection &&
        change.collection == "marsh.sites") {
      EXPECT_TRUE(change.before && !change.after);
      out += json(change.key);
    } else if (change.subject == DatasetChange::Subject::kDocument &&
               change.kind() == DatasetChange::Kind::kChanged) {
      out += " " + json(change.key) + change.differences.front().pointer;
    }
    return absl::OkStatus();
  };
  EXPECT_TRUE(docpeek::diff_datasets(marsh, Dataset::deferred({path}), take)
                  .status.ok());
  EXPECT_EQ(out, R"("collection" 1/nest 2/nest)");
}

TEST(Release120Diff, PairsDocumentsByKey) {
  static_assert(docpeek::to_string(DatasetChange::Kind::kAdded) == "added");
  const Dataset before = dataset_of("birds.bson");
  const Dataset after = dataset_of("recount.jsonl");
  std::string out;
  const auto take = [&](const DatasetChange& change) {
    out += json(change.key) + std::string(docpeek::to_string(change.kind()));
    return absl::OkStatus();
  };
  const docpeek::DatasetDiffResult result =
      docpeek::diff_datasets(before, after, take);
  EXPECT_TRUE(result.status.ok() && result.key_faults.empty());
  EXPECT_EQ(out, "1changed2removed4added");
  const docpeek::DiffCounts counts = result.counts.at("");
  EXPECT_TRUE(counts.added == 1 && counts.removed == 1 && counts.changed == 1 &&
              counts.unchanged == 1);

  const docpeek::DatasetDiffOptions options = {.key = path_of("nest.site"),
                                               .values = {.number_types = true},
                                               .memory = 1 << 20};
  const docpeek::DatasetDiffResult partial =
      docpeek::diff_datasets(before, after, take, options);
  EXPECT_FALSE(partial.status.ok() || partial.key_faults.empty());
  EXPECT_EQ(partial.counts.at("").not_compared, uint64_t{3});
}

TEST(Release120Input, SaysWhatItIs) {
  EXPECT_TRUE(docpeek::is_collection_pattern("marsh.*"));
  EXPECT_FALSE(docpeek::is_collection_pattern("marsh.birds"));
  const std::string birds = sample_path("birds.bson");
  EXPECT_TRUE(
      Input::open(birds, {.collection = "birds", .collection_if_dump = true})
          .value()
          .is_plain_file());
  EXPECT_EQ(dataset_of("birds.bson", {.input = {.max_mapped_size = 1}})
                .count()
                .value(),
            uint64_t{3});
  EXPECT_EQ(
      dataset_of("dump", {.input = {.collection = "levels", .as_stored = true}})
          .count()
          .value(),
      uint64_t{1});
  const Input dump =
      Input::open(sample_path("dump"), {.collection = "birds", .at = Moment()})
          .value();
  EXPECT_EQ(dump.collections().size(), size_t{4});

  Input notes =
      Input::open(
          sample_path("notes.sqlite"),
          {.table = "notes", .column = "doc", .with_columns = {"rowid", "id"}})
          .value();
  std::string out;
  EXPECT_TRUE(notes.is_database() && notes.for_each(print_to(out)).ok());
  EXPECT_EQ(out, R"({"rowid":1,"id":8,"doc":{"eggs":3}} )");
}

TEST(Release120Input, TakesArraysApart) {
  const auto scan = [](Input& input) {
    std::string out;
    const auto work = [&](Batch& batch, size_t) {
      return batch.for_each([&](AnyView record, size_t i) {
        out += std::to_string(batch.row(i)) + ":" + json(record) + " ";
        return absl::OkStatus();
      });
    };
    EXPECT_TRUE(input.scan(1, work).ok());
    return out;
  };
  Input table =
      Input::open(new_file("table.jsonb",
                           encoded(Format::kJsonb, R"([{"a":1},{"a":2}])")))
          .value();
  table.unwrap(docpeek::Unwrap::kTables);
  EXPECT_EQ(scan(table), R"(0:{"a":1} 1:{"a":2} )");

  const std::string path = new_file("array.json", "[5,6]");
  Input whole = Input::open(path).value();
  EXPECT_TRUE(whole.can_unwrap_array());
  EXPECT_EQ(scan(whole), "0:[5,6] ");
  EXPECT_FALSE(whole.note_on_count().ok());
  Input parts = Input::open(path).value();
  parts.unwrap(docpeek::Unwrap::kTablesAndJsonArrays);
  EXPECT_EQ(scan(parts), "0:5 0:6 ");
}

TEST(Release120Input, TellsOfBadRecordsAndStops) {
  Input input =
      Input::open(new_file("bad.jsonl", "{}\n{\"a\":}\n{}\n")).value();
  std::string out;
  const auto note = [&](const char* text) {
    return [&out, text](const auto&, size_t) {
      out += text;
      return absl::OkStatus();
    };
  };
  EXPECT_TRUE(
      input
          .scan(1, [&](Batch& batch,
                       size_t) { return batch.for_each(note("+"), note("-")); })
          .ok());
  EXPECT_EQ(out, "+-+");

  const std::string bad("\5\0\0\0\0\6\0\0\0\0", 10);
  const absl::Status status =
      Dataset::deferred({new_file("torn.bson", bad)}).count().status();
  EXPECT_TRUE(docpeek::error_offset(status) == uint64_t{5}) << status;
  EXPECT_FALSE(docpeek::is_out_of_memory(status) || docpeek::errno_of(status));

  for (const Stop stop : {Stop::kEnough, Stop::kReaderGone, Stop::kScanEnded,
                          Stop::kInterrupted}) {
    EXPECT_TRUE(absl::IsCancelled(docpeek::stopped(stop)));
    EXPECT_TRUE(docpeek::stop_of(docpeek::stopped(stop)) == stop);
  }
  EXPECT_FALSE(docpeek::stop_of(absl::CancelledError()).has_value());
}

TEST(Release120Hints, UseTheSpellingsOfAFrontEnd) {
  const std::vector<docpeek::OptionSpelling> spellings = {
      {.option = OptionId::kCollection,
       .name = "<ns>",
       .before_value = "=",
       .after_value = ";"},
      {OptionId::kSkipInvalid, "<skip>"},
      {OptionId::kPlain, "<plain>"},
      {OptionId::kOutput, "<out>"},
      {OptionId::kMaxPairs, "<pairs>"},
      {OptionId::kOtherCollections, "<from>"},
      {OptionId::kAt, "<at>"},
      {OptionId::kOplog, "<oplog>"}};
  for (const docpeek::OptionSpelling& each : spellings) {
    EXPECT_NE(
        docpeek::wording({.option = each.option}, spellings).find(each.name),
        std::string::npos)
        << each.name;
  }
  EXPECT_EQ(docpeek::wording({.option = OptionId::kAt}, {}), "");
  const absl::Status status =
      Dataset::deferred({sample_path("dump")}).count().status();
  EXPECT_NE(docpeek::message_with(status, spellings).find("<ns>"),
            std::string::npos);
}

TEST(Release120Dataset, ReadsSeveralFilesAndJoins) {
  const std::string birds = sample_path("birds.bson");
  const Dataset both =
      Dataset::open_all({birds, sample_path("recount.jsonl")}).value();
  const Dataset names =
      both.with(mongo::Filter::parse("{count: {$lt: 5}}").value())
          .with_path(path_of("name"));
  EXPECT_EQ(values_of(names), R"("wren" "egret" )");
  EXPECT_EQ(values_of(names.with_origin().with_limit(1)),
            R"({"file":")" + birds + R"(","value":"wren"} )");
  EXPECT_EQ(dataset_of("birds.bson", {.skip_invalid = true,
                                      .limits = {.max_container_size = 3}})
                .count()
                .value(),
            uint64_t{1});

  const std::string_view join =
      "{$lookup: {from: 'places', localField: 'nest.site', foreignField: "
      "'_id', as: 'in'}}";
  EXPECT_EQ(values_of(dataset_of("birds.bson")
                          .with(mongo::Pipeline::parse(join).value())
                          .with_collection("places", dataset_of("sites.jsonl"))
                          .with_path(path_of("in[0].wet"))),
            "true false ");

  Names asked;
  const std::string place = encoded(Format::kBson, R"({"_id":"reeds"})");
  const mongo::CollectionProvider provider =
      [&](const std::string& name,
          const mongo::TakeResult& take) -> absl::StatusOr<bool> {
    asked.push_back(name);
    return take(BsonView(place)).ok();
  };
  const mongo::Pipeline pipeline =
      mongo::Pipeline::parse(join, {.max_pairs = 10, .collections = provider})
          .value();
  std::string out;
  mongo::Execution execution(pipeline, print_to(out));
  EXPECT_TRUE(execution.start().ok());
  EXPECT_EQ(asked.at(0), "places");
  EXPECT_EQ(
      values_of(
          dataset_of("birds.bson").with(pipeline).with_path(path_of("in[0]"))),
      R"({"_id":"reeds"} )");
}

TEST(Release120Mongo, ParsesValuesAndShellCommands) {
  docpeek::Value one;
  one["count"] = 1;
  docpeek::Value stage;
  stage["$count"] = "n";
  EXPECT_EQ(results_of(mongo::Pipeline::parse(stage).value()), R"({"n":3} )");
  EXPECT_EQ(results_of(mongo::Pipeline::find(
                {.projection = mongo::Projection::parse(one).value(),
                 .sort = mongo::Sort::parse(one).value(),
                 .limit = 1})),
            R"({"_id":2,"count":0} )");
  const mongo::Filter by_count = mongo::Filter::parse(one).value();
  EXPECT_EQ(dataset_of("recount.jsonl").with(by_count).count().value(),
            uint64_t{1});
  const mongo::Filter by_name =
      mongo::Filter::parse("{name: {$gt: 'd'}}").value();
  EXPECT_TRUE(by_name.compares_text() && !by_count.compares_text());
  const mongo::Pipeline distinct =
      mongo::Pipeline::distinct("count", by_name).value();
  EXPECT_EQ(results_of(distinct), R"({"_id":0} {"_id":12} )");
  EXPECT_TRUE(distinct.compares_text() && distinct.needs_input());
  EXPECT_FALSE(
      mongo::Pipeline::parse("{$documents: []}").value().needs_input());
  EXPECT_TRUE(mongo::Pipeline::parse("{$project: {_id: 0, name: 1}}")
                  .value()
                  .result_keys() == Names{"name"});

  const mongo::Options options = {.now = docpeek::DateTime{0}, .seed = 7};
  const std::string_view now = R"({"_id":0,"at":"$$NOW"})";
  const std::string bytes = encoded(Format::kBson, now);
  for (const mongo::Projection& projection :
       {mongo::Projection::parse(now, options).value(),
        mongo::Projection::parse(BsonView(bytes), options).value()}) {
    EXPECT_EQ(results_of(mongo::Pipeline::find(
                  {.projection = projection, .limit = 1})),
              R"({"at":{"$date":"1970-01-01T00:00:00Z"}} )");
  }
  const auto draw = [&] {
    return results_of(
        mongo::Pipeline::parse("{$set: {r: {$rand: {}}}}", options).value());
  };
  EXPECT_EQ(draw(), draw());

  const mongo::ShellCommand count =
      mongo::ShellCommand::parse(
          "db.getSiblingDB('marsh').birds.countDocuments({count: 7})")
          .value();
  EXPECT_EQ(count.database + "." + count.collection, "marsh.birds");
  EXPECT_TRUE(count.gives_one_value && !count.is_pretty);
  EXPECT_EQ(values_of(dataset_of("birds.bson")
                          .with(count.pipeline)
                          .with_path(path_of("value"))),
            "1 ");
  EXPECT_TRUE(
      mongo::ShellCommand::parse("db.birds.find().pretty()").value().is_pretty);
}

// Logs each bird's _id. It rejects the second, and asks for the third again.
class Logger : public docpeek::Consumer {
 public:
  explicit Logger(std::string& log) : log_(log) {}

  void begin_batch(const InputFile& file, const Batch& batch) override {
    EXPECT_TRUE(file.format == "bson" && !batch.records().empty());
  }
  absl::Status take(const AnyView& bird, const Place& place) override {
    EXPECT_TRUE(place.is_first && place.batch->records()[place.index] == bird);
    kept_ = part_.size();
    if (bird["_id"] == 2) return reject(bird["name"].get<int>().error());
    part_ += json(bird["_id"]) + (place.is_repeat ? "r " : " ");
    if (bird["_id"] == 1) return commit_early();
    if (!place.is_repeat) repeat_record();
    return absl::OkStatus();
  }
  absl::Status commit() override {
    log_ += std::exchange(part_, "");
    return absl::OkStatus();
  }
  bool can_drop_record() const override { return true; }
  void drop_record() override { part_.resize(kept_); }
  bool take_bad_record(const docpeek::Error& error,
                       const Place& /*place*/) override {
    EXPECT_TRUE(error.code == ErrorCode::kWrongType && wait_for_turn());
    part_ += "bad ";
    return false;
  }

 private:
  std::string& log_;
  std::string part_;
  size_t kept_ = 0;
};

class LogCollector : public docpeek::Collector {
 public:
  std::unique_ptr<docpeek::Consumer> make_consumer() override {
    return std::make_unique<Logger>(log);
  }
  absl::Status begin_file(const InputFile& file) override {
    EXPECT_TRUE(file.path.ends_with("birds.bson") &&
                file.input.is_plain_file());
    log += "begin ";
    return absl::OkStatus();
  }
  bool needs_one_thread(const InputFile& /*file*/) const override {
    return true;
  }
  absl::Status end_file(const InputFile& /*file*/,
                        const docpeek::FileResult& result) override {
    EXPECT_TRUE(result.was_read_to_end && result.records == 3 &&
                result.note_on_count.ok());
    log += "end";
    return result.status;
  }
  absl::Status on_open_error(const absl::Status& error) override {
    log += absl::IsNotFound(error) ? "missing " : "unreadable ";
    return absl::OkStatus();
  }
  void on_progress(const docpeek::Progress& progress) override {
    records = progress.records;
  }

  std::string log;
  uint64_t records = 0;
};

// Counts the values, and adds them to a schema if it has one.
class Counter : public docpeek::Collector {
 public:
  std::unique_ptr<docpeek::Consumer> make_consumer() override {
    return schema != nullptr ? docpeek::make_schema_consumer(*schema)
                             : docpeek::make_idle_consumer();
  }
  docpeek::ConsumerTraits traits() const override {
    return {.ignores_records = true,
            .ignores_values = schema == nullptr,
            .shares_results = true};
  }
  void on_notice(const Notice& /*notice*/) override { ++notices; }

  docpeek::Schema* schema = nullptr;
  int notices = 0;
};

TEST(Release120Consumers, TakeTheValuesOfAPass) {
  LogCollector collector;
  const docpeek::PassResult result =
      Dataset::deferred({new_path("none.bson"), sample_path("birds.bson")},
                        {.skip_invalid = true})
          .run(collector);
  EXPECT_TRUE(result.status.ok());
  EXPECT_EQ(collector.log, "missing begin 1 bad 3 3r end");
  EXPECT_TRUE(result.records == 3 && result.values == 2 &&
              result.bad_records == 1);
  EXPECT_EQ(collector.records, uint64_t{3});
}

TEST(Release120Consumers, CountAndMeasure) {
  Counter counter;
  const Dataset birds = dataset_of("dump", {.input = {.collection = "birds"}});
  EXPECT_EQ(birds.run(counter).values, uint64_t{3});
  EXPECT_GT(counter.notices, 0);  // The oplog is not applied.
  EXPECT_EQ(birds.with_path(path_of("nmae")).run(counter).notes.size(),
            size_t{1});

  docpeek::Schema schema;
  counter.schema = &schema;
  EXPECT_TRUE(birds.run(counter).status.ok());
  uint64_t id_bytes = 0;
  schema.for_each_with_bytes(
      [&](const docpeek::SchemaEntry& entry, uint64_t bytes) {
        if (entry.path == "$._id") id_bytes = bytes;
      });
  EXPECT_EQ(id_bytes, uint64_t{27});  // Each has a type, a key and an int32.
}

TEST(Release120Tables, AreFlattenedInCsv) {
  std::string text;
  const auto sink = [&](std::string_view bytes) {
    text += bytes;
    return absl::OkStatus();
  };
  docpeek::CsvWriter csv(
      sink, {.legacy_uuids = docpeek::UuidOrder::kPython, .flatten = true});
  const std::string bytes =
      encoded(Format::kBson, R"({"a":{"b":"=1"},"ring":)" +
                                 bytes_of(sample_path("ring.jsonl")) + "}");
  EXPECT_TRUE(csv.add(BsonView(bytes)).ok() && csv.finish().ok());
  EXPECT_EQ(text,
            "a.b,ring._id\r\n'=1,00112233-4455-6677-8899-aabbccddeeff\r\n");
  EXPECT_EQ(csv.guarded_rows(), uint64_t{1});

  docpeek::Diagnosis diagnosis;
  diagnosis.watch(path_of("a.b"));
  diagnosis.watch(path_of("a.c"));
  diagnosis.add(BsonView(bytes), 1);
  EXPECT_EQ(diagnosis.notes().size(), size_t{1});
}

TEST(Release120Arrow, FlattensAndTakesARequestedSchema) {
  const Dataset birds = dataset_of("birds.bson");
  ArrowArrayStream stream{};
  ArrowSchema schema{};
  ASSERT_TRUE(arrow::export_stream(
                  birds, {.flatten = true, .refuse_sparse = true}, &stream)
                  .ok());
  ASSERT_EQ(stream.get_schema(&stream, &schema), 0);
  EXPECT_EQ(arrow::import_schema(schema).value().columns.at(3).name,
            "nest.site");
  schema.release(&schema);
  stream.release(&stream);

  const arrow::Table wish = {
      .columns = {{.name = "count", .type = arrow::ColumnType::kInt8},
                  {.name = "name", .type = arrow::ColumnType::kInt8}}};
  ASSERT_TRUE(arrow::export_schema(wish, &schema).ok());
  const arrow::Table table = arrow::with_requested_schema(birds, schema)
                                 .value()
                                 .table.value_or(arrow::Table());
  schema.release(&schema);
  EXPECT_EQ(table.columns.at(0).type, arrow::ColumnType::kInt8);
  EXPECT_EQ(table.columns.at(1).type, arrow::ColumnType::kString);

  absl::Status error;
  const auto keep = [&](const absl::Status& status) { error = status; };
  ASSERT_TRUE(
      arrow::export_stream(birds, {.table = wish, .on_error = keep}, &stream)
          .ok());
  ArrowArray batch{};
  EXPECT_NE(stream.get_next(&stream, &batch), 0);
  EXPECT_FALSE(error.ok());
  stream.release(&stream);
}

}  // namespace
}  // namespace release_1_2_0::records

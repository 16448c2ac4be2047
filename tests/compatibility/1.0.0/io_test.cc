// A program that uses all of //:io as release 1.0.0 declared it.

#include "docpeek/io.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "gtest/gtest.h"
#include "tests/compatibility/1.0.0/samples.h"

namespace release_1_0_0::reading {
namespace {

using docpeek::Batch;
using docpeek::FileFormat;
using docpeek::FileRange;
using docpeek::Input;
using docpeek::InputOptions;

static_assert(docpeek::kDefaultMaxStreamedRecordSize >= size_t{256} << 20);
static_assert(docpeek::kMaxParts >= size_t{1} << 20);

// One line of JSON for each record, and then "error" if reading failed.
std::string drained(absl::StatusOr<Input> input) {
  if (!input.ok()) return "error";
  std::string lines;
  const absl::Status status = input->for_each([&](AnyView record) {
    lines += json_of_view(record) + "\n";
    return absl::OkStatus();
  });
  return status.ok() ? lines : lines + "error";
}

std::string from_file(std::string_view name, const InputOptions& options) {
  return drained(Input::open(sample_path(name), options));
}

std::string from_memory(std::string_view bytes, const InputOptions& options) {
  return drained(Input::from_bytes(bytes, options));
}

TEST(Release100Io, FileFormatsHaveNamesAndExtensions) {
  const std::array formats = {FileFormat::kBson, FileFormat::kJsonb,
                              FileFormat::kBeve, FileFormat::kJson};
  const std::array<std::string, 4> names = {"bson", "jsonb", "beve", "json"};
  for (size_t i = 0; i < formats.size(); ++i) {
    EXPECT_EQ(docpeek::to_string(formats[i]), names[i]);
    EXPECT_TRUE(docpeek::format_by_extension("a." + names[i]) == formats[i]);
    EXPECT_EQ(std::ranges::count(docpeek::kAllFileFormats, formats[i]), 1);
  }
  for (size_t i = 0; i < kThreeFormats.size(); ++i) {
    EXPECT_EQ(docpeek::binary_format(formats[i]), kThreeFormats[i]);
  }
  EXPECT_FALSE(docpeek::binary_format(FileFormat::kJson).has_value());
  EXPECT_TRUE(docpeek::format_by_extension("a.JSONL") == FileFormat::kJson);
  EXPECT_TRUE(docpeek::format_by_extension("a.ndjson") == FileFormat::kJson);
  EXPECT_FALSE(docpeek::format_by_extension("a.heron").has_value());
}

TEST(Release100Io, OptionsHaveTheirOrderAndDefaults) {
  const InputOptions spelled_out{.format = std::nullopt,
                                 .range = std::nullopt,
                                 .max_record_size = std::nullopt,
                                 .collection = "",
                                 .all_collections = false,
                                 .verify_checksums = false,
                                 .table = "",
                                 .column = "",
                                 .lenient = false,
                                 .unwrap_array = false,
                                 .invalid_utf8 = docpeek::InvalidUtf8::kError,
                                 .json_as = std::nullopt,
                                 .json_mode = JsonMode::kRelaxed,
                                 .catch_sigbus = true};
  EXPECT_EQ(from_file("birds.bson", spelled_out), kBirdsJson);

  const InputOptions given;
  EXPECT_FALSE(given.format || given.range || given.max_record_size ||
               given.json_as);
  EXPECT_EQ(given.collection + given.table + given.column, "");
  EXPECT_FALSE(given.all_collections || given.verify_checksums ||
               given.lenient || given.unwrap_array || given.catch_sigbus);
  EXPECT_TRUE(given.invalid_utf8 == docpeek::InvalidUtf8::kError);
  EXPECT_TRUE(given.json_mode == JsonMode::kRelaxed);
}

TEST(Release100Io, OpensPlainAndCompressedFiles) {
  for (const char* name : {"birds.bson", "birds.jsonb", "birds.beve",
                           "birds.jsonl", "birds.bson.gz", "birds.jsonb.zst"}) {
    const std::string bytes = sample_bytes(name);
    EXPECT_EQ(drained(Input::open(sample_path(name))), kBirdsJson) << name;
    EXPECT_EQ(drained(Input::from_bytes(bytes)), kBirdsJson) << name;
  }
  EXPECT_EQ(from_memory("\1\2", {.format = FileFormat::kJsonb}),
            "true\nfalse\n");
  EXPECT_EQ(from_file("birds.bson", {.max_record_size = 16}), "error");
  EXPECT_TRUE(absl::IsNotFound(Input::open(sample_path("absent")).status()));
}

TEST(Release100Io, OpensDumpsAndDatabases) {
  for (const char* name : {"marsh.archive", "dump"}) {
    EXPECT_EQ(from_file(name, {.collection = "marsh.birds",
                               .verify_checksums = true}),
              kBirdsJson)
        << name;
    EXPECT_EQ(
        std::ranges::count(from_file(name, {.all_collections = true}), '\n'), 4)
        << name;
    EXPECT_TRUE(absl::IsFailedPrecondition([&] {
      absl::StatusOr<Input> input =
          Input::open(sample_path(name), {.collection = "marsh.absent"});
      if (!input.ok()) return input.status();
      return input->for_each([](AnyView) { return absl::OkStatus(); });
    }()))
        << name;
  }
  absl::StatusOr<Input> database = Input::open(
      sample_path("marsh.sqlite"), {.table = "birds", .column = "doc"});
  EXPECT_EQ(database.value().format_name(), "sqlite");
  EXPECT_TRUE(database.value().is_dump_or_database());
  EXPECT_EQ(drained(std::move(database)), kBirdsJson);
}

TEST(Release100Io, ReadsJsonAsItIsTold) {
  EXPECT_EQ(from_memory("[{a:1},2,]", {.format = FileFormat::kJson,
                                       .lenient = true,
                                       .unwrap_array = true}),
            "{\"a\":1}\n2\n");
  EXPECT_EQ(
      from_memory("\"\xFF\"", {.format = FileFormat::kJson,
                               .invalid_utf8 = docpeek::InvalidUtf8::kReplace}),
      "\"\uFFFD\"\n");
  EXPECT_EQ(from_memory(R"({"a":{"$numberDouble":"NaN"}})",
                        {.format = FileFormat::kJson,
                         .json_as = Format::kJsonb,
                         .json_mode = JsonMode::kPlain}),
            "{\"a\":null}\n");
  for (const Format format : kThreeFormats) {
    std::vector<Format> seen;
    const auto note_format = [&](AnyView record) {
      seen.push_back(record.format());
      return absl::OkStatus();
    };
    EXPECT_TRUE(Input::open(sample_path("birds.jsonl"), {.json_as = format})
                    .value()
                    .for_each(note_format)
                    .ok());
    EXPECT_EQ(seen, std::vector(3, format));
  }
}

TEST(Release100Io, StopsAtTheFirstError) {
  const std::string bytes = sample_bytes("birds.bson");
  EXPECT_EQ(
      from_memory(std::string_view(bytes).substr(0, bytes.size() - 1),
                  {.format = FileFormat::kBson}),
      std::string(kBirdsJson.substr(0, kBirdsJson.rfind("{\"_id"))) + "error");
  int calls = 0;
  const auto refuse = [&](AnyView /*record*/) {
    ++calls;
    return absl::AbortedError("enough");
  };
  EXPECT_TRUE(
      absl::IsAborted(Input::from_bytes(bytes).value().for_each(refuse)));
  EXPECT_EQ(calls, 1);
}

TEST(Release100Io, ScansBatchesInOrder) {
  Input first = Input::open(sample_path("birds.jsonl")).value();
  Input input(std::move(first));
  EXPECT_EQ(input.format_name(), "json");
  input = Input::open(sample_path("birds.beve")).value();
  EXPECT_EQ(input.format_name(), "beve");
  EXPECT_FALSE(input.is_dump_or_database());

  std::string lines;
  std::string numbers;
  const auto publish = [&](Batch& batch, size_t thread) {
    EXPECT_LT(thread, 2U);
    EXPECT_EQ(batch.collection(), "");
    const std::span<const AnyView> records = batch.records();
    EXPECT_TRUE(batch.wait_for_turn());
    for (size_t i = 0; i < records.size(); ++i) {
      EXPECT_FALSE(batch.is_from_text(i));
      lines += json_of_view(records[i]) + "\n";
      numbers += std::to_string(batch.number(i));
    }
    return absl::OkStatus();
  };
  const Input::Work work = publish;
  EXPECT_TRUE(input.scan(2, work).ok());
  EXPECT_EQ(lines, kBirdsJson);
  EXPECT_EQ(numbers, "123");
  EXPECT_TRUE(input.at_end());
  EXPECT_EQ(input.progress(), 1.0);
}

TEST(Release100Io, BatchesSayWhereRecordsComeFrom) {
  std::string collection;
  bool is_from_text = false;
  const auto explain_first = [&](Batch& batch, size_t /*thread*/) {
    if (batch.records().empty()) return absl::OkStatus();
    collection = batch.collection();
    is_from_text = batch.is_from_text(0);
    return batch.explain(0, batch.records()[0]["absent"].error());
  };
  const absl::Status status =
      Input::open(sample_path("marsh.archive"), {.collection = "marsh.sites"})
          .value()
          .scan(1, explain_first);
  EXPECT_NE(status.ToString().find("marsh.archive"), std::string::npos);
  EXPECT_EQ(collection, "marsh.sites");
  EXPECT_FALSE(Input::open(sample_path("birds.jsonl"))
                   .value()
                   .scan(1, explain_first)
                   .ok());
  EXPECT_TRUE(is_from_text);
}

TEST(Release100Io, PartsTogetherAreTheWhole) {
  EXPECT_TRUE(FileRange{} == (FileRange{.begin = 0, .end = 0}));
  for (const char* name :
       {"birds.bson", "birds.jsonb", "birds.beve", "birds.jsonl"}) {
    SCOPED_TRACE(name);
    const std::vector<FileRange> parts =
        docpeek::split(sample_path(name), 2).value();
    ASSERT_EQ(parts.size(), 2U);
    EXPECT_TRUE(parts[0] == (FileRange{0, parts[1].begin}));
    EXPECT_EQ(parts[1].end, sample_bytes(name).size());
    EXPECT_EQ(from_file(name, {.range = parts[0]}) +
                  from_file(name, {.range = parts[1]}),
              kBirdsJson);
  }
  EXPECT_EQ(docpeek::split(sample_path("birds.bson"), 5,
                           {.format = FileFormat::kBson})
                .value()
                .size(),
            5U);
}

}  // namespace
}  // namespace release_1_0_0::reading

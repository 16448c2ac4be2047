// The suites of MongoDB's query language, in each format, and on many threads.
// Results must have the expected types, and their keys the expected order.

#include "docpeek/mongo.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "docpeek/from_json.h"
#include "docpeek/io.h"
#include "docpeek/to_json.h"
#include "gtest/gtest.h"
#include "nlohmann/json.hpp"
#include "tests/support/files.h"
#include "tests/support/schedule.h"

namespace docpeek::test {
namespace {

using OrderedJson = nlohmann::ordered_json;

std::string in_format(Format format, const OrderedJson& value) {
  return from_json(format, value.dump(),
                   {.write = {.mode = JsonMode::kCanonical}})
      .value();
}

// Sorts the arrays under the keys in `unordered`.
// NOLINTNEXTLINE(misc-no-recursion)
void sort_arrays(OrderedJson& value, const OrderedJson& unordered) {
  if (!value.is_structured()) return;
  for (const auto& item : value.items()) {
    OrderedJson& child = item.value();
    sort_arrays(child, unordered);
    if (child.is_array() &&
        std::ranges::count(unordered, OrderedJson(item.key())) > 0) {
      std::ranges::sort(child.get_ref<OrderedJson::array_t&>(), {},
                        [](const OrderedJson& each) { return each.dump(); });
    }
  }
}

// Returns text that shows every type and the order of the keys.
std::string comparable(const AnyView& document, const OrderedJson& test) {
  const absl::StatusOr<std::string> text =
      to_json(document, {.mode = JsonMode::kCanonical});
  if (!text.ok()) return text.status().ToString();
  OrderedJson value = OrderedJson::parse(*text);
  sort_arrays(value, test.value("any_order_in", OrderedJson::array()));
  return value.dump();
}

// Gives the collections of a case in one format. Its own documents are "c".
mongo::CollectionProvider collections_of(const OrderedJson& test,
                                         const Format& format) {
  return [&](const std::string& name,
             const mongo::TakeResult& take) -> absl::StatusOr<bool> {
    if (name != "c" &&
        !(test.contains("collections") && test["collections"].contains(name))) {
      return false;
    }
    for (const OrderedJson& document :
         name == "c" ? test["docs"] : test["collections"][name]) {
      const std::string bytes = in_format(format, document);
      if (absl::Status status = take(AnyView(format, bytes)); !status.ok()) {
        return status;
      }
    }
    return true;
  };
}

absl::StatusOr<mongo::Pipeline> compile(const OrderedJson& test,
                                        const mongo::Options& options) {
  if (test.contains("pipeline")) {
    return mongo::Pipeline::parse(test["pipeline"].dump(), options);
  }
  const auto part = [&](const char* name) {
    return test.value(name, OrderedJson::object()).dump();
  };
  const auto filter = mongo::Filter::parse(part("filter"));
  if (!filter.ok()) return filter.status();
  const auto projection = mongo::Projection::parse(part("projection"));
  if (!projection.ok()) return projection.status();
  const auto sort = mongo::Sort::parse(part("sort"));
  if (!sort.ok()) return sort.status();
  const auto count = [&](const char* name, uint64_t otherwise) {
    const std::string bytes = from_json<Jsonb>(part(name)).value();
    return JsonbView(bytes).get<uint64_t>().value_or(otherwise);
  };
  return mongo::Pipeline::find({*filter, *projection, *sort, count("skip", 0),
                                count("limit", UINT64_MAX)});
}

// Returns the results as comparable() spells them.
absl::StatusOr<std::vector<std::string>> results_of(
    const mongo::Pipeline& pipeline, Format format, const OrderedJson& test) {
  std::vector<std::string> bytes;
  for (const OrderedJson& document : test["docs"]) {
    bytes.push_back(in_format(format, document));
  }
  std::vector<AnyView> records;
  records.reserve(bytes.size());
  for (const std::string& record : bytes) records.emplace_back(format, record);
  std::vector<std::string> results;
  absl::Status status = pipeline.run(records, [&](AnyView result) {
    results.push_back(comparable(result, test));
    return absl::OkStatus();
  });
  if (!status.ok()) return status;
  if (test.value("any_order", false)) std::ranges::sort(results);
  return results;
}

// Returns the results, and then any error, of a scan of the documents.
std::vector<std::string> transcript_of_scan(const mongo::Pipeline& pipeline,
                                            const OrderedJson& test,
                                            size_t threads) {
  std::string bytes;
  for (const OrderedJson& document : test["docs"]) {
    bytes += in_format(Format::kBson, document);
  }
  Input input = Input::from_bytes(bytes, {.format = FileFormat::kBson}).value();
  std::vector<std::string> transcript;
  const auto take = [&](AnyView result) {
    transcript.push_back(
        to_json(result, {.mode = JsonMode::kCanonical}).value_or("?"));
    return absl::OkStatus();
  };
  const absl::Status status = pipeline.run(input, take, threads);
  transcript.push_back(status.ToString());
  return transcript;
}

// `same` is the pipeline again, perhaps with less memory.
void check_on_threads(const mongo::Pipeline& pipeline,
                      const mongo::Pipeline& same, const OrderedJson& test,
                      uint64_t seed) {
  const std::vector<std::string> expected =
      transcript_of_scan(pipeline, test, 1);
  const ScopedSchedule schedule(1 + seed % 2, seed);
  EXPECT_EQ(transcript_of_scan(same, test, 3), expected) << test["name"];
}

std::vector<std::string> expected_of(const OrderedJson& test) {
  std::vector<std::string> expected;
  for (const OrderedJson& document : test["expected"]) {
    const std::string bytes = in_format(Format::kBson, document);
    expected.push_back(comparable(BsonView(bytes), test));
  }
  if (test.value("any_order", false)) std::ranges::sort(expected);
  return expected;
}

// Returns what an error calls "not supported", such as "$let", "$$NOW" or "the
// positional $". Returns nullopt for any other status.
std::optional<std::string> unsupported_name(const absl::Status& status) {
  const std::string message(status.message());
  if (!absl::StrContains(message, "not supported")) return std::nullopt;
  const std::string subject = message.substr(0, message.rfind(" is not "));
  const size_t colon = subject.rfind(": ");
  return std::string(absl::StripPrefix(
      subject.substr(colon == std::string::npos ? 0 : colon + 2),
      "the variable "));
}

// Only on a big-endian CPU may the library for decimals lack its functions.
bool is_refused_on_this_cpu(const absl::Status& status) {
  return std::endian::native == std::endian::big &&
         absl::StrContains(status.message(),
                           "of decimals are not supported here");
}

// Checks a case in each format, which it sets for the case's collections. If a
// run stops at something that is not supported, returns that error instead of
// judging the case.
absl::Status check_case(const mongo::Pipeline& pipeline,
                        const OrderedJson& test, Format& current) {
  const std::string name = test["name"];
  const bool is_error = test.contains("error");
  const auto expected =
      is_error ? std::vector<std::string>() : expected_of(test);
  for (const Format format : kAllFormats) {
    current = format;
    const auto results = results_of(pipeline, format, test);
    if (unsupported_name(results.status())) return results.status();
    if (is_error) {
      EXPECT_FALSE(results.ok()) << name << " in " << format << " gives "
                                 << testing::PrintToString(*results);
    } else if (results.ok()) {
      EXPECT_EQ(*results, expected) << name << " in " << format;
    } else {
      ADD_FAILURE() << name << " in " << format << ": " << results.status();
    }
  }
  return absl::OkStatus();
}

// Some cases expect a MinKey or a MaxKey that has passed through $group and
// $project to become {"": MinKey}. That is a fault of one of MongoDB's two
// engines.
std::string mended(const std::string& line) {
  const std::string unwrapped =
      absl::StrReplaceAll(line, {{R"({"":{"$minKey":1}},"type":"object")",
                                  R"({"$minKey":1},"type":"minKey")"},
                                 {R"({"":{"$maxKey":1}},"type":"object")",
                                  R"({"$maxKey":1},"type":"maxKey")"}});
  return absl::StrReplaceAll(unwrapped,
                             {{R"({"":{"$minKey":1}})", R"({"$minKey":1})"},
                              {R"({"":{"$maxKey":1}})", R"({"$maxKey":1})"}});
}

bool is_wrong_case(const std::string& name) {
  static const std::set<std::string> wrong = {
      // Their two equal keys became one when the cases were taken out.
      "stages/sort/sort_spec_errors_duplicate_fields",
      "stages/lookup/lookup_spec_validation[duplicate_from]",
      "stages/lookup/lookup_spec_validation[duplicate_let]",
      // They expect the largest decimal to the power of 1 to be infinite.
      "expressions/arithmetic/pow/pow_literal[decimal_max_base_to_one]",
      "expressions/arithmetic/pow/pow_literal[decimal_min_base_to_one]"};
  return wrong.contains(name);
}

class MongoConformance : public OutsideDataTest {
 protected:
  static constexpr const char* kFind = "conformance/mongo-find.jsonl";
  static constexpr const char* kAggregate = "conformance/mongo-aggregate.jsonl";
  static constexpr const char* kLanguage = "conformance/mongo-language.jsonl";

  // `pinned` is exactly what the suite's cases are refused for. A refused case
  // has not passed, even if it expects an error.
  static void check_suite(const std::string& file,
                          const std::set<std::string>& pinned) {
    const std::vector<std::string> lines = lines_of(file);
    ASSERT_FALSE(lines.empty());
    std::set<std::string> refused;
    uint64_t seed = 0;
    size_t refusals = 0;
    for (const std::string& line : lines) {
      const OrderedJson test = OrderedJson::parse(mended(line));
      if (is_wrong_case(test["name"])) continue;
      Format format = Format::kBson;
      mongo::Options options = {.collections = collections_of(test, format)};
      const absl::StatusOr<mongo::Pipeline> pipeline = compile(test, options);
      absl::Status status = pipeline.status();
      if (pipeline.ok()) {
        status = check_case(*pipeline, test, format);
        // A join in files gives fewer results before an error.
        const bool is_cramped = ++seed % 4 >= 2 && !test.contains("error");
        options.memory = 1;
        check_on_threads(
            *pipeline, is_cramped ? compile(test, options).value() : *pipeline,
            test, seed);
      }
      if (is_refused_on_this_cpu(status)) continue;
      const std::optional<std::string> name = unsupported_name(status);
      if (name && pinned.contains(*name)) {
        refused.insert(*name);
        ++refusals;
      } else if (!status.ok()) {
        EXPECT_TRUE(test.contains("error") && !name)
            << test["name"].get<std::string>() << ": " << status;
      }
    }
    EXPECT_EQ(refused, pinned) << "remove what is no longer refused";
    EXPECT_LE(refusals, lines.size() / 50);
  }

 private:
  static std::vector<std::string> lines_of(const std::string& file) {
    return absl::StrSplit(read_file(outside(file)), '\n', absl::SkipEmpty());
  }
};

TEST_F(MongoConformance, Find) { check_suite(kFind, {}); }

// The suite expects errors for these, where MongoDB 8.3 gives values.
TEST_F(MongoConformance, Aggregate) {
  check_suite(kAggregate,
              {"$split by a pattern", "to write this type as text"});
}

TEST_F(MongoConformance, Language) {
  check_suite(kLanguage, {"a date in free text"});
}

}  // namespace
}  // namespace docpeek::test

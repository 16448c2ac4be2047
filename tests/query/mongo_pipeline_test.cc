// mongo::Pipeline, and find. The expected results are MongoDB's, from its
// manual or from a server, except where docs/queries.md lists a difference.

#include <algorithm>
#include <array>
#include <cstddef>
#include <filesystem>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "docpeek/from_json.h"
#include "docpeek/mongo.h"
#include "docpeek/to_json.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "tests/query/pipeline_fixture.h"
#include "tests/support/fixtures.h"

namespace docpeek::test {
namespace {

using testing::HasSubstr;

template <class F>
using MongoPipelineTest = PipelineTest<F>;
TYPED_TEST_SUITE(MongoPipelineTest, Formats, FormatNames);

// clang-format off
TYPED_TEST(MongoPipelineTest, Projects) {
  const std::string record = "{_id: 1, a: [{b: 1, c: 2}, 5, [{b: 3}]], d: [1, 2, 3]}";
  EXPECT_EQ(this->project("{'a.b': 1}", record), "{_id:1,a:[{b:1},[{b:3}]]}");
  EXPECT_EQ(this->project("{'a.b': 0, _id: 0}", record), "{a:[{c:2},5,[{}]],d:[1,2,3]}");
  EXPECT_EQ(this->project("{d: {$slice: [-2, 1]}, a: 0}", record), "{_id:1,d:[2]}");
  EXPECT_EQ(this->project("{d: {$slice: 1}, _id: 1}", record), "{_id:1,d:[1]}");
  EXPECT_EQ(this->project("{d: {$elemMatch: {$gt: 1}}}", record), "{_id:1,d:[2]}");
  EXPECT_EQ(this->project("{d: {$elemMatch: {$gt: 1}}, a: {$slice: 0}}", "{x: 1, d: [2, 3]}"), "{x:1,d:[2]}");
  EXPECT_EQ(this->project("{n: {$size: '$d'}, d: 1}", record), "{_id:1,d:[1,2,3],n:3}");
  EXPECT_EQ(this->project("{email: 0}", "{email: 1, a: 2, email: 3}"), "{a:2}");
  EXPECT_THAT(this->project("{'d.$': 1}", record), HasSubstr("needs a filter that matches"));
  const mongo::Find positional = {.filter = mongo::Filter::parse("{d: {$gt: 1}}").value(), .projection = mongo::Projection::parse("{'d.$': 1}").value()};
  EXPECT_EQ(results_over(mongo::Pipeline::find(positional), TypeParam::kFormat, record), "{_id:1,d:[2]}");
}

TYPED_TEST(MongoPipelineTest, SortsByTypeAndByAnArraysExtreme) {
  EXPECT_EQ(this->run("{$sort: {a: 1}}", "{a: 'x'}, {a: [7, 1]}, {}, {a: 2}, {a: []}, {a: null}"),
            "{a:[]}{}{a:null}{a:[7,1]}{a:2}{a:x}");
  EXPECT_EQ(this->run("{$sort: {a: -1}}", "{a: 2}, {a: [1, 7]}"), "{a:[1,7]}{a:2}");
  EXPECT_EQ(this->run("{$sort: {'a.1': 1}}", "{}, {a: [-1, []]}"), "{a:[-1,[]]}{}");
  EXPECT_EQ(this->run("[{$sort: {'a.x': 1, 'a.y': 1}}, {$project: {i: 1}}]",
                      "{i: 1, a: [{x: 1, y: 9}, {x: 2, y: 0}]}, {i: 2, a: {x: 1, y: 5}}"), "{i:2}{i:1}");
  EXPECT_THAT(this->run("{$sort: {a: 1, b: 1}}", "{a: [1], b: [2]}"), HasSubstr("different arrays"));
}

TYPED_TEST(MongoPipelineTest, RunsEachStage) {
  const std::string records = "{k: 'b', t: [1, 2]}, {k: 'a', t: []}, {k: 'b', t: 2.0}";
  EXPECT_EQ(this->run("[{$unwind: '$t'}, {$sortByCount: '$t'}]", records), "{_id:2,count:2}{_id:1,count:1}");
  EXPECT_EQ(this->run("[{$unwind: {path: '$t', includeArrayIndex: 'i', preserveNullAndEmptyArrays: true}}, {$skip: 1}, {$limit: 2}]", records),
            "{k:b,t:2,i:1}{k:a,i:null}");
  EXPECT_EQ(this->run("[{$match: {k: 'b'}}, {$count: 'n'}]", records), "{n:2}");
  EXPECT_EQ(this->run("[{$match: {k: 'c'}}, {$count: 'n'}]", records), "");
  EXPECT_EQ(this->run("[{$limit: 1}, {$set: {'u.v': '$k', k: '$$REMOVE'}}, {$unset: 't'}, {$replaceRoot: {newRoot: '$u'}}]", records), "{v:b}");
  EXPECT_EQ(this->run("{$group: {_id: '$k', f: {$first: '$t'}, l: {$last: '$x'}, p: {$push: '$t'}, s: {$addToSet: '$k'}, m: {$min: '$t'}, a: {$avg: '$t'}, n: {$count: {}}}}", records),
            "{_id:a,f:[],l:null,p:[[]],s:[a],m:[],a:null,n:1}{_id:b,f:[1,2],l:null,p:[[1,2],2.0],s:[b],m:2.0,a:2.0,n:2}");
  EXPECT_EQ(this->run("[{$group: {_id: null, v: {$last: '$v'}}}, {$project: {_id: 0, v: 1}}]", "{v: MinKey}"), "{v:{$minKey:1}}");
}

TYPED_TEST(MongoPipelineTest, ComputesAsMongoDbDoes) {
  for (const auto& [expression, expected] : std::vector<std::pair<std::string, std::string>>{
           {"{$type: {$add: [2147483647, 1]}}", "long"},
           {"{$type: {$multiply: [9223372036854775807, 2]}}", "double"},
           {"{$add: [NumberDecimal('0.1'), NumberDecimal('0.20')]}", "{$numberDecimal:0.30}"},
           {"{$divide: [NumberDecimal(1), 3]}", "{$numberDecimal:0.3333333333333333333333333333333333}"},
           {"[{$round: 2.5}, {$round: [1250, -2]}, {$floor: -0.5}, {$mod: [-7, 2]}]", "[2.0,1200,-1.0,-1]"},
           {"{$subtract: [ISODate('2024-01-02'), ISODate('2024-01-01')]}", "86400000"},
           {"{$or: [{$divide: [1, '$zero']}, true]}", "true"},
           {"{$switch: {branches: [{case: '$zero', then: 1}], default: '$a.b'}}", "[1,[2]]"},
           {"{$map: {input: {$filter: {input: [1, 2, 3], cond: {$gt: ['$$this', 1]}}}, as: 'n', in: {$toString: '$$n'}}}", "[2,3]"},
           {"{$concat: [{$toUpper: 'żaba'}, {$substrCP: ['żółw', 1, 2]}]}", "żABAół"},
           {"{$bsonSize: '$a.b.c.d'}", "record 1: stage 1 ($replaceWith): $bsonSize takes one object; the value's type is array"},
           {"{$bsonSize: {a: 1}}", "12"},
           {"{$toDate: ObjectId('65f1a2b00000000000000001')}", "{$date:2024-03-13T12:57:20Z}"},
           {"{$toDate: '2024-03-13T12:57:20.123456+01:00'}", "{$date:2024-03-13T11:57:20.123Z}"},
           {"{$dateToString: {date: ISODate('2021-01-03T04:00:00Z'), format: '%G-%V %j %H %z', timezone: 'America/New_York'}}", "2020-53 002 23 -0500"},
           {"{$dateTrunc: {date: ISODate('2021-03-14T12:00:00Z'), unit: 'day', timezone: 'America/New_York'}}", "{$date:2021-03-14T05:00:00Z}"}}) {
    EXPECT_EQ(this->value(expression, "{zero: 0, a: [{b: 1}, {b: [2]}, 3]}"), expected) << expression;
  }
}

TYPED_TEST(MongoPipelineTest, AnErrorNamesTheStageAndTheRecord) {
  EXPECT_EQ(this->run("[{$match: {}}, {$set: {b: {$add: ['$a', 1]}}}]", "{a: 1}, {a: 'x'}"),
            "record 2: stage 2 ($set): $add takes numbers, and one date at most; the value's type is string");
  EXPECT_THAT(this->run("[{$sort: {a: 1}}, {$replaceWith: '$a'}]", "{a: {}}, {a: true}"),
              HasSubstr("stage 2 ($replaceWith), on result 2 of stage 1 ($sort): the new root must be an object"));
  EXPECT_EQ(this->run("[{$set: {a: {$abs: '$a'}}}, {$limit: 1}]", "{a: -1}, {a: 'never read'}"), "{a:1}");
  EXPECT_THAT(this->run("[]", "{}, 5"), HasSubstr("record 2: a query in MongoDB's language needs an object"));
}

TYPED_TEST(MongoPipelineTest, RefusesTheRestByName) {
  for (const auto& [stages, name] : std::vector<std::pair<std::string, std::string>>{
           {"[{$geoNear: {}}]", "$geoNear"}, {"[{$out: 'x'}]", "$out"}, {"[{$set: {a: {$function: {}}}}]", "$function"},
           {"[{$set: {a: '$$USER_ROLES'}}]", "$$USER_ROLES"}, {"[{$group: {_id: 1, a: {$accumulator: 1}}}]", "$accumulator"},
           {"[{$sort: {a: {$meta: 'textScore'}}}]", "$meta"}}) {
    EXPECT_THAT(this->run(stages, ""), testing::AllOf(HasSubstr(name), HasSubstr("not supported")));
  }
}
// clang-format on

TYPED_TEST(MongoPipelineTest, AZonesNameCannotLeadToAnotherFile) {
  for (const char* name :
       {"/usr/share/zoneinfo/UTC", "Europe/../UTC", "localtime"}) {
    EXPECT_THAT(
        this->value("{$hour: {date: ISODate('2020-01-01'), timezone: '$z'}}",
                    absl::StrCat("{z: '", name, "'}")),
        HasSubstr("a timezone is a name"));
  }
}

TYPED_TEST(MongoPipelineTest, GrowthAndMultipliedWorkAreErrors) {
  std::string doubling = "[";
  std::string squaring = "[";
  std::string nested = "1";
  for (int i = 0; i < 40; ++i) {
    doubling += "{$set: {s: {$concat: ['$s', '$s']}}},";
    squaring += "{$set: {x: '$a'}}, {$unwind: '$x'}, {$sort: {s: 1}},";
    nested = absl::StrCat("{$sum: {$map: {input: '$a', in: ", nested, "}}}");
  }
  const std::string record = "{s: 'text', a: [1, 2, 3, 4]}";
  const mongo::Options small = {.max_value_size = 1 << 20,
                                .budget = {.base_steps = 300'000}};
  EXPECT_THAT(this->run(doubling + "]", record, small),
              HasSubstr("a value exceeds max_value_size"));
  EXPECT_THAT(this->run(squaring + "]", record, small),
              HasSubstr("multiplies its work"));
  EXPECT_THAT(this->run("{$set: {n: " + nested + "}}", record, small),
              HasSubstr("multiplies its work"));
  EXPECT_THAT(
      this->run("{$group: {_id: 1, a: {$push: '$s'}}}",
                record + "," + record + "," + record, {.max_value_size = 40}),
      HasSubstr("a value exceeds max_value_size"));
}

TYPED_TEST(MongoPipelineTest, SpillingChangesNoResultAndLeavesNoFile) {
  std::string records;
  for (int i = 0; i < 3000; ++i) {
    absl::StrAppend(&records, "{i: ", i, ", k: ", i * 7919 % 601,
                    ", x: ", i % 13 - 6, ".1e", i % 19, "},");
  }
  const std::string folder =
      testing::TempDir() + "/spill-" + std::string(TypeParam::kName);
  for (const char* stages :
       {"{$sort: {k: -1}}", "[{$sort: {k: 1}}, {$skip: 500}, {$limit: 200}]",
        "[{$group: {_id: '$k', s: {$sum: '$x'}, f: {$first: '$i'}, p: {$push: "
        "'$i'}}}, {$sort: {s: 1}}]"}) {
    const mongo::Options cramped = {.memory = 8192,
                                    .temporary_directory = folder};
    EXPECT_THAT(this->run(stages, records, cramped),
                HasSubstr("cannot write to a temporary file in " + folder));
    std::filesystem::create_directory(folder);
    EXPECT_EQ(this->run(stages, records, cramped), this->run(stages, records));
    EXPECT_TRUE(std::filesystem::remove(
        folder));  // It fails unless the folder is empty.
  }
  // A sort with a limit keeps only the best, so it needs no file.
  EXPECT_EQ(
      this->run("[{$sort: {k: 1}}, {$limit: 2}, {$project: {i: 1}}]", records,
                {.memory = 65536, .temporary_directory = folder}),
      "{i:0}{i:601}");
}

TYPED_TEST(MongoPipelineTest, UnwindsALongArrayBesideLongText) {
  std::string record = "{t: '" + std::string(20'000, 'x') + "', a: [";
  for (int i = 0; i < 10'000; ++i) absl::StrAppend(&record, i, ",");
  EXPECT_EQ(this->run("[{$unwind: '$a'}, {$match: {a: 9999}}, {$unset: 't'}]",
                      record + "]}"),
            "{a:9999}");
}

// clang-format off
TYPED_TEST(MongoPipelineTest, ReadsUnwoundRowsAsIfTheyWereBuilt) {
  const std::string records = "{k: 1, o: {a: [{x: 1, y: {z: 2}}, {x: 2}, 7], b: 5}, t: 10},"
                              "{o: {a: {x: 4}}, t: 20}, {t: 30, o: {b: 6, a: [{y: {z: 3}, x: 1}]}}, {o: {a: []}}";
  const auto after_unwind = [&](const std::string& stages) { return this->run("[{$unwind: '$o.a'}," + stages + "]", records); };
  EXPECT_EQ(after_unwind("{$group: {_id: '$o.a.x', t: {$sum: '$t'}, z: {$push: '$o.a.y.z'}, b: {$last: '$o.b'}}}"),
            "{_id:null,t:10,z:[],b:5}{_id:1,t:40,z:[2,3],b:6}{_id:2,t:10,z:[],b:5}{_id:4,t:20,z:[],b:null}");
  EXPECT_EQ(after_unwind("{$match: {'o.a.x': 2}}"), "{k:1,o:{a:{x:2},b:5},t:10}");
  EXPECT_EQ(after_unwind("{$match: {'o.a.x': {$lt: 3}, t: 10}}, {$replaceWith: '$o.a'}"), "{x:1,y:{z:2}}{x:2}");
  // These read an object that holds the array, and so must see the element in it.
  EXPECT_EQ(after_unwind("{$match: {o: {a: 7, b: 5}}}, {$count: 'n'}"), "{n:1}");
  EXPECT_EQ(after_unwind("{$group: {_id: 0, r: {$first: '$$ROOT'}}}"), "{_id:0,r:{k:1,o:{a:{x:1,y:{z:2}},b:5},t:10}}");
}
// clang-format on

TYPED_TEST(MongoPipelineTest, UnwindsALongArrayBesideTextThatIsRead) {
  std::string record = "{a: [";
  for (int i = 0; i < 20'000; ++i) absl::StrAppend(&record, i, ",");
  record += "], t: '" + std::string(200'000, 'x') + "'}";
  EXPECT_EQ(this->run("[{$unwind: '$a'}, {$match: {t: {$exists: true}}}, "
                      "{$group: {_id: 0, n: {$sum: '$a'}}}]",
                      record),
            "{_id:0,n:199990000}");
}

TYPED_TEST(MongoPipelineTest, ATopKeepsTheFirstOfEqualAndOfLongKeys) {
  std::string records;
  for (int i = 0; i < 300; ++i) {
    absl::StrAppend(&records, "{i: ", i, ", k: ", i % 7, ", s: '",
                    std::string(80, 'x'), 999 - i % 100, "'},");
  }
  const std::string first_three = "{$limit: 3}, {$project: {i: 1}}]";
  EXPECT_EQ(this->run("[{$sort: {k: -1}}," + first_three, records),
            "{i:6}{i:13}{i:20}");
  EXPECT_EQ(this->run("[{$sort: {s: 1}}," + first_three, records),
            "{i:99}{i:199}{i:299}");
}

// Returns the results or the error, with the records cut into batches of
// `batch_size` that two lanes take in turn.
std::string results_in_batches(const std::string& stages,
                               const std::string& bytes, size_t batch_size,
                               const mongo::Options& options = {}) {
  std::string text;
  mongo::Execution execution(mongo::Pipeline::parse(stages, options).value(),
                             [&](AnyView result) {
                               text += json(result);
                               return absl::OkStatus();
                             });
  std::array lanes = {mongo::Execution::Lane(execution, [] { return true; }),
                      mongo::Execution::Lane(execution, [] { return true; })};
  absl::Status status;
  size_t count = 0;
  for (const AnyView record : Records<Bson>(bytes)) {
    mongo::Execution::Lane& lane = lanes[count++ / batch_size % 2];
    status = lane.add(record);
    if (status.ok() && count % batch_size == 0) status = lane.flush();
    if (!status.ok()) return absl::StrCat(count, ": ", status.message());
  }
  status = lanes[count / batch_size % 2].flush();
  if (status.ok()) status = execution.finish();
  return status.ok() ? text : std::string(status.message());
}

// The keys rise, and the last record has text that is not UTF-8.
std::string records_with_damage_at_the_end() {
  std::string bytes;
  for (int i = 0; i < 200; ++i) {
    bytes +=
        from_json<Bson>(absl::StrCat(R"({"k":)", i, R"(,"s":"text"})")).value();
  }
  bytes[bytes.rfind("text")] = '\xFF';
  return bytes;
}

TEST(MongoPipeline, DamageIsMetWhateverIsKept) {
  const std::string bytes = records_with_damage_at_the_end();
  for (const char* stages :
       {"[{$sort: {k: -1}}, {$limit: 1}]", "[{$sort: {k: 1}}, {$limit: 200}]",
        "[{$sort: {k: 1}}, {$match: {k: 0}}]",
        "{$group: {_id: 1, f: {$first: '$s'}}}"}) {
    for (const size_t batch_size : {1U, 7U, 199U, 500U}) {
      EXPECT_THAT(results_in_batches(stages, bytes, batch_size),
                  testing::ContainsRegex("^200: .*invalid UTF-8"))
          << stages << batch_size;
    }
  }
}

// With batches of 199, the damaged record is the first that its lane sees.
TEST(MongoPipeline, ATopReadsOnlyTheKeyOfARecordThatEarlierOnesRuleOut) {
  const std::string bytes = records_with_damage_at_the_end();
  for (const size_t batch_size : {1U, 7U, 199U, 500U}) {
    EXPECT_EQ(
        results_in_batches("[{$sort: {k: 1}}, {$limit: 1}]", bytes, batch_size),
        R"({"k":0,"s":"text"})");
  }
}

// A lane keeps a few groups from batch to batch, also while the shared table
// spills, and gives that up once there are many.
TEST(MongoPipeline, GroupsAreTheSameHoweverTheyAreCutAndSpilled) {
  for (const int groups : {5, 300, 9000}) {
    std::string bytes;
    for (int i = 0; i < 2 * groups + 2000; ++i) {
      bytes +=
          from_json<Bson>(absl::StrCat(R"({"i":)", i, R"(,"k":)",
                                       i * 7 % groups, i % 5 == 4 ? ".0" : "",
                                       R"(,"x":1.1e)", i % 23, "}"))
              .value();
    }
    const std::string stages =
        "{$group: {_id: '$k', x: {$sum: '$x'}, n: {$avg: '$i'}, f: {$first: "
        "'$i'}}}";
    const std::string whole = results_in_batches(stages, bytes, 1'000'000);
    EXPECT_EQ(std::ranges::count(whole, '{'), groups);
    EXPECT_TRUE(results_in_batches(stages, bytes, 97) == whole) << groups;
    EXPECT_TRUE(results_in_batches(stages, bytes, 97, {.memory = 50'000}) ==
                whole)
        << groups;
  }
}

// The group 0 has no record while the others make the shared table spill, and
// then gets only doubles.
TEST(MongoPipeline, AGroupMayRestAcrossASpill) {
  std::string bytes;
  for (int i = 0; i < 1200; ++i) {
    const int group = i < 1000 ? i : int{i < 1100};
    bytes += from_json<Bson>(absl::StrCat(R"({"k":)", group, R"(,"x":0.5})"))
                 .value();
  }
  EXPECT_EQ(results_in_batches(
                "[{$group: {_id: '$k', x: {$sum: '$x'}}}, {$limit: 3}]", bytes,
                10, {.memory = 50'000}),
            R"({"_id":0,"x":50.5}{"_id":1,"x":50.5}{"_id":2,"x":0.5})");
}

TEST(MongoPipeline, KeepsNumbersThatBsonCannotHold) {
  const auto run = [](const char* stages) {
    return results_over(
        mongo::Pipeline::parse(stages).value(), Format::kJsonb,
        "{big: 18446744073709551615, pi: 3.141592653589793238462}");
  };
  EXPECT_EQ(run("{$project: {big: 1, pi: 1}}"),
            "{big:18446744073709551615,pi:3.141592653589793238462}");
  EXPECT_EQ(
      run("{$group: {_id: '$big', s: {$sum: '$big'}}}"),
      "{_id:18446744073709551615,s:{$numberDecimal:18446744073709551615}}");
}

TEST(MongoPipeline, DamageInWhatIsCopiedHasItsOffsetInTheRecord) {
  std::string bytes = from_json<Bson>(R"({"a":1,"b":{"c":"text"}})").value();
  const size_t bad = bytes.find("text");
  bytes[bad] = '\xFF';
  for (const char* stages :
       {"{$set: {d: 1}}", "{$sort: {a: 1}}", "{$group: {_id: '$b.c'}}",
        "{$match: {'b.c': /x/}}"}) {
    const absl::Status status = mongo::Pipeline::parse(stages)->run(
        Records<Bson>(bytes), [](AnyView) { return absl::OkStatus(); });
    EXPECT_THAT(status.ToString(),
                HasSubstr(absl::StrCat("b.c: invalid UTF-8 at byte ", bad)))
        << stages;
  }
}

TEST(MongoPipeline, TheCallersErrorEndsTheRun) {
  const std::string bytes =
      from_json<Bson>("{}").value() + from_json<Bson>("{}").value();
  for (const char* stages : {"[]", "{$sort: {a: 1}}"}) {
    int calls = 0;
    EXPECT_TRUE(absl::IsCancelled(
        mongo::Pipeline::parse(stages)->run(Records<Bson>(bytes), [&](AnyView) {
          ++calls;
          return absl::CancelledError();
        })));
    EXPECT_EQ(calls, 1);
  }
}

}  // namespace
}  // namespace docpeek::test

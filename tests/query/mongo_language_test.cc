// Joins, windows and the other stages and operators beyond the basic ones. The
// expected results in the tables are those of a MongoDB 8.3 server.

#include <bit>
#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "docpeek/mongo.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "tests/query/pipeline_fixture.h"

namespace docpeek::test {
namespace {

using testing::HasSubstr;
using Cases = std::vector<std::pair<std::string, std::string>>;

template <class F>
class MongoLanguageTest : public PipelineTest<F> {
 protected:
  // Each must give its result in memory, and also through temporary files.
  static void expect_results(const Cases& cases) {
    const std::string records =
        "{_id: 1, k: 'a', n: 10, to: [2, 3]}, {_id: 2, k: 'b', n: 5, to: 3}, "
        "{_id: 3, k: 'a'}, {_id: 6, k: 'a', n: 40, to: 9}";
    for (const auto& [stages, expected] : cases) {
      EXPECT_EQ(PipelineTest<F>::run(stages, records), expected) << stages;
      EXPECT_EQ(PipelineTest<F>::run(stages, records, {.memory = 1}), expected)
          << stages;
    }
  }

  // Returns the records {n: 0}, {n: 1} and so on.
  static std::string numbered(int count) {
    std::string records;
    for (int n = 0; n < count; ++n) absl::StrAppend(&records, "{n: ", n, "},");
    return records;
  }
};
TYPED_TEST_SUITE(MongoLanguageTest, Formats, FormatNames);

// clang-format off
TYPED_TEST(MongoLanguageTest, Computes) {
  const std::string record = "{a: [3, 1, 2, 1], o: {x: 1, y: 'b'}, s: ' é ab ', d: ISODate('2024-01-31T12:00:00Z')}";
  for (const auto& [expression, expected] : Cases{
           {"{$concatArrays: ['$a', [{$indexOfArray: ['$a', 1, 2]}], {$range: [5, 0, -2]}]}",
            "[3,1,2,1,3,5,3,1]"},
           {"{$zip: {inputs: [{$reverseArray: '$a'}, [7]], useLongestLength: true, defaults: [0, 'x']}}",
            "[[1,7],[2,x],[1,x],[3,x]]"},
           {"{$sortArray: {input: [{k: 2}, 5, {k: [0]}, {k: 1}], sortBy: {k: -1}}}",
            "[{k:[0]},{k:2},{k:1},5]"},
           {"[{$setUnion: ['$a', [0]]}, {$setIntersection: ['$a', [1, 9]]}, {$setDifference: ['$a', [2]]}]",
            "[[0,1,2,3],[1],[3,1]]"},
           {"[{$setEquals: ['$a', [1, 2, 3]]}, {$setIsSubset: ['$a', [1]]}, {$anyElementTrue: [[0, null]]}, {$allElementsTrue: [[]]}]",
            "[true,false,false,true]"},
           {"[{$firstN: {input: '$a', n: 2}}, {$lastN: {input: '$a', n: 9}}, {$minN: {input: '$a', n: 2}}, {$maxN: {input: '$a', n: 2}}]",
            "[[3,1],[3,1,2,1],[1,1],[3,2]]"},
           {"[{$stdDevSamp: '$a'}, {$median: {input: '$a', method: 'approximate'}}, {$percentile: {input: '$a', p: [0, 0.9], method: 'approximate'}}]",
            "[0.9574271077563381,1.0,[1.0,3.0]]"},
           {"{$arrayToObject: {$objectToArray: {$mergeObjects: ['$o', null, {x: 2, z: 3}]}}}",
            "{x:2,y:b,z:3}"},
           {"{$unsetField: {field: 'x', input: {$setField: {field: 'a.b', input: '$o', value: {$getField: 's'}}}}}",
            "{y:b,a.b: é ab }"},
           {"{$let: {vars: {CURRENT: '$o', n: '$a'}, in: ['$y', {$size: '$$n'}, '$$ROOT.s']}}",
            "[b,4, é ab ]"},
           {"[{$trim: {input: '$s'}}, {$rtrim: {input: '$s', chars: ' b'}}, {$replaceAll: {input: '$s', find: ' ', replacement: '_'}}]",
            "[é ab, é a,_é_ab_]"},
           {"[{$indexOfCP: ['$s', 'a']}, {$indexOfBytes: ['$s', 'a']}, {$strLenBytes: '$s'}, {$substrBytes: ['$s', 1, 2]}, {$strcasecmp: ['b', 'A']}]",
            "[3,4,7,é,1]"},
           {"{$regexFindAll: {input: '$s', regex: /(a)?[bé]/}}",
            "[{match:é,idx:1,captures:[null]},{match:ab,idx:3,captures:[a]}]"},
           {"[{$pow: [2, 62]}, {$pow: [2, -1]}, {$sqrt: 2}, {$log: [8, 2]}, {$trunc: [-1.99, 1]}, {$atan2: [1, 1]}, {$bitXor: [5, Long(3)]}]",
            "[4611686018427387904,0.5,1.4142135623730951,3.0,-1.9,0.7853981633974483,6]"},
           {"[{$sqrt: Decimal128('2.25')}, {$degreesToRadians: Decimal128('90')}, {$toDecimal: 0.1}]",
            "[{$numberDecimal:1.5},{$numberDecimal:1.570796326794896619231321691639752},{$numberDecimal:0.100000000000000}]"},
           {"[{$dateAdd: {startDate: '$d', unit: 'month', amount: 1}}, {$dateSubtract: {startDate: '$d', unit: 'day', amount: 100, timezone: 'Europe/Paris'}}]",
            "[{$date:2024-02-29T12:00:00Z},{$date:2023-10-23T11:00:00Z}]"},
           {"[{$dateDiff: {startDate: '$d', endDate: ISODate('2024-02-04'), unit: 'week'}}, {$isoWeek: '$d'}, {$dateToParts: {date: '$d', iso8601: true}}]",
            "[1,5,{isoWeekYear:2024,isoWeek:5,isoDayOfWeek:3,hour:12,minute:0,second:0,millisecond:0}]"},
           {"[{$dateFromParts: {year: 2023, month: 14, day: 0}}, {$dateFromString: {dateString: '5 March 2021 +0100', format: '%d %B %Y %z'}}]",
            "[{$date:2024-01-31T00:00:00Z},{$date:2021-03-04T23:00:00Z}]"},
           {"[{$convert: {input: 'x', to: 'int', onError: -1}}, {$convert: {input: 258, to: 'binData', byteOrder: 'big'}}, {$toBool: ''}]",
            "[-1,{$binary:{base64:AAABAg==,subType:00}},true]"},
           {"[{$toHashedIndexKey: 'hello'}, {$toHashedIndexKey: 2.9}, {$toHashedIndexKey: {a: '$a', o: '$o', s: '$s', d: '$d', e: '$d'}}]",
            "[5347277839332858538,848411777775835583,8268572002453778573]"},
           {"{$reduce: {input: '$a', initialValue: {sum: 0, all: []}, in: {sum: {$add: ['$$value.sum', '$$this']}, all: {$concatArrays: ['$$value.all', ['$$value.sum']]}}}}",
            "{sum:7,all:[0,3,4,6]}"},
       }) {
    EXPECT_EQ(this->value(expression, record), expected) << expression;
  }
}

// The library for decimals may lack its functions only on a big-endian CPU.
void expect_right_or_refused(const std::string& result,
                             const std::string& right) {
  if (std::endian::native == std::endian::little || result == right) {
    EXPECT_EQ(result, right);
  } else {
    EXPECT_THAT(result, HasSubstr("of decimals are not supported here"));
  }
}

TYPED_TEST(MongoLanguageTest, AFunctionOfADecimalIsNeverWrong) {
  for (const auto& [expression, expected] : Cases{
           {"{$ln: Decimal128('2')}", "0.6931471805599453094172321214581766"},
           {"{$sin: Decimal128('0.7')}", "0.6442176872376910536726143513987201"},
           {"{$pow: [Decimal128('0.7'), Decimal128('1.3')]}", "0.6289664092534478331055443437785298"},
           {"{$atan2: [Decimal128('0.7'), Decimal128('1.3')]}", "0.4939413689195812176200562243869846"},
       }) {
    expect_right_or_refused(this->value(expression),
                            "{$numberDecimal:" + expected + "}");
  }
}

TYPED_TEST(MongoLanguageTest, RoundsBucketsToPowersOfTwo) {
  const std::string stage =
      "{$bucketAuto: {groupBy: '$n', buckets: 2, granularity: 'POWERSOF2'}}";
  EXPECT_EQ(this->run(stage, "{n: 3}, {n: 8}, {n: 1000}"),
            "{_id:{min:2,max:16},count:2}{_id:{min:16,max:1024},count:1}");
  EXPECT_EQ(this->run(stage, "{n: 0.3}, {n: 1e300}"),
            "{_id:{min:0.25,max:0.5},count:1}"
            "{_id:{min:0.5,max:1.3393857589828342E+300},count:1}");
  expect_right_or_refused(
      this->run("[" + stage + ", {$project: {_id: '$_id.max'}}]",
                "{n: Decimal128('0.3')}, {n: Decimal128('64')}"),
      "{_id:{$numberDecimal:0.5000000000000000000000000000000000}}"
      "{_id:{$numberDecimal:128.0000000000000000000000000000000}}");
}

TYPED_TEST(MongoLanguageTest, Joins) {
  this->expect_results({
      {"[{$lookup: {from: 'c', localField: 'to', foreignField: '_id', as: 'j'}}, {$project: {j: '$j._id'}}]",
       "{_id:1,j:[2,3]}{_id:2,j:[3]}{_id:3,j:[]}{_id:6,j:[]}"},
      {"[{$lookup: {from: 'c', localField: 'x', foreignField: 'n', as: 'j'}}, {$project: {j: '$j._id'}}]",
       "{_id:1,j:[3]}{_id:2,j:[3]}{_id:3,j:[3]}{_id:6,j:[3]}"},
      {"[{$lookup: {from: 'c', localField: '_id', foreignField: 'to', as: 'j'}}, {$unwind: '$j'}, {$group: {_id: '$j.k', n: {$sum: '$_id'}}}, {$sort: {_id: 1}}]",
       "{_id:a,n:5}{_id:b,n:3}"},
      {"[{$lookup: {from: 'c', let: {k: '$k', i: '$_id'}, pipeline: [{$match: {$expr: {$and: [{$eq: ['$k', '$$k']}, {$ne: ['$_id', '$$i']}]}}}, {$sort: {_id: -1}}, {$limit: 1}], as: 'j'}}, {$project: {j: '$j._id'}}]",
       "{_id:1,j:[6]}{_id:2,j:[]}{_id:3,j:[6]}{_id:6,j:[3]}"},
      {"[{$lookup: {from: 'c', let: {n: '$n'}, pipeline: [{$match: {$expr: {$gt: ['$n', '$$n']}}}], as: 'j'}}, {$project: {j: '$j._id'}}]",
       "{_id:1,j:[6]}{_id:2,j:[1,6]}{_id:3,j:[1,2,6]}{_id:6,j:[]}"},
      {"[{$lookup: {from: 'none', localField: 'k', foreignField: 'k', as: 'j'}}, {$limit: 1}, {$project: {j: '$j._id'}}]",
       "{_id:1,j:[]}"},
      {"[{$limit: 1}, {$graphLookup: {from: 'c', startWith: 2, connectFromField: 'to', connectToField: '_id', depthField: 'd', as: 'j'}}, {$unwind: '$j'}, {$project: {_id: '$j._id', d: '$j.d'}}, {$sort: {_id: 1}}]",
       "{_id:2,d:0}{_id:3,d:1}"},
      {"[{$limit: 1}, {$unionWith: {coll: 'c', pipeline: [{$skip: 3}]}}, {$unionWith: {pipeline: [{$documents: [{_id: 7}]}]}}, {$project: {_id: 1}}]",
       "{_id:1}{_id:6}{_id:7}"},
  });
}

TYPED_TEST(MongoLanguageTest, RunsEachStageAndAccumulator) {
  this->expect_results({
      {"{$facet: {n: [{$count: 'n'}], top: [{$sort: {n: -1}}, {$limit: 1}, {$project: {_id: 1}}], none: [{$match: {x: 1}}]}}",
       "{n:[{n:4}],top:[{_id:6}],none:[]}"},
      {"{$bucket: {groupBy: '$n', boundaries: [0, 10, 20], default: 'other', output: {ids: {$push: '$_id'}}}}",
       "{_id:0,ids:[2]}{_id:10,ids:[1]}{_id:other,ids:[3,6]}"},
      {"{$bucketAuto: {groupBy: '$n', buckets: 2}}",
       "{_id:{min:null,max:10},count:2}{_id:{min:10,max:40},count:2}"},
      {"{$bucketAuto: {groupBy: '$_id', buckets: 2, granularity: 'R5'}}",
       "{_id:{min:0.63,max:2.5},count:2}{_id:{min:2.5,max:6.300000000000001},count:2}"},
      {"[{$project: {o: {n: '$n'}, n: 1}}, {$redact: {$cond: [{$eq: ['$n', 5]}, '$$PRUNE', '$$DESCEND']}}]",
       "{_id:1,n:10,o:{n:10}}{_id:3,o:{}}{_id:6,n:40,o:{n:40}}"},
      {"[{$densify: {field: '_id', range: {step: 2, bounds: [0, 7]}}}, {$project: {_id: 1}}]",
       "{_id:0}{_id:1}{_id:2}{_id:3}{_id:4}{_id:6}"},
      {"[{$fill: {sortBy: {_id: 1}, output: {n: {method: 'linear'}, to: {value: 0}}}}, {$match: {_id: 3}}]",
       "{_id:3,k:a,n:13.75,to:0}"},
      {"[{$group: {_id: '$k', t: {$topN: {n: 2, sortBy: {n: -1}, output: '$_id'}}, b: {$bottom: {sortBy: {_id: 1}, output: '$n'}}, l: {$lastN: {n: 2, input: '$n'}}, m: {$minN: {n: 1, input: '$n'}}}}, {$sort: {_id: 1}}]",
       "{_id:a,t:[6,1],b:40,l:[null,40],m:[10]}{_id:b,t:[2],b:5,l:[5],m:[5]}"},
      {"{$group: {_id: 0, s: {$stdDevPop: '$n'}, m: {$median: {input: '$n', method: 'approximate'}}, o: {$mergeObjects: {k: '$k', n: '$n'}}, c: {$concatArrays: {$range: [0, '$_id', 4]}}}}",
       "{_id:0,s:15.456030825826172,m:10.0,o:{k:a,n:40},c:[0,0,0,0,4]}"},
  });
}

TYPED_TEST(MongoLanguageTest, MovesWindows) {
  this->expect_results({
      {"[{$setWindowFields: {sortBy: {_id: 1}, output: {r: {$sum: '$n', window: {range: [-2, 0]}}}}}, {$group: {_id: 0, r: {$push: '$r'}}}]",
       "{_id:0,r:[10,15,15,40]}"},
      {"[{$setWindowFields: {sortBy: {_id: 1}, output: {r: {$avg: '$n', window: {documents: ['unbounded', 'current']}}}}}, {$group: {_id: 0, r: {$push: '$r'}}}]",
       "{_id:0,r:[10.0,7.5,7.5,18.333333333333332]}"},
      {"[{$setWindowFields: {sortBy: {_id: 1}, output: {r: {$max: '$n', window: {documents: [-1, 1]}}}}}, {$group: {_id: 0, r: {$push: '$r'}}}]",
       "{_id:0,r:[10,10,40,40]}"},
      {"[{$setWindowFields: {sortBy: {_id: 1}, output: {r: {$push: '$n', window: {documents: [-1, 1]}}}}}, {$group: {_id: 0, r: {$push: '$r'}}}]",
       "{_id:0,r:[[10,5],[10,5],[5,40],[40]]}"},
      {"[{$setWindowFields: {sortBy: {_id: 1}, output: {r: {$stdDevSamp: '$n', window: {documents: [-1, 1]}}}}}, {$group: {_id: 0, r: {$push: '$r'}}}]",
       "{_id:0,r:[3.5355339059327378,3.5355339059327378,24.748737341529164,null]}"},
      {"[{$setWindowFields: {sortBy: {_id: 1}, output: {r: {$covariancePop: ['$n', '$_id'], window: {documents: [-1, 1]}}}}}, {$group: {_id: 0, r: {$push: '$r'}}}]",
       "{_id:0,r:[-1.25,-1.25,35.0,0.0]}"},
      {"[{$setWindowFields: {sortBy: {_id: 1}, output: {r: {$median: {input: '$n', method: 'approximate'}, window: {documents: [-1, 1]}}}}}, {$group: {_id: 0, r: {$push: '$r'}}}]",
       "{_id:0,r:[5.0,5.0,5.0,40.0]}"},
      {"[{$setWindowFields: {sortBy: {_id: 1}, output: {r: {$bottomN: {n: 2, sortBy: {n: 1}, output: '$_id'}, window: {documents: [-1, 1]}}}}}, {$group: {_id: 0, r: {$push: '$r'}}}]",
       "{_id:0,r:[[2,1],[2,1],[2,6],[3,6]]}"},
      {"[{$setWindowFields: {sortBy: {_id: 1}, output: {r: {$derivative: {input: {$multiply: ['$_id', '$_id']}}, window: {documents: [-1, 1]}}}}}, {$group: {_id: 0, r: {$push: '$r'}}}]",
       "{_id:0,r:[3.0,4.0,8.0,9.0]}"},
      {"[{$setWindowFields: {sortBy: {_id: 1}, output: {r: {$integral: {input: '$_id'}, window: {documents: [-1, 1]}}}}}, {$group: {_id: 0, r: {$push: '$r'}}}]",
       "{_id:0,r:[1.5,4.0,16.0,13.5]}"},
      {"[{$setWindowFields: {sortBy: {_id: 1}, output: {r: {$minMaxScaler: {input: '$_id'}, window: {documents: [-1, 1]}}}}}, {$group: {_id: 0, r: {$push: '$r'}}}]",
       "{_id:0,r:[0.0,0.5,0.25,1.0]}"},
      {"[{$setWindowFields: {sortBy: {_id: 1}, output: {r: {$shift: {output: '$k', by: 2, default: '-'}}}}}, {$group: {_id: 0, r: {$push: '$r'}}}]",
       "{_id:0,r:[a,a,-,-]}"},
      {"[{$setWindowFields: {sortBy: {_id: 1}, output: {r: {$locf: '$n'}}}}, {$group: {_id: 0, r: {$push: '$r'}}}]",
       "{_id:0,r:[10,5,5,40]}"},
      {"[{$setWindowFields: {sortBy: {_id: 1}, output: {r: {$expMovingAvg: {input: '$n', N: 3}}}}}, {$group: {_id: 0, r: {$push: '$r'}}}]",
       "{_id:0,r:[10.0,7.5,7.5,23.75]}"},
      {"[{$setWindowFields: {sortBy: {k: 1}, output: {r: {$rank: {}}, d: {$denseRank: {}}}}}, {$sort: {_id: 1}}, {$project: {r: 1, d: 1}}]",
       "{_id:1,r:1,d:1}{_id:2,r:4,d:2}{_id:3,r:1,d:1}{_id:6,r:1,d:1}"},
  });
}
// clang-format on

// Quadratic work would exceed the budget of steps many times over.
TYPED_TEST(MongoLanguageTest, AReduceThatBuildsAValueIsLinear) {
  const std::string grown = "{$concatArrays: ['$$value', ['$$this']]}";
  for (const auto& [start, body] :
       Cases{{"[]", grown},
             {"[]", "{$concatArrays: [['$$this'], '$$value']}"},
             {"[]", "{$setUnion: ['$$value', ['$$this']]}"},
             {"[]", "{$cond: [{$in: ['$$this', '$$value']}, '$$value', " +
                        grown + "]}"},
             {"[]", "{$concatArrays: ['$$value', [{$last: '$$value'}]]}"},
             {"{v: []}",
              "{n: '$$this', v: {$concatArrays: ['$$value.v', [1]]}}"}}) {
    EXPECT_EQ(
        this->value(absl::StrCat("{$let: {vars: {r: {$reduce: {input: {$range: "
                                 "[0, 20000]}, initialValue: ",
                                 start, ", in: ", body, "}}}, in: {$size: '$$r",
                                 start == "[]" ? "" : ".v", "'}}}")),
        "20000")
        << body;
  }
}

TYPED_TEST(MongoLanguageTest, AnEqualityJoinAndAWideWindowAreLinear) {
  const mongo::Options few = {
      .budget = {.base_steps = 1000, .steps_per_byte = 8}, .max_pairs = 0};
  const std::string sum = ", {$group: {_id: 0, r: {$sum: '$r'}}}]";
  EXPECT_EQ(this->run("[{$lookup: {from: 'c', let: {n: '$n'}, as: 'j', "
                      "pipeline: [{$match: {$expr: {$eq: ['$$n', {$add: ['$n', "
                      "1]}]}}}]}}, {$set: {r: {$size: '$j'}}}" +
                          sum,
                      this->numbered(2000), few),
            "{_id:0,r:1999}");
  EXPECT_EQ(this->run("[{$setWindowFields: {sortBy: {n: 1}, output: {r: {$max: "
                      "'$n', window: {documents: [-1000, 0]}}}}}" +
                          sum,
                      this->numbered(2000), few),
            "{_id:0,r:1999000}");
}

TYPED_TEST(MongoLanguageTest, NestedLoopsAreBounded) {
  const std::string stages =
      "[{$lookup: {from: 'c', let: {n: '$n'}, as: 'j', pipeline: [{$match: "
      "{$expr: {$lt: ['$n', '$$n']}}}]}}, {$count: 'n'}]";
  EXPECT_EQ(this->run(stages, this->numbered(20), {.max_pairs = 400}),
            "{n:20}");
  EXPECT_THAT(this->run(stages, this->numbered(20), {.max_pairs = 300}),
              HasSubstr("more pairs of documents than their limit; "
                        "mongo::Options::max_pairs raises it"));
}

TYPED_TEST(MongoLanguageTest, JoinedDocumentsRaiseTheBudgetAfterASort) {
  EXPECT_EQ(
      this->run(
          "[{$limit: 1}, {$lookup: {from: 'c', localField: 'x', foreignField: "
          "'x', as: 'j'}}, {$unwind: '$j'}, {$sort: {'j.n': 1}}, {$group: "
          "{_id: 0, r: {$sum: {$add: ['$j.n', 1]}}}}]",
          this->numbered(5000),
          {.budget = {.base_steps = 1000, .steps_per_byte = 8}}),
      "{_id:0,r:12502500}");
}

TYPED_TEST(MongoLanguageTest, StagesCannotPayForEachOtherWithoutEnd) {
  const mongo::Options few = {
      .budget = {.base_steps = 1000, .steps_per_byte = 1}};
  for (const char* const doubling :
       {"{$set: {r: [0, 1]}}, {$unwind: '$r'}, {$lookup: {from: 'c', "
        "localField: 'n', foreignField: 'n', as: 'j'}},",
        "{$lookup: {let: {n: '$n'}, as: 'j', pipeline: [{$documents: [{n: "
        "'$$n'}, {n: '$$n'}]}]}}, {$unwind: '$j'},"}) {
    std::string stages = "[";
    for (int i = 0; i < 40; ++i) stages += doubling;
    EXPECT_THAT(this->run(stages + "{$count: 'n'}]", "{n: 1}", few),
                HasSubstr("budget"));
  }
}

TYPED_TEST(MongoLanguageTest, EachKeyThatFindsADocumentIsAPair) {
  for (const size_t memory : {size_t{1}, SIZE_MAX}) {
    for (const uint64_t keys : {10U, 40U}) {
      const auto join = [&](uint64_t max_pairs) {
        return this->run(
            absl::StrCat(
                "[{$set: {k: {$range: [0, ", keys,
                "]}}}, {$lookup: {from: 'c', localField: 'k', foreignField: "
                "'n', as: 'j'}}, {$project: {n: {$size: '$j'}}}]"),
            "{n: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9]}",
            {.memory = memory, .max_pairs = max_pairs});
      };
      EXPECT_EQ(join(8), "{n:1}");
      EXPECT_THAT(join(7), HasSubstr("more pairs"));
    }
  }
}

TYPED_TEST(MongoLanguageTest, AFilterRunsBeforeAJoinThatItDoesNotTest) {
  const auto count = [&](const std::string& filter, uint64_t max_pairs) {
    return this->run(
        "[{$skip: 1}, {$lookup: {from: 'c', localField: 'x', foreignField: "
        "'x', as: 'j'}}, {$unwind: {path: '$j', includeArrayIndex: 'i'}}, "
        "{$match: " +
            filter + "}, {$count: 'n'}]",
        this->numbered(30), {.max_pairs = max_pairs});
  };
  EXPECT_EQ(count("{n: 7}", 0), "{n:30}");
  EXPECT_EQ(count("{'j.n': {$lt: 2}}", 900), "{n:58}");
  EXPECT_EQ(count("{n: 7, i: 3}", 900), "{n:1}");
}

TYPED_TEST(MongoLanguageTest, AKeyThatFailsIsAnErrorOnlyWhereItIsTested) {
  const auto join = [&](const std::string& guard) {
    return this->run(
        "[{$limit: 1}, {$lookup: {from: 'c', let: {n: '$n'}, as: 'j', "
        "pipeline: [{$match: {" +
            guard + "$expr: {$eq: [{$toInt: '$n'}, '$$n']}}}]}}]",
        "{n: 1}, {n: 'x'}, {n: '1'}");
  };
  EXPECT_EQ(join("n: {$ne: 'x'}, "), "{n:1,j:[{n:1},{n:1}]}");
  EXPECT_THAT(join(""),
              HasSubstr("stage 2 ($lookup), stage 1 ($match): $toInt"));
}

TYPED_TEST(MongoLanguageTest, OptionsFixTheTimeAndTheSeed) {
  EXPECT_EQ(this->run("{$project: {a: {$toLong: '$$NOW'}, b: {$toLong: new "
                      "Date(Date.now() - 2 * 1000)}, c: {$literal: \"\\.\"}}}",
                      "{}", {.now = DateTime{5000}}),
            "{a:5000,b:3000,c:.}");
  for (const char* const stages :
       {"{$sample: {size: 10}}", "{$match: {$sampleRate: 0.5}}",
        "{$set: {r: {$rand: {}}}}"}) {
    const auto draw = [&](uint64_t seed) {
      return this->run(stages, this->numbered(50), {.seed = seed});
    };
    EXPECT_EQ(draw(1), draw(1));
    EXPECT_NE(draw(1), draw(2));
  }
  EXPECT_EQ(this->run("[{$match: {$sampleRate: 0.25}}, {$count: 'n'}, "
                      "{$project: {n: {$round: ['$n', -3]}}}]",
                      this->numbered(8000), {.seed = 1}),
            "{n:2000}");
}

TYPED_TEST(MongoLanguageTest, ASampleIsTheSameInAnyMemory) {
  const auto draw = [&](const std::string& then, size_t memory) {
    return this->run("[{$sample: {size: 7}}" + then + "]", this->numbered(200),
                     {.memory = memory, .seed = 1});
  };
  for (const size_t memory : {1U, 500U, 5000U}) {
    EXPECT_EQ(draw(", {$count: 'n'}", memory), "{n:7}");
    EXPECT_EQ(draw("", memory), draw("", SIZE_MAX));
  }
}

// Clocks in New York showed 1:30 at 1636263000000, and again an hour later.
TYPED_TEST(MongoLanguageTest, ATimeThatComesTwiceIsChosenAsOnAServer) {
  const std::string zone = ", timezone: 'America/New_York'}}}";
  EXPECT_EQ(
      this->value(
          "{$toLong: {$dateFromString: {dateString: '2021-11-07T01:30'" + zone),
      "1636266600000");
  const auto days_after = [&](int64_t start, int days) {
    return this->value(
        absl::StrCat("{$toLong: {$dateAdd: {unit: 'day', startDate: new Date(",
                     start, "), amount: ", days, zone));
  };
  EXPECT_EQ(days_after(1636176600000, 1), "1636263000000");
  EXPECT_EQ(days_after(1636266600000, 0), "1636266600000");
  EXPECT_EQ(days_after(1636353000000, -1), "1636266600000");
}

TYPED_TEST(MongoLanguageTest, TopFollowsAPathAsAnExpressionDoes) {
  EXPECT_EQ(this->run("{$group: {_id: 0, r: {$topN: {n: 9, output: '$_id', "
                      "sortBy: {'c.a': 1}}}}}",
                      "{_id: 0, c: [{a: 1}, {a: 9}]}, {_id: 1, c: {a: 5}}, "
                      "{_id: 2, c: []}, {_id: 3, c: [{a: [20, 0]}]}, {_id: 4}"),
            "{_id:0,r:[2,4,0,1,3]}");
}

TYPED_TEST(MongoLanguageTest, ASchemaHasBothBounds) {
  EXPECT_EQ(this->run("{$match: {$jsonSchema: {properties: {n: {minimum: 2, "
                      "maximum: 3}}}}}",
                      "{n: 1}, {n: 2}, {n: 3}, {n: 4}"),
            "{n:2}{n:3}");
  EXPECT_THAT(this->run("{$match: {$jsonSchema: {required: ['a.b']}}}",
                        "{a: [{b: 1}]}"),
              HasSubstr("through an array is not supported"));
}

TEST(MongoLanguage, AJoinNeedsCollections) {
  const auto pipeline = mongo::Pipeline::parse("{$unionWith: 'c'}").value();
  EXPECT_THAT(results_over(pipeline, Format::kBson, "{}"),
              HasSubstr("mongo::Options::collections is not set"));
}

TEST(MongoLanguage, ASchemaValidatesDocuments) {
  auto filter = mongo::Filter::parse(
                    "{$jsonSchema: {required: ['n'], additionalProperties: "
                    "false, properties: {n: {bsonType: 'int', minimum: 1}, "
                    "tags: {items: {type: 'string'}, uniqueItems: true}}}}")
                    .value();
  for (const Format format : kAllFormats) {
    const std::string bytes =
        holder_of(format,
                  "{n: 1, tags: ['a']}, {n: 0}, {n: 1.5}, {}, {n: 1, x: 1}, "
                  "{n: 1, tags: ['a', 'a']}, {n: 1, tags: [1]}");
    std::string answers;
    for (const AnyView record : AnyView(format, bytes)["r"].elements()) {
      answers += filter.matches(record).value() ? 'y' : 'n';
    }
    EXPECT_EQ(answers, "ynnnnnn");
  }
}

TEST(MongoLanguage, ALongPatternRunsWithinTheLimitOfSteps) {
  const std::string filler(30'000, 'x');
  const auto search = [&](const std::string& text) {
    const std::string record =
        from_json<Bson>(R"({"s":")" + text + R"("})").value();
    return mongo::Filter::parse("{s: /(a+)+$|" + filler + "/}")
        .value()
        .matches(BsonView(record));
  };
  EXPECT_TRUE(search(std::string(12, 'a') + "b" + filler).value());
  EXPECT_EQ(search(std::string(60, 'a') + "b").error().code,
            ErrorCode::kTooLarge);
}

}  // namespace

}  // namespace docpeek::test

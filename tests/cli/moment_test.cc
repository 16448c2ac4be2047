// --at and history replay an oplog.

#include <map>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "gmock/gmock.h"
#include "tests/cli/dumps.h"
#include "tests/support/archive.h"

namespace docpeek::test {
namespace {

constexpr const char* kNoOp = R"(op: "n", ns: "", o: {})";

std::string update_of(int id, const std::string& update) {
  return absl::StrCat(R"(op: "u", ns: "d.c", o2: {_id: )", id,
                      "}, o: ", update);
}
std::string insert_of(const std::string& document,
                      const std::string& ns = "d.c") {
  return absl::StrCat(R"(op: "i", ns: ")", ns, R"(", o: )", document);
}
std::string delete_of(int id) {
  return absl::StrCat(R"(op: "d", ns: "d.c", o: {_id: )", id, "}");
}
std::string command_of(const std::string& command) {
  return R"(op: "c", ns: "d.$cmd", o: )" + command;
}
std::string with_uuid(char digit, const std::string& entry) {
  return absl::StrCat(entry, R"(, ui: UUID(")", std::string(32, digit),
                      R"("))");
}
std::string uuid_metadata(char digit) {
  return R"({"uuid":")" + std::string(32, digit) + R"("})";
}

// Returns the arguments for a dump of d.c whose own oplog has the entries.
std::string dump_during(const Texts& documents, const Texts& entries) {
  return folder_of("moment", {{"d/c.bson", bson_records(documents)},
                              {"oplog.bson", oplog_of(entries)}}) +
         " ";
}

// Returns the arguments for a dump that has ended before the entries, at
// second 10.
std::string dump_before(const Texts& documents, Texts entries) {
  entries.insert(entries.begin(), kNoOp);
  return dump_during(documents, {kNoOp}) + "--oplog " +
         write_file("later.bson", oplog_of(entries)) + " ";
}

std::string at_second(int second) {
  return absl::StrCat("--at 'Timestamp(", second, ", 1)' ");
}

TEST(Moment, EachWriteTakesEffectAtItsTime) {
  const std::string cat =
      "docpeek cat " +
      dump_before({"{_id: 1, a: 1}", "{_id: 2}"},
                  {insert_of("{_id: 3}"), update_of(1, "{_id: 1, b: 2}"),
                   delete_of(2), insert_of("{_id: 2.0, c: 3}")});
  EXPECT_EQ(brief(cat + at_second(19)), "{'_id':1,'a':1} {'_id':2} ");
  EXPECT_EQ(brief(cat + "--at 1970-01-01T00:00:30Z"),
            "{'_id':1,'b':2} {'_id':2} {'_id':3} ");
  EXPECT_EQ(brief(cat + at_second(40)), "{'_id':1,'b':2} {'_id':3} ");
  EXPECT_EQ(brief(cat + "--at end --memory 1"),
            "{'_id':1,'b':2} {'_id':2.0,'c':3} {'_id':3} ");
}

TEST(Moment, TheClockDecidesWithinASecond) {
  const std::string count =
      "docpeek count " +
      dump_before({},
                  {insert_of("{_id: 1}") + ", wall: new Date(20500)", kNoOp});
  EXPECT_EQ(out(count + "--at 1970-01-01T00:00:20.499Z"), "0\n");
  EXPECT_EQ(out(count + "--at 1970-01-01T01:00:20.500+01:00"), "1\n");
}

TEST(Moment, BothSpellingsOfUpdatesApply) {
  for (
      const auto& [update, expected] : std::map<std::string, std::string>{
          {"{$v: 2, diff: {d: {a: false}, u: {n: 5}, i: {o: 6}}}",
           "'n':5,'o':6"},
          {"{$v: 2, diff: {i: {a: 0}, so: {u: {p: 7}}}}",
           "'o':{'p':7},'n':3,'a':0"},
          {"{$v: 2, diff: {sa: {a: true, l: 1}}}", "'a':[1],'o':{'p':2},'n':3"},
          {"{$v: 2, diff: {sa: {a: true, s1: {i: {c: 1}}, u3: 9}}}",
           "'a':[1,{'b':2,'c':1},null,9],'o':{'p':2},'n':3"},
          {R"({$set: {"a.1.b": 0, "x.y": 1}, $unset: {n: true}})",
           "'a':[1,{'b':0}],'o':{'p':2},'x':{'y':1}"},
          {R"({$v: 1, $set: {"a.3": 0}, $unset: {"a.0": 1, "a.9": 1, "n.x": 1, "z.z": 1}})",
           "'a':[null,{'b':2},null,0],'o':{'p':2},'n':3"}}) {
    const std::string dump =
        dump_during({"{_id: 1, a: [1, {b: 2}], o: {p: 2}, n: 3}"},
                    {update_of(1, update), update_of(1, update)});
    EXPECT_EQ(brief("docpeek cat --at end " + dump),
              "{'_id':1," + expected + "} ")
        << update;
  }
  const std::string splice =
      R"({$v: 2, diff: {b: {z: {o: 2, d: BinData(0, "CQk=")}}}})";
  EXPECT_EQ(out("docpeek get -r z --json plain --at end " +
                dump_during({R"({_id: 1, z: BinData(7, "AQID")})"},
                            {update_of(1, splice)})),
            "AQIJCQ==\n");
}

TEST(Moment, TheDumpMayHaveCopiedADocumentAtAnyTime) {
  const Texts entries = {update_of(1, "{$v: 2, diff: {sa: {u: {b: 2}}}}"),
                         update_of(1, "{$v: 2, diff: {u: {a: 5}}}"),
                         delete_of(1), insert_of("{_id: 1, z: 1}"),
                         update_of(1, "{$v: 2, diff: {i: {y: 1}}}")};
  for (const Texts& copy :
       std::vector<Texts>{{"{_id: 1, a: {b: 1}}"},
                          {"{_id: 1, a: 5}"},
                          {},
                          {"{_id: 1, z: 1, y: 1}"},
                          {"{_id: 1, a: 5}", "{_id: 1, z: 1}"}}) {
    EXPECT_EQ(brief("docpeek cat --at end " + dump_during(copy, entries)),
              "{'_id':1,'z':1,'y':1} ");
  }
  EXPECT_EQ(brief("docpeek cat --at end " +
                  dump_during({"{_id: 1, a: 5}"}, {entries[0], entries[1]})),
            "{'_id':1,'a':5} ");
}

TEST(Moment, ATimeDuringTheDumpIsExactOrRefused) {
  const Texts entries = {kNoOp, update_of(1, "{$set: {a: 2}}"),
                         insert_of("{_id: 2}"), delete_of(3)};
  const std::string cat = "docpeek cat " + at_second(10);
  EXPECT_EQ(brief(cat + dump_during({"{_id: 1, a: 1}", "{_id: 2}", "{_id: 3}"},
                                    entries)),
            "{'_id':1,'a':1} {'_id':3} ");
  expect_failure(cat + dump_during({"{_id: 1, a: 2}", "{_id: 3}"}, entries), 1,
                 "too early for this dump");
  expect_failure(cat + dump_during({"{_id: 1, a: 1}"}, entries), 1,
                 "with the _id 3 only after", "{\"_id\":1,\"a\":1}\n");
  expect_failure(cat + dump_during({}, {kNoOp, command_of(R"({drop: "c"})")}),
                 1, "only after its drop");
}

TEST(Moment, ATransactionCountsWhenItCommits) {
  const auto part = [](int session, int previous, const std::string& body) {
    return absl::StrCat(R"(op: "c", ns: "admin.$cmd", lsid: {id: )", session,
                        "}, txnNumber: 1, prevOpTime: {ts: Timestamp(",
                        previous, previous > 0 ? ", 1" : ", 0", ")}, o: {",
                        body, "}");
  };
  const auto inserts = [](int id) {
    return "applyOps: [{" + insert_of(absl::StrCat("{_id: ", id, "}")) + "}]";
  };
  const std::string get =
      "docpeek get _id --memory 1 " +
      dump_before({},
                  {part(1, 0, inserts(1) + ", partialTxn: true"),
                   part(2, 0, inserts(2) + ", prepare: true"),
                   part(3, 0, inserts(3) + ", prepare: true"),
                   part(1, 20, inserts(4)), part(2, 30, "abortTransaction: 1"),
                   part(3, 40, "commitTransaction: 1"),
                   part(4, 70, inserts(5)) + ", multiOpType: 1",
                   part(5, 0, inserts(6) + ", partialTxn: true")});
  expect_failure(get + at_second(40), 0, "no match");
  EXPECT_EQ(brief(get + at_second(60)), "1 4 ");
  EXPECT_EQ(brief(get + "--at end"), "1 4 3 5 ");
  for (const std::string& end :
       {inserts(1), std::string("commitTransaction: 1")}) {
    expect_failure("docpeek cat --at end " + dump_before({}, {part(1, 5, end)}),
                   1, "lacks an earlier entry");
    // One that ends with the first entry of a dump's own oplog is in the dump.
    EXPECT_EQ(out("docpeek count --at end " +
                  dump_during({"{_id: 1}"}, {part(1, 5, end)})),
              "1\n");
  }
}

TEST(Moment, CollectionsComeAndGo) {
  const std::string dump = dump_before(
      {"{_id: 1}"},
      {command_of(R"({create: "e", expireAfterSeconds: 9})"),
       insert_of("{_id: 2}", "d.e"),
       command_of(R"({createIndexes: "e", key: {a: 1}, name: "a_1"})"),
       command_of(R"({renameCollection: "d.c", to: "d.f"})"),
       insert_of(R"({_id: "d.v", viewOn: "f", pipeline: [{$unionWith: "e"}]})",
                 "d.system.views"),
       command_of(R"({collMod: "e", index: {name: "a_1", hidden: true}})"),
       command_of(R"({drop: "f"})"), command_of("{dropDatabase: 1}")});
  EXPECT_EQ(
      brief(
          "docpeek collections " + dump + at_second(70) +
          "| jq -c '[.ns, .documents, .options.expireAfterSeconds, .indexes]'"),
      "['d.e',1,9,[{'key':{'a':1},'name':'a_1','hidden':true}]] "
      "['d.f',1,null,[]] ['d.v',null,null,[]] ");
  EXPECT_EQ(brief("docpeek get _id --ns v " + dump + at_second(70)), "1 2 ");
  expect_failure("docpeek cat --ns f " + dump + at_second(80), 2,
                 "at that time: there is no collection f");
  EXPECT_EQ(out("docpeek collections --at end " + dump), "");
}

TEST(Moment, AUuidTellsWhichCollectionAnEntryIsFor) {
  // The dump is from after the rename, and has a new collection of the old
  // name.
  const std::string dump = folder_of(
      "moment",
      {{"d/old.bson", bson_records({"{_id: 1}", "{_id: 2}"})},
       {"d/old.metadata.json", uuid_metadata('1')},
       {"d/c.bson", bson_records({"{_id: 9}"})},
       {"d/c.metadata.json", uuid_metadata('2')},
       {"oplog.bson",
        oplog_of(
            {with_uuid('1', insert_of("{_id: 2}")),
             with_uuid('1',
                       command_of(R"({renameCollection: "d.c", to: "d.old"})")),
             with_uuid('2', command_of(R"({create: "c"})")),
             with_uuid('2', insert_of("{_id: 9}"))})}});
  const std::string count = "docpeek count --ns '*' " + dump + " ";
  EXPECT_EQ(brief(count + "--at end"),
            "{'ns':'d.c','count':1} {'ns':'d.old','count':2} ");
  EXPECT_EQ(brief(count + at_second(10)), "{'ns':'d.c','count':2} ");
  const std::string more = count + "--at end --oplog ";
  expect_failure(
      more + write_file(
                 "later.bson",
                 oplog_of({kNoOp, with_uuid('3', insert_of("{_id: 1}"))}, 4)),
      1, "another UUID");
  expect_failure(
      more + write_file(
                 "later.bson",
                 oplog_of({kNoOp, with_uuid('3', insert_of("{_id: 1}", "d.x"))},
                          4)),
      1, "d.x, which is older");
}

TEST(Moment, WhatTheDumpHasFromLaterIsUndoneOrRefused) {
  const auto listing = [](const std::string& metadata, Texts later) {
    later.insert(later.begin(), kNoOp);
    return "docpeek collections " + at_second(10) +
           folder_of("moment",
                     {{"d/c.bson", bson_records({"{_id: 9}"})},
                      {"d/c.metadata.json", metadata},
                      {"d/v.metadata.json", R"({"options":{"viewOn":"c"}})"},
                      {"oplog.bson", oplog_of(later)}});
  };
  EXPECT_EQ(
      brief(
          listing(
              R"({"indexes":[{"name":"new","key":{"a":1}}]})",
              {command_of(R"({createIndexes: "c", name: "new", key: {a: 1}})"),
               command_of(
                   R"({dropIndexes: "c", index: "old"}, o2: {name: "old", key: {b: 1}})"),
               insert_of(R"({_id: "d.v", viewOn: "c"})", "d.system.views")}) +
          " | jq -c '[.ns, .indexes[].name]'"),
      "['d.c','old'] ");
  expect_failure(listing(uuid_metadata('1'),
                         {with_uuid('1', command_of(R"({drop: "c"})")),
                          with_uuid('2', command_of(R"({create: "c"})"))}),
                 1, "too early");
  const Texts replacing = {
      with_uuid('2', command_of(R"({create: "t"})")),
      with_uuid(
          '2',
          command_of(
              R"({renameCollection: "d.t", to: "d.c", dropTarget: UUID(")" +
              std::string(32, '1') + R"(")})"))};
  expect_failure(listing(uuid_metadata('1'), replacing), 1, "too early");
  expect_failure(listing(uuid_metadata('2'), replacing), 1,
                 "which the dump lacks");
}

TEST(Moment, AFilteredOplogGetsANote) {
  const auto entries = [](const std::vector<int>& increments) {
    std::string bytes;
    for (const int i : increments) {
      bytes += bson_records(
          {absl::StrCat("{ts: Timestamp(1, ", i, "), ", kNoOp, "}")});
    }
    return bytes;
  };
  const std::string count =
      "docpeek count --at end " +
      folder_of("moment",
                {{"d/c.bson", ""}, {"oplog.bson", entries({1, 2, 3})}}) +
      " --oplog ";
  EXPECT_EQ(out(count + write_file("later.bson", entries({2, 3, 5}))), "0\n");
  EXPECT_EQ(out(count + write_file("later.bson", entries({4}))), "0\n");
  expect_failure(count + write_file("later.bson", entries({1, 2, 4})), 0,
                 "filtered", "0\n");
  expect_failure(count + write_file("later.bson", entries({1, 3, 4})), 0,
                 "filtered", "0\n");
}

TEST(Moment, AfterTheDumpNoLaterWriteHidesAGap) {
  expect_failure(
      "docpeek count --at end " +
          dump_before({}, {update_of(1, "{$set: {a: 1}}"), delete_of(1)}),
      1, "which the dump lacks");
}

TEST(Moment, OddCollectionsAreNotLostOrOverfilledInSilence) {
  const std::string dump = folder_of(
      "moment",
      {{"d/%2A.bson", ""},
       {"d/c.bson", bson_records({"{_id: 1}"})},
       {"d/c.metadata.json", R"({"options":{"capped":true,"max":1}})"},
       {"oplog.bson", oplog_of({insert_of("{_id: 2}")})}});
  expect_failure("docpeek count --ns '*' --at end " + dump + " | jq .count", 0,
                 "d.c is capped", "0\n2\n");
}

TEST(Moment, ANewTimeSeriesGivesItsMeasurements) {
  const std::string buckets = absl::StrCat(
      R"({_id: 1, control: {version: 1, min: {t: new Date(1)}, max: {t: new Date(1)}}, meta: 7, data: {t: {"0": new Date(1)}}})");
  const std::string dump = dump_during(
      {},
      {command_of(
           R"({create: "system.buckets.w", clusteredIndex: true, timeseries: {timeField: "t", metaField: "m"}})"),
       command_of(
           R"({createIndexes: "system.buckets.w", name: "x", key: {meta: 1, "control.max.t": -1, "control.min.t": -1}})"),
       insert_of(buckets, "d.system.buckets.w")});
  EXPECT_EQ(out("docpeek get m --ns w --at end " + dump), "7\n");
  EXPECT_THAT(brief("docpeek collections --at end " + dump),
              testing::HasSubstr("'key':{'m':1,'t':-1}"));
}

TEST(Moment, AGapOrATimeOutsideIsAnError) {
  const std::string count =
      "docpeek count " + dump_during({"{_id: 1}"}, {kNoOp, kNoOp});
  expect_failure(count + at_second(9), 1,
                 "before this dump began, at Timestamp(10, 1)");
  expect_failure(count + at_second(21), 1,
                 "after the oplog's last entry, Timestamp(20, 1) "
                 "(1970-01-01T00:00:20Z); --oplog");
  const std::string late =
      " --oplog " + write_file("late.bson", oplog_of({delete_of(1)}, 4));
  const std::string between =
      " --oplog " +
      write_file("between.bson", oplog_of({kNoOp, kNoOp, delete_of(1)}, 2));
  expect_failure(count + "--at end" + late, 1, "there is a gap");
  EXPECT_EQ(out(count + at_second(20) + late), "1\n");
  EXPECT_EQ(out(count + "--at end" + between + late), "0\n");
  expect_failure(
      count + "--at end --oplog " +
          write_file("filtered.bson", oplog_of({kNoOp}) + oplog_of({kNoOp}, 3)),
      0, "cannot show that there is no gap", "1\n");
  expect_failure(
      count + "--at end --oplog " +
          write_file("mixed.bson", oplog_of({kNoOp}, 2) + oplog_of({kNoOp}, 4) +
                                       oplog_of({kNoOp}, 3)),
      1, "out of order");
  expect_failure(count + late, 2, "--oplog needs --at");
  expect_failure(count + "--at noon", 2, "Timestamp(T, I)");
  expect_failure("docpeek count --at end examples/sample.bson", 2,
                 "--at needs a mongodump");
  expect_failure("docpeek count --at end < examples/farm.archive.gz", 2,
                 "none can be a pipe");
}

TEST(Moment, ADumpWithNoOplogOfItsOwnGetsANote) {
  const std::string count =
      "docpeek count " +
      folder_of("moment", {{"d/c.bson", bson_records({"{_id: 1, a: 2}"})}}) +
      " ";
  const std::string oplog =
      "--oplog " +
      write_file("later.bson",
                 oplog_of({kNoOp, update_of(1, "{$set: {a: 2}}"),
                           with_uuid('1', insert_of("{_id: 1}", "d.x"))}));
  expect_failure(count + "--at end", 2, "no oplog of its own; --oplog");
  expect_failure(count + "--at end " + oplog, 0,
                 "cannot show that there is no gap", "1\n");
  expect_failure(count + "--at end " + oplog, 0,
                 "the dump lacks, which are left out: d.x", "1\n");
  expect_failure(count + at_second(10) + oplog, 1, "too early");
}

TEST(Moment, AnEntryThatCannotBeAppliedIsAnError) {
  for (const auto& [entry, message] : std::map<std::string, std::string>{
           {update_of(2, "{$set: {a: 1}}"), "the _id 2, which the dump lacks"},
           {update_of(1, "{$v: 2, diff: {sa: {u: {b: 1}}}}"), "does not fit"},
           {update_of(1, "{$inc: {a: 1}}"), "$inc"},
           {update_of(1, "{$v: 3, diff: {}}"), "unknown $v"},
           {update_of(1, "{$v: 2, diff: {sl: {a: true, u999999999: 1}}}"),
            "more than 64 MiB"},
           {insert_of("{a: 1}"), "no _id"},
           {command_of(R"({truncateRange: "c"})"),
            "truncateRange is not supported"},
           {command_of("{novelty: 1}"), "novelty is not supported"},
           {R"(op: "x", ns: "d.c", o: {})", "its op is \"x\""}}) {
    const std::string count = "docpeek count --at end " +
                              dump_before({"{_id: 1, a: 1, l: []}"}, {entry});
    expect_failure(count, 1, message);
  }
  EXPECT_EQ(out("docpeek count --at end --ns c " +
                dump_before({}, {command_of(R"({truncateRange: "other"})")})),
            "0\n");
}

TEST(Moment, AnOplogMayBeInAnyFormat) {
  const std::string entries = write_file(
      "entries.bson", oplog_of({kNoOp, insert_of("{_id: 2}"), delete_of(1)}));
  for (const char* const extension : {".jsonl", ".jsonb", ".beve"}) {
    const std::string oplog = entries + extension;
    out(absl::StrCat("docpeek convert ", entries, " ", oplog));
    const std::string cat =
        absl::StrCat("docpeek cat --at end ",
                     dump_during({"{_id: 1}"}, {kNoOp}), "--oplog ", oplog);
    EXPECT_EQ(brief(cat), "{'_id':2} ");
    EXPECT_EQ(brief(cat + " --recover"), "{'_id':2} ");
  }
}

TEST(Moment, TheFilesOfFromAreReadAsStoredWithANote) {
  expect_failure(
      R"(docpeek aggregate '[{$unionWith: "e"}]' --at end )" +
          dump_before({"{_id: 1}"}, {delete_of(1)}) +
          "--from e=" + write_file("e.bson", bson_records({"{_id: 5}"})),
      0, "note: --at does not apply to the files of --from", "{\"_id\":5}\n");
}

TEST(Moment, AnArchiveMayEndWithItsOplog) {
  const Texts first = {bson_records({"{_id: 1}"})};
  const Texts oplog = {oplog_of({delete_of(1), insert_of("{_id: 5}", "d.e")})};
  const std::string path = write_file(
      "moment.archive",
      archive_header("8.0.0") + archive_entry("d", "c", "{}") +
          archive_entry("d", "e", "{}") + archive_entry("", "oplog", "") +
          archive_end() + archive_block("c", first) +
          archive_block("e", first) + archive_last_block("e", first) +
          archive_last_block("c", first) + archive_block("oplog", oplog, "") +
          archive_last_block("oplog", oplog, ""));
  EXPECT_EQ(brief("docpeek count --ns '*' --at end " + path),
            "{'ns':'d.c','count':0} {'ns':'d.e','count':2} ");
  EXPECT_EQ(out("docpeek check --at end " + path), "");
}

TEST(History, HasEveryVersionOfADocumentThatEverMatches) {
  const std::string dump =
      dump_before({"{_id: 1, a: 1}", "{_id: 2, a: 2}", "{_id: 3}"},
                  {update_of(1, "{$set: {a: 2}}"), insert_of("{_id: 4}"),
                   update_of(1, "{_id: 1}"), delete_of(1),
                   command_of(R"({renameCollection: "d.c", to: "d.e"})"),
                   command_of(R"({drop: "e"})")});
  const std::string fields =
      R"( | jq -c '[.ts["$timestamp"].t, .op, .key, .document.a]')";
  EXPECT_EQ(brief("docpeek history '{a: 2}' --ns c " + dump + fields),
            "[null,'dump',1,1] [null,'dump',2,2] [20,'update',1,2] "
            "[40,'replace',1,null] [50,'delete',1,null] [70,'drop',2,null] ");
  EXPECT_EQ(
      brief("docpeek history '{_id: 4}' " + dump + at_second(30)),
      "{'ts':{'$timestamp':{'t':30,'i':1}},'time':{'$date':'1970-01-01T00:00:"
      "30Z'},'op':'insert','ns':'d.c','key':4,'document':{'_id':4}} ");
  expect_failure("docpeek history '{a: 9}' " + dump, 0, "no version");
}

TEST(History, LeavesOutVersionsThatMixTimes) {
  const std::string dump = dump_during(
      {"{_id: 1, a: 1, b: 1}"},
      {update_of(1, "{$set: {a: 1}}"), update_of(1, "{$set: {a: 0}}"),
       update_of(1, "{$set: {a: 1, b: 1}}"), update_of(1, "{$set: {b: 2}}")});
  expect_failure(
      "docpeek history {} " + dump + "| jq -c '[.document.a, .document.b]'", 0,
      "only after them: 2", "[1,1]\n[1,2]\n");
}

TEST(History, ADumpWithNoOplogMayBeLaterThanItsFirstWrites) {
  const std::string oplog = write_file(
      "later.bson", oplog_of({update_of(1, "{$set: {a: 1}}"),
                              update_of(1, "{$set: {a: 2, b: 2}}")}));
  expect_failure(
      "docpeek history {} " +
          folder_of("moment",
                    {{"d/c.bson", bson_records({"{_id: 1, a: 2, b: 2}"})}}) +
          " --oplog " + oplog + " | jq .document.a",
      0, "only after them: 1", "2\n");
}

using RealOplog = OutsideDataTest;

TEST_F(RealOplog, GivesWhatTheServerShowed) {
  const std::string shop = outside("data/shop/");
  const std::string monday =
      absl::StrCat(shop, "monday.archive.gz --oplog ", shop, "oplog.bson ");
  const std::string noon = "\"$(cat " + shop + "noon/time)\"";
  for (const auto& [at, name] :
       std::vector<std::pair<std::string, std::string>>{
           {noon, "noon/customers"},
           {noon, "noon/orders"},
           {"end", "tuesday/customers"},
           {"end", "tuesday/orders"},
           {"end", "tuesday/vouchers"}}) {
    EXPECT_TRUE(
        out(absl::StrCat(
            "docpeek find {} --sort '{_id: 1}' --to bson 2>/dev/null --at ", at,
            " --ns ", name.substr(name.find('/') + 1), " ", monday)) ==
        out(absl::StrCat("gzip -dc ", shop, name, ".bson.gz")))
        << name;
  }
  EXPECT_EQ(out(absl::StrCat(
                "docpeek diff --old-at end --member-order --number-types ",
                monday, shop, "tuesday.archive.gz")),
            "");
}

}  // namespace

}  // namespace docpeek::test

// A dump's time series and views read as the server showed them, from a
// directory, a tar and an archive.

#include <array>
#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "gmock/gmock.h"
#include "tests/support/archive.h"
#include "tests/support/buckets.h"
#include "tests/support/command.h"
#include "tests/support/encode.h"
#include "tests/support/files.h"

namespace docpeek::test {
namespace {

struct Stored {
  std::string name;  // As "db.collection", as its documents are stored.
  std::vector<std::string> documents = {};
  std::string metadata = "{}";
};

Stored stored_view(const std::string& name, const std::string& on,
                   const std::string& pipeline) {
  return {"d." + name,
          {},
          absl::StrCat(R"({"type":"view","options":{"viewOn":")", on,
                       R"(","pipeline":)", pipeline, "}}")};
}

Stored numbered(const std::string& name, int count) {
  Stored stored{name};
  for (int n = 1; n <= count; ++n) {
    stored.documents.push_back(
        encode(Format::kBson, absl::StrCat(R"({"n":)", n, "}")));
  }
  return stored;
}

// Returns the paths of a directory, a tar and an archive.
std::array<std::string, 3> dump_forms(const std::vector<Stored>& all) {
  const std::string folder = testing::TempDir() + "/shown";
  std::filesystem::remove_all(folder);
  std::string prelude = archive_header("8.3.0");
  std::string blocks;
  for (const Stored& each : all) {
    const std::string db = each.name.substr(0, each.name.find('.'));
    const std::string name = each.name.substr(db.size() + 1);
    const std::string shown =
        absl::StrReplaceAll(name, {{"system.buckets.", ""}});
    const bool is_view = absl::StrContains(each.metadata, "viewOn");
    const bool is_series = absl::StrContains(each.metadata, "timeseries");
    std::filesystem::create_directories(std::filesystem::path(folder) / db);
    write_file(absl::StrCat("shown/", db, "/", shown, ".metadata.json"),
               each.metadata);
    if (!is_view) {
      write_file(absl::StrCat("shown/", db, "/", name, ".bson"),
                 absl::StrJoin(each.documents, ""));
    }
    prelude += archive_entry(db, shown, each.metadata,
                             is_view     ? "view"
                             : is_series ? "timeseries"
                                         : "collection");
    if (!each.documents.empty()) {
      blocks += archive_block(name, each.documents, db);
    }
    blocks += archive_last_block(name, each.documents, db);
  }
  out("tar -cf " + folder + ".tar -C " + testing::TempDir() + " shown");
  return {folder, folder + ".tar",
          write_file("shown.archive", prelude + archive_end() + blocks)};
}

std::string series_of(const std::vector<std::string>& buckets) {
  return dump_forms({{"d.w", buckets, kSeriesMetadata}})[0];
}

TEST(AsShown, ATimeSeriesGivesItsMeasurementsOrItsBuckets) {
  const std::vector<std::string> buckets = {
      bucket(1, "a", 1, 3), bucket(2, "b", 4, 3), bucket(3, "a", 7, 1)};
  for (const char* const stored : {"d.w", "d.system.buckets.w"}) {
    for (const std::string& dump :
         dump_forms({{stored, buckets, kSeriesMetadata}})) {
      EXPECT_EQ(out("docpeek cat --csv --fields m,n --ns d.w " + dump),
                "m,n\r\na,1\r\na,2\r\na,\r\nb,4\r\nb,5\r\nb,\r\na,7\r\n");
      EXPECT_EQ(out("docpeek cat --limit 1 " + dump),
                R"({"t":{"$date":"1970-01-01T00:00:00.001Z"},"m":"a","n":1})"
                "\n");
      EXPECT_EQ(
          out("docpeek get control.version --ns system.buckets.w " + dump),
          "1\n2\n3\n");
      EXPECT_EQ(out("docpeek check " + dump), "");
    }
  }
  const std::string nameless =
      dump_forms({{"d.w", buckets, R"({"type":"timeseries"})"}})[0];
  expect_failure("docpeek count " + nameless, 0, "no metadata names its time",
                 "3\n");
  expect_failure("docpeek count --ns w " + nameless, 2,
                 "buckets are in d.system.buckets.w");
}

TEST(AsShown, AFilterPassesOverBucketsByTheirBounds) {
  std::vector<std::string> buckets;
  buckets.reserve(13);
  for (int i = 0; i < 12; ++i) {
    buckets.push_back(
        bucket(1 + i % 2, i % 3 == 0 ? "a" : "b", 10 * i - 19, 10));
  }
  // Only a scan that unpacks this one fails.
  buckets.push_back(bucket(9, "z", 1000, 1));
  const std::string count = "docpeek count " + series_of(buckets) + " --where ";
  for (const auto& [filter, expected] : std::map<std::string, int>{
           {"{t: {$lt: new Date(31)}}", 50},
           {"{t: {$gte: new Date(30), $lte: new Date(31)}}", 2},
           {"{t: {$in: [new Date(-3), new Date(100)]}}", 2},
           {"{m: \"a\", t: {$gt: new Date(40)}}", 20},
           {R"({$or: [{m: "a"}, {m: {$lt: "c"}}]})", 120},
           {"@.m == \"b\"", 80}}) {
    const std::string command = absl::StrCat(count, "'", filter, "'");
    EXPECT_EQ(out(command), absl::StrCat(expected, "\n")) << filter;
    expect_failure(command + " --no-index", 1,
                   "bucket 13: control: malformed at byte");
    expect_failure(command + " --skip-invalid", 0, "skipped 1",
                   absl::StrCat(expected, "\n"));
  }
  expect_failure(count + "'{n: 1}'", 1, "versions 1, 2 and 3");
  expect_failure(count + "'{t: \"1970\"}'", 0, "t is a datetime", "0\n");
}

TEST(AsShown, ABucketIsSoundOrBadAsAWhole) {
  const std::string date = bson_element(0x09, "", little_endian(1, 8));
  const std::string times = column_element("t", date + differences({1}) + '\0');
  const std::string null = bson_element(0x0A, "", "");
  std::string miscounted = bucket(2, "a", 1, 2);
  miscounted[miscounted.find("count") + 6] = 3;
  const std::string large =
      bson_element(0x02, "", bson_string(std::string(50'000, 'x')));
  const auto many = [&](const std::string& end) {
    return bucket_with(column_element("t", date + repeats(1) + '\0') +
                       column_element("s", large + repeats(1) + end));
  };
  for (const auto& [bad, message] : std::map<std::string, std::string>{
           {bucket_with(times + column_element("a", null + '\0')),
            "do not match"},
           {bucket_with(times + column_element("a", null + null + null + '\0')),
            "do not match"},
           {bucket_with(column_element("t", date + null + '\0')), "no date"},
           {bucket_with(column_element("a", null + '\0')), "no date"},
           {bucket_with(times + bson_element(0x03, "a", bson_document(""))),
            "does not suit"},
           {miscounted, "count is not that of its times"},
           {bson_document(""), "control and data"},
           {many(""), "ends too soon"}}) {
    const std::string dump = series_of({bad, bucket(2, "a", 5, 2)});
    expect_failure("docpeek get n " + dump, 1, message);
    expect_failure("docpeek get n --skip-invalid " + dump, 0, "skipped 1",
                   "5\n6\n");
    EXPECT_THAT(shell("docpeek check " + dump).out,
                testing::HasSubstr(message));
  }
  EXPECT_EQ(
      out("docpeek count --where '{s: /^x/}' " + series_of({many({'\0'})})),
      "121\n");
}

TEST(AsShown, CheckLooksAtEachMeasurement) {
  std::string early = bucket(2, "a", 5, 3);
  early[early.find("max") + 11] = 6;
  EXPECT_THAT(shell("docpeek check " + series_of({early})).out,
              testing::ContainsRegex(
                  "bucket 1: measurement 3: .*outside the bucket's bounds"));
  expect_failure("docpeek cat " + series_of({bucket(2, "\xFF", 5, 3)}), 1,
                 "d.w: bucket 1: measurement 1: m: invalid UTF-8");
}

TEST(AsShown, DamagedMetadataIsNeverPassedOverInSilence) {
  const std::array<std::string, 3> forms = dump_forms(
      {{"d.w", {bucket(2, "a", 1, 3)}, "{"}, stored_view("v", "w", "[")});
  for (const std::string& dump : forms) {
    expect_failure("docpeek count --ns w " + dump, 0,
                   "d.w is read as it is stored", "1\n");
    EXPECT_EQ(shell("docpeek count --ns v " + dump).exit_code, 1) << dump;
  }
}

TEST(AsShown, RecoveryFindsTheNamesAfterDamageToAnArchivesHeader) {
  std::string bytes = read_file(
      dump_forms({numbered("d.items", 2), stored_view("v", "items", "[]")})[2]);
  bytes[6] = 1;
  const std::string count =
      "docpeek count --recover " + write_file("hurt.archive", bytes);
  expect_failure(count + " --ns items", 0, "skipped", "2\n");
  expect_failure(count + " --ns d.v", 0, "skipped", "2\n");
}

TEST(AsShown, ACommandOfTheShellNamesNoDatabase) {
  const std::string dump =
      dump_forms({numbered("d.fs.files", 2), numbered("fs.files", 1),
                  numbered("d.a", 1)})[0];
  EXPECT_EQ(out("docpeek eval 'db.fs.files.count()' " + dump), "2\n");
  expect_failure("docpeek eval 'db.d.a.count()' " + dump, 2,
                 "the dump has: d.a, ");
}

std::string lookup_of(const std::string& from) {
  return R"({"$lookup":{"from":")" + from +
         R"(","localField":"n","foreignField":"n","as":"j"}})";
}

TEST(AsShown, AViewRunsItsPipeline) {
  for (const std::string& dump : dump_forms(
           {numbered("d.items", 5),
            {"d.w", {bucket(2, "a", 3, 3)}, kSeriesMetadata},
            stored_view(
                "odd", "items",
                R"([{"$match":{"n":{"$mod":[{"$numberInt":"2"},1]}}}])"),
            stored_view("joined", "odd",
                        "[" + lookup_of("w") + R"(,{"$sort":{"n":-1}}])"),
            stored_view("same", "w", "[]")})) {
    EXPECT_EQ(out("docpeek get n --ns odd " + dump), "1\n3\n5\n");
    EXPECT_EQ(out("docpeek find '{n: {$gt: 1}}' --project '{n: 1, m: "
                  "\"$j.m\"}' --ns d.joined " +
                  dump),
              "{\"n\":5,\"m\":[]}\n{\"n\":3,\"m\":[\"a\"]}\n");
    EXPECT_EQ(out("docpeek eval 'db.same.countDocuments({})' " + dump), "3\n");
    EXPECT_EQ(out("docpeek get n --limit 1 --where '@.n > 1' --ns odd " + dump),
              "3\n");
    EXPECT_EQ(out("docpeek aggregate '[{$unionWith: \"joined\"}, {$count: "
                  "\"n\"}]' --ns items " +
                  dump),
              "{\"n\":8}\n");
    EXPECT_EQ(out("docpeek count --ns odd " + dump + " " + dump), "6\n");
    if (!dump.ends_with(".archive")) continue;
    EXPECT_EQ(out("cat " + dump + " | docpeek count --ns odd"), "3\n");
    expect_failure("cat " + dump + " | docpeek count --ns joined", 2,
                   "can be read only once");
    expect_failure(
        absl::StrCat("docpeek convert --to bson --ns odd ", dump, " ", dump), 2,
        "OUT is IN");
  }
}

TEST(AsShown, AViewThatCannotRunSaysWhy) {
  std::vector<Stored> all = {
      numbered("d.v0", 1),
      stored_view("a", "b", "[]"),
      stored_view("b", "a", "[]"),
      stored_view("joins_itself", "v0", "[" + lookup_of("on_that") + "]"),
      stored_view("on_that", "joins_itself", "[]"),
      stored_view("refused", "v0", R"([{"$geoNear":{}}])"),
      stored_view("fails", "v0", R"([{"$set":{"x":{"$divide":["$n",0]}}}])"),
      stored_view("orphan", "gone", "[]"),
      stored_view("lonely", "v0", "[" + lookup_of("gone") + "]")};
  for (int i = 1; i <= 21; ++i) {
    const std::string under = absl::StrCat("v", i - 1);
    all.push_back(stored_view(absl::StrCat("v", i), under, "[]"));
    const std::string both =
        lookup_of(i == 1 ? "v0" : absl::StrCat("twice", i - 1));
    all.push_back(
        stored_view(absl::StrCat("twice", i), "v0",
                    absl::StrCat("[", both, ",", both, R"(,{"$unset":"j"}])")));
  }
  const std::string count = "docpeek count " + dump_forms(all)[0] + " --ns ";
  expect_failure(count + "a", 1, "the view d.a depends on itself");
  expect_failure(count + "joins_itself", 1,
                 "the view d.joins_itself depends on itself");
  expect_failure(count + "refused", 1, "$geoNear");
  expect_failure(count + "fails", 1, "the view d.fails: d.v0: record 1");
  expect_failure(count + "orphan", 2,
                 "d.orphan is a view of d.gone, which the dump lacks");
  expect_failure(count + "lonely", 0, "there is no collection gone", "1\n");
  EXPECT_EQ(out(count + "v20"), "1\n");
  expect_failure(count + "v21", 1, "more than 20 views");
  expect_failure(count + "twice19", 1, "more than 256 joins");
}

TEST(AsShown, AViewGoesByItsOwnCollation) {
  Stored items = numbered("d.items", 1);
  items.metadata = R"({"options":{"collation":{"locale":"fr"}}})";
  const std::string match = R"([{"$match":{"n":{"$ne":"a"}}}])";
  const std::string count =
      "docpeek count " +
      dump_forms({items, stored_view("plain", "items", match),
                  stored_view("en", "items",
                              match + R"(,"collation":{"locale":"en"})")})[2];
  EXPECT_THAT(shell(count + " --ns plain").err, testing::IsEmpty());
  expect_failure(count + " --ns en", 0,
                 "d.en has a default collation (locale en)", "1\n");
}

std::array<std::string, 3> two_databases() {
  Stored items = numbered("d.items", 2);
  items.metadata =
      R"({"options":{"capped":true},"indexes":[{"key":{"n":{"$numberInt":"1"}},"name":"n_1","unique":true}]})";
  return dump_forms({items,
                     {"d.system.buckets.w",
                      {bucket(1, "a", 2, 2), bucket(2, "a", 9, 3)},
                      kSeriesMetadata},
                     stored_view("v", "items", "[]"),
                     numbered("e.a.b", 0),
                     numbered("e.items", 3)});
}

TEST(AsShown, CollectionsAreListedAlikeInEachForm) {
  const std::array<std::string, 3> forms = two_databases();
  for (const std::string& dump : forms) {
    EXPECT_EQ(
        out("docpeek collections " + dump),
        R"({"ns":"d.items","kind":"collection","documents":2,"bytes":24,"options":{"capped":true},"indexes":[{"key":{"n":1},"name":"n_1","unique":true}]}
{"ns":"d.v","kind":"view","documents":null,"bytes":0,"options":{"viewOn":"items","pipeline":[]},"indexes":[]}
{"ns":"d.w","kind":"timeseries","documents":5,"bytes":)" +
            std::to_string(bucket(1, "a", 2, 2).size() +
                           bucket(2, "a", 9, 3).size()) +
            R"(,"options":{"timeseries":{"timeField":"t","metaField":"m"}},"indexes":[]}
{"ns":"e.a.b","kind":"collection","documents":0,"bytes":0,"options":{},"indexes":[]}
{"ns":"e.items","kind":"collection","documents":3,"bytes":36,"options":{},"indexes":[]}
)");
  }
  EXPECT_THAT(
      on_terminal("docpeek collections " + forms[2]).out,
      testing::HasSubstr(
          R"(d.items  collection          2     24  n_1 (unique)  {"capped":true})"));
  write_file("shown/d/items.metadata.json", "{");
  expect_failure("docpeek collections " + forms[0], 1, "items.metadata.json");
  EXPECT_THAT(shell("docpeek collections --recover " + forms[0]).out,
              testing::HasSubstr("e.items"));
  expect_failure("docpeek collections examples/sample.bson", 2,
                 "has no collections");
  const std::string uncounted =
      "docpeek collections " +
      dump_forms({{"d.system.buckets.w", numbered("d.w", 1).documents,
                   kSeriesMetadata}})[2];
  expect_failure(uncounted, 1, "d.w has a bucket that does not say how many");
  EXPECT_THAT(shell(uncounted + " --recover").out,
              testing::HasSubstr(R"("documents":null)"));
}

TEST(AsShown, ANameMayLackItsDatabaseOrBeAPattern) {
  for (const std::string& dump : two_databases()) {
    EXPECT_EQ(out("docpeek count --ns a.b " + dump), "0\n");
    expect_failure("docpeek count --ns items " + dump, 2,
                   "choose with --ns from: d.items, e.items");
    expect_failure("docpeek count --ns 'x.*' " + dump, 2, "no collection x.*");
    expect_failure("docpeek count --ns e " + dump, 2,
                   "a database, which 'e.*' reads");
    expect_failure("docpeek count --ns '*.items' " + dump, 2,
                   "only patterns are '*' and 'DATABASE.*'");
    EXPECT_EQ(
        out("docpeek count --ns 'e.*' " + dump),
        "{\"ns\":\"e.a.b\",\"count\":0}\n{\"ns\":\"e.items\",\"count\":3}\n");
    expect_failure(
        "docpeek get n --where '{n: 2}' --ns '*' " + dump + " | sort", 0,
        "are passed over: d.v",
        "{\"ns\":\"d.items\",\"value\":2}\n{\"ns\":\"d.w\","
        "\"value\":2}\n{\"ns\":\"e.items\",\"value\":2}\n");
    EXPECT_EQ(out("docpeek find {} --skip 2 --ns 'e.*' " + dump),
              R"({"ns":"e.items","document":{"n":3}})"
              "\n");
    EXPECT_EQ(out("docpeek find '{n: 3}' --csv --fields n --ns 'e.*' " + dump),
              "file,ns,n\r\n,e.items,3\r\n");
    EXPECT_EQ(shell("docpeek aggregate '{$count: \"n\"}' --ns '*' " + dump).out,
              "{\"n\":10}\n");
    expect_failure(
        "docpeek aggregate '" + lookup_of("w") + "' --ns '*' " + dump, 2,
        "one database");
  }
  expect_failure("docpeek find {} --sort '{n: 1}' --ns '*' x", 2,
                 "--sort cannot say where");
}

using Origins = CommandTest;
DOCPEEK_TEST_EACH_FORMAT(Origins);

TEST_P(Origins, NameTheFiles) {
  const std::string input = file(bytes(R"({"visits":12,"s":"~"})"));
  const std::string files =
      absl::StrCat(" --with-origin ", sample(), " ", input);
  EXPECT_EQ(out("docpeek find '{visits: 12}' --fields visits" + files),
            absl::StrCat(R"({"file":")", sample(),
                         R"(","document":{"visits":12}})", "\n", R"({"file":")",
                         input, R"(","document":{"visits":12}})", "\n"));
  EXPECT_EQ(out("docpeek count" + files),
            absl::StrCat(R"({"file":")", sample(), R"(","count":3})", "\n",
                         R"({"file":")", input, R"(","count":1})", "\n"));
  const std::string bad =
      file(absl::StrReplaceAll(read_file(input), {{"~", "\xFF"}}));
  EXPECT_EQ(shell("docpeek cat --with-origin " + bad).err,
            shell("docpeek cat " + bad).err);
}

TEST(AsShown, ARowCanBringItsOtherColumns) {
  const std::string db = testing::TempDir() + "/rows.db";
  out("rm -f " + db + "; sqlite3 " + db +
      R"( "CREATE TABLE t(k, doc, v AS (1)); INSERT INTO t VALUES ('{', '{\"a\":1}'), (x'0102', NULL), (2.5, x'1c'), (NULL, x'0c'),)"
      R"sql( (9007199254740993, '[1]'); CREATE TABLE u(k PRIMARY KEY, doc) WITHOUT ROWID; INSERT INTO u VALUES (1, 2)")sql");
  const std::string table = " " + db + " --column doc --table ";
  expect_failure(
      "docpeek cat --skip-invalid --json plain --with-columns rowid,k" + table +
          "t",
      0, "skipped 1",
      R"({"rowid":1,"k":"{","doc":{"a":1}}
{"rowid":2,"k":"AQI=","doc":null}
{"rowid":4,"k":null,"doc":{}}
{"rowid":5,"k":9007199254740993,"doc":[1]}
)");
  expect_failure("docpeek count --with-columns k" + table + "t", 1,
                 "row 3 (rowid 3)");
  EXPECT_EQ(out("docpeek find '{doc: 2}' --with-columns k" + table + "u"),
            "{\"k\":1,\"doc\":2}\n");
  expect_failure("docpeek find '{a: 1}' --with-columns k" + table + "u", 0,
                 "the document is the member doc");
  expect_failure("docpeek cat --with-columns rowid" + table + "u", 2,
                 "\"rowid\" is no stored column of u (k, doc)");
  expect_failure("docpeek cat --with-columns v" + table + "t", 2,
                 "\"v\" is no stored column");
  expect_failure("docpeek cat --with-columns doc" + table + "t", 2,
                 "named twice");
}

TEST(AsShown, LegacyUuidsHaveTheOrderOfTheirDriver) {
  const std::string id = "00112233-4455-6677-8899-aabbccddeeff";
  for (const auto& [name, order, stored] :
       std::vector<std::array<std::string, 3>>{
           {"CSUUID", "csharp", "33221100 5544 7766 8899aabbccddeeff"},
           {"NUUID", "csharp", "33221100 5544 7766 8899aabbccddeeff"},
           {"JUUID", "java", "7766554433221100 ffeeddccbbaa9988"},
           {"PYUUID", "python", "0011223344556677 8899aabbccddeeff"}}) {
    const std::string path = write_file(
        "old.bson",
        bson_document(bson_element(0x05, "u", hex("10000000 03" + stored))));
    EXPECT_EQ(out(absl::StrCat("docpeek find '{u: ", name, "(\"", id,
                               "\")}' --legacy-uuids ", order, " ", path)),
              absl::StrCat(R"({"u":{"$uuid":")", id, "\"}}\n"));
    EXPECT_EQ(
        out(absl::StrCat("docpeek convert ", path,
                         " - --to json | docpeek cat --csv --where '@.u == ",
                         absl::AsciiStrToLower(name), "(\"", id,
                         "\")' --legacy-uuids ", order)),
        absl::StrCat("u\r\n", id, "\r\n"));
  }
  const std::string count =
      "docpeek count " + testing::TempDir() + "/old.bson --where ";
  expect_failure(count + "'{u: {$in: [UUID(\"" + id + "\")]}}'", 0,
                 "write CSUUID", "0\n");
  expect_failure(count + "'@.u == uuid(\"" + id + "\")'", 0, "write csuuid",
                 "0\n");
}

TEST(AsShown, ATarMayHoldOneArchive) {
  dump_forms({numbered("d.items", 2)});
  const std::string in_folder = "cd " + testing::TempDir() + "; ";
  out(in_folder +
      "gzip -kf shown.archive; tar -czf one.tgz shown.archive.gz; tar -cf "
      "one.tar shown.archive; "
      "tar -cf two.tar shown.archive shown.archive.gz; tar --format=v7 -cf "
      "old.tar shown");
  const std::string at = " " + testing::TempDir() + "/";
  EXPECT_EQ(out("docpeek count --ns items" + at + "one.tgz"), "2\n");
  EXPECT_EQ(out("cat" + at + "one.tar | docpeek count"), "2\n");
  EXPECT_EQ(out("docpeek check" + at + "one.tar"), "");
  expect_failure("head -c 1024" + at + "one.tar | docpeek count", 1,
                 "cut short");
  expect_failure("head -c 1100" + at + "one.tar | docpeek count --recover", 0,
                 "cut short", "2\n");
  expect_failure("docpeek count" + at + "two.tar", 1, "no dump");
  expect_failure("docpeek count --recover" + at + "old.tar", 1, "before POSIX");
}

TEST(AsShown, OtherPackingsAreNamed) {
  for (const auto& [magic, name] :
       std::map<std::string, std::string>{{"ff060000 533273 54774f", "s2d -c"},
                                          {"ff060000 734e61 507059", "snappy"},
                                          {"04224d18", "lz4 -dc"},
                                          {"41d80100 01000000", "WiredTiger"},
                                          {"504b0304", "zip"}}) {
    const std::string path =
        write_file("foreign", hex(magic) + std::string(600, '\x99'));
    for (const char* const flags :
         {"", " --recover", " --recover --format bson", " --format bson"}) {
      expect_failure("docpeek count " + path + flags, 1, name);
    }
  }
}

using RealBackup = OutsideDataTest;

TEST_F(RealBackup, ReadsAsTheServerShowedIt) {
  const std::string shop = outside("data/shop/");
  for (const char* const name :
       {"customers", "orders", "paid", "readings", "revenue"}) {
    EXPECT_TRUE(
        out(absl::StrCat("docpeek find {} --sort '{_id: 1}' --to bson --ns ",
                         name, " ", shop, "monday.archive.gz")) ==
        out(absl::StrCat("gzip -dc ", shop, "monday/", name, ".bson.gz")))
        << name;
  }
}

}  // namespace

}  // namespace docpeek::test

// Compressed files, dumps, databases and damage.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <random>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "gmock/gmock.h"
#include "tests/support/archive.h"
#include "tests/support/command.h"

namespace docpeek::test {
namespace {

using ::testing::HasSubstr;

std::string temporary(const std::string& name) {
  return testing::TempDir() + "/" + name;
}
std::string document(int n) {
  return encode(Format::kBson, R"({"n":)" + std::to_string(n) + "}");
}

using FilesTest = CommandTest;
DOCPEEK_TEST_EACH_FORMAT(FilesTest);

TEST_P(FilesTest, CompressionIsFoundByContent) {
  const std::string once = read_file("examples/sample.jsonl");
  for (const std::string tool : {"gzip", "zstd -q"}) {
    const std::string twice =
        "{ " + tool + " < " + sample() + "; " + tool + " < " + sample() + "; }";
    EXPECT_EQ(out(twice + " | docpeek cat"), once + once);
    EXPECT_EQ(out(twice + " > " + file("") + "; docpeek cat " + file("")),
              once + once);
    const Outcome cut = shell(twice + " | head -c -3 | docpeek cat");
    EXPECT_EQ(cut.exit_code, 1);
    EXPECT_EQ(cut.out, once + once);
    EXPECT_THAT(cut.err, HasSubstr("data is cut short"));
  }
}

TEST_P(FilesTest, KeepsTheZstdBlocksBeforeADamagedOne) {
  const std::string records = read_file(sample());
  const std::string stored = little_endian(records.size() << 3, 3) + records;
  const std::string frame = hex("28B52FFD 0000") + stored + hex("070000");
  expect_failure("docpeek cat " + file(frame), 1,
                 "damaged near byte " + std::to_string(frame.size() - 1),
                 read_file("examples/sample.jsonl"));
}

TEST_P(FilesTest, ZstdMayBeginWithAnySkippableFrame) {
  const std::string frame = out("zstd -q < " + sample());
  for (uint64_t variant = 0; variant < 16; ++variant) {
    const std::string skipped = little_endian(0x184D2A50 + variant, 4) +
                                little_endian(variant * variant, 4) +
                                std::string(variant * variant, 'x');
    EXPECT_EQ(out("docpeek count " + file(skipped + frame + skipped)), "3\n");
  }
}

TEST_P(FilesTest, ALongZstdWindowIsNoDamage) {
  const std::string records = read_file(sample());
  const auto with_window = [&](uint64_t log2) {
    return file(hex("28B52FFD 00") + little_endian((log2 - 10) << 3, 1) +
                little_endian(records.size() << 3 | 1, 3) + records);
  };
  EXPECT_EQ(out("docpeek count " + with_window(31)), "3\n");
  expect_failure("docpeek count " + with_window(32), 1,
                 "its window is larger than 2 GiB");
  if (const std::string cap = cap_memory(400); !cap.empty()) {
    expect_failure(cap + "docpeek count " + with_window(31), 1,
                   "not enough memory for its window");
  }
}

TEST_P(FilesTest, SaysWhatAMisnamedFileSeemsToBe) {
  expect_failure("docpeek count " + file("PK\3\4" + std::string(100, '\x14')),
                 1, "seems to be a zip archive");
  expect_failure("docpeek count " + file(read_file("examples/sample.jsonl")), 1,
                 "seems to be JSON text");
  const std::string other = GetParam() == Format::kBeve ? "bson" : "beve";
  expect_failure("docpeek count " + file(read_file("examples/sample." + other)),
                 1, "reads with --format " + other);
  expect_failure("docpeek count --ns a.b " + sample(), 2, "--ns needs");
}

TEST_P(FilesTest, SkipsInvalidRecordsAndCountsThem) {
  const std::string good = bytes(R"({"a":1,"b":"X"})");
  std::string bad = good;
  bad[bad.rfind('X')] = '\xFF';
  const std::string path = file(good + bad + good);
  EXPECT_EQ(out("docpeek get a " + path), "1\n1\n1\n");
  expect_failure("docpeek get b " + path, 1, "--invalid-utf8 replace",
                 "\"X\"\n");
  expect_failure("docpeek count --skip-invalid " + path, 0,
                 "skipped 1 invalid record", "2\n");
  EXPECT_EQ(out("docpeek count --skip-invalid --invalid-utf8 replace " + path),
            "3\n");
}

TEST_P(FilesTest, ReplacingUtf8KeepsTheOtherChecks) {
  std::string bad = bytes(R"({"a":"X","b":"a long string"})");
  bad[bad.rfind('X')] = '\xFF';
  const std::string check = "docpeek check --invalid-utf8 replace " + file(bad);
  EXPECT_EQ(out(check), "");
  EXPECT_THAT(shell(check + " --max-string-size 5").out,
              HasSubstr("max_string_size"));
}

TEST_P(FilesTest, CheckGoesOnAfterAMissingFile) {
  const Outcome outcome =
      shell("docpeek check missing " + file(read_file(sample()).substr(0, 20)));
  EXPECT_EQ(outcome.exit_code, 1);
  EXPECT_THAT(outcome.out, HasSubstr("truncated"));
  EXPECT_THAT(outcome.err, HasSubstr("missing: cannot open"));
  EXPECT_THAT(outcome.err, HasSubstr("2 faults"));
}

TEST(Files, ASkippedRecordAddsNoColumn) {
  expect_failure(
      R"(echo '{"a":1} {"b":1,"b":2} {"c":3}' | docpeek cat --csv --skip-invalid)",
      0, "skipped 1", "a,c\r\n1,\r\n,3\r\n");
}

TEST_P(FilesTest, AStreamHasALimitOnRecords) {
  const std::string path = file(
      bytes("{}") + bytes(R"({"a":")" + std::string(3 << 20, 'x') + "\"}"));
  const std::string pipe =
      "cat " + path + " | docpeek count --format " + format();
  expect_failure(pipe + " --max-record-size 1M", 1, "record 2: too large");
  EXPECT_EQ(out(pipe + " --max-record-size 4M"), "2\n");
}

TEST(Files, AFalseLengthAllocatesNothing) {
  expect_failure(
      cap_memory(200) +
          R"(printf '\377\377\377\017abc' | docpeek count --format bson --threads 1)",
      1, "the input ends at byte 7, and 268435448 bytes are missing");
  expect_failure(
      cap_memory(200) +
          R"({ printf '\377\377\377\177'; cat /dev/zero; } | docpeek count --format bson --threads 1)",
      1, "--max-record-size");
}

TEST(Files, BsonMayBeginLikeGzip) {
  const std::string bytes = encode(
      Format::kBson, R"({"a":")" + std::string(0x88B1F - 13, 'x') + "\"}");
  ASSERT_TRUE(bytes.starts_with("\x1F\x8B\x08"));
  const std::string path = write_file("unlucky", bytes);
  EXPECT_EQ(out("docpeek count " + path + " - < " + path + "; cat " + path +
                " | docpeek count"),
            "2\n1\n");
}

TEST(Archives, HoldInterleavedCollections) {
  const std::string path =
      write_file("dump.bson", archive({{"a", {document(1), document(2)}},
                                       {"b.c", {document(3)}},
                                       {"e", {}}}));
  EXPECT_EQ(out("gzip < " + path + " | docpeek get n --ns d.a"), "1\n2\n");
  EXPECT_EQ(out("docpeek get n --ns d.b.c " + path), "3\n");
  EXPECT_EQ(out("docpeek peek " + path +
                " | jq -r '.ns + \" \" + (.records | tostring)'"),
            "d.a 2\nd.b.c 1\nd.e 0\n");
  EXPECT_EQ(out("docpeek check " + path), "");
  expect_failure("docpeek cat " + path, 2, "--ns from: d.a, d.b.c, d.e");
  expect_failure("docpeek cat --ns d.x " + path, 2, "no collection d.x");
  EXPECT_EQ(out("docpeek count " +
                write_file("one", archive({{"a", {document(1)}}}))),
            "1\n");
}

TEST(Archives, ConvertDoesNotReplaceTheOneItReads) {
  const std::string whole = archive({{"a", {document(1)}}});
  const std::string path = write_file("only.bson", whole);
  expect_failure("docpeek convert " + path + " " + path, 2, "OUT is IN");
  expect_failure("docpeek convert - " + path + " < " + path, 2, "OUT is IN");
  EXPECT_EQ(read_file(path), whole);
}

TEST(Archives, DamageIsFound) {
  const std::string whole = archive({{"a", {document(1), document(2)}}});
  std::string changed = whole;
  changed[changed.find(document(2)) + 7] = 9;
  const Outcome outcome =
      shell("docpeek check " + write_file("changed", changed));
  EXPECT_EQ(outcome.exit_code, 1);
  EXPECT_THAT(outcome.out, HasSubstr("d.a: the CRC"));
  for (size_t size = 4; size < whole.size();
       size += size < whole.size() - 70 ? 7 : 1) {
    EXPECT_EQ(shell("docpeek count " + write_file("cut", whole.substr(0, size)))
                  .exit_code,
              1)
        << size;
  }
}

TEST(Archives, ATimeSeriesHasEitherNameAndMustBeThere) {
  const std::vector<std::string> two = {document(1), document(2)};
  for (const std::string version : {"8.0.4", "8.3.0", "10.0.0"}) {
    const std::string prelude = archive_prelude(version, {{"w", "timeseries"}});
    for (const std::string name : {"w", "system.buckets.w"}) {
      const std::string path =
          write_file("series", prelude + archive_block(name, two) +
                                   archive_last_block(name, two));
      EXPECT_EQ(out("docpeek check " + path), "");
      expect_failure("docpeek count " + path, 0,
                     "d." + name + " is a time series", "2\n");
      EXPECT_EQ(out("docpeek count --ns d.system.buckets.w " + path), "2\n");
    }
    const Outcome cut = shell("docpeek check " + write_file("cut", prelude));
    EXPECT_EQ(cut.exit_code, 1);
    EXPECT_THAT(cut.out, HasSubstr("the data of d.w is missing"));
  }
  EXPECT_EQ(out("docpeek check " +
                write_file("view", archive_prelude("8.0.4", {{"v", "view"}}))),
            "");
}

TEST(Archives, CheckRefusesBucketsWhoseEntryHasLostItsType) {
  const std::vector<std::string> two = {document(1), document(2)};
  for (const std::string type : {"", "collection", "tineseries"}) {
    const std::string path = write_file(
        "untyped",
        archive_header("8.0.4") +
            archive_entry("d", "w", R"({"type":"timeseries"})", type) +
            archive_end() + archive_block("system.buckets.w", two) +
            archive_last_block("system.buckets.w", two));
    const Outcome checked = shell("docpeek check " + path);
    EXPECT_EQ(checked.exit_code, 1) << type;
    EXPECT_THAT(checked.out, HasSubstr("d.system.buckets.w has a block, but"));
    // The buckets are whole, so they can still be read.
    expect_failure("docpeek count " + path, 0, "is a time series", "2\n");
  }
}

// Makes the folder NAME/shop with these files, and returns the path of NAME.
std::string dump_with(const std::string& name,
                      const std::map<std::string, std::string>& files) {
  out("mkdir -p " + temporary(name) + "/shop");
  for (const auto& [filename, contents] : files) {
    write_file(name + "/shop/" + filename, contents);
  }
  return temporary(name);
}

TEST(Directories, GiveCollectionsTheirRealNames) {
  const std::string name(250, 'n');
  const std::string series(230, 's');
  const auto hashed = [](const std::string& whole) {
    return whole.substr(0, 208) + "%24" + std::string(27, 'H');
  };
  const auto named = [](const std::string& real) {
    return R"({"collectionName":")" + real + "\"}";
  };
  const std::string dump = dump_with(
      "names", {{"my+orders.bson", document(1)},
                {"._my+orders.bson", "Mac OS X"},
                {"._gone.metadata.json", "Mac OS X"},
                {"c%2B%2B.bson", document(2)},
                {"old+style.bson", document(3)},
                {"old+style.metadata.json", named("old+style")},
                {hashed(name) + ".bson", document(4)},
                {hashed(name) + ".metadata.json", named(name)},
                {hashed("system.buckets." + series) + ".bson", document(5)},
                {series + ".metadata.json", named(series)}});
  out("gzip " + dump + "/shop/n*.json");
  EXPECT_EQ(out("docpeek check " + dump), "");
  EXPECT_EQ(shell("docpeek peek " + dump + " | jq -r .ns").out,
            "shop.c++\nshop.my orders\nshop." + name +
                "\nshop.old+style\nshop.system.buckets." + series + "\n");
  EXPECT_EQ(out("docpeek get n --ns 'shop.my orders' " + dump), "1\n");
  EXPECT_EQ(out("docpeek get n --ns shop.my+orders " + dump), "1\n");
}

TEST(Directories, MetadataNeedsDataExceptForAView) {
  const std::string dump = dump_with(
      "lost", {{"system.buckets.w.bson", document(1)},
               {"w.metadata.json", R"({"type":"timeseries"})"},
               {"v.metadata.json", R"({"type":"view"})"},
               {"old.metadata.json", R"({"options":{"viewOn":"w"}})"}});
  EXPECT_EQ(out("docpeek check " + dump), "");
  write_file("lost/shop/gone.metadata.json", R"({"type":"collection"})");
  const std::string missing = "the data of shop.gone is missing";
  const Outcome checked = shell("docpeek check " + dump);
  EXPECT_EQ(checked.exit_code, 1);
  EXPECT_THAT(checked.out, HasSubstr(missing));
  expect_failure("docpeek count --ns shop.gone " + dump, 1, missing);
  expect_failure("docpeek count " + dump, 0, missing, "1\n");
}

TEST(Tars, OpenLikeTheirDirectory) {
  const std::string long_name(120, 'n');
  const std::string dump =
      dump_with("packed", {{"z.bson", document(1) + document(2)},
                           {"my+orders.bson", document(3)},
                           {"._z.bson", "Mac OS X"},
                           {"empty.bson", ""},
                           {"v.metadata.json", R"({"type":"view"})"},
                           {long_name + ".bson", document(4)}});
  out("gzip " + dump + "/shop/z.bson");
  write_file("packed/oplog.bson", document(5));
  const std::string peek = " | jq -c 'del(.file)'";
  const std::string expected = out("docpeek peek " + dump + peek);
  const std::string tar = temporary("packed.tar");
  for (const std::string& how : std::vector<std::string>{
           "--format=gnu -C " + dump + " .", "--format=pax -z -P " + dump,
           "--zstd -C " + testing::TempDir() + " packed"}) {
    out("tar -cf " + tar + " " + how);
    EXPECT_EQ(out("docpeek peek " + tar + peek), expected) << how;
    expect_failure("docpeek check " + tar, 0, "shop/z.bson.gz is gzipped");
    EXPECT_EQ(out("cat " + tar + " | docpeek get n --ns shop.z"), "1\n2\n");
    expect_failure("docpeek cat " + tar, 2,
                   "--ns from: .oplog, shop.empty, shop.my orders");
  }
  EXPECT_EQ(out("tar -c -C " + dump + " shop/z.bson.gz | docpeek count"),
            "2\n");
}

TEST(Tars, SayWhatIsWrongWithThem) {
  const std::string dump = dump_with(
      "faulty", {{"a.bson", document(1)}, {"b.bson", repeat(document(2), 99)}});
  const std::string tar = "tar --format=ustar -c -C " + dump;
  const std::string whole = out(tar + " shop/a.bson shop/b.bson");
  const auto count = [](const std::string& bytes) {
    return "docpeek count --ns shop.b " + write_file("faulty.tar", bytes);
  };
  for (const size_t size : {1024, 1100, 1536, 1600, 3072}) {
    expect_failure(count(whole.substr(0, size)), 1,
                   "the tar file is cut short");
  }
  expect_failure(count(whole.substr(0, 1600)) + " --recover", 0, "cut short",
                 "5\n");
  expect_failure(count(std::string(whole).replace(1030, 1, "c")), 1,
                 "damaged at byte 1024");
  expect_failure(count(std::string(whole).replace(1024, 512, 512, 0)), 1,
                 "more follows the zeros");
  out("ln -s a.bson " + dump + "/shop/link.bson");
  expect_failure(tar + " shop | docpeek count --ns shop.link", 1, "a link");
  expect_failure("tar -ch examples/sample.jsonl | docpeek count", 1, "no dump");
}

TEST(Directories, WorkAsArchivesDo) {
  const std::string dump = temporary("dump");
  out("mkdir -p " + dump + "/shop; cp examples/sample.bson " + dump +
      "/shop/a%2Fb.bson; gzip < examples/sample.bson > " + dump +
      "/shop/z.bson.gz; touch " + dump + "/oplog.bson; echo {} > " + dump +
      "/shop/z.metadata.json");
  EXPECT_EQ(out("docpeek peek " + dump +
                " | jq -r '.ns + \" \" + (.records | tostring)'"),
            ".oplog 0\nshop.a/b 3\nshop.z 3\n");
  EXPECT_EQ(out("docpeek count --ns shop.z " + dump + " " + dump + "/shop/"),
            "6\n");
  expect_failure("docpeek count " + dump, 2,
                 "--ns from: .oplog, shop.a/b, shop.z");
}

TEST(Directories, ManyFaultsAreCounted) {
  const std::string dump = temporary("damaged");
  out("mkdir -p " + dump + "; for i in $(seq 25); do echo > " + dump +
      "/$i.bson; done");
  const Outcome checked = shell("docpeek check " + dump);
  EXPECT_EQ(std::ranges::count(checked.out, '\n'), 25);
  EXPECT_THAT(checked.err, HasSubstr("25 faults"));
  EXPECT_THAT(shell("docpeek peek " + dump).err, HasSubstr("; and 5 more"));
}

TEST(Directories, GzippedCollectionsGiveTheSameOnAnyNumberOfThreads) {
  const std::string dump = temporary("gzipped");
  const std::string one = encode(Format::kBson, R"({"s":"text"})");
  std::string bad = one;
  bad[bad.find("text")] = '\xFF';
  out("mkdir -p " + dump);
  for (size_t i = 0; i < 11; ++i) {
    const std::string bytes =
        repeat(repeat(one, 3000) + bad, i) + (i == 4 ? "cut" : "");
    out(absl::StrCat("gzip < ", write_file("part", bytes), " > ", dump, "/",
                     10 + i, ".bson.gz"));
  }
  const Outcome checked = shell("docpeek check --threads 1 " + dump);
  EXPECT_THAT(checked.err, HasSubstr("56 faults"));
  const Outcome peeked = shell("docpeek peek --threads 1 " + dump);
  for (const std::string threads : {"2 ", "13 "}) {
    EXPECT_EQ(shell("docpeek check --threads " + threads + dump).out,
              checked.out);
    EXPECT_EQ(shell("docpeek peek --threads " + threads + dump).out,
              peeked.out);
  }
  EXPECT_EQ(out("jq -c '[.records / 3001, .stopped_early]' " +
                write_file("peeked", peeked.out) + " | tr -d '\n'"),
            "[0,null][1,null][2,null][3,null][4,true][5,null][6,null][7,null]["
            "8,null][9,null][10,null]");
}

std::string database(const std::string& name, const std::string& sql) {
  out("sqlite3 " + temporary(name) + " < " + write_file("create.sql", sql));
  return temporary(name);
}

TEST(Databases, RunNothingFromTheSchema) {
  const std::string path = database("computed.db", R"(
      CREATE TABLE t (a, stored AS (a + 1) STORED, computed AS (a + 2));
      INSERT INTO t VALUES (1);
      CREATE VIEW v AS SELECT a FROM t;
      CREATE VIRTUAL TABLE f USING fts5(a, content=v);)");
  const std::string cat = "docpeek cat " + path + " --table ";
  EXPECT_EQ(out(cat + "t --column stored"), "2\n");
  expect_failure(cat + "t --column computed", 2, "only a stored column");
  expect_failure(cat + "v --column a", 2, "only a stored table");
  expect_failure(cat + "f --column a", 2, "only a stored table");
}

TEST(Databases, MayIndexTheirJson) {
  const std::string path = database("indexed.db", R"(
      CREATE TABLE t (doc, a AS (doc ->> 'a'), b AS (json_extract(doc, '$.a')) STORED);
      INSERT INTO t VALUES ('{"a":2}'), ('{"a":1}');
      CREATE INDEX i ON t (json_extract(doc, '$.a')) WHERE json_valid(doc);
      ALTER TABLE t ADD COLUMN huge AS (printf('%.*c', 900000000, 'x'));)");
  const std::string cat = cap_memory(400) + "docpeek cat --threads 1 " + path;
  EXPECT_EQ(out(cat + " --table t --column doc"), "{\"a\":2}\n{\"a\":1}\n");
  EXPECT_EQ(out(cat + " --table t --column b"), "2\n1\n");
}

// A database in WAL mode whose rows are all 0, and too many for a pipe to hold.
std::string wal_database(const std::string& name) {
  return database(name, R"(
      PRAGMA journal_mode = WAL;
      CREATE TABLE t (doc);
      WITH RECURSIVE c(i) AS (VALUES (1) UNION ALL SELECT i + 1 FROM c LIMIT 30000)
      INSERT INTO t SELECT printf('[0,"%.*c"]', 100, 'x') FROM c;)");
}

// Runs `reader`, which prints the rows, and changes them all once it has begun.
// Prints how many rows of each version came.
std::string overtaken(const std::string& reader, const std::string& path) {
  return "{ " + reader + " cat --threads 1 --table t --column doc " + path +
         "; echo $? >&2; } | { read -r first; sqlite3 " + path +
         " \"UPDATE t SET doc = replace(doc, '0', '1')\"; cut -c 2 | uniq -c; "
         "}";
}

TEST(Databases, AreReadAsOneSnapshot) {
  const Outcome outcome = shell(overtaken("docpeek", wal_database("live.db")));
  EXPECT_EQ(outcome.err, "0\n");
  EXPECT_EQ(outcome.out, "  29999 0\n");
}

TEST(Databases, AChangeIsAnErrorWhereNoSnapshotCanBeHad) {
  out("mkdir " + temporary("closed"));
  const std::string path = wal_database("closed/live.db");
  // The folder is closed to the reader alone. Root gives up its right to write
  // anywhere.
  const std::string reader =
      out("id -u") == "0\n" ? "setpriv --bounding-set=-dac_override docpeek"
                            : "docpeek";
  out("chmod a-w " + temporary("closed"));
  EXPECT_EQ(out(reader + " count --table t --column doc " + path), "30000\n");
  std::string command = overtaken(reader, path);
  command.insert(command.find("sqlite3"),
                 "chmod u+w " + temporary("closed") + "; ");
  const Outcome outcome = shell(command);
  EXPECT_THAT(outcome.err, HasSubstr("changed while it was read"));
  EXPECT_THAT(outcome.err, testing::EndsWith("\n1\n"));
  EXPECT_THAT(outcome.out, testing::MatchesRegex(" *[0-9]+ 0\n"));
}

TEST(Databases, StandardInputHasItsWalOrSaysThatItLacksIt) {
  const std::string path = wal_database("input.db");
  out("sqlite3 " + path +
      " '.dbconfig no_ckpt_on_close on' 'DELETE FROM t WHERE rowid > 5'");
  const std::string count = "docpeek count --table t --column doc";
  EXPECT_EQ(out(count + " < " + path), "5\n");
  expect_failure("cat " + path + " | " + count, 0, "-wal file", "30000\n");
}

TEST(Databases, APipedOneIsCopiedNowhereButToTheTemporaryFolder) {
  expect_failure(
      "cat " + wal_database("piped.db") +
          " | TMPDIR=/nonexistent docpeek count --table t --column doc",
      1, "cannot create a temporary copy of the input in /nonexistent");
}

TEST(Databases, SayWhyTheyCannotBeRead) {
  const std::string count = "docpeek count --table t --column doc ";
  const std::string path = database("why.db", R"(
      CREATE TABLE t (doc); INSERT INTO t VALUES (zeroblob(900000));)");
  const std::string hot = temporary("hot.db");
  out("sqlite3 " + path + " 'PRAGMA cache_size = 1' BEGIN " +
      "'UPDATE t SET doc = randomblob(900000)' '.shell cp " + path + " " + hot +
      "; cp " + path + "-journal " + hot + "-journal'");
  expect_failure(count + hot, 1, "hot journal");

  std::string newer = read_file(path);
  newer.replace(newer.find("(doc)"), 5, "(d)XY");
  expect_failure(count + write_file("damaged.db", newer), 1,
                 "malformed database schema");
  newer.replace(96, 4, hex("003CBD38"));
  expect_failure(count + write_file("newer.db", newer), 1,
                 "SQLite 3.980.600 wrote the file");

  std::mt19937 random(1);
  std::string noise(4096, 0);
  for (char& c : noise) c = static_cast<char>(random());
  expect_failure(count + write_file("secret", noise), 1, "encrypted");
  expect_failure("docpeek count " + write_file("secret.db", noise), 1,
                 "encrypted");
}

TEST(Databases, TheFormatSaysWhatABlobIs) {
  const std::string path = database("blobs.db", R"(
      CREATE TABLE t (short, bson);
      INSERT INTO t VALUES (x'362e3535', x'0c0000001061000100000000'), (NULL, NULL);)");
  const std::string cat = "docpeek cat " + path + " --table t --column ";
  EXPECT_EQ(out(cat + "short"), "0.55\nnull\n");
  EXPECT_EQ(out(cat + "short --format json"), "6.55\nnull\n");
  expect_failure(cat + "bson", 1, "reads with --format bson");
  EXPECT_EQ(out(cat + "bson --format bson --fields a"), "{\"a\":1}\nnull\n");
  expect_failure("docpeek convert --table t --column short --to jsonb " + path +
                     " " + path,
                 2, "OUT is IN");
}

TEST(Databases, MayMixJsonbAndText) {
  const std::string path = temporary("odd?name%.db");
  const std::string sql = write_file("create.sql", R"(
      PRAGMA journal_mode = WAL;
      CREATE TABLE "t""; --" (id INTEGER PRIMARY KEY, "the doc");
      INSERT INTO "t""; --" VALUES (5, x'4c17611331'), (6, '{"a":2}'), (7, CAST('{"a":12}' AS BLOB)), (8, NULL), (9, 1.5),
                                   (20, '{"a":'), (21, x'4c1761');
      CREATE TABLE w (k PRIMARY KEY, v) WITHOUT ROWID;
      INSERT INTO w VALUES ('k', '[]');
      ALTER TABLE w ADD COLUMN twice AS (k || k);
      CREATE VIEW seen AS SELECT v FROM w;)");
  out("sqlite3 '" + path + "' < " + sql);
  const std::string before = read_file(path);
  const std::string flags = R"( --table 't"; --' --column 'the doc' )";
  const std::string rows = "{\"a\":1}\n{\"a\":2}\n{\"a\":12}\nnull\n1.5\n";
  expect_failure("docpeek cat" + flags + "'" + path + "'", 1,
                 "row 6 (rowid 20): line 1, column 6", rows);
  expect_failure("gzip < '" + path + "' | docpeek cat --skip-invalid" + flags,
                 0, "skipped 2", rows);
  EXPECT_EQ(out("docpeek cat --table W --column v '" + path + "'"), "[]\n");
  expect_failure("docpeek cat '" + path + "'", 2,
                 R"(from: t"; -- (id, the doc); w (k, v))");
  expect_failure("docpeek cat --table w --column x '" + path + "'", 2,
                 "no column x");
  expect_failure("docpeek cat --table w --column twice '" + path + "'", 2,
                 "twice is computed, and only a stored column");
  expect_failure("docpeek cat --table seen --column v '" + path + "'", 2,
                 "seen is computed, and only a stored table");
  expect_failure("gzip < '" + path + "' | docpeek cat --table x --column v", 2,
                 "still in its -wal file");
  EXPECT_EQ(read_file(path), before);
  EXPECT_EQ(out("ls '" + path + "'* | wc -l"), "1\n");
}

using RealFiles = OutsideDataTest;

TEST_F(RealFiles, OfOtherTools) {
  const std::string dump = outside("data/mongodump/dump-w-oplog.archive");
  expect_failure("docpeek count --ns test.foo " + dump + "; gzip < " + dump +
                     " | docpeek count --ns test.foo",
                 0, "oplog has changes to test.foo", "25\n25\n");
  EXPECT_EQ(out("docpeek check " + outside("data/mongodump/*.archive")), "");
  EXPECT_EQ(out("docpeek cat --table quakes --column doc " +
                outside("data/quakes.sqlite")),
            read_file(outside("data/quakes.jsonl")));
  EXPECT_EQ(out("docpeek cat --json canonical " +
                outside("data/mongodump/sample.bson")),
            read_file(outside("data/mongodump/sample.json")));
}

}  // namespace
}  // namespace docpeek::test

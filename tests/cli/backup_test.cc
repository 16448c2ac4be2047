// check fails where mongorestore would, and the other verbs say where a backup
// does not read as the server did.

#include <map>
#include <string>
#include <utility>
#include <vector>

#include "gmock/gmock.h"
#include "tests/support/archive.h"
#include "tests/support/command.h"

namespace docpeek::test {
namespace {

using ::testing::HasSubstr;
using Files = std::map<std::string, std::string>;

std::string bson(const std::string& json) {
  return encode(Format::kBson, json);
}
std::string one_item() { return bson(R"({"code":"A","n":1})"); }

// Makes a new folder of these files, and a tar of it. Returns both paths.
std::vector<std::string> backups_of(const Files& files) {
  const std::string folder = testing::TempDir() + "/backup";
  out("rm -rf " + folder);
  for (const auto& [path, contents] : files) {
    out("mkdir -p \"$(dirname '" + folder + "/" + path + "')\"");
    write_file("backup/" + path, contents);
  }
  out("tar -czf " + folder + ".tar.gz -C " + testing::TempDir() + " backup");
  return {folder, folder + ".tar.gz"};
}

// A directory, a tar and an archive of d.items, with that metadata and oplog.
std::vector<std::string> backups_with(const std::string& metadata,
                                      const std::string& oplog = "") {
  std::vector<std::string> all =
      backups_of({{"d/items.bson", one_item()},
                  {"d/items.metadata.json", metadata},
                  {"oplog.bson", oplog}});
  const std::vector<std::string> items = {one_item()};
  all.push_back(write_file(
      "backup.archive",
      archive_header("8.0.4") + archive_entry("d", "items", metadata) +
          archive_entry("", "oplog", "") + archive_end() +
          archive_block("items", items) + archive_last_block("items", items) +
          archive_block("oplog", {oplog}, "") +
          archive_last_block("oplog", {oplog}, "")));
  return all;
}

void expect_fault(const std::string& path, const std::string& message) {
  const Outcome outcome = shell("docpeek check " + path);
  EXPECT_EQ(outcome.exit_code, 1) << path << ": " << message;
  EXPECT_THAT(outcome.out, HasSubstr(message));
}

TEST(Backup, AnEmptyFileIsNoDump) {
  const std::string nothing = out("gzip < /dev/null");
  for (const auto& [name, bytes] : Files{{"e.archive", ""},
                                         {"e.tar.gz", ""},
                                         {"e.tgz", ""},
                                         {"e.bson.gz", ""},
                                         {"e.archive.gz", nothing}}) {
    expect_fault(write_file(name, bytes), "it is empty");
    expect_failure("docpeek count " + write_file(name, bytes), 1,
                   "it is empty");
  }
  expect_fault(write_file("nightly.gz", nothing), "holds no dump");
  expect_fault("-", "holds no dump");
  expect_fault(write_file("e.archive", R"({"error":"denied"})"),
               "holds no dump");
  EXPECT_EQ(out("docpeek check " + write_file("e.bson.gz", nothing)), "");
}

TEST(Backup, SoundMetadataPasses) {
  for (const std::string& backup : backups_with(R"({
      "options": {"capped": true, "size": {"$numberInt": "4096"},
        "collation": {"locale": "en", "strength": {"$numberInt": "2"}},
        "validator": {"a": {"$type": "string"}, "b": {"$regex": "^a"}}},
      "indexes": [{"v": 2, "key": {"_id": 1}, "name": "_id_", "ns": "d.items"},
        {"key": {"a.$**": 1}, "name": "w", "safe": null}, {"key": {"_fts": "text", "_ftsx": 1},
         "name": "t", "weights": {"a": 1}, "textIndexVersion": 3}]})")) {
    EXPECT_EQ(out("docpeek check " + backup), "");
  }
}

TEST(Backup, BadMetadataIsAFaultOfCheckAlone) {
  const auto index = [](const std::string& members) {
    return R"({"indexes":[{)" + members + "}]}";
  };
  for (const auto& [metadata, message] : Files{
           {R"({"indexes":[{"v")", "ends too soon"},
           {"[]", "items"},
           {R"({"indexes":5})", "wrong value for indexes"},
           {R"({"options":{"capqed":true}})", "unknown option \"capqed\""},
           {R"({"options":{"size":{"$numberInt":"x"}}})", "items"},
           {R"({"options":{"collation":{"strength":2}}})", "has no locale"},
           {index(R"("name":"_id_","key":{"_id":1},"safe":true)"), "\"safe\""},
           {index(R"("name":"a")"), "index 1: it has no key"},
           {index(R"("key":{"a":1})"), "index 1: it has no name"},
           {index(R"("name":"a","key":{"a":"tezt"})"), "wrong entry for \"a\""},
           {index(R"("name":"a","key":{"a":1},"unique":"y")"), "for unique"}}) {
    for (const std::string& backup : backups_with(metadata)) {
      expect_fault(backup, message);
      expect_failure("docpeek count --ns d.items " + backup, 0,
                     message == "ends too soon" ? "read as it is stored" : "",
                     "1\n");
    }
  }
}

TEST(Backup, NamesAndPackingMustSuitMongorestore) {
  const std::string packed = out("gzip < " + write_file("item", one_item()));
  const std::string hashed =
      std::string(208, 'n') + "%24" + std::string(27, 'H');
  const std::vector<std::pair<Files, std::string>> cases = {
      {{{"a b/x.bson", one_item()}}, "database named \"a b\""},
      {{{"d/50%.bson", one_item()}}, "begins no escape"},
      {{{"d/a$b.bson", one_item()}}, "collection named"},
      {{{"d/" + hashed + ".bson", one_item()}}, "its name is cut"},
      {{{"d/x.bson.gz", one_item()}}, "no gzip data"},
      {{{"d/x.bson.gz", ""}}, "it is empty"},
      {{{"d/x.bson.gz", packed + std::string(512, 0)}}, "zeros follow"},
      {{{"d/x.bson.gz", out("gzip < " + write_file("once", packed))}}, "twice"},
      {{{"d/x.metadata.json", "\xEF\xBB\xBF{}"}, {"d/x.bson", ""}},
       "byte order mark"},
      {{{"d/x.bson", packed}}, "lacks .gz"},
      {{{"d/x.bson", archive({{"a", {one_item()}}})}}, "no BSON documents"},
      {{{"d/x.metadata.json", ""}, {"d/x.bson", ""}}, "x.metadata.json"},
      {{{"prelude.json", "{\"Serv"}}, "prelude.json"}};
  for (auto [files, message] : cases) {
    files["other/y.bson"] = one_item();
    for (const std::string& backup : backups_of(files)) {
      expect_fault(backup, message);
    }
  }
  EXPECT_EQ(out("docpeek check " + backups_of({{"oplog.bson", packed}})[0]),
            "");
}

TEST(Backup, AMixOfGzippedAndPlainFilesIsNoted) {
  const std::string packed = out("gzip < " + write_file("item", one_item()));
  expect_failure("docpeek check " +
                     backups_of({{"d/x.bson.gz", packed}, {"d/y.bson", ""}})[0],
                 0, "d/x.bson.gz is gzipped and d/y.bson is not");
}

TEST(Backup, ADocumentMustFitAServer) {
  const std::string large = bson_document(
      bson_element(0x02, "s", bson_string(std::string(17 << 20, 'x'))));
  const std::string dump = backups_of({{"d/x.bson", large}})[0];
  expect_fault(dump, "record 1");
  EXPECT_EQ(out("docpeek count " + dump), "1\n");
}

TEST(Backup, ABlockMustBeInTheArchivesHeader) {
  expect_fault(write_file("stray", archive_prelude("8.0.4", {}) +
                                       archive_last_block("a", {})),
               "is not in the archive's header");
}

TEST(Backup, NoFolderIsPassedOverInSilence) {
  const std::string above =
      backups_of({{"monday/oplog.bson", ""}, {"monday/d/x.bson", "cut"}})[0];
  expect_fault(above, "name " + above + "/monday");
  expect_failure("docpeek count " + above, 1, "name " + above + "/monday");
  expect_failure("docpeek count --ns d.x " + above, 1,
                 "name " + above + "/monday");
  const std::string far = backups_of({{"2024/03/14/d/x.bson", ""}})[0];
  expect_fault(far, "name " + far + "/2024/03/14");
  for (const std::string& backup :
       backups_of({{"d/x.bson", one_item()}, {"logs/a.txt", ""}})) {
    expect_failure("docpeek check " + backup, 0, "logs is passed over");
  }
}

TEST(Backup, ADataDirectoryIsNoDump) {
  for (const std::string& backup : backups_of({{"WiredTiger", "WiredTiger"},
                                               {"storage.bson", one_item()},
                                               {"journal/log.1", ""}})) {
    expect_fault(backup, "a server's data directory");
    expect_failure("docpeek count " + backup, 1, "a server's data directory");
  }
}

TEST(Backup, PeekSaysWhereItDoesNotReadAsTheServer) {
  const std::string view = R"({"type":"view","options":{"viewOn":"items"}})";
  const std::string notes =
      shell("docpeek peek " +
            write_file("view.archive",
                       archive_header("8.0.4") +
                           archive_entry("d", "paid", view) +
                           archive_entry("d", "w", "{}", "timeseries") +
                           archive_end() + archive_last_block("paid", {}) +
                           archive_last_block("w", {})))
          .err;
  EXPECT_THAT(notes, HasSubstr("d.paid is a view of d.items"));
  EXPECT_THAT(notes, HasSubstr("buckets of measurements"));
}

TEST(Backup, ACollationIsNotedWhereItWouldApply) {
  const std::vector<std::string> backups =
      backups_with(R"({"options":{"collation":{"locale":"en"}}})");
  const auto notes = [](const std::string& question,
                        const std::string& backup) {
    const Outcome outcome =
        shell("docpeek " + question + " --ns d.items " + backup);
    EXPECT_EQ(outcome.exit_code, 0) << question;
    return outcome.err.find("default collation") != std::string::npos;
  };
  for (const std::string& backup : backups) {
    EXPECT_TRUE(notes("count --where '{code: \"a\"}'", backup));
    EXPECT_TRUE(notes("find '{code: {$in: [\"A\"]}}' --limit 1", backup));
    EXPECT_FALSE(notes("cat", backup));
  }
  for (const char* const question :
       {"find {} --sort '{code: 1}'", "aggregate '{$sortByCount: \"$code\"}'",
        "aggregate '{$group: {_id: 1, m: {$max: \"$code\"}}}'",
        R"(find '{$expr: {$eq: ["$code", "a"]}}')"}) {
    EXPECT_TRUE(notes(question, backups[0])) << question;
  }
  for (const char* const question :
       {"find {}", "find '{n: {$gt: 0}, code: /a/i}'",
        "aggregate '{$count: \"n\"}'", "find '{$expr: {$eq: [\"$n\", 1]}}'"}) {
    EXPECT_FALSE(notes(question, backups[0])) << question;
  }
}

TEST(Backup, AnOplogIsNotedIfItChangesWhatIsRead) {
  const std::string harmless =
      bson(R"({"op":"n","ns":"d.items"})") +
      bson(R"({"op":"i","ns":"d.items2"})") +
      bson(R"({"op":"c","ns":"dd.$cmd","o":{"drop":"items"}})") +
      bson(R"({"op":"c","ns":"d.$cmd","o":{"createIndexes":"items"}})");
  for (const std::string& backup : backups_with("{}", harmless)) {
    EXPECT_EQ(out("docpeek count --ns d.items " + backup), "1\n");
  }
  for (
      const char* const entry :
      {R"({"op":"u","ns":"d.items"})",
       R"({"op":"c","ns":"admin.$cmd","o":{"applyOps":[{"op":"d","ns":"d.items"}]}})",
       R"({"op":"c","ns":"d.$cmd","o":{"drop":"items"}})",
       R"({"op":"c","ns":"d.$cmd","o":{"dropDatabase":1}})",
       R"({"op":"c","ns":"e.$cmd","o":{"renameCollection":"e.x","to":"d.items"}})"}) {
    for (const std::string& backup :
         backups_with("{}", harmless + bson(entry))) {
      expect_failure("docpeek count --ns d.items " + backup, 0,
                     "oplog has changes to d.items", "1\n");
      EXPECT_EQ(out("docpeek count --ns .oplog " + backup), "5\n");
    }
  }
}

TEST(Backup, CountNotesAFileThatIsOneArray) {
  expect_failure("docpeek count " + write_file("one.json", "[{},\n{}]\n"), 0,
                 "--unwrap-array", "1\n");
  EXPECT_EQ(out("docpeek count " + write_file("two.json", "[{}]\n[{}]\n")),
            "2\n");
  EXPECT_EQ(
      out("docpeek count --unwrap-array " + write_file("in.json", "[[1]]")),
      "1\n");
}

TEST(Backup, OnePartDoesNotReplaceItsFile) {
  const std::string path = write_file("parts.bson", one_item() + one_item());
  const std::string range = " --range 0:" + std::to_string(one_item().size());
  expect_failure("docpeek convert " + path + " " + path + range, 2,
                 "OUT is IN");
  expect_failure("docpeek find {} " + path + " --out " + path + range, 2,
                 "OUT is IN");
  EXPECT_EQ(read_file(path), one_item() + one_item());
}

}  // namespace
}  // namespace docpeek::test

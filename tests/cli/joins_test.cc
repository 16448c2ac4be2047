// Where joins find their collections, and eval.

#include <filesystem>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "tests/support/archive.h"
#include "tests/support/command.h"
#include "tests/support/encode.h"
#include "tests/support/files.h"

namespace docpeek::test {
namespace {

constexpr const char* kJoin =
    R"('[{$lookup: {from: "people", localField: "by", foreignField: "_id", as: "p"}}, {$project: {p: "$p.name"}}]' )";
constexpr const char* kJoined = "{\"p\":[\"Bo\"]}\n{\"p\":[]}\n";

std::string orders_in(Format format) {
  return encode(format, R"({"by":2})") + encode(format, R"({"by":3})");
}
std::string people_in(Format format) {
  return encode(format, R"({"_id":1,"name":"Al"})") +
         encode(format, R"({"_id":2,"name":"Bo"})");
}

// Writes a file into a folder of its own, and returns its path.
std::string write_in(const std::string& folder, const std::string& name,
                     const std::string& bytes) {
  std::filesystem::create_directories(testing::TempDir() + "/" + folder);
  return write_file(folder + "/" + name, bytes);
}

std::string shop_archive() {
  const auto bson = [](const char* text) {
    return encode(Format::kBson, text);
  };
  return write_file(
      "shop.archive",
      archive({{"orders", {bson(R"({"by":2})"), bson(R"({"by":3})")}},
               {"people",
                {bson(R"({"_id":1,"name":"Al"})"),
                 bson(R"({"_id":2,"name":"Bo"})")}}}));
}

using JoinCommand = CommandTest;
DOCPEEK_TEST_EACH_FORMAT(JoinCommand);

TEST_P(JoinCommand, ACollectionIsBesideTheFileOrGiven) {
  const std::string folder = "beside-" + format();
  const std::string orders =
      write_in(folder, "orders." + format(), orders_in(GetParam()));
  const Outcome alone =
      shell(std::string("docpeek aggregate ") + kJoin + orders);
  EXPECT_EQ(alone.exit_code, 0);
  EXPECT_EQ(alone.out, "{\"p\":[]}\n{\"p\":[]}\n");
  EXPECT_EQ(alone.err,
            "docpeek: there is no collection people, so it counts as empty; "
            "--from NAME=FILE supplies one\n");

  write_in(folder, "people." + format(), people_in(GetParam()));
  EXPECT_EQ(out(std::string("docpeek aggregate ") + kJoin + orders), kJoined);
  const std::string other =
      write_file("other.json", R"([{"_id":3,"name":"Cy"}])");
  EXPECT_EQ(
      out("docpeek aggregate --from people=" + other + " " + kJoin + orders),
      "{\"p\":[]}\n{\"p\":[\"Cy\"]}\n");
  expect_failure(std::string("docpeek aggregate --from people=missing.bson ") +
                     kJoin + orders,
                 1, "missing.bson");
}

TEST(JoinCommandLine, ACollectionIsInTheSameDatabaseOfADump) {
  write_in("two/a", "orders.bson", orders_in(Format::kBson));
  write_in("two/a", "people.bson", people_in(Format::kBson));
  write_in("two/b", "orders.bson", "");
  write_in("two/b", "people.bson", "");
  const std::string dump = testing::TempDir() + "/two";
  EXPECT_EQ(out(std::string("docpeek aggregate --ns a.orders ") + kJoin + dump),
            kJoined);
  EXPECT_EQ(out(std::string("docpeek aggregate --ns d.orders ") + kJoin +
                shop_archive()),
            kJoined);
  expect_failure(std::string("docpeek aggregate --ns d.orders ") + kJoin +
                     "< " + shop_archive(),
                 2, "can be read only once");
  expect_failure("docpeek eval 'db.orders.count()' " + dump, 2,
                 "choose with --ns from: a.orders, b.orders");
  EXPECT_EQ(out("docpeek eval 'use b; db.orders.count()' " + dump), "0\n");
}

TEST(JoinCommandLine, APipeIsNeverTakenForAnotherCollection) {
  const std::string people = write_file(
      "people.archive", archive({{"people", {encode(Format::kBson, "{}")}}}));
  EXPECT_EQ(out("cat " + people + " | docpeek eval 'db.people.count()'"),
            "1\n");
  expect_failure("cat " + people + " | docpeek eval 'db.orders.count()'", 2,
                 "the dump has: d.people");
  expect_failure(
      "docpeek eval 'db.orders.count()' examples/sample.bson " + people, 2,
      "the dump has: d.people");
  for (const std::string pipe : {"-", "/dev/stdin"}) {
    expect_failure(std::string("echo {} | docpeek aggregate ") + kJoin +
                       "--from people=" + pipe,
                   2, "cannot also be the collection people");
  }
}

TEST(JoinCommandLine, RecoveryReachesAGivenCollection) {
  const std::string orders = write_file("o.bson", orders_in(Format::kBson));
  const std::string people =
      write_file("cut.bson", people_in(Format::kBson) + "cut");
  EXPECT_EQ(shell(std::string("docpeek aggregate --recover ") + kJoin + orders +
                  " --from people=" + people)
                .out,
            kJoined);
}

TEST(JoinCommandLine, AHintThatChangesTheOrderIsRefused) {
  for (const std::string command : {"find().hint({$natural: -1})",
                                    "aggregate([], {hint: {$natural: -1}})"}) {
    expect_failure("docpeek eval 'db.c." + command + "' examples/sample.bson",
                   2, "a hint to read backwards is not supported");
  }
}

TEST(JoinCommandLine, ANameCannotLeadOutOfTheFolder) {
  write_in("outer", "people.bson", people_in(Format::kBson));
  const std::string orders = write_in("outer/inner", "orders.bson", "");
  const Outcome outcome =
      shell(R"(docpeek aggregate '{$unionWith: "x/../../people"}' )" + orders);
  EXPECT_EQ(outcome.out, "");
  EXPECT_THAT(outcome.err, testing::HasSubstr("there is no collection"));
}

TEST(JoinCommandLine, DamageInTheOtherCollectionIsAnErrorThatNamesIt) {
  const std::string orders =
      write_in("damaged", "orders.bson", orders_in(Format::kBson));
  std::string people = people_in(Format::kBson);
  people[people.find("Al")] = '\xFF';
  write_in("damaged", "people.bson", people);
  expect_failure(std::string("docpeek aggregate ") + kJoin + orders, 1,
                 "people.bson: record 1");
  const Outcome skipping =
      shell(std::string("docpeek aggregate --skip-invalid ") + kJoin + orders);
  EXPECT_EQ(skipping.out, kJoined);
  EXPECT_THAT(skipping.err,
              testing::HasSubstr("people.bson: skipped 1 invalid record"));
}

TEST(JoinCommandLine, AJoinKeepsTheOrderOnAnyThreadsAndInAnyMemory) {
  std::string records;
  std::string expected;
  for (int n = 0; n < 3000; ++n) {
    absl::StrAppend(&records, R"({"_id":)", n, R"(,"to":[)", n * 7 % 3000, ",",
                    n * 7 % 3000, "]}\n");
    absl::StrAppend(&expected, R"({"_id":)", n, R"(,"j":[)", n * 7 % 3000,
                    "]}\n");
  }
  const std::string command =
      R"(docpeek aggregate '[{$lookup: {from: "ring", localField: "to", foreignField: "_id", as: "j"}}, {$project: {j: "$j._id"}}]' )" +
      write_file("ring.json", records);
  for (const char* const flags :
       {" --threads 1", " --threads 3", " --threads 3 --memory 64K"}) {
    EXPECT_TRUE(out("DOCPEEK_TEST_BATCH_SIZE=50 " + command + flags) ==
                expected)
        << flags;
  }
}

TEST(JoinCommandLine, NestedLoopsSaySo) {
  const std::string command =
      R"(docpeek aggregate '[{$lookup: {from: "sample", let: {v: "$visits"}, as: "j", pipeline: [{$match: {$expr: {$lt: ["$visits", "$$v"]}}}]}}, {$count: "n"}]' examples/sample.bson)";
  EXPECT_THAT(
      shell(command).err,
      testing::HasSubstr("stage 1 ($lookup) has no equality to join by"));
  expect_failure(command + " --max-pairs 1", 1, "--max-pairs raises it");
}

TEST(EvalCommand, TakesWhatIsTypedInTheShell) {
  const std::string dump = shop_archive();
  for (const auto& [command, expected] :
       std::vector<std::pair<std::string, std::string>>{
           {"db.people.find({}, {_id: 0}).limit(1).sort({_id: -1});",
            "{\"name\":\"Bo\"}\n"},
           {"db.people.find({name: /[)l]/}, {name: 0}).pretty()",
            "{\n  \"_id\": 1\n}\n"},
           {R"(db.getCollection("people").findOne({_id: 6 / 3}))",
            "{\"_id\":2,\"name\":\"Bo\"}\n"},
           {R"(db["people"].aggregate({$skip: 1}, {$unset: "name"}))",
            "{\"_id\":2}\n"},
           {"db.people.countDocuments({_id: {$gt: 1}})", "1\n"},
           {"db.people.find({_id: 1}).skip(1).itcount()", "0\n"},
           {R"(db.people.distinct("name"))", "[\"Al\",\"Bo\"]\n"},
           {R"(db.people.distinct("name", {_id: 9}))", "[]\n"}}) {
    EXPECT_EQ(out(absl::StrCat("docpeek eval '", command, "' ", dump)),
              expected)
        << command;
  }
  EXPECT_EQ(out("docpeek eval --now 1970-01-02 'db.aggregate([{$documents: "
                "[{t: Date.now()}]}])'"),
            "{\"t\":86400000}\n");
}

TEST(EvalCommand, RunsNothing) {
  for (const auto& [command, message] :
       std::vector<std::pair<std::string, std::string>>{
           {"db.people.drop()", "column 11: drop is not supported"},
           {"db.people.find().forEach(printjson)",
            "column 18: forEach is not supported"},
           {"db.people.find({a: f()})", "column 20"},
           {"db.people.find(); db.people.find()", "only one"},
           {"db.people.find().collation({})", "collation is not supported"},
           {"db.people.aggregate([], {let: {}})",
            "the option let is not supported"},
           {"db.people.find({a: new Date() + 1})", "are computed"},
           {"db.peple.find()",
            "there is no collection peple; the dump has: d.orders"}}) {
    expect_failure(
        absl::StrCat("docpeek eval '", command, "' ", shop_archive()), 2,
        message);
  }
}

}  // namespace

}  // namespace docpeek::test

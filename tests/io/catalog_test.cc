// A dump has the same Catalog as a directory, as a tar and as an archive.

#include "src/io/sources/catalog.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "docpeek/from_json.h"
#include "docpeek/io.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "src/io/sources/dump_metadata.h"
#include "src/io/sources/source.h"
#include "tests/support/archive.h"
#include "tests/support/command.h"
#include "tests/support/files.h"
#include "tests/support/fixtures.h"

namespace docpeek::test::catalog_test {
namespace {

namespace io = internal::io;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

// A collection of the database "d", with no documents.
struct Dumped {
  std::string name;
  std::string type;
  std::string members;      // Of its metadata, besides the type.
  std::string file = name;  // Its name as a directory spells it.
};

// Writes a directory, a tar and an archive as mongodump 100 does for a server
// of version 7, and returns their paths.
std::array<std::string, 3> forms_of(const std::vector<Dumped>& collections) {
  const std::string folder = testing::TempDir() + "/catalog";
  std::filesystem::remove_all(folder);
  std::filesystem::create_directories(folder + "/d");
  std::string prelude = archive_header("7.0.2");
  std::string blocks;
  for (const Dumped& each : collections) {
    const std::string metadata =
        absl::StrCat("{", each.members, R"(,"type":")", each.type, "\"}");
    const std::string prefix =
        each.type == "timeseries" ? "system.buckets." : "";
    write_file("catalog/d/" + each.file + ".metadata.json", metadata);
    if (each.type != "view") {
      write_file(absl::StrCat("catalog/d/", prefix, each.file, ".bson"), "");
    }
    prelude += archive_entry("d", each.name, metadata, each.type);
    blocks += archive_last_block(prefix + each.name, {});
  }
  const Outcome packed = shell(absl::StrCat("tar -cf ", folder, ".tar -C ",
                                            testing::TempDir(), " catalog"));
  EXPECT_EQ(packed.exit_code, 0) << packed.err;
  return {folder, folder + ".tar",
          write_file("catalog.archive", prelude + archive_end() + blocks)};
}

std::array<std::string, 3> forms_of_a_shop() {
  return forms_of({
      {"recent", "view", R"("options":{"viewOn":"a/b","pipeline":[]})"},
      {"a/b", "collection",
       R"("options":{"collation":{"locale":"fr"}},"indexes":[)"
       R"({"v":{"$numberInt":"2"},"key":{"_id":1},"name":"_id_"}])",
       "a%2Fb"},
      {"weather", "timeseries",
       R"("options":{"timeseries":{"timeField":"t"}},"indexes":[])"},
      {"bad", "collection", R"("indexes":[{"name":"x"}])"},
  });
}

// Keeps a dump open, with all that its source refers to.
class OpenDump {
 public:
  explicit OpenDump(const std::string& path, bool verifies = false)
      : options_{.all_collections = true, .verify_dump = verifies},
        source_(io::open_source(path, options_, signals_).value()) {}

  const io::Catalog* operator->() const { return source_->catalog(); }
  const io::Catalog& operator*() const { return *source_->catalog(); }
  size_t operator[](const std::string& name) const {
    return source_->catalog()->find(name).value();
  }

 private:
  InputOptions options_;
  io::Signals signals_;
  std::unique_ptr<io::Source> source_;
};

// Returns a line for each collection, in the order of their names.
std::vector<std::string> listing_of(const std::string& path) {
  constexpr std::array kKinds = {"collection", "view", "series"};
  constexpr std::array kDocuments = {"stored", "lost", "none"};
  const auto text = [](AnyView value) {
    return value.error().is_absent() ? "-" : json(value);
  };
  const OpenDump dump(path);
  std::vector<std::string> lines;
  for (size_t i = 0; i < dump->size(); ++i) {
    const io::DumpMetadata metadata = dump->metadata(i);
    lines.push_back(absl::StrCat(
        dump->name(i), " ", kKinds.at(static_cast<size_t>(dump->kind(i))), " ",
        kDocuments.at(static_cast<size_t>(dump->documents(i))), " ",
        text(metadata.options()), " ", text(metadata.indexes())));
  }
  std::ranges::sort(lines);
  return lines;
}

TEST(Catalog, IsTheSameForEachFormOfADump) {
  for (const std::string& path : forms_of_a_shop()) {
    EXPECT_THAT(
        listing_of(path),
        ElementsAre(R"(d.a/b collection stored {"collation":{"locale":"fr"}} )"
                    R"([{"v":2,"key":{"_id":1},"name":"_id_"}])",
                    R"(d.bad collection stored - [{"name":"x"}])",
                    R"(d.recent view none {"viewOn":"a/b","pipeline":[]} -)",
                    R"(d.system.buckets.weather series stored )"
                    R"({"timeseries":{"timeField":"t"}} [])"))
        << path;
  }
}

TEST(Catalog, ChoosesAlikeInEachForm) {
  for (const std::string& path : forms_of_a_shop()) {
    SCOPED_TRACE(path);
    const OpenDump dump(path);
    const auto choose = [&](const std::string& name) {
      return io::Selection::make(*dump, {.collection = name}).value();
    };
    for (const char* const name : {"d.a/b", "a/b", "d.recent"}) {
      EXPECT_THAT(choose(name).positions(*dump), ElementsAre(dump["d.a/b"]));
    }
    EXPECT_THAT(choose("").check(*dump).ToString(), HasSubstr("several"));
    EXPECT_TRUE(choose("weather").unpacks());
    EXPECT_FALSE(choose("d.system.buckets.weather").unpacks());
    EXPECT_THAT(
        Input::open(path, {.collection = "recent"}).status().ToString(),
        HasSubstr(
            "d.recent is a view of d.a/b, whose pipeline only a Dataset runs"));
  }
}

TEST(Catalog, HasTheSameNoticesAndFaultsInEachForm) {
  for (const std::string& path : forms_of_a_shop()) {
    SCOPED_TRACE(path);
    const OpenDump dump(path, /*verifies=*/true);
    EXPECT_TRUE(io::Selection().notices(*dump, dump["d.a/b"]).at(0).topic ==
                Notice::Topic::kCollation);
    EXPECT_THAT(io::Selection().notices(*dump, dump["d.bad"]), IsEmpty());
    EXPECT_THAT(dump->restore_faults(dump["d.a/b"]), IsEmpty());
    EXPECT_THAT(dump->restore_faults(dump["d.bad"]).at(0).ToString(),
                HasSubstr("index 1: it has no key"));
  }
}

TEST(VerifyDump, IncludesTheChecksumsOfAnArchive) {
  const std::string path = write_file(
      "flipped.archive",
      archive_prelude("8.0.0", {{"c", "collection"}}) +
          archive_block("c", {from_json<Bson>(R"({"a":3})").value()}) +
          archive_last_block("c", {from_json<Bson>(R"({"a":1})").value()}));
  const auto read = [&path](bool verifies) {
    return Input::open(path, {.verify_dump = verifies})
        .value()
        .for_each([](const AnyView&) { return absl::OkStatus(); });
  };
  EXPECT_EQ(read(false), absl::OkStatus());
  EXPECT_THAT(std::string(read(true).message()), testing::HasSubstr("the CRC"));
}

TEST(Catalog, DropsOptionsPastItsBudgetAndKeepsWhatReadingNeeds) {
  const std::string large =
      absl::StrCat(R"("options":{"collation":{"locale":"fr"},"comment":")",
                   std::string(io::MetadataBudget::kMaxBytes, 'x'), "\"}");
  for (const std::string& path :
       forms_of({{"large", "collection", large},
                 {"small", "collection", R"("options":{})"}})) {
    SCOPED_TRACE(path);
    const OpenDump dump(path);
    const io::DumpMetadata metadata = dump->metadata(dump["d.large"]);
    EXPECT_EQ(metadata.locale, "fr");
    // A directory's files are read on demand, and so need no budget.
    EXPECT_EQ(metadata.options().error().code == ErrorCode::kTooLarge,
              !std::filesystem::is_directory(path));
    EXPECT_TRUE(dump->metadata(dump["d.small"]).options().is_object());
  }
}

}  // namespace
}  // namespace docpeek::test::catalog_test

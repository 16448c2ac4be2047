// A program that uses what release 1.1.0 added for single documents.

#include <compare>
#include <cstddef>
#include <cstdint>
#include <sstream>
#include <string>
#include <string_view>
#include <unordered_set>
#include <utility>

#include "docpeek/by_name.h"
#include "docpeek/edit.h"
#include "docpeek/structs.h"
#include "docpeek/transcode.h"
#include "docpeek/value.h"
#include "tests/compatibility/1.1.0/samples.h"

namespace release_1_1_0::documents {
namespace {

using docpeek::Text;
using docpeek::Value;

constexpr std::string_view kNest =
    R"({"id":{"$oid":"65f1a2b00000000000000001"},"site":"a\nb","eggs":[3,4]})";

TEST(Release110Views, CompareHashAndPrintAlikeInEveryFormat) {
  const std::string bson = docpeek::from_json(Format::kBson, kNest).value();
  const docpeek::BsonView first(bson);
  const std::unordered_set<AnyView> seen = {first};
  for (const Format format : docpeek::kAllFormats) {
    const std::string bytes = docpeek::from_json(format, kNest).value();
    const AnyView nest(format, bytes);
    EXPECT_TRUE(nest == first && seen.contains(nest));
    EXPECT_TRUE(nest["eggs"][0] == 3 && nest["site"] == "a\nb");
    EXPECT_TRUE(nest["eggs"][1].get<int>() == 4);
    EXPECT_TRUE(std::is_lt(docpeek::compare(nest["eggs"][0], first["site"])));
    EXPECT_EQ(nest["id"].logical_type(), docpeek::Type::kObjectId);
    std::ostringstream printed;
    printed << nest["eggs"] << ' ' << nest["eggs"][0].get<int>();
    EXPECT_EQ(printed.str(), "[3,4] 3");
    const Text site = nest["site"].get<Text>().value();
    EXPECT_TRUE(site == "a\nb" && site.starts_with("a") && site.size() == 3);
    EXPECT_TRUE(docpeek::validate_except_utf8(nest));
  }
  EXPECT_TRUE(Text::borrowing("tern").is_borrowed());
  EXPECT_EQ(Text::owning("tern").view(), "tern");
}

TEST(Release110Views, AreWalkedAndMatchedByPatterns) {
  struct Outline : docpeek::Visitor {
    bool scalar(const AnyView& /*value*/) override { return add('.'); }
    bool begin(const AnyView& /*container*/) override { return add('('); }
    bool begin_scope(std::string_view /*code*/) override { return add('<'); }
    bool key(const docpeek::Key& /*key*/) override { return add(':'); }
    bool end() override { return add(')'); }
    bool add(char mark) {
      text += mark;
      return true;
    }
    std::string text;
  };
  const docpeek::Path eggs = docpeek::parse_pattern("eggs[*]").value();
  EXPECT_TRUE(docpeek::is_pattern(eggs));
  for (const Format format : docpeek::kAllFormats) {
    const std::string bytes = docpeek::from_json(format, kNest).value();
    const AnyView nest(format, bytes);
    Outline outline;
    EXPECT_TRUE(docpeek::walk(nest, outline));
    EXPECT_EQ(outline.text, "(:.:.:(..))");
    std::string found;
    EXPECT_TRUE(docpeek::for_each_at(
        nest, eggs, [&](AnyView egg) { return print_to(found)(egg).ok(); }));
    EXPECT_EQ(found, "3 4 ");
  }
}

TEST(Release110Value, IsBuiltChangedAndEncoded) {
  Value tree = Value::object({{"tmp", nullptr}, {"eggs", Value::array({3})}});
  tree["site"]["name"] = "reeds";
  tree["eggs"].push_back(5);
  tree["eggs"].insert(1, 4.5);
  EXPECT_EQ(tree.erase("tmp"), size_t{1});
  EXPECT_EQ(docpeek::to_json(tree).value(),
            R"({"eggs":[3,4.5,5],"site":{"name":"reeds"}})");
  EXPECT_TRUE(tree.ok() && tree.is_object() && tree.contains("eggs"));
  EXPECT_EQ(tree.find("tmp"), nullptr);
  EXPECT_EQ(tree.members().begin()->key, "eggs");
  EXPECT_EQ(tree["eggs"].elements().size(), size_t{3});
  EXPECT_EQ(tree.at(path_of("eggs[2]")).get<int>().value(), 5);

  const std::string bytes = docpeek::encode<docpeek::Beve>(tree).value();
  const docpeek::BeveView view(bytes);
  EXPECT_TRUE(tree == view && view.get<Value>().value() == tree);
}

TEST(Release110Edit, WritesAChangedCopy) {
  const docpeek::Edit edit = docpeek::Edit()
                                 .set("site", "sedge")
                                 .remove("id")
                                 .insert("eggs[0]", 2)
                                 .append(path_of("eggs"), 5);
  for (const Format format : docpeek::kAllFormats) {
    const std::string bytes = docpeek::from_json(format, kNest).value();
    const std::string edited = edit.apply(AnyView(format, bytes)).value();
    EXPECT_EQ(docpeek::to_json(AnyView(format, edited)).value(),
              R"({"site":"sedge","eggs":[2,3,4,5]})");
  }
}

enum class Habitat : uint8_t { kReeds, kHedge };

TEST(Release110Structs, StoreAnEnumByName) {
  using Name = docpeek::ByName<Habitat>;
  EXPECT_EQ(Name::store(Habitat::kHedge).value().view(), "kHedge");
  EXPECT_EQ(Name::load(Text::borrowing("kReeds")).value(), Habitat::kReeds);
}

TEST(Release110Output, PrintsAndTranscodesParts) {
  const std::string bytes = docpeek::from_json(Format::kBson, kNest).value();
  const docpeek::BsonView nest(bytes);
  std::string text;
  EXPECT_TRUE(
      docpeek::JsonPrinter({.parts = {path_of("eggs")}}).append(nest, text));
  EXPECT_EQ(text, R"({"eggs":[3,4]})");
  EXPECT_EQ(docpeek::escape_text("a\nb", docpeek::Escaping::kNone), "a\nb");

  std::string jsonb;
  docpeek::Transcoder transcoder(Format::kJsonb, jsonb);
  EXPECT_TRUE(transcoder.write(nest));
  EXPECT_TRUE(docpeek::JsonbView(jsonb) == nest);
}

}  // namespace
}  // namespace release_1_1_0::documents

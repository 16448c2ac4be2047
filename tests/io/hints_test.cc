// Errors carry the option that would help as data, and name no flag.

#include <string>
#include <string_view>
#include <vector>

#include "docpeek/from_json.h"
#include "docpeek/hint.h"
#include "docpeek/io.h"
#include "gmock/gmock.h"
#include "tests/support/archive.h"
#include "tests/support/command.h"
#include "tests/support/fixtures.h"

namespace docpeek::test {
namespace {

using ::testing::ElementsAre;
using ::testing::IsEmpty;

absl::Status read_all(absl::StatusOr<Input> input) {
  if (!input.ok()) return input.status();
  return input->for_each([](AnyView /*record*/) { return absl::OkStatus(); });
}

std::vector<Hint> hints_for(const std::string& bytes,
                            const InputOptions& options = {}) {
  const absl::Status status = read_all(Input::from_bytes(bytes, options));
  EXPECT_FALSE(status.ok());
  EXPECT_THAT(std::string(status.message()),
              testing::Not(testing::HasSubstr("--")));
  return hints_of(status);
}

std::string in_brackets(const Hint& hint) {
  return hint.choices.empty() ? "[]" : "[" + hint.choices.back() + "]";
}

std::string one_bson() { return encode(Format::kBson, R"({"n":1})"); }

TEST(Hints, NameTheOptionThatWouldHelp) {
  EXPECT_THAT(hints_for("\xFF\xFF\xFF"), ElementsAre(Hint{OptionId::kFormat}));
  EXPECT_THAT(hints_for(out("printf '[1,2,3,4,5,6,7,8,9' | gzip; head -c "
                            "600000 /dev/zero | tr '\\0' ' ' | gzip"),
                        {.max_record_size = 10}),
              ElementsAre(Hint{OptionId::kMaxRecordSize}));
  EXPECT_THAT(hints_for(encode(Format::kBeve, R"({"name":"heron"})"),
                        {.format = FileFormat::kBson}),
              ElementsAre(Hint{OptionId::kFormat, {"beve"}}));
  EXPECT_THAT(hints_for(archive({{"a", {one_bson()}}, {"b", {}}})),
              ElementsAre(Hint{OptionId::kCollection, {"d.a", "d.b"}}));
  EXPECT_THAT(hints_for(one_bson(), {.max_record_size = 10}),
              ElementsAre(Hint{OptionId::kMaxRecordSize}));
  EXPECT_THAT(hints_for("{name: 'heron'}"),
              ElementsAre(Hint{OptionId::kLenient}));
  EXPECT_THAT(hints_for("[1, 2, 3, ]", {.unwrap_array = true}),
              ElementsAre(Hint{OptionId::kLenient}));
  EXPECT_THAT(hints_for("{\"name\":\"\xFF\"}"),
              ElementsAre(Hint{OptionId::kInvalidUtf8}));
  EXPECT_THAT(hints_for(R"([{"n":1}])", {.json_as = Format::kBson}),
              ElementsAre(Hint{OptionId::kUnwrapArray}));
  EXPECT_THAT(hints_for(R"({"name":"heron")"), IsEmpty());
}

TEST(Hints, NameAnOptionThatDoesNotSuitTheInput) {
  const auto unsuited = [](OptionId option) {
    return ElementsAre(Hint{.option = option, .is_unsuited = true});
  };
  EXPECT_THAT(hints_for(one_bson(), {.collection = "a.b"}),
              unsuited(OptionId::kCollection));
  EXPECT_THAT(hints_for(one_bson(), {.table = "t"}),
              unsuited(OptionId::kTableAndColumn));
  EXPECT_THAT(hints_for(one_bson(), {.unwrap_array = true}),
              unsuited(OptionId::kUnwrapArray));
  EXPECT_THAT(hints_for(archive({{"a", {}}}), {.range = FileRange{0, 1}}),
              unsuited(OptionId::kRange));
}

TEST(Hints, AFrontEndPutsItsOwnWordsInTheirPlace) {
  const std::string name = "tab\tline\n\\";
  const std::string path =
      write_file("two.archive", archive({{"a", {}}, {name, {}}}));
  const absl::Status status = Input::open(path).status();
  EXPECT_EQ(status.message(),
            path +
                ": there are several collections; choose with "
                "InputOptions::collection from: d.a, d." +
                name);
  EXPECT_EQ(reword(status, in_brackets),
            path + ": there are several collections[d." + name + "]");
  EXPECT_EQ(reword(status, default_wording), std::string(status.message()));
}

TEST(Hints, EachCollectionOfADumpKeepsItsOwn) {
  const std::string folder = testing::TempDir() + "/hinted";
  const std::string beve =
      write_file("misnamed", encode(Format::kBeve, R"({"name":"heron"})"));
  out("mkdir -p " + folder + "/d && cd " + folder + "/d && cp " + beve +
      " a.bson && cp " + beve + " b.bson");
  const absl::Status status =
      read_all(Input::open(folder, {.all_collections = true}));
  EXPECT_EQ(hints_of(status).size(), 2);
  EXPECT_THAT(
      reword(status, in_brackets),
      testing::MatchesRegex(R"(.*d\.a: [^[]*\[beve\]; d\.b: [^[]*\[beve\])"));
}

TEST(Hints, APayloadOnAnotherMessageChangesNoText) {
  const absl::Status status =
      read_all(Input::from_bytes(keep(one_bson()), {.collection = "a.b"}));
  absl::Status other = absl::InternalError("something else");
  status.ForEachPayload([&](absl::string_view key, const absl::Cord& payload) {
    other.SetPayload(key, payload);
  });
  EXPECT_EQ(hints_of(other), hints_of(status));
  EXPECT_EQ(reword(other, in_brackets), "something else");
}

// Cuts and overwrites each container at every byte. Whichever part of the
// reader meets the damage, the byte that its message names comes as data too.
TEST(ErrorOffset, IsTheByteThatTheMessageNames) {
  const std::string plain = write_file("d.bson", one_bson() + one_bson());
  const std::string folder = testing::TempDir() + "/offsets";
  out("mkdir -p " + folder + "/d && cp " + plain + " " + folder + "/d/a.bson");
  for (const std::string& sound :
       {read_file(plain), out("gzip -n < " + plain), out("zstd -c " + plain),
        archive({{"a", {one_bson(), one_bson()}}}),
        out("tar -b 1 -c -C " + folder + " d/a.bson")}) {
    size_t with_offset = 0;
    for (size_t at = 8; at < sound.size(); ++at) {
      for (const std::string& bytes :
           {sound.substr(0, at), std::string(sound).replace(at, 1, "\x7F")}) {
        const absl::Status status = read_all(Input::from_bytes(
            bytes, {.format = FileFormat::kBson, .verify_checksums = true}));
        const std::string message(status.message());
        const size_t place = message.find(" byte ");
        if (place == std::string::npos || !absl::IsDataLoss(status)) continue;
        EXPECT_EQ(error_offset(status), std::stoull(message.substr(place + 6)))
            << message;
        ++with_offset;
      }
    }
    EXPECT_GT(with_offset, 0);
  }
}

TEST(Hints, AnErrorGivesItsOptionToItsStatus) {
  const BsonView doc(
      keep(bson_document(bson_element(0x02, "s", bson_string("\xFF")))));
  const Error error = validate(doc).error();
  EXPECT_EQ(error.option, OptionId::kInvalidUtf8);
  EXPECT_THAT(hints_of(status_with_path(doc, error)),
              ElementsAre(Hint{OptionId::kInvalidUtf8}));
  EXPECT_THAT(hints_of(from_json<Bson>(R"({"t":{"$date":1}})").status()),
              ElementsAre(Hint{OptionId::kLenient}));
}

}  // namespace
}  // namespace docpeek::test

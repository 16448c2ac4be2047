// Holds Finder equal to its plain twin, View::at().

#include <algorithm>
#include <array>
#include <cstddef>
#include <random>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "tests/support/fixtures.h"

namespace docpeek::test {
namespace {

void expect_as_plain(Finder& finder, Format format, std::string_view bytes) {
  const GuardedBytes guarded(bytes);
  const AnyView record(format, guarded.bytes());
  const AnyView found = finder.find(record);
  const AnyView expected = record.at(finder.path());
  ASSERT_EQ(found.error().message(), expected.error().message());
  ASSERT_EQ(found.offset(), expected.offset());
  ASSERT_EQ(json(found), json(expected));
}

// An object that changes a little at a time.
class DriftingObject {
 public:
  explicit DriftingObject(std::mt19937& random) : random_(random) {
    for (size_t i = below(12); i > 0; --i) {
      members_.emplace_back(key(), value());
    }
  }

  std::string key() {
    // Around the ends of one, two and three blocks, with few ways to differ.
    constexpr std::array<size_t, 11> kLengths = {0,  1,  1,  2,  6, 13,
                                                 14, 15, 30, 31, 50};
    std::string text(kLengths[below(kLengths.size())], 'k');
    if (!text.empty() && below(2) == 0) {
      text.replace(below(2) * (text.size() - 1), 1,
                   below(4) == 0 ? "\\n" : "x");
    }
    return text;
  }

  void drift() {
    const auto place = members_.begin() +
                       static_cast<std::ptrdiff_t>(below(members_.size() + 1));
    const size_t change = below(12);
    if (change == 0) std::ranges::shuffle(members_, random_);
    if (change == 1) members_.emplace(place, key(), value());
    if (change < 2 || place == members_.end()) return;
    if (change == 2) members_.erase(place);
    if (change == 3) place->first = key();
    if (change > 3 && change < 8) place->second = value();
  }

  std::string text() const {
    std::string out;
    for (const auto& [name, json] : members_) {
      out.append(",\"").append(name).append("\":").append(json);
    }
    return "{" + out.erase(0, 1) + "}";
  }

 private:
  size_t below(size_t limit) { return random_() % limit; }

  const char* value() {
    constexpr std::array kValues = {"null",
                                    "true",
                                    "false",
                                    "7",
                                    "12345678901",
                                    "1.5",
                                    R"("")",
                                    R"("some longer text")",
                                    "[]",
                                    R"([1,{"k":2}])",
                                    R"({"x":[],"k":3})",
                                    R"({"x":"ab","k":true})",
                                    R"({"x":"abc","k":4})",
                                    R"([1.5,"",null])"};
    return kValues[below(kValues.size())];
  }

  std::mt19937& random_;
  std::vector<std::pair<std::string, std::string>> members_;
};

template <class F>
using FinderTest = FormatTest<F>;
TYPED_TEST_SUITE(FinderTest, Formats, FormatNames);

TYPED_TEST(FinderTest, EqualsThePlainLookupAsRecordsChangeAndBreak) {
  std::mt19937 random(1);
  for (int round = 0; round < 150; ++round) {
    DriftingObject object(random);
    constexpr std::array kSuffixes = {"", "", ".k", "[1].k"};
    Finder finder(*Path::parse("[\"" + object.key() + "\"]" +
                               kSuffixes[random() % kSuffixes.size()]));
    for (int i = 0; i < 150; ++i) {
      std::string bytes = this->bytes(object.text());
      if (random() % 3 == 0) {
        char& byte = bytes[random() % bytes.size()];
        byte = static_cast<char>(byte ^ (1 << (random() % 8)));
      }
      ASSERT_NO_FATAL_FAILURE(
          expect_as_plain(finder, TypeParam::kFormat, bytes))
          << object.text();
      if (round % 2 == 0 || i % 30 == 0) object.drift();
    }
  }
}

TYPED_TEST(FinderTest, NoticesEveryChangedByteOfALearnedRecord) {
  const std::string bytes = this->bytes(
      R"({"id":1,"a key that is longer than one block":null,"s":"text","o":{"n":1,"t":"ab","u":null},"a":[true,"c"],"x":1.5,"w":2,"z":3})");
  for (size_t at = 0; at < bytes.size(); ++at) {
    for (const char byte : {'\0', '\x04', '\x08', '\x10', 'w', '\xFF'}) {
      Finder finder(*Path::parse("w"));
      ASSERT_EQ(json(finder.find(View<TypeParam>(bytes))), "2");
      ASSERT_NO_FATAL_FAILURE(
          expect_as_plain(finder, TypeParam::kFormat,
                          std::string(bytes).replace(at, 1, 1, byte)))
          << at;
    }
  }
}

// Long enough for it to learn, several times over, which sizes not to expect.
TYPED_TEST(FinderTest, FollowsValuesWhoseSizesKeepChanging) {
  Finder finder(*Path::parse("n"));
  for (size_t i = 0; i < 3000; ++i) {
    const auto text = [](size_t size) {
      return '"' + std::string(size, 'x') + '"';
    };
    const std::string bytes = this->bytes(
        R"({"often":)" + text(i % 20) + R"(,"rarely":)" +
        text(i % 50 == 0 ? 3 : 4) + R"(,"inner":{"a":"b","c":)" +
        text(i / 700) + R"(},"type":)" + (i % 3 == 0 ? "null" : "1") +
        R"(,"n":)" + std::to_string(i) + "}");
    ASSERT_EQ(json(finder.find(View<TypeParam>(bytes))), std::to_string(i));
  }
}

TYPED_TEST(FinderTest, ReadsPastWhatItCanRemember) {
  std::string wide = "{";
  for (int i = 0; i < 600; ++i) wide += '"' + std::to_string(i) + "\":0,";
  std::string nested = "{";
  for (int i = 0; i < 100; ++i) nested += R"("o":{"a":1,"b":2,"c":3,"d":4},)";

  for (const std::string& start :
       {wide, nested, "{\"" + std::string(70'000, 'k') + "\":0,"}) {
    Finder finder(*Path::parse("last"));
    const auto record = this->open(start + R"("last":1})");
    for (int i = 0; i < 3; ++i) EXPECT_EQ(json(finder.find(record)), "1");
  }
}

TYPED_TEST(FinderTest, NoticesAChangeFarIntoAMember) {
  const std::string start = R"({"o":[")" + std::string(70'000, 't') + R"(",)";
  Finder finder(*Path::parse("last"));
  for (const char* const value : {"1", "1", "null", "\"text\""}) {
    EXPECT_EQ(json(finder.find(this->open(start + value + R"(],"last":1})"))),
              "1");
  }
}

TEST(Finder, ServesFormatsInTurnAndCopies) {
  Finder finder(*Path::parse("b.c"));
  for (size_t i = 0; i < 300; ++i) {
    const Format format = kAllFormats[i / 2 % kAllFormats.size()];
    const std::string bytes = encode(format, R"({"a":1,"b":{"c":2}})");
    finder = Finder(finder);
    ASSERT_EQ(json(finder.find(AnyView(format, bytes))), "2");
  }
}

TEST(Finder, FollowsBeveExtensionsAndIntegerKeys) {
  const BeveView variant_of_map(keep(hex("0e 04 0b 04 07 2c 08 0100 0200")));
  EXPECT_EQ(json(Finder(*Path::parse("value[7][1]")).find(variant_of_map)),
            "2");
}

}  // namespace
}  // namespace docpeek::test

// Holds the quick ways to read JSON text to the plain ones, on texts that are
// one step from sound. The fuzz target aborts unless they agree.

#include "fuzz/json_quick.h"

#include <cstddef>
#include <string>
#include <string_view>

#include "absl/strings/str_cat.h"
#include "docpeek/to_json.h"
#include "fuzz/target.h"
#include "gtest/gtest.h"
#include "tests/support/fixtures.h"

namespace docpeek::test {
namespace {

using fuzz::is_parsed_quickly;

TEST(QuickJson, AgreesWhenAnyByteIsChangedOrDropped) {
  using std::string_view_literals::operator""sv;
  constexpr std::string_view kBytes = "\0\n \"\\{}],:-.039e$\xC3"sv;
  size_t accepted = 0;
  size_t refused = 0;
  for (const std::string& seed : fuzz::targets().at("json_quick").seeds()) {
    for (size_t at = 0; at < seed.size(); ++at) {
      EXPECT_TRUE(
          !is_parsed_quickly(GuardedBytes(seed.substr(0, at)).bytes()) ||
          seed.ends_with('\n'));
      ++(is_parsed_quickly(std::string(seed).erase(at, 1)) ? accepted
                                                           : refused);
      std::string changed = seed;
      for (const char byte : kBytes) {
        changed[at] = byte;
        ++(is_parsed_quickly(changed) ? accepted : refused);
      }
    }
  }
  EXPECT_GT(accepted, 3000);
  EXPECT_GT(refused, 3000);
}

TEST(QuickJson, AgreesOnRandomDocuments) {
  size_t accepted = 0;
  for (const std::string& document : fuzz::documents(Format::kBson)) {
    for (const JsonMode mode : {JsonMode::kRelaxed, JsonMode::kCanonical}) {
      const std::string text = json(BsonView(document), {.mode = mode});
      if (is_parsed_quickly(text)) ++accepted;
    }
  }
  EXPECT_GT(accepted, 64);
}

TEST(QuickJson, TakesEverySizeOfHeader) {
  for (const size_t limit : {12U, 32U, 256U, 65536U}) {
    for (size_t size = limit - 12; size <= limit + 1; ++size) {
      const std::string text(size, 'x');
      EXPECT_TRUE(is_parsed_quickly(absl::StrCat(
          R"({"a":[")", text, R"("],")", text, R"(":"\t)", text, R"("})")))
          << size;
    }
  }
}

TEST(QuickJson, KnowsTheDaysOfEachMonth) {
  for (const int year : {2023, 2024}) {
    int days = 0;
    for (int month = 0; month < 20; ++month) {
      for (int day = 0; day < 40; ++day) {
        const std::string text = absl::StrCat(
            R"([{"$date":")", year, "-", absl::Dec(month, absl::kZeroPad2), "-",
            absl::Dec(day, absl::kZeroPad2), R"(T00:00:00Z"}])");
        if (is_parsed_quickly(text)) ++days;
      }
    }
    EXPECT_EQ(days, year == 2024 ? 366 : 365);
  }
}

TEST(QuickJson, LeavesWhatIsRareToThePlainParser) {
  const auto arrays = [](size_t levels) {
    return std::string(levels, '[') + std::string(levels, ']');
  };
  EXPECT_TRUE(is_parsed_quickly(arrays(64)));
  EXPECT_FALSE(is_parsed_quickly(arrays(65)));
  for (const char* const text :
       {R"({"$oid":"46b427a063e083f07527bc77"})", R"(["\ud800"])",
        R"([{"$date":5}])", R"([{"$regex":"a","$options":""}])",
        R"([{"$code":"f","$scope":{}}])", R"([{"a":1,"\u0024oid":2}])",
        R"([{"$numberInt":"2147483648"}])", "{a:1}", "1 2", ""}) {
    EXPECT_FALSE(is_parsed_quickly(text)) << text;
  }
}

}  // namespace
}  // namespace docpeek::test

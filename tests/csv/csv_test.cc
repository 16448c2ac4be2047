// CsvWriter, as a program uses it.

#include "docpeek/csv.h"

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <utility>

#include "absl/status/status.h"
#include "docpeek/pattern.h"
#include "gmock/gmock.h"
#include "tests/support/command.h"
#include "tests/support/fixtures.h"

namespace docpeek::test {
namespace {

class CsvTest : public CommandTest {
 protected:
  static AnyView open(const std::string& record) {
    return {GetParam(), keep(bytes(record))};
  }

  CsvWriter writer(const CsvOptions& options = {}) {
    const auto append = [this](std::string_view piece) {
      text += piece;
      return absl::OkStatus();
    };
    return CsvWriter(append, options);
  }

  std::string text;
};
DOCPEEK_TEST_EACH_FORMAT(CsvTest);

TEST_P(CsvTest, RowsWaitUntilTheKeysAreKnown) {
  CsvWriter csv = writer();
  ASSERT_TRUE(csv.add(open(R"({"a":1,"b":"x,\"y\""})")));
  ASSERT_TRUE(csv.add(open(R"({"c":[1,{"d":null}],"a":null,"b":""})")));
  EXPECT_EQ(text, "");
  EXPECT_TRUE(csv.finish().ok());
  EXPECT_EQ(text,
            "a,b,c\r\n"
            R"(1,"x,""y""",)"
            "\r\n"
            R"(,"","[1,{""d"":null}]")"
            "\r\n");
}

TEST_P(CsvTest, NamedColumnsAreWrittenAtOnce) {
  CsvWriter csv = writer({.columns = {{"the name", *Path::parse("user.name")},
                                      {"n", *Path::parse("n")}}});
  ASSERT_TRUE(csv.add(open(R"({"n":-2,"user":{"name":"wren"}})")));
  EXPECT_EQ(text, "the name,n\r\nwren,-2\r\n");
  ASSERT_TRUE(csv.add(open(R"({"user":7})")));
  EXPECT_TRUE(csv.finish().ok());
  EXPECT_EQ(text, "the name,n\r\nwren,-2\r\n,\r\n");
}

TEST_P(CsvTest, TheHeaderComesWithoutRowsAndCanBeLeftOut) {
  CsvOptions options = {.columns = {{"a", *Path::parse("a")}}};
  EXPECT_TRUE(writer(options).finish().ok());
  EXPECT_EQ(text, "a\r\n");
  text.clear();
  options.header = false;
  ASSERT_TRUE(writer(options).add(open("{}")));
  EXPECT_EQ(text, "\"\"\r\n");
}

TEST_P(CsvTest, TextStaysText) {
  const auto table = [&](const CsvOptions& options) {
    text.clear();
    CsvWriter csv = writer(options);
    EXPECT_TRUE(csv.add(open(R"({"=k":"@sum","e":"\u001b"})")));
    EXPECT_TRUE(csv.finish().ok());
    return text;
  };
  EXPECT_EQ(table({}), "'=k,e\r\n'@sum,\x1B\r\n");
  EXPECT_EQ(table({.allow_formulas = true, .for_terminal = true}),
            "=k,e\r\n@sum,\\u001b\r\n");
}

TEST_P(CsvTest, ABadRecordLeavesNoTrace) {
  CsvWriter csv = writer();
  const Error twice = csv.add(open(R"({"x":1,"x":2})")).error();
  EXPECT_EQ(twice.code, ErrorCode::kOutOfRange);
  EXPECT_EQ(twice.option, OptionId::kColumns);
  EXPECT_EQ(code(csv.add(open(R"({"v":[1]})")["v"])), ErrorCode::kWrongType);
  EXPECT_EQ(code(csv.add(open("{}")["v"])), ErrorCode::kNotFound);
  ASSERT_TRUE(csv.add(open(R"({"a":1})")));
  EXPECT_TRUE(csv.finish().ok());
  EXPECT_EQ(text, "a\r\n1\r\n");
}

TEST_P(CsvTest, TheKeysOfBadRecordsDoNotSettleTheColumns) {
  const std::string key(CsvWriter::kMaxWaitingBytes / 2 + 1, 'k');
  CsvWriter csv = writer();
  ASSERT_FALSE(csv.add(open(R"({")" + key + R"(":1,"x":1,"x":2})")));
  ASSERT_TRUE(csv.add(open(R"({"a":1})")));
  EXPECT_TRUE(csv.add(open(R"({"b":2})")));
}

TEST_P(CsvTest, AKeyAfterTheHeaderIsAnError) {
  CsvWriter csv = writer();
  const AnyView usual = open(R"({"a":1})");
  for (size_t i = 0; i < CsvWriter::kMaxWaitingRows; ++i) {
    ASSERT_TRUE(csv.add(usual));
  }
  EXPECT_EQ(text, "a\r\n" + repeat("1\r\n", CsvWriter::kMaxWaitingRows));
  EXPECT_THAT(
      csv.add(open(R"({"b":1})")).error().message(),
      testing::EndsWith(
          "no column for this key; name the columns with CsvOptions::columns"));
}

TEST_P(CsvTest, EachOfManyRecordsMayBringAKey) {
  CsvWriter csv = writer();
  for (int i = 0; i < 3000; ++i) {
    ASSERT_TRUE(csv.add(open(R"({"k)" + std::to_string(i) + R"(":1})")));
  }
  EXPECT_TRUE(csv.finish().ok());
  EXPECT_EQ(std::ranges::count(text, ','), 3001 * 2999);
}

TEST_P(CsvTest, FlatteningKeepsTheColumnsOfAnObjectTogether) {
  CsvWriter csv = writer({.flatten = true});
  for (const char* record :
       {R"({"u":null,"n":"a,\"b","gap":null})",
        R"({"n":1,"u":{"a":{},"l":[1,2]}})", R"({"u":{"a":{"id":"x"}}})",
        R"({"n":{"x":"=1"}})"}) {
    ASSERT_TRUE(csv.add(open(record)));
  }
  EXPECT_FALSE(csv.add(open(R"({"u":{"z":1},"u.z":2})")));
  EXPECT_TRUE(csv.finish().ok());
  EXPECT_TRUE(csv.add(open(R"({"gap":3,"u":{"a":null},"new":{}})")));
  EXPECT_FALSE(csv.add(open(R"({"u":{"new":1}})")));
  EXPECT_EQ(text,
            "u.a.id,u.l,n,n.x,gap\r\n"
            R"(,,"a,""b",,)"
            "\r\n"
            R"(,"[1,2]",1,,)"
            "\r\nx,,,,\r\n,,,'=1,\r\n,,,,3\r\n");
  EXPECT_EQ(csv.guarded_rows(), 1);
}

TEST_P(CsvTest, NamedColumnsAreFlattenedToo) {
  const CsvOptions options{.columns = {{"u", *Path::parse("user")},
                                       {"all", *parse_pattern("l[*].k")},
                                       {"last", *parse_pattern("l[-1]")}},
                           .flatten = true};
  EXPECT_TRUE(writer(options).finish().ok());
  EXPECT_EQ(std::exchange(text, ""), "u,all,last\r\n");
  CsvWriter csv = writer(options);
  ASSERT_TRUE(csv.add(open(R"({"l":[{"k":1}]})")));
  ASSERT_TRUE(csv.add(open(R"({"user":{"a":1,"b":2},"other":3})")));
  EXPECT_TRUE(csv.finish().ok());
  EXPECT_EQ(text, "u.a,u.b,all,last.k\r\n,,[1],1\r\n1,2,,\r\n");
}

TEST_P(CsvTest, FlatNamesAreBounded) {
  std::string members = R"("k":1)";
  for (int i = 0; i < 17'000; ++i) {
    members += R"(,"k)" + std::to_string(i) + R"(":1)";
  }
  const std::string record =
      R"({")" + std::string(1000, 'p') + R"(":{)" + members + "}}";
  EXPECT_EQ(code(writer({.flatten = true}).add(open(record))),
            ErrorCode::kTooLarge);
}

TEST_P(CsvTest, FinishReportsTheSinksFirstError) {
  int calls = 0;
  CsvWriter csv([&](std::string_view /*piece*/) {
    ++calls;
    return absl::AbortedError("full");
  });
  ASSERT_TRUE(csv.add(open(R"({"a":1})")));
  EXPECT_EQ(csv.finish(), absl::AbortedError("full"));
  EXPECT_EQ(calls, 1);
}

TEST_P(CsvTest, KeysMayComeInAnyOrder) {
  CsvWriter csv = writer();
  for (const char* record :
       {R"({"a":1,"b":2,"c":3,"d":4})", R"({"d":4,"a":1})", R"({"b":2,"d":4})",
        R"({"b":2,"e":5,"c":3,"d":4})", "{}"}) {
    ASSERT_TRUE(csv.add(open(record)));
  }
  // The second "b" comes where a "b" is expected.
  EXPECT_FALSE(csv.add(open(R"({"b":2,"a":1,"b":2})")));
  EXPECT_TRUE(csv.finish().ok());
  EXPECT_EQ(text,
            "a,b,c,d,e\r\n1,2,3,4,\r\n1,,,4,\r\n,2,,4,\r\n,2,3,4,5\r\n"
            ",,,,\r\n");
}

TEST_P(CsvTest, OnlyCellsThatNeedQuotesHaveThem) {
  CsvWriter csv = writer({.header = false});
  ASSERT_TRUE(csv.add(open(
      R"({"a":[],"b":[[7]],"c":{},"d":["\""],"e":"é\\","f":"x;y","g":" -1",)"
      R"("h":-1.5,"i":"=\"","j":"sixteen bytes and, a comma"})")));
  EXPECT_TRUE(csv.finish().ok());
  EXPECT_EQ(text, R"([],[[7]],{},"[""\""""]",é\,"x;y",' -1,-1.5,"'=""",)"
                  R"("sixteen bytes and, a comma")"
                  "\r\n");
}

// A cell is changed after it has been written, when its start may have left the
// buffer already.
TEST_P(CsvTest, CellsMayHaveAnyLength) {
  for (const size_t size : {4080U, 4081U, 4094U, 4097U, 8190U, 30'000U}) {
    const std::string word(size, 'x');
    text.clear();
    CsvWriter csv = writer({.header = false});
    ASSERT_TRUE(csv.add(open(R"({"a":0,"b":0,"c":0,"d":0})")));
    ASSERT_TRUE(csv.add(open(R"({"b":")" + word + R"(","a":"=)" + word +
                             R"(","c":[")" + word + R"("],"d":[1]})")));
    EXPECT_TRUE(csv.finish().ok());
    EXPECT_EQ(text, "0,0,0,0\r\n'=" + word + "," + word + R"(,"["")" + word +
                        R"(""]",[1])" + "\r\n");
  }
}

}  // namespace
}  // namespace docpeek::test

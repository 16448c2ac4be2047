#include <string>
#include <utility>

#include "gmock/gmock.h"
#include "tests/support/fixtures.h"

namespace docpeek::test {
namespace {

template <class F>
using PathTest = FormatTest<F>;
TYPED_TEST_SUITE(PathTest, Formats, FormatNames);

TYPED_TEST(PathTest, Selects) {
  const auto doc = this->open(
      R"({"a":{"b":[10,[11]],"0":1,"01":2},"x.y":3,"":{"":4},"s/t":5,"m~1":6,"q\"'é":7,"$k":8," ":9})");
  for (const auto& [text, expected] : {std::pair{"a.b[0]", "10"},
                                       {"a.b.0", "10"},
                                       {"a.b[1][0]", "11"},
                                       {"a.0", "1"},
                                       {"a.01", "2"},
                                       {R"(["x.y"])", "3"},
                                       {R"([""][''])", "4"},
                                       {"s/t", "5"},
                                       {R"(["q\"'\u00e9"])", "7"},
                                       {R"(['q"\'é'])", "7"},
                                       {R"(["a"].b[0])", "10"},
                                       {"$k", "8"},
                                       {" ", "9"},
                                       {"/a/b/0", "10"},
                                       {"/a/0", "1"},
                                       {"/x.y", "3"},
                                       {"//", "4"},
                                       {"/s~1t", "5"},
                                       {"/m~01", "6"}}) {
    EXPECT_EQ(json(doc.at(*Path::parse(text))), expected) << text;
  }
  EXPECT_EQ(json(doc.at(*Path::parse(""))), json(doc));
  EXPECT_EQ(json(doc.at(*Path::parse_pointer(""))), json(doc));
}

TYPED_TEST(PathTest, SaysWhyItSelectsNothing) {
  const auto doc = this->open(R"({"list":[1],"0":1,"null":null})");
  for (const auto& [text, expected] :
       {std::pair{"x.y", ErrorCode::kNotFound},
        {"list[1]", ErrorCode::kNotFound},
        {"list[18446744073709551616]", ErrorCode::kNotFound},
        {"null.x", ErrorCode::kNull},
        {"[0]", ErrorCode::kWrongType},
        {R"(list["0"])", ErrorCode::kWrongType},
        {"/list/00", ErrorCode::kWrongType},
        {"/list/-", ErrorCode::kWrongType}}) {
    EXPECT_EQ(code(doc.at(*Path::parse(text))), expected) << text;
  }
}

TEST(Path, NamesTheColumnOfASyntaxError) {
  for (const auto& [text, column] : {std::pair{".a", 1},
                                     {"a.", 3},
                                     {"a..b", 3},
                                     {"a.[0]", 3},
                                     {"a]", 2},
                                     {"a[", 3},
                                     {"a[]", 3},
                                     {"a[-1]", 3},
                                     {"a[01]", 3},
                                     {"a[0", 4},
                                     {"a[0]b", 5},
                                     {"a[b]", 3},
                                     {R"(a["b)", 5},
                                     {R"(a["\q"])", 4},
                                     {R"(["\ud800"])", 3},
                                     {"/a~", 3},
                                     {"/a~2", 3}}) {
    const absl::Status status = Path::parse(text).status();
    EXPECT_EQ(status.code(), absl::StatusCode::kInvalidArgument) << text;
    EXPECT_THAT(std::string(status.message()),
                testing::HasSubstr("column " + std::to_string(column) + ":"))
        << text;
  }
  EXPECT_FALSE(Path::parse_pointer("a").ok());
}

TEST(Path, HasABoundedLength) {
  EXPECT_EQ(Path::parse(std::string(kMaxDepth, '/'))->steps().size(),
            kMaxDepth);
  EXPECT_FALSE(Path::parse(std::string(kMaxDepth + 1, '/')).ok());
}

TEST(Path, ASyntaxErrorGivesItsOffsetInBytes) {
  EXPECT_EQ(syntax_error_offset(Path::parse("é..b").status()), 3);
  EXPECT_EQ(syntax_error_offset(absl::InvalidArgumentError("other")),
            std::nullopt);
}

}  // namespace
}  // namespace docpeek::test

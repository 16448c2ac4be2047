// The suites of other implementations.

#include <cstddef>
#include <filesystem>
#include <sstream>
#include <string>

#include "nlohmann/json.hpp"
#include "tests/support/files.h"
#include "tests/support/fixtures.h"

namespace docpeek::test {
namespace {

using OrderedJson = nlohmann::ordered_json;

std::string print(Format format, const OrderedJson& digits,
                  JsonMode mode = JsonMode::kRelaxed) {
  const GuardedBytes guarded(hex(digits.get<std::string>()));
  return json(AnyView(format, guarded.bytes()), {.mode = mode});
}

bool is_valid(Format format, const OrderedJson& digits) {
  return validate(AnyView(format, keep(hex(digits.get<std::string>())))).ok();
}

// Writes text again without its spacing. 1 and 1.0 stay apart.
std::string respell(const std::string& text) {
  return OrderedJson::accept(text) ? OrderedJson::parse(text).dump() : text;
}

void expect_same_values(const std::string& actual,
                        const std::string& expected) {
  // nlohmann rounds or refuses long numbers and lone surrogates; those must
  // match as text.
  const bool is_long_integer =
      expected.size() > 18 &&
      expected.find_first_not_of("-0123456789") == std::string::npos;
  if (is_long_integer || !OrderedJson::accept(expected)) {
    EXPECT_EQ(actual, expected);
  } else {
    ASSERT_TRUE(OrderedJson::accept(actual)) << actual;
    EXPECT_EQ(OrderedJson::parse(actual), OrderedJson::parse(expected));
  }
}

class Conformance : public OutsideDataTest {
 protected:
  static void check_vectors(Format format) {
    std::istringstream lines(read_file(
        outside("conformance/" + std::string(to_string(format)) + ".jsonl")));
    size_t cases = 0;
    for (std::string line; std::getline(lines, line); ++cases) {
      const OrderedJson vector = OrderedJson::parse(line);
      SCOPED_TRACE(vector["name"]);
      const std::string actual = print(format, vector["hex"]);
      EXPECT_NE(is_valid(format, vector["hex"]), vector.contains("invalid"));
      if (vector.contains("invalid")) {
        EXPECT_TRUE(actual.starts_with("error: ")) << actual;
      } else {
        expect_same_values(actual, vector["json"]);
      }
    }
    EXPECT_GT(cases, 0);
  }

  static void check_valid_bson(const OrderedJson& test) {
    SCOPED_TRACE(test["description"]);
    for (const char* encoding : {"canonical_bson", "degenerate_bson"}) {
      if (!test.contains(encoding)) continue;
      EXPECT_TRUE(is_valid(Format::kBson, test[encoding]));
      EXPECT_EQ(
          respell(print(Format::kBson, test[encoding], JsonMode::kCanonical)),
          respell(test["canonical_extjson"]));
      if (!test.contains("relaxed_extjson")) continue;
      EXPECT_EQ(respell(print(Format::kBson, test[encoding])),
                respell(test["relaxed_extjson"]));
    }
  }
};

TEST_F(Conformance, Jsonb) { check_vectors(Format::kJsonb); }

TEST_F(Conformance, Beve) { check_vectors(Format::kBeve); }

TEST_F(Conformance, BsonCorpus) {
  size_t cases = 0;
  for (const auto& file : std::filesystem::directory_iterator(
           outside("conformance/bson-corpus"))) {
    if (file.path().extension() != ".json") continue;
    SCOPED_TRACE(file.path().filename());
    const OrderedJson suite = OrderedJson::parse(read_file(file.path()));
    for (const OrderedJson& test : suite.value("valid", OrderedJson::array())) {
      check_valid_bson(test);
      ++cases;
    }
    for (const OrderedJson& test :
         suite.value("decodeErrors", OrderedJson::array())) {
      EXPECT_FALSE(is_valid(Format::kBson, test["bson"]))
          << test["description"];
      EXPECT_TRUE(print(Format::kBson, test["bson"]).starts_with("error: "))
          << test["description"];
    }
  }
  EXPECT_GT(cases, 0);
}

}  // namespace
}  // namespace docpeek::test

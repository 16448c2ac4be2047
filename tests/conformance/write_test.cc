// Writing, against the suites and the data of other implementations.

#include <complex>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <map>
#include <sstream>
#include <string>
#include <vector>

#include "docpeek/from_json.h"
#include "docpeek/structs.h"
#include "docpeek/transcode.h"
#include "nlohmann/json.hpp"
#include "tests/support/data_sets.h"
#include "tests/support/files.h"
#include "tests/support/fixtures.h"

namespace docpeek::test {
namespace {

using OrderedJson = nlohmann::ordered_json;

class WriteConformance : public OutsideDataTest {
 protected:
  static std::string bson_of(const OrderedJson& text) {
    const absl::StatusOr<std::string> bytes =
        from_json<Bson>(text.get<std::string>());
    return bytes.value_or("error: " + std::string(bytes.status().message()));
  }

  static void check_valid_bson(const OrderedJson& test) {
    SCOPED_TRACE(test["description"]);
    const std::string bson = hex(test["canonical_bson"].get<std::string>());
    const ToJsonOptions canonical = {.mode = JsonMode::kCanonical};
    for (const char* spelling : {"canonical_extjson", "degenerate_extjson"}) {
      if (!test.contains(spelling)) continue;
      const std::string ours = bson_of(test[spelling]);
      EXPECT_EQ(json(BsonView(ours), canonical),
                json(BsonView(bson), canonical));
      EXPECT_TRUE(ours == bson || test.contains("lossy"));
    }
    if (test.contains("relaxed_extjson")) {
      EXPECT_EQ(json(BsonView(keep(bson_of(test["relaxed_extjson"])))),
                json(BsonView(bson)));
    }
    for (const Format format : {Format::kJsonb, Format::kBeve}) {
      const std::string there =
          transcode(format, BsonView(bson), {.mode = JsonMode::kCanonical})
              .value();
      EXPECT_TRUE(transcode<Bson>(AnyView(format, there)).value() == bson ||
                  test.contains("lossy"))
          << format;
    }
  }

  // The vectors that Glaze wrote, by name.
  static std::map<std::string, std::string> glaze_vectors() {
    std::map<std::string, std::string> vectors;
    std::istringstream lines(read_file(outside("conformance/beve.jsonl")));
    for (std::string line; std::getline(lines, line);) {
      const OrderedJson vector = OrderedJson::parse(line);
      if (vector["writer"].get<std::string>().starts_with("Glaze")) {
        vectors[vector["name"]] = hex(vector["hex"].get<std::string>());
      }
    }
    return vectors;
  }

  template <class T>
  static void check_data_set(const std::string& set, size_t records) {
    const auto read = [&]<class F>(F) {
      std::vector<T> values;
      EXPECT_EQ(
          read_records<F>(
              outside("data/" + set + "." + std::string(F::kName)), values,
              {.reject_unknown_keys = true, .reject_missing_keys = true}),
          absl::OkStatus());
      return values;
    };
    const std::vector<T> from_bson = read(Bson());
    EXPECT_EQ(from_bson.size(), records);
    EXPECT_TRUE(from_bson == read(Jsonb()) && from_bson == read(Beve()));
  }
};

TEST_F(WriteConformance, BsonCorpus) {
  size_t errors = 0;
  for (const auto& file : std::filesystem::directory_iterator(
           outside("conformance/bson-corpus"))) {
    if (file.path().extension() != ".json") continue;
    const OrderedJson suite = OrderedJson::parse(read_file(file.path()));
    for (const OrderedJson& test : suite.value("valid", OrderedJson::array())) {
      check_valid_bson(test);
    }
    for (const OrderedJson& test :
         suite.value("parseErrors", OrderedJson::array())) {
      const OrderedJson text =
          suite["bson_type"] == "0x13"
              ? OrderedJson(
                    OrderedJson{{"d", {{"$numberDecimal", test["string"]}}}}
                        .dump())
              : test["string"];
      EXPECT_TRUE(bson_of(text).starts_with("error: line"))
          << test["description"];
      ++errors;
    }
  }
  EXPECT_GT(errors, 0);
}

// Decodes a vector as a T and encodes it again.
template <class T>
bool comes_back_as(const std::string& bytes,
                   const EncodeOptions& options = {}) {
  T value{};
  return decode(BeveView(bytes), value,
                {.structs_as_arrays = options.structs_as_arrays})
             .ok() &&
         docpeek::encode<Beve>(value, options).value_or("") == bytes;
}

template <class... T>
bool comes_back_as_numbers(const std::string& bytes) {
  return ((comes_back_as<T>(bytes) || comes_back_as<std::vector<T>>(bytes)) ||
          ...);
}

template <class... T>
bool comes_back_as_keys(const std::string& bytes) {
  return (comes_back_as<std::map<T, int>>(bytes) || ...);
}

struct Person {
  std::string name;
  int age = 0;
  bool active = false;
};
struct Team {
  Person user;
  std::vector<double> readings;
  std::vector<Person> friends;
};

TEST_F(WriteConformance, GlazeVectorsComeOutByteForByte) {
  const auto vectors = glaze_vectors();
  EXPECT_TRUE(comes_back_as<Team>(vectors.at("struct")));
  EXPECT_TRUE(comes_back_as<Person>(vectors.at("untagged struct"),
                                    {.structs_as_arrays = true}));
  for (const auto& [name, bytes] : vectors) {
    EXPECT_TRUE(
        from_json<Beve>(json(BeveView(bytes))).value() == bytes ||
        (comes_back_as_numbers<int8_t, int16_t, int32_t, int64_t, uint8_t,
                               uint16_t, uint32_t, uint64_t, float, double,
                               bool, std::complex<float>, std::complex<double>>(
            bytes)) ||
        (comes_back_as_keys<int8_t, int16_t, int32_t, int64_t, uint8_t,
                            uint16_t, uint32_t, uint64_t>(bytes)) ||
        comes_back_as<std::vector<std::vector<int>>>(bytes) ||
        comes_back_as<Matrix>(bytes) ||
        comes_back_as<std::vector<double>>(bytes,
                                           {.write = {.align_arrays = true}}))
        << name;
  }
}

TEST_F(WriteConformance, AllFormatsDecodeToEqualStructs) {
  check_data_set<Quake>("quakes", 1707);
  check_data_set<Zip>("zips", 29'470);
}

}  // namespace
}  // namespace docpeek::test

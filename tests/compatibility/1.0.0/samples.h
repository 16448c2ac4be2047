// The files in files/, what they hold, and short ways to make and print a
// document. Tests run in the root of the repository.

#ifndef DOCPEEK_TESTS_COMPATIBILITY_1_0_0_SAMPLES_H_
#define DOCPEEK_TESTS_COMPATIBILITY_1_0_0_SAMPLES_H_

#include <array>
#include <cstddef>
#include <fstream>
#include <sstream>
#include <string>
#include <string_view>

#include "docpeek/docpeek.h"
#include "docpeek/from_json.h"
#include "docpeek/to_json.h"
#include "gtest/gtest.h"

namespace release_1_0_0 {

using docpeek::AnyView;
using docpeek::Beve;
using docpeek::BeveView;
using docpeek::Bson;
using docpeek::BsonView;
using docpeek::ErrorCode;
using docpeek::Format;
using docpeek::Jsonb;
using docpeek::JsonbView;
using docpeek::JsonMode;

inline constexpr std::array kThreeFormats = {Format::kBson, Format::kJsonb,
                                             Format::kBeve};

// The records of birds.bson, birds.jsonb and birds.beve.
inline constexpr std::string_view kBirdsJson =
    R"({"_id":{"$oid":"65f1a2b00000000000000001"},"name":"heron","count":12,)"
    R"("mass":1.5,"seen":{"$date":"2024-03-13T12:57:20Z"},)"
    R"("nest":{"site":"reeds","eggs":[3,4]},"ringed":true})"
    "\n"
    R"({"_id":{"$oid":"65f1a2b00000000000000002"},"name":"wren","count":0,)"
    R"("mass":0.01,"seen":{"$date":"2024-03-14T06:00:00Z"},)"
    R"("nest":{"site":"hedge","eggs":[]},"ringed":false})"
    "\n"
    R"({"_id":{"$oid":"65f1a2b00000000000000003"},"name":"żuraw","count":7,)"
    R"("mass":5.25,"seen":{"$date":"2024-03-15T18:30:00.250Z"},"nest":null})"
    "\n";

// The document in types.bson, which has every type of BSON 1.1.
inline constexpr std::string_view kTypesRelaxed =
    R"({"double":1.5,"string":"heron","object":{"a":1},"array":[true,null],)"
    R"("binary":{"$binary":{"base64":"AQID","subType":"00"}},)"
    R"("uuid":{"$binary":{"base64":"ABEiM0RVZneImaq7zN3u/w==","subType":"04"}},)"
    R"("vector":{"$binary":{"base64":"AwB/gA==","subType":"09"}},)"
    R"("undefined":{"$undefined":true},)"
    R"("id":{"$oid":"65f1a2b00000000000000001"},"bool":true,)"
    R"("date":{"$date":"2024-03-13T12:57:20Z"},"null":null,)"
    R"("regex":{"$regularExpression":{"pattern":"^h","options":"im"}},)"
    R"("pointer":{"$dbPointer":{"$ref":"nests",)"
    R"("$id":{"$oid":"65f1a2b00000000000000001"}}},)"
    R"("code":{"$code":"fly;"},"symbol":{"$symbol":"wren"},)"
    R"("scoped":{"$code":"x;","$scope":{"x":2}},"int32":-7,)"
    R"("timestamp":{"$timestamp":{"t":1710334640,"i":3}},"int64":8,)"
    R"("decimal":{"$numberDecimal":"1.50"},"nan":{"$numberDouble":"NaN"},)"
    R"("min":{"$minKey":1},"max":{"$maxKey":1}})";

// The value in extensions.beve and extensions-aligned.beve.
inline constexpr std::string_view kExtensionsJson =
    R"({"i8":-8,"u16":65535,"i128":-18446744073709551616,)"
    R"("u128":18446744073709551616,"bf16":1.5,"f16":1.5,"f32":0.1,"f128":1.5,)"
    R"("doubles":[1.5,2.5,3.5],"bytes":[1,2,3],"bools":[true,false,false],)"
    R"("strings":["tit","jay"],"complex":[1.0,-2.0],)"
    R"("complexes":[[1.0,2.0],[3.0,4.0]],)"
    R"("matrix":{"layout":"layout_left","extents":[2,3],"value":[1,2,3,4,5,6]},)"
    R"("variant":{"index":1,"value":"owl"},"keys":{"7":"swift","-1":"rook"}})";

// The document in escapes.jsonb.
inline constexpr std::string_view kEscapesJson =
    R"({"plain":"heron","a\"b":"line\nbreak\t\\ \u0001 ż",)"
    R"("big":123456789012345678901234567890,"digits":1.50})";

inline std::string sample_path(std::string_view name) {
  return "tests/compatibility/1.0.0/files/" + std::string(name);
}

inline std::string sample_bytes(std::string_view name) {
  const std::ifstream file(sample_path(name), std::ios::binary);
  EXPECT_TRUE(file.is_open()) << name;
  std::ostringstream bytes;
  bytes << file.rdbuf();
  return bytes.str();
}

// The name of a file with the format's extension.
inline std::string sample_name(std::string_view stem, Format format) {
  return std::string(stem) + "." + std::string(docpeek::to_string(format));
}

inline std::string bytes_of_hex(std::string_view digits) {
  std::string bytes;
  for (size_t i = 0; i < digits.size(); i += 2) {
    bytes += static_cast<char>(
        std::stoi(std::string(digits.substr(i, 2)), nullptr, 16));
  }
  return bytes;
}

inline std::string bytes_of_json(Format format, std::string_view text) {
  return docpeek::from_json(format, text).value();
}

// Relaxed JSON, or the error, so that a failed comparison shows it.
inline std::string json_of_view(const AnyView& view) {
  const absl::StatusOr<std::string> text = docpeek::to_json(view);
  return text.ok() ? *text : text.status().ToString();
}

inline std::string json_of_bytes(Format format, std::string_view bytes) {
  return json_of_view(AnyView(format, bytes));
}

// One line of relaxed JSON for each record.
inline std::string json_of_records(Format format, std::string_view bytes) {
  std::string lines;
  for (const AnyView record : docpeek::AnyRecords(format, bytes)) {
    lines += json_of_view(record) + "\n";
  }
  return lines;
}

inline docpeek::Path parsed_path(std::string_view text) {
  return docpeek::Path::parse(text).value();
}

}  // namespace release_1_0_0

#endif  // DOCPEEK_TESTS_COMPATIBILITY_1_0_0_SAMPLES_H_

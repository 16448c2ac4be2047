// std::format() takes all that << does. It needs a standard library that has
// <format>. Each difference is printed, and the exit code counts them.

#include <format>
#include <iostream>
#include <sstream>
#include <string>
#include <string_view>

#include "docpeek/docpeek.h"
#include "docpeek/to_json.h"
#include "docpeek/value.h"

namespace {

int failures = 0;

void expect(const std::string& text, std::string_view expected) {
  if (text == expected) return;
  std::cerr << text << " is not " << expected << '\n';
  ++failures;
}

void expect_as_streamed(const auto&... values) {
  (expect(std::format("{}", values), (std::ostringstream() << values).str()),
   ...);
}

}  // namespace

int main() {
  using namespace docpeek;
  // {"a":[7,"x"]}
  const JsonbView doc(std::string_view("\x7C\x17\x61\x4B\x13\x37\x17\x78"));
  const Text text = doc["a"][1].get<Text>().value();

  expect(std::format("{} {}", doc, text), R"({"a":[7,"x"]} x)");
  expect(std::format("{:*>4}|{:.2}", doc.at("a.0").get<int>(), doc.format()),
         "***7|js");
  expect(std::format("{}", doc["b"]),
         "<not found at byte 0: the object has no such key>");
  expect(std::format("{}", Value::array({1, "two"})), R"([1,"two"])");

  // With libc++, floats in text are read by another function.
  const auto real = [](std::string_view jsonb) {
    return std::format("{}", JsonbView(jsonb).get<double>());
  };
  expect(real("e1.25e2") + real("e1e-400"), "1250");
  expect(real("U1e400"),
         "<out of range at byte 0: the number does not fit the type>");

  expect_as_streamed(AnyView(doc), doc.members().begin()->key, doc.type(),
                     doc["b"].error(), ErrorCode::kNull, doc.contains("a"),
                     doc.get<bool>(), doc["a"][1].get<Text>(), validate(doc),
                     Result<AnyView>(doc), *Path::parse("a.b[0]"));
  expect_as_streamed(ObjectId(), Uuid(), Decimal128(), DateTime{1},
                     Timestamp{1, 2}, Binary{5, "a"}, Blob{5, "a"},
                     Regex{"a", "i"}, Code{"f"}, CodeWithScope{"f", {}},
                     DbPointer(), Undefined(), MinKey(), MaxKey(), Symbol{"s"});
  expect_as_streamed(Matrix(), Variant(), Bfloat16(), Float16{0x3E00},
                     Float128());
  return failures;
}

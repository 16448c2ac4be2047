// The quick ways to read JSON text agree with the plain ones wherever they do
// not give up: in the bytes, in the members that are kept, and in where a
// record ends.

#include "fuzz/json_quick.h"

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "fuzz/target.h"
#include "src/io/sources/json_extent.h"
#include "src/io/sources/json_framer.h"
#include "src/io/sources/json_lines.h"
#include "src/json/parse/key_filter.h"
#include "src/json/parse/parser.h"
#include "src/json/parse/quick_parser.h"
#include "src/json/parse/wrapper_check.h"

namespace docpeek::fuzz::json_quick_target {
namespace {

namespace io = internal::io;
using internal::KeyFilter;
using internal::NodeAccess;
using internal::ParsedText;

void check_against_plain(std::string_view text, const ParsedText& quick) {
  internal::TextParser plain(/*lenient=*/false, InvalidUtf8::kError);
  FUZZ_CHECK(plain.parse(text).ok() && plain.bytes() == quick.bytes);
  FUZZ_CHECK(plain.has_wrappers() == quick.has_wrappers &&
             plain.has_number_wrappers() == quick.has_number_wrappers);
  for (const bool lenient : {false, true}) {
    const internal::CheckedWrappers checked = internal::check_wrappers(
        NodeAccess::node(JsonbView(plain.bytes())), lenient);
    FUZZ_CHECK(checked.error.ok() && !checked.has_old_spelling);
  }
}

// The bytes of an object's members, or of those that `kept` keeps.
std::string members_of(std::string_view object, const KeyFilter* kept) {
  std::string bytes;
  size_t begin = object.size() - JsonbView(object).raw()->payload.size();
  for (const auto [key, value] : JsonbView(object).members()) {
    const auto end =
        static_cast<size_t>(NodeAccess::node(value).end - object.data());
    if (kept == nullptr || kept->keeps(key.get<std::string>().value())) {
      bytes += object.substr(begin, end - begin);
    }
    begin = end;
  }
  return bytes;
}

// Keeps every other key of an object, and perhaps more.
KeyFilter some_keys_of(std::string_view object) {
  std::vector<std::string> keys;
  size_t count = object.size();
  for (const auto [key, value] : JsonbView(object).members()) {
    if (++count % 2 == 0) keys.push_back(key.get<std::string>().value());
  }
  const KeyFilter kept(keys);
  for (const std::string& key : keys) FUZZ_CHECK(kept.keeps(key));
  return kept;
}

// Returns the JSONB of the whole text, unless the parser gives up.
std::optional<std::string> check_text(std::string_view text) {
  internal::QuickParser parser;
  ParsedText parsed;
  const KeyFilter none({});
  const bool accepts_unread = parser.parse(text, &none, parsed);
  FUZZ_CHECK(parser.parse(text, nullptr, parsed) == accepts_unread);
  if (!accepts_unread) return std::nullopt;
  check_against_plain(text, parsed);
  std::string whole(parsed.bytes);
  if (!JsonbView(whole).is_object()) return whole;
  for (const KeyFilter& kept : {none, some_keys_of(whole)}) {
    FUZZ_CHECK(parser.parse(text, &kept, parsed));
    FUZZ_CHECK(validate(JsonbView(parsed.bytes)) &&
               members_of(parsed.bytes, nullptr) == members_of(whole, &kept));
  }
  return whole;
}

void check_extent(std::string_view text) {
  if (!text.starts_with('{') && !text.starts_with('[')) return;
  const std::optional<size_t> size = io::size_within_line(text);
  if (!size) return;
  const std::optional<io::JsonExtent> plain = io::json_extent(text, {});
  FUZZ_CHECK(plain && plain->size == *size &&
             plain->damage == io::JsonExtent::Damage::kNone);
}

// A framer that passes the lines finds what one does that reads them.
void check_framing(std::string_view text,
                   const std::vector<io::ObjectLine>& lines) {
  io::JsonFramer plain(/*is_lenient=*/false, InvalidUtf8::kError,
                       io::JsonFramer::Unwraps::kTables);
  io::JsonFramer quick = plain;
  internal::Reader plain_in(text);
  internal::Reader in(text);
  auto line = lines.begin();
  while (const auto expected = plain.next(plain_in, /*is_all=*/true)) {
    quick.skip_space(in, /*is_all=*/true);
    const size_t offset = text.size() - in.remaining();
    while (line != lines.end() && line->offset < offset) ++line;
    std::optional<io::JsonFramer::Record> found;
    if (line != lines.end() && line->offset == offset && quick.trusts_lines()) {
      found = {line->object};
      quick.pass_line(in, line->size);
      FUZZ_CHECK(line->precedes_object == in.rest().starts_with('{'));
    } else {
      found = quick.next(in, /*is_all=*/true);
    }
    FUZZ_CHECK(found && found->text.data() == expected->text.data() &&
               found->text.size() == expected->text.size() &&
               found->fault == expected->fault);
  }
  FUZZ_CHECK(!quick.next(in, /*is_all=*/true));
}

void check_lines(std::string_view text) {
  const KeyFilter kept({"a", "b"});
  internal::LineParser parser;
  for (const KeyFilter* filter :
       {&kept, static_cast<const KeyFilter*>(nullptr)}) {
    std::vector<io::ObjectLine> lines;
    parser.start(text, filter);
    io::find_object_lines(text, 0, text.size(), &parser, lines);
    check_framing(text, lines);
    for (const io::ObjectLine& line : lines) {
      check_extent(text.substr(line.offset));
      if (line.jsonb.empty()) continue;
      const std::optional<std::string> whole = check_text(line.object);
      FUZZ_CHECK(whole && validate(JsonbView(line.jsonb)) &&
                 members_of(line.jsonb, nullptr) == members_of(*whole, filter));
    }
  }
  std::vector<io::ObjectLine> unparsed;
  io::find_object_lines(text, 0, text.size(), nullptr, unparsed);
  check_framing(text, unparsed);
}

bool check_all(std::string_view text) {
  check_extent(text);
  check_lines(text);
  // This makes a line of the first, and leaves just the room to parse the last.
  check_lines(ExactBytes("\n" + std::string(text) + "\n" + std::string(32, '1'))
                  .view());
  return check_text(text).has_value();
}

void run(std::string_view text) { check_all(text); }

// These are few and short, since a test changes each of their bytes.
Seeds seeds() {
  return {
      R"({"_id":{"$oid":"46b427a063e083f07527BC77"},"a":{"$date":"2026-02-28T23:59:59Z"}})",
      R"({"a": {"$date": "1999-12-31T00:10:00.125Z"}, "c" : [ 1 , {} , [] ] })",
      R"({"a":{"$numberInt":"-21474836"},"c":{"$numberDouble":"1.25"},"b":{"$date":{"$numberLong":"-5"}}})",
      R"({"c":{"$numberInt":"2147483647"},"b":{"$numberLong":"9223372036854775807"}})",
      R"({"b":{"$binary":{"base64":"AA==","subType":"00"}},"c":{"$ref":"x","$id":{"$minKey":1}}})",
      R"({"\u0061":"\"\\\n\u00e9\ud83d\ude00","é, and a key that passes a block":"ż€😀","":""})",
      R"([0,-0,10.5,-1e5,2E+400,1234567890123456,12345678901234.5,true,false,null])",
      "{\"a\":1}\r\n{\"b\":\"}\\\\\"}\n{\"a\":[\n{}\n]}\n",
      "{\n}\n\n[\n{}\n]\n{\"c\":\"\n{}\n{} {}\n",
      R"({"a":[[")" + std::string(250, 'x') + R"("]],"c":1})"};
}

const Register json_quick("json_quick", run, seeds);

}  // namespace
}  // namespace docpeek::fuzz::json_quick_target

namespace docpeek::fuzz {

bool is_parsed_quickly(std::string_view text) {
  return json_quick_target::check_all(text);
}

}  // namespace docpeek::fuzz

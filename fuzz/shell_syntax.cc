// Lenient text is respelled as strict JSON, which respelling leaves as it is,
// and the wrapper of a constructor is never malformed. A file of lenient text
// has the record that the parser finds in it.

#include <cstddef>
#include <string>
#include <string_view>

#include "docpeek/from_json.h"
#include "docpeek/io.h"
#include "docpeek/to_json.h"
#include "fuzz/bad_binary.h"
#include "fuzz/json_syntax.h"
#include "fuzz/target.h"
#include "src/json/parse/rewrite.h"

namespace docpeek::fuzz::shell_syntax_target {
namespace {

internal::Rewritten respell(std::string_view text) {
  return internal::rewrite(text, /*lenient=*/true, InvalidUtf8::kError);
}

void check_as_file(std::string_view text, const std::string& jsonb) {
  absl::StatusOr<Input> input =
      Input::from_bytes(text, {.format = FileFormat::kJson,
                               .lenient = true,
                               .json_as = Format::kJsonb});
  if (!input.ok()) return;
  size_t records = 0;
  const absl::Status status = input->for_each([&](AnyView record) {
    ++records;
    FUZZ_CHECK(to_json(record) == to_json(JsonbView(jsonb)));
    return absl::OkStatus();
  });
  // A zero byte at the start of a file means UTF-16.
  FUZZ_CHECK((status.ok() && records == 1) ||
             text.find('\0') != std::string_view::npos);
}

void run(std::string_view bytes) {
  const ExactBytes exact(bytes);
  const auto [strict, error] = respell(exact.view());
  if (!error.ok()) {
    FUZZ_CHECK(error.offset <= bytes.size());
    return;
  }
  FUZZ_CHECK(is_json(strict));
  FUZZ_CHECK(respell(strict).text == strict);
  const absl::StatusOr<std::string> jsonb =
      from_json<Jsonb>(exact.view(), {.lenient = true});
  const bool may_spell_wrapper =
      bytes.find_first_of("$\\") != std::string_view::npos;
  if (!jsonb.ok()) {
    // Only a wrapper that is spelled out may be malformed, and the bytes that
    // BinData() gives a UUID or a vector.
    const std::string message(jsonb.status().message());
    FUZZ_CHECK(names_bad_binary(message) ||
               (may_spell_wrapper &&
                message.find("expected {\"$") != std::string::npos));
    return;
  }
  if (!may_spell_wrapper) {
    const absl::Status status =
        from_json<Bson>(R"({"v":)" + strict + "}").status();
    FUZZ_CHECK(status.message().find("expected {") == std::string_view::npos);
  }
  const size_t bracket = bytes.find_first_not_of(" \t\r\n");
  if (bytes[bracket] == '{' || bytes[bracket] == '[') {
    check_as_file(exact.view(), *jsonb);
  }
}

Seeds seeds() {
  return {
      "```js\n/* 1 */ {_id: ObjectId('650000000000000000000001')} // end\n```",
      "[ISODate('2020-01-02T03:04:05Z'), new Date(-1), NumberLong(3), NaN]",
      "{a: Timestamp({t: 1, i: 2}), b: BinData(2, 'AA=='), c: MinKey()}",
      "[DBRef('c', {k: Decimal128('1.5')}, 'd'), Code('f', {a: Double(1)})]",
      "{r: /[/]\\/'/im, // {\n s: 'a\\x1B' +\n `\"`, u: {$binary: 'AQ=='},}",
      "[UUID('73ffd264-44b3-4c69-90e8-e7d1dfc035d4'), HexData(0, '01')]"};
}

const Register shell_syntax("shell_syntax", run, seeds);

}  // namespace
}  // namespace docpeek::fuzz::shell_syntax_target

// JSON input takes exactly JSON's grammar, and keeps every value. Decimal text
// reads back as it prints.

#include <algorithm>
#include <array>
#include <string>
#include <string_view>

#include "docpeek/from_json.h"
#include "docpeek/to_json.h"
#include "docpeek/transcode.h"
#include "fuzz/json_syntax.h"
#include "fuzz/target.h"

namespace docpeek::fuzz::json_input_target {
namespace {

// What a parser has read before makes no difference.
void check_reuse(Format to, std::string_view text) {
  JsonParser used(to);
  for (size_t size = text.size(); size > 0; size = size * 2 / 3) {
    const std::string_view start = text.substr(0, size);
    const absl::StatusOr<std::string_view> again = used.parse(start);
    const absl::StatusOr<std::string> fresh = from_json(to, start);
    FUZZ_CHECK(again.status() == fresh.status() &&
               (!fresh.ok() || *again == *fresh));
  }
}

// Whether the text may hold an old spelling of an Extended JSON wrapper, which
// lenient parsing respells in the current form.
bool may_have_old_wrappers(std::string_view text) {
  return std::ranges::any_of(
      std::array{R"("$date")", R"("$regex")", R"("$binary")", "\\u00"},
      [text](const char* mark) {
        return text.find(mark) != std::string_view::npos;
      });
}

// Whether the top `levels` of two values are stored with the same types and
// keys. NOLINTNEXTLINE(misc-no-recursion): `levels` bounds it.
bool have_one_shape(AnyView a, AnyView b, int levels) {
  if (a.is_number() || levels == 0) return a.is_number() == b.is_number();
  if (a.type() != b.type()) return false;
  if (!a.is_object() && !a.is_array()) return true;
  if (a.size() != b.size()) return false;
  if (a.is_array()) {
    auto other = b.elements().begin();
    for (const AnyView element : a.elements()) {
      if (!have_one_shape(element, *other, levels - 1)) return false;
      ++other;
    }
    return true;
  }
  auto other = b.members().begin();
  for (const auto [key, value] : a.members()) {
    const auto [other_key, other_value] = *other;
    if (key.get<std::string>() != other_key.get<std::string>() ||
        !have_one_shape(value, other_value, levels - 1)) {
      return false;
    }
    ++other;
  }
  return true;
}

// Plain JSON is refused only for its grammar or for what the target cannot
// hold, and every object stays one. Without a wrapper's key, the option does
// nothing.
void check_plain(std::string_view text) {
  const absl::StatusOr<std::string> jsonb =
      from_json<Jsonb>(text, {.plain = true});
  if (!absl::IsResourceExhausted(jsonb.status())) {
    FUZZ_CHECK(jsonb.ok() ==
               is_json(text.substr(text.starts_with("\xEF\xBB\xBF") ? 3 : 0)));
  }
  for (const Format to : kAllFormats) {
    const absl::StatusOr<std::string> bytes =
        from_json(to, text, {.plain = true});
    if (text.find_first_of("$\\") == std::string_view::npos) {
      FUZZ_CHECK(bytes == from_json(to, text));
    }
    if (!bytes.ok()) {
      FUZZ_CHECK(bytes.status().message().substr(0, 5) == "line ");
      continue;
    }
    FUZZ_CHECK(jsonb.ok() && validate(AnyView(to, *bytes)) &&
               have_one_shape(AnyView(to, *bytes), JsonbView(*jsonb), 8));
  }
}

void run(std::string_view text) {
  check_plain(text);
  check_reuse(text.size() % 2 == 0 ? Format::kBson : Format::kJsonb, text);
  const absl::StatusOr<std::string> jsonb = from_json<Jsonb>(text);
  if (text.starts_with("\xEF\xBB\xBF")) text.remove_prefix(3);
  if (!absl::IsResourceExhausted(jsonb.status())) {
    // Sound JSON is refused only for a malformed wrapper.
    const bool may_have_wrappers =
        text.find('$') != std::string_view::npos ||
        text.find("\\u0024") != std::string_view::npos;
    FUZZ_CHECK(jsonb.ok() ? is_json(text)
                          : !is_json(text) || may_have_wrappers);
  }
  FUZZ_CHECK(jsonb.status().message().find("4 GiB") == std::string_view::npos);
  if (jsonb.ok()) {
    const absl::StatusOr<std::string> printed = to_json(JsonbView(*jsonb));
    FUZZ_CHECK(printed.ok());
    const std::string again = from_json<Jsonb>(*printed).value_or("");
    FUZZ_CHECK(to_json(JsonbView(again)) == printed);
  }
  for (const Format to : kAllFormats) {
    const absl::StatusOr<std::string> bytes =
        from_json(to, text, {.lenient = true});
    FUZZ_CHECK(bytes.ok() ? validate(AnyView(to, *bytes)).ok()
                          : bytes.status().message().substr(0, 5) == "line ");
    if (to == Format::kBson && jsonb.ok() &&
        text.find("$number") == std::string_view::npos &&
        text.find("\\u") == std::string_view::npos) {
      const absl::StatusOr<std::string> direct = from_json<Bson>(text);
      FUZZ_CHECK(!direct.ok() || direct == transcode<Bson>(JsonbView(*jsonb)));
    }
    if (to == Format::kJsonb && jsonb.ok() && !may_have_old_wrappers(text)) {
      FUZZ_CHECK(bytes == jsonb);
    }
  }
}

Seeds seeds() {
  Seeds all = {
      R"({a:'it\'s "so"', b:[1,2,], c:{"$date":12},})",
      R"({"e":{"$code":404},"\n":[[1],{"$numberLong":"5"}]})",
      R"( [-0.5e+400, "\ud800", null, true] )",
      R"({"u":{"$uuid":"73ffd264-44b3-4c69-90e8-e7d1dfc035d4"},"b":{"$binary":"AA==","$type":"0"}})"};
  for (const std::string& document : documents(Format::kBson)) {
    all.push_back(*to_json(BsonView(document),
                           {.mode = all.size() % 2 == 0 ? JsonMode::kCanonical
                                                        : JsonMode::kRelaxed}));
  }
  return all;
}

void run_decimal(std::string_view text) {
  const absl::StatusOr<Decimal128> decimal = Decimal128::parse(text);
  if (!decimal.ok()) return;
  FUZZ_CHECK(Decimal128::parse(decimal->to_string()) == decimal);
  const std::string printed = decimal->to_string();
  FUZZ_CHECK(decimal->is_nan() ||
             std::strtold(printed.c_str(), nullptr) ==
                 std::strtold(std::string(text).c_str(), nullptr));
}

Seeds decimal_seeds() {
  return {"1.50",    "-.1e-6175", "1E6144",
          "0e99999", "-Infinity", "0001234567890123456789012345678901234.0"};
}

const Register json_input("json_input", run, seeds);
const Register decimal("decimal128", run_decimal, decimal_seeds);

}  // namespace
}  // namespace docpeek::fuzz::json_input_target

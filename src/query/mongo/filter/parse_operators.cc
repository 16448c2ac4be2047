#include "src/query/mongo/filter/parse_operators.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "docpeek/bson/values.h"
#include "src/core/value/order_key.h"
#include "src/query/mongo/filter/condition.h"
#include "src/query/mongo/parse/term.h"
#include "src/query/mongo/values/field_path.h"
#include "src/query/mongo/values/number.h"
#include "src/query/mongo/values/regex_pattern.h"
#include "src/query/mongo/values/types.h"

namespace docpeek::internal::mongo {
namespace {

PathUse compared_with(const Term& value) {
  const Type type = type_of(value.value.kind());
  if (type == Type::kMinKey || type == Type::kMaxKey) return {};
  return {.may_be_absent = type == Type::kNull,
          .literal_type = type,
          .literal = quote(value.text(), '\''),
          .is_uuid = Getter<Uuid>::get(value.value).ok()};
}

void choose_fast_path(CompareTest& test) {
  const std::optional<Number> number = Number::of(test.literal);
  if (test.literal.kind() == Kind::kText) {
    test.quick = QuickComparison::with_text(test.literal.bytes(), test.true_if);
  } else if (is_date_or_id(test.literal.kind())) {
    test.quick = QuickComparison::with_date_or_id(test.literal, test.true_if);
  } else if (number && number->type != Number::Type::kDecimal &&
             std::fabs(number->to_double()) <
                 static_cast<double>(QuickComparison::kMaxExactInteger)) {
    test.quick =
        QuickComparison::with_double(number->to_double(), test.true_if);
  }
}

std::vector<uint32_t> positions_of_bits(std::string_view bytes) {
  std::vector<uint32_t> positions;
  for (uint32_t bit = 0; bit < bytes.size() * 8; ++bit) {
    if ((bytes[bit / 8] >> bit % 8 & 1) != 0) positions.push_back(bit);
  }
  return positions;
}

}  // namespace

Condition negation_of(Condition condition) {
  Condition negation{.op = Condition::Op::kNor};
  negation.parts.push_back(std::move(condition));
  return negation;
}

bool holds_operators(const Term& term) {
  return term.begins_with_operator() &&
         (term.member("$ref") == nullptr || term.member("$id") == nullptr);
}

struct FieldParser::Row {
  std::string_view name;
  Condition (FieldParser::*parse)(const Term&);
};

std::span<const FieldParser::Row> FieldParser::rows() {
  static constexpr std::array<Row, 16> kRows = {{
      {"$eq", &FieldParser::compare<kEqual>},
      {"$gt", &FieldParser::compare<kGreater>},
      {"$gte", &FieldParser::compare < kGreater | kEqual > },
      {"$lt", &FieldParser::compare<kLess>},
      {"$lte", &FieldParser::compare < kLess | kEqual > },
      {"$ne", &FieldParser::not_equal},
      {"$in", &FieldParser::in},
      {"$nin", &FieldParser::not_in},
      {"$exists", &FieldParser::exists},
      {"$type", &FieldParser::type},
      {"$mod", &FieldParser::mod},
      {"$size", &FieldParser::size},
      {"$bitsAllSet", &FieldParser::bits<true, true>},
      {"$bitsAllClear", &FieldParser::bits<true, false>},
      {"$bitsAnySet", &FieldParser::bits<false, true>},
      {"$bitsAnyClear", &FieldParser::bits<false, false>},
  }};
  return kRows;
}

std::vector<std::string_view> FieldParser::operator_names() {
  std::vector<std::string_view> names;
  names.reserve(rows().size());
  for (const Row& row : rows()) names.push_back(row.name);
  return names;
}

std::optional<Condition> FieldParser::parse(const Term& member,
                                            const Term& operators) {
  if ((member.key == "$regex" || member.key == "$options") &&
      operators.member(member.key) != &member) {
    compiler_.fail_at_key(member, member.key + " is given twice");
  }
  if (member.key == "$regex") {
    return pattern(member, operators.member("$options"));
  }
  if (member.key == "$options") {
    if (operators.member("$regex") == nullptr) {
      compiler_.fail_at_key(member, "$options needs a $regex beside it");
    }
    return Condition();
  }
  const auto row = std::ranges::find(rows(), member.key, &Row::name);
  if (row == rows().end()) return std::nullopt;
  return (this->*row->parse)(member);
}

Condition FieldParser::on_path(Condition condition, PathUse use) {
  if (!compiler_.charge(path_, compiler_.root())) return {};
  condition.path = path_;
  if (is_in_document_) compiler_.note_read(condition.path, std::move(use));
  return condition;
}

Condition FieldParser::equal_or_pattern(const Term& value) {
  return value.value.kind() == Kind::kRegex ? pattern(value, nullptr)
                                            : compare<kEqual>(value);
}

template <uint8_t TrueIf>
Condition FieldParser::compare(const Term& value) {
  const Kind kind = value.value.kind();
  if (kind == Kind::kUndefined) {
    compiler_.fail(value,
                   "nothing compares with undefined; use {$type: 'undefined'}");
  }
  compiler_.expect(TrueIf == kEqual || kind != Kind::kRegex, value,
                   "no regular expression");
  if (value.may_hold_text()) compiler_.note_comparison_of_text();
  CompareTest test{.literal = compiler_.constant(value), .true_if = TrueIf};
  choose_fast_path(test);
  return make(test, compared_with(value));
}

Condition FieldParser::not_equal(const Term& member) {
  compiler_.expect(member.value.kind() != Kind::kRegex, member,
                   "no regular expression; use $not");
  return negation_of(compare<kEqual>(member));
}

Condition FieldParser::in(const Term& member) {
  if (!compiler_.expect(member.is_array(), member, "an array")) return {};
  auto test = std::make_shared<InTest>();
  OrderKey key;
  for (const Term& value : member.children) {
    if (holds_operators(value) || value.value.kind() == Kind::kUndefined) {
      compiler_.fail(
          value,
          member.key +
              " takes values and /patterns/, and no operator or undefined");
    }
    if (!compiler_.ok()) break;
    if (value.value.kind() == Kind::kRegex) {
      if (auto regex = compile(value, nullptr)) {
        test->patterns.push_back(*std::move(regex));
      }
      continue;
    }
    if (value.may_hold_text()) compiler_.note_comparison_of_text();
    key.clear();
    const Error error =
        key.append(is_container(value.value.kind()) ? compiler_.constant(value)
                                                    : value.value);
    if (!error.ok()) compiler_.fail(value, error.reason);
    test->keys.emplace(key.bytes());
    test->ranks |= uint32_t{1} << static_cast<int>(rank_of(value.value));
  }
  const bool is_of_one_type =
      test->patterns.empty() && std::has_single_bit(test->ranks);
  return make<std::shared_ptr<const InTest>>(
      std::move(test),
      is_of_one_type ? compared_with(member.children[0]) : PathUse());
}

Condition FieldParser::not_in(const Term& member) {
  return negation_of(in(member));
}

Condition FieldParser::exists(const Term& member) {
  Condition test = make(ExistsTest(), {.may_be_absent = true});
  if (is_truthy(member.value)) return test;
  return negation_of(std::move(test));
}

Condition FieldParser::type(const Term& member) {
  compiler_.expect(!member.is_array() || !member.children.empty(), member,
                   "at least one type");
  TypeTest test;
  for (const Term& name :
       member.is_array() ? std::span(member.children) : std::span(&member, 1)) {
    const TypeSet types =
        name.is_text() ? types_named(name.text())
                       : types_numbered(exact_int64(name.value).value_or(0));
    if (types == 0) {
      compiler_.fail(
          name,
          "$type takes the name or the number of a type, such as "
          "'string', 'number', 'int', 'date', 'objectId' or 'array'");
    }
    test.types |= types;
  }
  return make(test);
}

Condition FieldParser::mod(const Term& member) {
  const bool is_pair = member.is_array() && member.children.size() == 2;
  const auto divisor =
      is_pair ? truncated_int64(member.children[0].value) : std::nullopt;
  const auto remainder =
      is_pair ? truncated_int64(member.children[1].value) : std::nullopt;
  if (!compiler_.expect(divisor.value_or(0) != 0 && remainder, member,
                        "[divisor, remainder], which fit 64 bits, with a "
                        "divisor other than 0")) {
    return {};
  }
  return make(ModTest{divisor.value_or(1), remainder.value_or(0)},
              {.literal_type = Type::kInteger});
}

Condition FieldParser::size(const Term& member) {
  const int32_t count = exact_int32(member.value).value_or(-1);
  compiler_.expect(count >= 0, member, "a whole number from 0 to 2147483647");
  return make(SizeTest{count}, {.literal_type = Type::kArray});
}

template <bool WantsAll, bool WantsSet>
Condition FieldParser::bits(const Term& member) {
  constexpr std::string_view kMask =
      "a whole number, binary or an array of bit positions, none of them "
      "negative";
  BitsTest test{.positions = {}, .wants_set = WantsSet, .wants_all = WantsAll};
  if (member.is_array()) {
    for (const Term& element : member.children) {
      const int32_t position = exact_int32(element.value).value_or(-1);
      compiler_.expect(position >= 0, member, kMask);
      test.positions.push_back(static_cast<uint32_t>(position));
    }
  } else if (member.value.kind() == Kind::kBinary) {
    std::string scratch;
    test.positions = positions_of_bits(stored_bytes(member.value, scratch));
  } else {
    const int64_t mask = exact_int64(member.value).value_or(-1);
    compiler_.expect(mask >= 0, member, kMask);
    test.positions = positions_of_bits({to_bytes(mask).data(), sizeof(mask)});
  }
  return make(std::move(test));
}

Condition FieldParser::pattern(const Term& pattern, const Term* options) {
  std::optional<RegexPattern> regex = compile(pattern, options);
  return regex ? make(*std::move(regex), {.literal_type = Type::kString})
               : Condition();
}

std::optional<RegexPattern> FieldParser::compile(const Term& pattern,
                                                 const Term* options) {
  std::string_view source = pattern.text();
  std::string_view letters;
  if (pattern.value.kind() == Kind::kRegex) {
    const Result<Regex> parts =
        NodeAccess::wrap<AnyView>(pattern.value).get<Regex>();
    source = parts->pattern;
    letters = parts->options;
  } else {
    compiler_.expect(pattern.is_text(), pattern, "text or a /pattern/");
  }
  if (options != nullptr) {
    compiler_.expect(options->is_text(), *options, "text");
    if (!letters.empty() && !options->text().empty()) {
      compiler_.fail(*options, "the pattern has options already");
    }
    if (letters.empty()) letters = options->text();
  }
  absl::StatusOr<RegexPattern> regex = RegexPattern::compile(source, letters);
  if (pattern.is_text() && source.size() > 2 && source.starts_with("/^")) {
    compiler_.advise(
        "the text of a $regex needs no slashes: write '^a' or /^a/, and not "
        "'/^a/'");
  }
  if (regex.ok()) {
    compiler_.charge(regex->size(), pattern);
    return *std::move(regex);
  }
  compiler_.fail(pattern, as_std(regex.status().message()));
  return std::nullopt;
}

}  // namespace docpeek::internal::mongo

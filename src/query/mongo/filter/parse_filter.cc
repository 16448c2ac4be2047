// Compiles the structure of a filter: its fields, and the operators that hold
// other filters.

#include <algorithm>
#include <array>
#include <memory>
#include <optional>
#include <string_view>
#include <utility>

#include "src/query/mongo/expressions/expression.h"
#include "src/query/mongo/filter/condition.h"
#include "src/query/mongo/filter/json_schema.h"
#include "src/query/mongo/filter/parse_operators.h"
#include "src/query/mongo/parse/compiler.h"
#include "src/query/mongo/parse/term.h"
#include "src/query/mongo/parse/unsupported.h"
#include "src/query/mongo/values/number.h"

namespace docpeek::internal::mongo {
namespace {

// MongoDB's operators that stand in place of a field.
constexpr std::array<std::string_view, 9> kTopLevelOperators = {
    "$and",   "$or",   "$nor",        "$expr",      "$comment",
    "$where", "$text", "$jsonSchema", "$sampleRate"};

bool is_top_level_operator(std::string_view key) {
  return std::ranges::find(kTopLevelOperators, key) != kTopLevelOperators.end();
}

bool is_dbref_key(std::string_view key) {
  return key == "$ref" || key == "$id" || key == "$db";
}

// Adds a part to a conjunction, and keeps that flat.
void add_conjunct(Condition part, Condition& all) {
  if (part.op != Condition::Op::kAnd) {
    all.parts.push_back(std::move(part));
    return;
  }
  for (Condition& inner : part.parts) all.parts.push_back(std::move(inner));
}

Condition without_needless_and(Condition all) {
  if (all.parts.size() != 1) return all;
  return std::move(all.parts[0]);
}

// NOLINTBEGIN(misc-no-recursion): kMaxNesting bounds it.

// Compiles the filter on a document, or on the elements of an array.
class FilterParser {
 public:
  FilterParser(bool is_in_document, Compiler& compiler)
      : is_in_document_(is_in_document), compiler_(compiler) {}

  Condition filter(const Term& object) {
    Condition all;
    if (!object.is_object()) {
      compiler_.fail(object, "a filter is an object, such as {state: 'NY'}");
    }
    for (const Term& member : object.children) {
      if (!compiler_.ok()) break;
      add_conjunct(member.key.starts_with('$') && !is_dbref_key(member.key)
                       ? top_level_operator(member)
                       : field(member),
                   all);
    }
    return without_needless_and(std::move(all));
  }

  Condition operators(const Term& object, FieldParser& field) {
    Condition all;
    for (const Term& member : object.children) {
      if (!compiler_.ok()) break;
      add_conjunct(field_operator(member, object, field), all);
    }
    return without_needless_and(std::move(all));
  }

 private:
  Condition top_level_operator(const Term& member) {
    if (member.key == "$and") return combination(Condition::Op::kAnd, member);
    if (member.key == "$or") return combination(Condition::Op::kOr, member);
    if (member.key == "$nor") return combination(Condition::Op::kNor, member);
    if (member.key == "$comment") return {};
    if (member.key == "$sampleRate" && is_in_document_) return sample(member);
    if (member.key == "$jsonSchema" && is_in_document_) {
      compiler_.note_read_of_whole_document();
      return {.op = Condition::Op::kSchema,
              .schema = parse_json_schema(member, compiler_)};
    }
    if (member.key == "$expr" && is_in_document_) {
      return {.op = Condition::Op::kExpression,
              .expression = std::make_shared<Expression>(
                  parse_expression(member, compiler_))};
    }
    const char* why =
        " cannot stand in place of a field; an operator goes inside one, "
        "as in {a: {$gt: 1}}";
    if (is_top_level_operator(member.key) ||
        member.key.starts_with("$always")) {
      why = " is not supported";
    }
    if (member.key == "$expr" || member.key == "$sampleRate" ||
        member.key == "$jsonSchema") {
      why = " cannot stand inside $elemMatch";
    }
    compiler_.fail_at_key(member, member.key + why);
    return {};
  }

  // It is short for {$expr: {$lt: [{$rand: {}}, RATE]}}.
  Condition sample(const Term& member) {
    const double rate =
        Number::of(member.value).value_or(Number::whole(-1)).to_double();
    compiler_.expect(rate >= 0 && rate <= 1, member, "a number from 0 to 1");
    const Term draw = member.container(
        "", Kind::kObject, {member.container("$rand", Kind::kObject, {})});
    const Term test = member.container(
        "", Kind::kObject,
        {member.container("$lt", Kind::kArray, {draw, member})});
    return {.op = Condition::Op::kExpression,
            .expression = std::make_shared<Expression>(
                parse_expression(test, compiler_))};
  }

  Condition combination(Condition::Op op, const Term& member) {
    Condition whole{.op = op};
    if (compiler_.expect(member.is_array() && !member.children.empty(), member,
                         "an array of one or more filters")) {
      for (const Term& part : member.children) {
        whole.parts.push_back(filter(part));
      }
    }
    return whole;
  }

  Condition field(const Term& member) {
    FieldParser parser(compiler_.any_path(member), is_in_document_, compiler_);
    return holds_operators(member) ? operators(member, parser)
                                   : parser.equal_or_pattern(member);
  }

  Condition field_operator(const Term& member, const Term& object,
                           FieldParser& field) {
    if (member.key == "$not") return negation(member, field);
    if (member.key == "$all") return all_of(member, field);
    if (member.key == "$elemMatch") return element_match(member, field);
    std::optional<Condition> test = field.parse(member, object);
    if (test) return *std::move(test);
    const char* why = nullptr;
    if (!member.key.starts_with('$')) why = " cannot stand among operators";
    if (member.key == "$and" || member.key == "$or" || member.key == "$nor" ||
        member.key == "$expr") {
      why = " stands in place of a field, and not inside one";
    }
    compiler_.fail_at_key(member,
                          why != nullptr
                              ? member.key + why
                              : why_not(member.key, "an operator of a filter"));
    return {};
  }

  Condition negation(const Term& member, FieldParser& field) {
    if (member.value.kind() == Kind::kRegex) {
      return negation_of(field.equal_or_pattern(member));
    }
    if (!compiler_.expect(member.begins_with_operator(), member,
                          "operators or a /pattern/; for a value, use $ne")) {
      return {};
    }
    return negation_of(operators(member, field));
  }

  Condition element_match(const Term& member, FieldParser& field) {
    return field.on_path(parse_element_match(member, compiler_),
                         {.literal_type = Type::kArray});
  }

  Condition all_of(const Term& member, FieldParser& field) {
    if (!compiler_.expect(member.is_array(), member, "an array")) return {};
    if (member.children.empty()) return {.op = Condition::Op::kOr};
    const auto is_element_match = [](const Term& term) {
      return term.begins_with_operator() &&
             term.children[0].key == "$elemMatch";
    };
    const bool wants_matches = is_element_match(member.children[0]);
    Condition all;
    for (const Term& value : member.children) {
      if (wants_matches ? !is_element_match(value) : holds_operators(value)) {
        compiler_.fail(value,
                       "$all takes either values or $elemMatch conditions");
      }
      if (!compiler_.ok()) break;
      all.parts.push_back(wants_matches
                              ? element_match(value.children[0], field)
                              : field.equal_or_pattern(value));
    }
    return all;
  }

  bool is_in_document_;
  Compiler& compiler_;
};

}  // namespace

Condition parse_element_match(const Term& member, Compiler& compiler) {
  if (!compiler.expect(member.is_object(), member, "an object of conditions")) {
    return {};
  }
  const bool is_about_fields = !member.begins_with_operator() ||
                               is_top_level_operator(member.children[0].key) ||
                               is_dbref_key(member.children[0].key);
  Condition match{.op = Condition::Op::kTest,
                  .test = ElementTest{is_about_fields}};
  FilterParser parser(/*is_in_document=*/false, compiler);
  FieldParser element({}, /*is_in_document=*/false, compiler);
  match.parts.push_back(is_about_fields ? parser.filter(member)
                                        : parser.operators(member, element));
  return match;
}

// NOLINTEND(misc-no-recursion)

Condition parse_filter(const Term& filter, Compiler& compiler) {
  return FilterParser(/*is_in_document=*/true, compiler).filter(filter);
}

}  // namespace docpeek::internal::mongo

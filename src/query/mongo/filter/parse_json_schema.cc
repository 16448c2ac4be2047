// Compiles $jsonSchema.

#include <algorithm>
#include <array>
#include <compare>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "absl/status/statusor.h"
#include "src/query/mongo/filter/json_schema.h"
#include "src/query/mongo/parse/compiler.h"
#include "src/query/mongo/parse/term.h"
#include "src/query/mongo/values/evaluation.h"
#include "src/query/mongo/values/field_path.h"
#include "src/query/mongo/values/number.h"
#include "src/query/mongo/values/regex_pattern.h"
#include "src/query/mongo/values/types.h"

namespace docpeek::internal::mongo {
namespace {

// NOLINTBEGIN(misc-no-recursion): kMaxNesting bounds it.
class SchemaParser {
 public:
  SchemaParser(const Term& object, Compiler& compiler)
      : object_(object), compiler_(compiler) {}

  JsonSchema parse() && {
    if (!object_.is_object()) {
      compiler_.fail(object_,
                     "a schema is an object, such as {bsonType: 'string'}");
    }
    compiler_.charge(sizeof(JsonSchema), object_);
    for (const Term& member : object_.children) {
      if (!compiler_.ok()) break;
      if (object_.member(member.key) != &member) {
        compiler_.fail_at_key(member, member.key + " is given twice");
      }
      if (!general_keyword(member) && !scalar_keyword(member) &&
          !array_keyword(member) && !object_keyword(member)) {
        refuse_keyword(member);
      }
    }
    return std::move(schema_);
  }

 private:
  JsonSchema inner(const Term& term) const {
    return SchemaParser(term, compiler_).parse();
  }

  void refuse_keyword(const Term& member) const {
    const bool is_encryption =
        member.key == "encrypt" || member.key == "encryptMetadata";
    compiler_.fail_at_key(
        member, member.key + (is_encryption
                                  ? " is not supported"
                                  : " is no keyword of MongoDB's $jsonSchema"));
  }

  // Returns the elements of an array that must have some, and no text twice.
  std::span<const Term> list_of(const Term& member, bool holds_text,
                                std::string_view what) const {
    absl::flat_hash_set<std::string_view> seen;
    compiler_.expect(
        member.is_array() && !member.children.empty() &&
            std::ranges::all_of(member.children,
                                [&](const Term& each) {
                                  return !holds_text ||
                                         (each.is_text() &&
                                          seen.insert(each.text()).second);
                                }),
        member, what);
    return compiler_.ok() ? std::span(member.children)
                          : std::span<const Term>();
  }

  std::span<const Term> members_of(const Term& member) const {
    return compiler_.expect(member.is_object(), member, "an object")
               ? std::span(member.children)
               : std::span<const Term>();
  }

  bool flag(const Term& member) const {
    return compiler_.expect(is_bool(member.value.kind()), member,
                            "true or false") &&
           is_truthy(member.value);
  }

  // Reads a keyword such as minItems or maxItems, if `member` is one of the
  // two.
  bool bounds(const Term& member, std::string_view name,
              JsonSchema::Bounds& bounds) const {
    const std::string_view key = member.key;
    if ((!key.starts_with("min") && !key.starts_with("max")) ||
        key.substr(3) != name) {
      return false;
    }
    const int64_t count = exact_int64(member.value).value_or(-1);
    compiler_.expect(count >= 0, member, "a whole number from 0");
    (key.starts_with("min") ? bounds.least : bounds.most) =
        static_cast<uint64_t>(count);
    return true;
  }

  // A schema, or true for one that anything passes, or false.
  JsonSchema::Optional schema_or_flag(const Term& member) const {
    JsonSchema::Optional schema(1);
    if (member.is_object()) {
      schema[0] = inner(member);
    } else if (!flag(member)) {
      schema[0].types = 0;
    }
    return schema;
  }

  std::optional<RegexPattern> pattern(std::string_view text,
                                      const Term& at) const {
    absl::StatusOr<RegexPattern> regex = RegexPattern::compile(text, "");
    if (!regex.ok()) compiler_.fail(at, as_std(regex.status().message()));
    if (!regex.ok() || !compiler_.charge(regex->size(), at)) {
      return std::nullopt;
    }
    return *std::move(regex);
  }

  std::vector<FieldPath> names(const Term& member) const {
    std::vector<FieldPath> paths;
    for (const Term& name :
         list_of(member, /*holds_text=*/true,
                 "an array of one or more names, none of them twice")) {
      paths.push_back(
          compiler_.any_path(name.with_key(std::string(name.text()))));
    }
    return paths;
  }

  void types(const Term& member) {
    constexpr std::array<std::string_view, 6> kOfJson = {
        "object", "array", "number", "boolean", "string", "null"};
    const bool is_json = member.key == "type";
    if (schema_.types) {
      compiler_.fail_at_key(member, "a schema has either type or bsonType");
    }
    const std::string_view what =
        is_json ? "one or more of object, array, number, boolean, string and "
                  "null; bsonType has the others"
                : "one or more names of types, such as 'int' or 'date'";
    schema_.types = 0;
    for (const Term& name : member.is_text()
                                ? std::span(&member, 1)
                                : list_of(member, /*holds_text=*/true, what)) {
      const TypeSet named = types_named(
          is_json && name.text() == "boolean" ? "bool" : name.text());
      compiler_.expect(
          named != 0 &&
              (!is_json || std::ranges::count(kOfJson, name.text()) > 0),
          member, what);
      *schema_.types |= named;
    }
  }

  // Each of these returns false if the member is none of its keywords.
  bool general_keyword(const Term& member) {
    const std::string& key = member.key;
    if (key == "type" || key == "bsonType") {
      types(member);
    } else if (key == "enum") {
      constexpr std::string_view kWhat =
          "an array of one or more values, none of them twice";
      Evaluation run(docpeek::mongo::Options{});
      schema_.choices.emplace();
      for (const Term& value : list_of(member, /*holds_text=*/false, kWhat)) {
        compiler_.expect(
            schema_.choices
                ->insert(unordered_key(compiler_.constant(value), run))
                .second,
            member, kWhat);
      }
    } else if (key == "allOf" || key == "anyOf" || key == "oneOf") {
      JsonSchema::Schemas& list = key == "allOf"   ? schema_.all_of
                                  : key == "anyOf" ? schema_.any_of
                                                   : schema_.one_of;
      for (const Term& part : list_of(member, /*holds_text=*/false,
                                      "an array of one or more schemas")) {
        list.push_back(inner(part));
      }
    } else if (key == "not") {
      schema_.negation.push_back(inner(member));
    } else if (key == "title" || key == "description") {
      compiler_.expect(member.is_text(), member, "text");
    } else {
      return false;
    }
    return true;
  }

  bool scalar_keyword(const Term& member) {
    const std::string& key = member.key;
    if (key == "minimum" || key == "maximum") {
      compiler_.expect(member.is_number(), member, "a number");
      const Term* const exclusive = object_.member(
          key == "minimum" ? "exclusiveMinimum" : "exclusiveMaximum");
      auto& limit = key == "minimum" ? schema_.minimum : schema_.maximum;
      limit = {compiler_.constant(member),
               exclusive != nullptr && flag(*exclusive)};
    } else if (key == "exclusiveMinimum" || key == "exclusiveMaximum") {
      compiler_.expect(
          object_.member(key == "exclusiveMinimum" ? "minimum" : "maximum") !=
              nullptr,
          member, "true or false, beside its bound");
    } else if (key == "multipleOf") {
      const Number divisor = Number::of(member.value).value_or(Number());
      compiler_.expect(std::is_gt(compare(divisor, Number())), member,
                       "a number above 0");
      schema_.divisor = divisor.to_decimal();
    } else if (key == "pattern") {
      if (compiler_.expect(member.is_text(), member, "text")) {
        schema_.pattern = pattern(member.text(), member);
      }
    } else {
      return bounds(member, "Length", schema_.length);
    }
    return true;
  }

  bool array_keyword(const Term& member) {
    if (member.key == "items" && member.is_array()) {
      for (const Term& item : member.children) {
        schema_.first_items.push_back(inner(item));
      }
    } else if (member.key == "items") {
      schema_.each_item.push_back(inner(member));
    } else if (member.key == "additionalItems") {
      JsonSchema::Optional later = schema_or_flag(member);
      const Term* const items = object_.member("items");
      if (items != nullptr && items->is_array()) {
        schema_.later_items = std::move(later);
      }
    } else if (member.key == "uniqueItems") {
      schema_.has_unique_items = flag(member);
    } else {
      return bounds(member, "Items", schema_.items);
    }
    return true;
  }

  bool object_keyword(const Term& member) {
    if (member.key == "required") {
      schema_.required = names(member);
    } else if (member.key == "properties") {
      for (const Term& property : members_of(member)) {
        schema_.property_names.add(property.key);
        schema_.property_paths.push_back(compiler_.any_path(property));
        schema_.properties.push_back(inner(property));
      }
    } else if (member.key == "patternProperties") {
      for (const Term& property : members_of(member)) {
        if (auto regex = pattern(property.key, property)) {
          schema_.key_patterns.push_back(*std::move(regex));
        }
        schema_.pattern_properties.push_back(inner(property));
      }
    } else if (member.key == "additionalProperties") {
      schema_.other_properties = schema_or_flag(member);
    } else if (member.key == "dependencies") {
      for (const Term& each : members_of(member)) {
        JsonSchema::Optional then(1);
        if (each.is_object()) {
          then[0] = inner(each);
        } else if (compiler_.charge(sizeof(JsonSchema), each)) {
          then[0].required = names(each);
        }
        schema_.dependencies.push_back(
            {compiler_.any_path(each), std::move(then)});
      }
    } else {
      return bounds(member, "Properties", schema_.members);
    }
    return true;
  }

  const Term& object_;
  Compiler& compiler_;
  JsonSchema schema_;
};
// NOLINTEND(misc-no-recursion)

}  // namespace

std::shared_ptr<const JsonSchema> parse_json_schema(const Term& term,
                                                    Compiler& compiler) {
  return std::make_shared<const JsonSchema>(
      SchemaParser(term, compiler).parse());
}

}  // namespace docpeek::internal::mongo

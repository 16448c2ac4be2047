#include "src/query/mongo/filter/json_schema.h"

#include <algorithm>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "docpeek/internal/value/utf8.h"
#include "docpeek/internal/wire/node.h"
#include "src/query/mongo/values/children.h"
#include "src/query/mongo/values/context.h"
#include "src/query/mongo/values/decimal.h"
#include "src/query/mongo/values/evaluation.h"
#include "src/query/mongo/values/field_path.h"
#include "src/query/mongo/values/number.h"
#include "src/query/mongo/values/types.h"

namespace docpeek::internal::mongo {

// NOLINTBEGIN(misc-no-recursion): kMaxNesting and Nesting bound it.
namespace {

bool conforms_to_all(const Node& value, const JsonSchema::Schemas& schemas,
                     Evaluation& run) {
  return std::ranges::all_of(schemas, [&](const JsonSchema& schema) {
    return conforms(value, schema, run);
  });
}

bool number_conforms(const Node& number, const JsonSchema& schema,
                     Evaluation& run) {
  const auto is_within = [&](const std::optional<JsonSchema::Limit>& limit,
                             bool is_minimum) {
    if (!limit) return true;
    const std::weak_ordering order = run.compare(number, limit->value);
    if (std::is_eq(order)) return !limit->is_exclusive;
    return std::is_gt(order) == is_minimum && !is_not_a_number(number) &&
           !is_not_a_number(limit->value);
  };
  if (!is_within(schema.minimum, true) || !is_within(schema.maximum, false)) {
    return false;
  }
  if (!schema.divisor) return true;
  const Decimal128 rest = decimal::remainder(
      run.term_of_sum(number).value_or(Number()).to_decimal(), *schema.divisor);
  return decimal::is_zero(rest);
}

bool text_conforms(const Node& text, const JsonSchema& schema,
                   Evaluation& run) {
  const bool has_bounds =
      schema.length.least > 0 || schema.length.most < UINT64_MAX;
  return (!has_bounds || schema.length.contains(
                             count_characters(run.valid_utf8(text).bytes()))) &&
         (!schema.pattern ||
          schema.pattern->matches(text, run.regex_scratch, run));
}

bool array_conforms(const Node& array, const JsonSchema& schema,
                    Evaluation& run) {
  absl::flat_hash_set<std::string> seen;
  size_t count = 0;
  for (Children each(array, run); each.next(); ++count) {
    const Node item = each.load();
    if (!conforms_to_all(item, schema.each_item, run) ||
        !(count < schema.first_items.size()
              ? conforms(item, schema.first_items[count], run)
              : conforms_to_all(item, schema.later_items, run)) ||
        (schema.has_unique_items &&
         !seen.insert(unordered_key(item, run)).second)) {
      return false;
    }
  }
  return schema.items.contains(count);
}

bool member_conforms(const Children& member, const JsonSchema& schema,
                     Evaluation& run) {
  bool is_described = schema.property_names.contains(member.key());
  for (size_t i = 0; i < schema.key_patterns.size(); ++i) {
    if (!schema.key_patterns[i].matches(Node::of(Kind::kText, member.key()),
                                        run.regex_scratch, run)) {
      continue;
    }
    if (!conforms(member.load(), schema.pattern_properties[i], run)) {
      return false;
    }
    is_described = true;
  }
  return is_described || schema.other_properties.empty() ||
         conforms(member.load(), schema.other_properties[0], run);
}

// As in MongoDB, a name with a dot is a path.
Node property_of(Node value, const FieldPath& name, Evaluation& run) {
  for (const Path::Step& step : name.steps) {
    if (is_array(value.kind())) {
      return run.refuse(
          "a name with a dot that leads through an array is not supported in "
          "$jsonSchema");
    }
    value = value_at(value, {&step, 1}, run);
  }
  return value;
}

bool object_conforms(const Node& object, const JsonSchema& schema,
                     Evaluation& run) {
  const auto has = [&](const FieldPath& path) {
    return run.spend(1) && property_of(object, path, run).ok();
  };
  if (!std::ranges::all_of(schema.required, has)) return false;
  for (size_t i = 0; i < schema.properties.size() && run.spend(1); ++i) {
    const Node value = property_of(object, schema.property_paths[i], run);
    if (value.ok() && !conforms(value, schema.properties[i], run)) return false;
  }
  for (const JsonSchema::Dependency& dependency : schema.dependencies) {
    if (has(dependency.key) &&
        !conforms_to_all(object, dependency.schema, run)) {
      return false;
    }
  }
  if (schema.key_patterns.empty() && schema.other_properties.empty() &&
      schema.members.least == 0 && schema.members.most == UINT64_MAX) {
    return true;
  }
  size_t count = 0;
  for (Children each(object, run); each.next(); ++count) {
    if (!member_conforms(each, schema, run)) return false;
  }
  return schema.members.contains(count);
}

}  // namespace

bool conforms(const Node& value, const JsonSchema& schema, Evaluation& run) {
  const auto passes_one = [&](const JsonSchema& part) {
    return conforms(value, part, run);
  };
  if (!run.spend(1) ||
      (schema.types && (type_bit(value) & *schema.types) == 0) ||
      (schema.choices &&
       !schema.choices->contains(unordered_key(value, run))) ||
      !conforms_to_all(value, schema.all_of, run) ||
      (!schema.any_of.empty() &&
       std::ranges::none_of(schema.any_of, passes_one)) ||
      (!schema.one_of.empty() &&
       std::ranges::count_if(schema.one_of, passes_one) != 1) ||
      std::ranges::any_of(schema.negation, passes_one)) {
    return false;
  }
  if (is_number(value.kind())) return number_conforms(value, schema, run);
  if (value.kind() == Kind::kText) return text_conforms(value, schema, run);
  if (is_array(value.kind())) return array_conforms(value, schema, run);
  return !is_object(value.kind()) || object_conforms(value, schema, run);
}

std::string unordered_key(const Node& value, Evaluation& run) {
  if (!is_container(value.kind())) return std::string(run.key_of(value));
  const Nesting nesting(run);
  std::vector<std::string> parts;
  for (Children each(value, run); each.next();) {
    parts.emplace_back(run.key_of(Node::of(Kind::kText, each.key())));
    parts.back() += unordered_key(each.load(), run);
    run.spend_bytes(parts.back().size());
  }
  if (is_object(value.kind())) std::ranges::sort(parts);
  // No order key begins with a brace or a bracket.
  return absl::StrCat(is_object(value.kind()) ? "{" : "[",
                      absl::StrJoin(parts, ""), "]");
}
// NOLINTEND(misc-no-recursion)

}  // namespace docpeek::internal::mongo

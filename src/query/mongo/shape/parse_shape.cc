#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "docpeek/internal/wire/node.h"
#include "src/query/mongo/expressions/expression.h"
#include "src/query/mongo/filter/condition.h"
#include "src/query/mongo/filter/match.h"
#include "src/query/mongo/parse/compiler.h"
#include "src/query/mongo/parse/term.h"
#include "src/query/mongo/shape/shape.h"
#include "src/query/mongo/values/field_path.h"
#include "src/query/mongo/values/slice.h"
#include "src/query/mongo/values/types.h"

namespace docpeek::internal::mongo {
namespace {

using Action = Shape::Action;

constexpr const char* kOnePositional =
    "a projection may have one positional $, and then no $elemMatch";

// Returns a number of a find's $slice, which is cut to 32 bits.
int32_t slice_number(const Node& value) {
  const double number = to_floating<double>(value).value_or(0);
  return std::isnan(number) ? 0
                            : static_cast<int32_t>(std::clamp<double>(
                                  number, INT32_MIN, INT32_MAX));
}

// Returns nullopt if the argument is not that of a find's $slice, and so must
// be that of the expression.
std::optional<Slice> find_slice(const Term& argument) {
  if (argument.is_number()) return Slice::at_end(slice_number(argument.value));
  const std::vector<Term>& pair = argument.children;
  if (!argument.is_array() || pair.size() != 2 || !pair[0].is_number() ||
      !pair[1].is_number() || slice_number(pair[1].value) <= 0) {
    return std::nullopt;
  }
  return Slice{slice_number(pair[0].value), slice_number(pair[1].value)};
}

// Whether the term is an object that goes on with the paths, as in {a: {b: 1}}.
bool holds_fields(const Term& term) {
  if (!term.is_object() || term.children.empty()) return false;
  const std::string& key = term.children[0].key;
  return !key.starts_with('$') || key == "$ref" || key == "$id" || key == "$db";
}

class ShapeParser {
 public:
  enum class Dialect : uint8_t { kFind, kProject, kAddFields };

  ShapeParser(Dialect dialect, Compiler& compiler)
      : dialect_(dialect), compiler_(compiler) {}

  // NOLINTNEXTLINE(misc-no-recursion): kMaxNesting bounds it.
  void add_members(const Term& object, const FieldPath& prefix) {
    if (!object.is_object()) {
      compiler_.fail(object, "expected an object of fields, such as {name: 1}");
    }
    for (const Term& member : object.children) {
      std::string_view key = member.key;
      const bool is_positional =
          dialect_ == Dialect::kFind && key.ends_with(".$");
      if (is_positional) key.remove_suffix(2);
      FieldPath path = compiler_.strict_path(key, member.key_offset);
      if (dialect_ == Dialect::kAddFields && !prefix.steps.empty() &&
          path.steps.size() > 1) {
        compiler_.fail_at_key(member, "a field's name cannot hold a dot here");
      }
      path.steps.insert(path.steps.begin(), prefix.steps.begin(),
                        prefix.steps.end());
      if (path.steps.size() > docpeek::mongo::kMaxNesting) {
        compiler_.fail_at_key(member, "the path has too many parts");
      }
      if (!compiler_.charge(path, member)) return;
      if (is_positional) set_positional(member, path);
      if (holds_fields(member)) {
        add_members(member, path);
      } else {
        Shape leaf = is_positional ? Shape{.action = Action::kInclude}
                                   : parse_leaf(member, path);
        add(std::move(path), std::move(leaf), member);
      }
    }
  }

  void add(FieldPath path, Shape leaf, const Term& at) {
    Shape* shape = &how_.root;
    for (const Path::Step& step : path.steps) {
      if (shape->action != Action::kDescend) break;
      shape->makes_fields = shape->makes_fields || leaf.makes_fields;
      const uint32_t index = shape->keys.add(step.key);
      shape->children.resize(shape->keys.size());
      shape = &shape->children[index];
    }
    if (shape->action != Action::kDescend || !shape->children.empty()) {
      compiler_.fail_at_key(at,
                            "the path is given twice, or lies inside another");
      return;
    }
    // What is computed inside a field depends on what that field is.
    if (leaf.action != Action::kCompute || path.steps.size() > 1) {
      const bool is_id = path.steps.size() == 1 && path.steps[0].key == "_id";
      compiler_.note_read(path, {.is_watched = !is_id && !leaf.makes_fields});
    }
    *shape = std::move(leaf);
  }

  Reshaping finish() && {
    const bool includes =
        includes_.value_or(includes_id_ || (has_first_match_ && !has_slice_));
    how_.keeps_others = dialect_ == Dialect::kAddFields || !includes;
    if (!how_.keeps_others && !how_.root.keys.contains("_id")) {
      add({.steps = {Path::Step::member("_id")}}, {.action = Action::kInclude},
          {});
    }
    return std::move(how_);
  }

 private:
  void set_positional(const Term& member, const FieldPath& path) {
    if (how_.positional || has_first_match_) {
      compiler_.fail_at_key(member, kOnePositional);
    }
    compiler_.expect((member.is_number() || is_bool(member.value.kind())) &&
                         is_truthy(member.value),
                     member, "1 or true");
    how_.positional = path;
    set_mode(/*includes=*/true, member);
  }

  Shape parse_leaf(const Term& member, const FieldPath& path) {
    if (dialect_ != Dialect::kAddFields) {
      if (member.is_number() || is_bool(member.value.kind())) {
        return flag(member, path);
      }
      compiler_.expect(!member.is_object() || !member.children.empty(), member,
                       "no empty object; for that value, write {$literal: {}}");
    }
    if (dialect_ == Dialect::kFind && member.is_object() &&
        member.children.size() == 1) {
      const Term& inner = member.children[0];
      if (inner.key == "$elemMatch") return first_match(inner, path);
      if (const auto slice =
              inner.key == "$slice" ? find_slice(inner) : std::nullopt) {
        has_slice_ = true;
        return {.action = Action::kSlice, .slice = *slice};
      }
    }
    set_mode(/*includes=*/true, member);
    return {.action = Action::kCompute,
            .makes_fields = true,
            .expression = parse_expression(member, compiler_)};
  }

  // The _id may be included or excluded whatever the other fields are.
  Shape flag(const Term& member, const FieldPath& path) {
    const bool includes = is_truthy(member.value);
    if (path.steps.size() == 1 && path.steps[0].key == "_id") {
      includes_id_ = includes;
    } else {
      set_mode(includes, member);
    }
    return {.action = includes ? Action::kInclude : Action::kExclude};
  }

  Shape first_match(const Term& member, const FieldPath& path) {
    if (path.steps.size() > 1) {
      compiler_.fail_at_key(
          member, "a projection's $elemMatch needs a top-level field");
    }
    if (how_.positional) compiler_.fail_at_key(member, kOnePositional);
    has_first_match_ = true;
    Shape shape{.action = Action::kFirstMatch,
                .makes_fields = true,
                .element_match = parse_element_match(member, compiler_)};
    shape.element_match.path = path;
    compiler_.note_read(shape.element_match.path,
                        {.literal_type = Type::kArray});
    return shape;
  }

  void set_mode(bool includes, const Term& at) {
    if (includes_.value_or(includes) != includes) {
      compiler_.fail_at_key(at,
                            "a projection either includes and computes fields, "
                            "or excludes them; only _id may differ");
    }
    includes_ = includes;
  }

  Dialect dialect_;
  Compiler& compiler_;
  Reshaping how_;
  std::optional<bool> includes_;
  bool includes_id_ = false;
  bool has_slice_ = false;
  bool has_first_match_ = false;
};

Reshaping parse_fields(ShapeParser::Dialect dialect, const Term& spec,
                       Compiler& compiler) {
  ShapeParser parser(dialect, compiler);
  parser.add_members(spec, {});
  return std::move(parser).finish();
}

}  // namespace

Reshaping parse_find_projection(const Term& spec, Compiler& compiler) {
  return parse_fields(ShapeParser::Dialect::kFind, spec, compiler);
}

Reshaping parse_project(const Term& spec, Compiler& compiler) {
  compiler.expect(!spec.children.empty(), spec,
                  "an object of one or more fields");
  return parse_fields(ShapeParser::Dialect::kProject, spec, compiler);
}

Reshaping parse_add_fields(const Term& spec, Compiler& compiler) {
  return parse_fields(ShapeParser::Dialect::kAddFields, spec, compiler);
}

Reshaping parse_unset(const Term& spec, Compiler& compiler) {
  const auto names =
      spec.is_array() ? std::span(spec.children) : std::span(&spec, 1);
  compiler.expect(!names.empty() && std::ranges::all_of(names, &Term::is_text),
                  spec, "a path, or an array of paths");
  ShapeParser parser(ShapeParser::Dialect::kProject, compiler);
  for (const Term& name : names) {
    parser.add(compiler.strict_path(name.text(), name.offset),
               {.action = Action::kExclude}, name);
  }
  return std::move(parser).finish();
}

}  // namespace docpeek::internal::mongo

// $jsonSchema: draft 4 of JSON Schema, with MongoDB's types and omissions.

#ifndef DOCPEEK_SRC_QUERY_MONGO_FILTER_JSON_SCHEMA_H_
#define DOCPEEK_SRC_QUERY_MONGO_FILTER_JSON_SCHEMA_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "docpeek/internal/wire/node.h"
#include "src/core/lookup/key_index.h"
#include "src/query/mongo/parse/compiler.h"
#include "src/query/mongo/parse/term.h"
#include "src/query/mongo/values/evaluation.h"
#include "src/query/mongo/values/field_path.h"
#include "src/query/mongo/values/regex_pattern.h"
#include "src/query/mongo/values/types.h"

namespace docpeek::internal::mongo {

// A keyword that is about one type lets values of the other types pass.
struct JsonSchema {
  using Schemas = std::vector<JsonSchema>;
  // At most one.
  using Optional = std::vector<JsonSchema>;

  struct Bounds {
    bool contains(size_t count) const {
      return count >= least && count <= most;
    }

    uint64_t least = 0;
    uint64_t most = UINT64_MAX;
  };
  struct Limit {
    Node value{};  // A number.
    bool is_exclusive = false;
  };
  // What must hold of an object if it has `key`.
  struct Dependency {
    FieldPath key;
    Optional schema;
  };

  std::optional<TypeSet> types;
  std::optional<absl::flat_hash_set<std::string>>
      choices;  // Their unordered_key().
  Schemas all_of;
  Schemas any_of;
  Schemas one_of;
  Optional negation;

  std::optional<Limit> minimum;
  std::optional<Limit> maximum;
  std::optional<Decimal128> divisor;

  Bounds length;
  std::optional<RegexPattern> pattern;

  Bounds items;
  Optional each_item;
  Schemas first_items;
  Optional later_items;
  bool has_unique_items = false;

  Bounds members;
  std::vector<FieldPath> required;
  KeyIndex property_names;
  std::vector<FieldPath> property_paths;
  Schemas properties;
  std::vector<RegexPattern> key_patterns;
  Schemas pattern_properties;
  Optional other_properties;
  std::vector<Dependency> dependencies;
};

std::shared_ptr<const JsonSchema> parse_json_schema(const Term& term,
                                                    Compiler& compiler);

// The answer means nothing unless run.ok().
bool conforms(const Node& value, const JsonSchema& schema, Evaluation& run);

// Returns bytes that equal values share, whatever the order of their members.
std::string unordered_key(const Node& value, Evaluation& run);

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_FILTER_JSON_SCHEMA_H_

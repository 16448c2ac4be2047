// Condition: a compiled filter, or a part of one.

#ifndef DOCPEEK_SRC_QUERY_MONGO_FILTER_CONDITION_H_
#define DOCPEEK_SRC_QUERY_MONGO_FILTER_CONDITION_H_

#include <cstdint>
#include <memory>
#include <string>
#include <variant>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "docpeek/internal/wire/node.h"
#include "src/query/mongo/expressions/expression.h"
#include "src/query/mongo/parse/compiler.h"
#include "src/query/mongo/parse/term.h"
#include "src/query/mongo/values/field_path.h"
#include "src/query/mongo/values/regex_pattern.h"
#include "src/query/mongo/values/types.h"
#include "src/query/quick_compare.h"

namespace docpeek::internal::mongo {

// $eq, $gt, $gte, $lt and $lte.
struct CompareTest {
  Node literal{};
  uint8_t true_if = kEqual;  // The set of Outcomes for which it holds.
  QuickComparison quick = {};
};

struct InTest {
  absl::flat_hash_set<std::string> keys;  // The order keys of the values.
  uint32_t ranks = 0;                     // A bit for the Rank of each value.
  std::vector<RegexPattern> patterns;
};

struct ExistsTest {};

struct TypeTest {
  TypeSet types = 0;
};

struct ModTest {
  int64_t divisor = 1;
  int64_t remainder = 0;
};

struct BitsTest {
  std::vector<uint32_t> positions;
  bool wants_set = false;  // Or else clear.
  bool wants_all = false;  // Or else any.
};

struct SizeTest {
  int64_t size = 0;
};

// $elemMatch. What an element must satisfy is the only one of Condition::parts.
struct ElementTest {
  // Whether that condition is about an element's fields, or else the element.
  bool is_about_fields = false;
};

struct JsonSchema;

// NOLINTNEXTLINE(misc-no-recursion): kMaxNesting bounds a copy.
struct Condition {
  enum class Op : uint8_t { kAnd, kOr, kNor, kExpression, kSchema, kTest };

  Op op = Op::kAnd;
  std::vector<Condition> parts = {};
  std::shared_ptr<const Expression> expression = nullptr;
  std::shared_ptr<const JsonSchema> schema = nullptr;

  // For kTest. The path has no steps where $elemMatch tests an element itself.
  FieldPath path = {};
  std::variant<ExistsTest, CompareTest, std::shared_ptr<const InTest>,
               RegexPattern, TypeTest, ModTest, BitsTest, SizeTest, ElementTest>
      test = {};
};

struct FilterPlan {
  Condition condition;
  Reads reads;
  std::shared_ptr<const Constants> constants;
};

// Compiles a filter on the document.
Condition parse_filter(const Term& filter, Compiler& compiler);

// Compiles the member `$elemMatch` to a test that has no path.
Condition parse_element_match(const Term& member, Compiler& compiler);

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_FILTER_CONDITION_H_

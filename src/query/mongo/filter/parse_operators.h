// Compiles the operators of a filter that test one value and hold no filter.

#ifndef DOCPEEK_SRC_QUERY_MONGO_FILTER_PARSE_OPERATORS_H_
#define DOCPEEK_SRC_QUERY_MONGO_FILTER_PARSE_OPERATORS_H_

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "src/query/mongo/filter/condition.h"

namespace docpeek::internal::mongo {

// Makes the conditions about one path.
class FieldParser {
 public:
  // `is_in_document` is false for a path that starts at an array's element.
  FieldParser(FieldPath path, bool is_in_document, Compiler& compiler)
      : path_(std::move(path)),
        is_in_document_(is_in_document),
        compiler_(compiler) {}

  // Compiles `member` of the object `operators`. Returns nullopt if its key is
  // none of these operators.
  std::optional<Condition> parse(const Term& member, const Term& operators);

  // The operators in parse()'s table, for the fuzzers' grammar.
  static std::vector<std::string_view> operator_names();

  // Compiles a value that stands by itself, as in {a: 1} or {a: /x/}.
  Condition equal_or_pattern(const Term& value);

  // Returns `condition` as a test of the path.
  Condition on_path(Condition condition, PathUse use = {});

 private:
  struct Row;
  static std::span<const Row> rows();

  template <uint8_t TrueIf>
  Condition compare(const Term& value);
  Condition not_equal(const Term& member);
  Condition in(const Term& member);
  Condition not_in(const Term& member);
  Condition exists(const Term& member);
  Condition type(const Term& member);
  Condition mod(const Term& member);
  Condition size(const Term& member);
  template <bool WantsAll, bool WantsSet>
  Condition bits(const Term& member);
  Condition pattern(const Term& pattern, const Term* options);

  std::optional<RegexPattern> compile(const Term& pattern, const Term* options);
  template <class Test>
  Condition make(Test test, PathUse use = {}) {
    return on_path({.op = Condition::Op::kTest, .test = std::move(test)},
                   std::move(use));
  }

  FieldPath path_;
  bool is_in_document_;
  Compiler& compiler_;
};

// Returns the condition that holds where `condition` does not.
Condition negation_of(Condition condition);

// Whether the term is an object of operators. A DBRef has keys with a $ too,
// but is a value.
bool holds_operators(const Term& term);

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_FILTER_PARSE_OPERATORS_H_

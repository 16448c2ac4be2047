// Chooses some of many values by their keys, for $topN and its kin.

#ifndef DOCPEEK_SRC_QUERY_MONGO_VALUES_RANKED_H_
#define DOCPEEK_SRC_QUERY_MONGO_VALUES_RANKED_H_

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "docpeek/internal/wire/node.h"
#include "src/query/mongo/values/evaluation.h"

namespace docpeek::internal::mongo {

struct Ranked {
  std::string_view key;  // An order key, or empty where only the order counts.
  Node value;
};

enum class Choice : uint8_t { kLowest, kHighest, kLast };

// Keeps `count` of the values, and sorts them by key. Among equal keys the
// earlier values are kept, and stay in their order. kLast ignores the keys.
void choose(Choice choice, uint64_t count, std::vector<Ranked>& values);

Node array_of(std::span<const Ranked> values, Evaluation& run);

// Returns the `n` of $topN and its kin, and fails unless it is above 0.
uint64_t count_to_choose(const Node& n, Evaluation& run);

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_VALUES_RANKED_H_

#include "src/query/mongo/values/ranked.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "docpeek/internal/wire/node.h"
#include "src/query/mongo/values/evaluation.h"
#include "src/query/mongo/values/number.h"

namespace docpeek::internal::mongo {

void choose(Choice choice, uint64_t count, std::vector<Ranked>& values) {
  const auto kept =
      static_cast<size_t>(std::min<uint64_t>(count, values.size()));
  if (choice == Choice::kLast) {
    values.erase(values.begin(),
                 values.end() - static_cast<std::ptrdiff_t>(kept));
    return;
  }
  std::vector<const Ranked*> order;
  order.reserve(values.size());
  for (const Ranked& value : values) order.push_back(&value);
  const auto sort = [&](bool descends) {
    std::ranges::sort(order, [descends](const Ranked* a, const Ranked* b) {
      const int difference = a->key.compare(b->key);
      return difference == 0 ? a < b : (difference < 0) != descends;
    });
  };
  sort(choice == Choice::kHighest);
  order.resize(kept);
  if (choice == Choice::kHighest) sort(false);
  std::vector<Ranked> chosen;
  chosen.reserve(kept);
  for (const Ranked* const value : order) chosen.push_back(*value);
  values = std::move(chosen);
}

Node array_of(std::span<const Ranked> values, Evaluation& run) {
  const size_t start = run.composer.begin();
  for (const Ranked& each : values) run.composer.add(each.value);
  return run.composer.make_array(start);
}

uint64_t count_to_choose(const Node& n, Evaluation& run) {
  const int64_t count = exact_int64(n).value_or(0);
  if (count <= 0) run.refuse("n is a whole number above 0");
  return static_cast<uint64_t>(std::max<int64_t>(count, 1));
}

}  // namespace docpeek::internal::mongo

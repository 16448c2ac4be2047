// Answers two of the questions in questions.py as a C++ programmer would, with
// a loop over docpeek's views and a hash table. It prints what the pipeline
// does, and shows what that costs over the work itself.
//
// Usage: plain_loop unwind|"many groups" ORDERS.bson

#include <algorithm>
#include <cstddef>
#include <cstdlib>
#include <iomanip>
#include <iostream>
#include <limits>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/string_view.h"
#include "docpeek/docpeek.h"

namespace docpeek::bench {
namespace {

using Orders = MappedRecords<Bson>;
// Keys that pointed into the file would make each comparison wait for memory.
using Sums = absl::flat_hash_map<std::string, double>;

absl::string_view text_of(const BsonView& value) {
  const auto text = value.get<std::string_view>().value();
  return {text.data(), text.size()};
}

Sums sums_by_contact(const Orders& orders) {
  Sums sums;
  for (const BsonView order : orders) {
    sums[text_of(order["contact"])] += order["total"].get<double>().value();
  }
  return sums;
}

Sums sums_by_article(const Orders& orders) {
  Sums sums;
  for (const BsonView order : orders) {
    for (const BsonView item : order["items"].elements()) {
      sums[text_of(item["sku"])] +=
          item["qty"].get<int>().value() * item["price"].get<double>().value();
    }
  }
  return sums;
}

void print_top_ten(const Sums& sums) {
  using Row = std::pair<std::string, double>;
  std::vector<Row> top(std::min<size_t>(sums.size(), 10));
  std::ranges::partial_sort_copy(sums, top, [](const Row& a, const Row& b) {
    return std::tie(b.second, a.first) < std::tie(a.second, b.first);
  });
  std::cout << std::setprecision(std::numeric_limits<double>::max_digits10);
  for (const auto& [key, sum] : top) {
    std::cout << R"({"_id":")" << key << R"(","sum":)" << sum << "}\n";
  }
}

}  // namespace
}  // namespace docpeek::bench

// NOLINTNEXTLINE(bugprone-exception-escape): a damaged order ends the run.
int main(int argc, char** argv) {
  namespace bench = docpeek::bench;
  const std::string_view question = argc == 3 ? argv[1] : "";
  if (question != "unwind" && question != "many groups") {
    std::cerr << "Usage: plain_loop unwind|\"many groups\" ORDERS.bson\n";
    return EXIT_FAILURE;
  }
  const bench::Orders orders(argv[2]);
  bench::print_top_ten(question == "unwind" ? bench::sums_by_article(orders)
                                            : bench::sums_by_contact(orders));
}

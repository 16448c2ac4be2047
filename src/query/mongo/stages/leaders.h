// Leaders: the lowest keys that a $sort with a limit has seen.

#ifndef DOCPEEK_SRC_QUERY_MONGO_STAGES_LEADERS_H_
#define DOCPEEK_SRC_QUERY_MONGO_STAGES_LEADERS_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace docpeek::internal::mongo {

// Tells, by one comparison, that a document cannot be among the first `limit`.
// The answer depends only on the keys that have been added, and not on their
// order or on the memory. It holds about a megabyte at most: it keeps only the
// start of a long key, and rules nothing out under a high limit.
class Leaders {
 public:
  explicit Leaders(uint64_t limit)
      : limit_(limit <= kHighestLimit ? static_cast<size_t>(limit) : 0) {}

  // Whether `limit` of the keys are known to be no higher than this one.
  bool rule_out(std::string_view key) const {
    return limit_ > 0 && heap_.size() == limit_ &&
           (key.size() <= kLongest ? key >= heap_.front()
                                   : key.substr(0, kLongest) > heap_.front());
  }

  // Adds an order key that is not ruled out.
  void add(std::string_view key) {
    if (limit_ == 0) return;
    if (heap_.size() < limit_) {
      heap_.emplace_back();
    } else {
      std::ranges::pop_heap(heap_);
    }
    heap_.back() = key.substr(0, kLongest);
    std::ranges::push_heap(heap_);
  }

 private:
  static constexpr uint64_t kHighestLimit = 10'000;
  static constexpr size_t kLongest = 64;

  size_t limit_;                   // 0 if nothing is to be ruled out.
  std::vector<std::string> heap_;  // The highest comes first.
};

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_STAGES_LEADERS_H_

// A stack whose push is inline. std::vector's is a call, and then a copy that
// stalls on the stores that built its argument.

#ifndef DOCPEEK_SRC_WRITE_STACK_H_
#define DOCPEEK_SRC_WRITE_STACK_H_

#include <cstddef>
#include <span>
#include <vector>

#include "absl/base/macros.h"
#include "docpeek/internal/base/attributes.h"

namespace docpeek::internal {

template <class T>
class Stack {
 public:
  // Adds an item and returns it. It may hold an old value, so set all of it.
  DOCPEEK_INLINE T& push() {
    if (size_ == items_.size()) [[unlikely]] {
      items_.resize(2 * size_ + 8);
    }
    return items_[size_++];
  }
  void pop() {
    ABSL_ASSERT(!empty());
    --size_;
  }
  void clear() { size_ = 0; }

  T& top() {
    ABSL_ASSERT(!empty());
    return items_[size_ - 1];
  }
  bool empty() const { return size_ == 0; }
  size_t size() const { return size_; }
  std::span<T> items() { return {items_.data(), size_}; }

 private:
  std::vector<T> items_;
  size_t size_ = 0;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_WRITE_STACK_H_

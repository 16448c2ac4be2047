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
  Stack() = default;
  Stack(const Stack&) = delete;
  Stack& operator=(const Stack&) = delete;
  ~Stack() = default;

  // Adds an item and returns it. It may hold an old value, so set all of it.
  DOCPEEK_INLINE T& push() {
    if (next_ == items_.data() + items_.size()) [[unlikely]] {
      grow();
    }
    return *next_++;
  }
  void pop() {
    ABSL_ASSERT(!empty());
    --next_;
  }
  void clear() { next_ = items_.data(); }

  T& top() {
    ABSL_ASSERT(!empty());
    return next_[-1];
  }
  bool empty() const { return next_ == items_.data(); }
  size_t size() const { return static_cast<size_t>(next_ - items_.data()); }
  std::span<T> items() { return {items_.data(), size()}; }

 private:
  DOCPEEK_OUTLINE void grow() {
    const size_t count = size();
    items_.resize(2 * count + 8);
    next_ = items_.data() + count;
  }

  std::vector<T> items_;
  T* next_ = items_.data();
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_WRITE_STACK_H_

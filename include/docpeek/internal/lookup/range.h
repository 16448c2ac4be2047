// The one iterator behind elements(), members() and Records.

#ifndef DOCPEEK_INTERNAL_LOOKUP_RANGE_H_
#define DOCPEEK_INTERNAL_LOOKUP_RANGE_H_

#include <cstddef>
#include <iterator>
#include <ranges>
#include <utility>

#include "docpeek/internal/base/attributes.h"

namespace docpeek::internal {

// A forward range over the items that a Source yields. A source starts before
// its first item, or on an error, which is then the only item. A Source has:
//
//   bool ok() const;   False if the current item is an error.
//   bool next();       Moves on, or returns false after the last item.
//   Item get() const;
template <class Source>
class Range : public std::ranges::view_base {
 public:
  class Iterator {
   public:
    using value_type = decltype(std::declval<const Source&>().get());
    // The type is const so that `auto&` can bind to the temporary.
    using reference = const value_type;
    using pointer = void;
    using difference_type = std::ptrdiff_t;
    using iterator_concept = std::forward_iterator_tag;
    // Before C++20, only an input iterator may return a value and not a
    // reference, so the older category is the weaker one.
    using iterator_category = std::input_iterator_tag;

    Iterator() = default;
    DOCPEEK_INLINE explicit Iterator(const Source& source) : source_(source) {
      if (!source_.ok() || source_.next()) index_ = 0;
    }

    DOCPEEK_INLINE reference operator*() const { return source_.get(); }

    struct Arrow {
      value_type item;
      const value_type* operator->() const { return &item; }
    };
    Arrow operator->() const { return {**this}; }

    DOCPEEK_INLINE Iterator& operator++() {
      index_ =
          index_ != kEnd && source_.ok() && source_.next() ? index_ + 1 : kEnd;
      return *this;
    }
    Iterator operator++(int) {
      const Iterator before = *this;
      ++*this;
      return before;
    }

    friend bool operator==(const Iterator& a, const Iterator& b) {
      return a.index_ == b.index_;
    }

   private:
    static constexpr size_t kEnd = ~size_t{0};

    Source source_{};
    size_t index_ = kEnd;
  };

  using iterator = Iterator;
  using const_iterator = Iterator;
  using value_type = typename Iterator::value_type;

  explicit Range(const Source& source) : source_(source) {}

  DOCPEEK_INLINE Iterator begin() const { return Iterator(source_); }
  Iterator end() const { return Iterator(); }
  bool empty() const { return begin() == end(); }

  const Source& source() const { return source_; }

 private:
  Source source_;
};

}  // namespace docpeek::internal

template <class Source>
inline constexpr bool
    std::ranges::enable_borrowed_range<docpeek::internal::Range<Source>> = true;

#endif  // DOCPEEK_INTERNAL_LOOKUP_RANGE_H_

// I-Regexp (RFC 9485), run by RE2 in linear time.

#ifndef DOCPEEK_SRC_QUERY_JSONPATH_IREGEXP_H_
#define DOCPEEK_SRC_QUERY_JSONPATH_IREGEXP_H_

#include <cstddef>
#include <memory>
#include <string_view>

#include "re2/re2.h"

namespace docpeek::internal::query {

// A compiled pattern for JSONPath's match() and search().
class IRegexp {
 public:
  explicit IRegexp(std::string_view pattern);

  // Whether the pattern is valid, but more than RE2 will compile.
  bool is_too_large() const { return re2_ != nullptr && !re2_->ok(); }

  // The size of the compiled program, which bounds the work for each byte.
  size_t size() const;

  // Whether the pattern matches all of `text` or, unless `whole` is set, any
  // part of it. A pattern that is not an I-Regexp matches nothing.
  bool matches(std::string_view text, bool whole) const;

 private:
  std::unique_ptr<re2::RE2> re2_;
};

}  // namespace docpeek::internal::query

#endif  // DOCPEEK_SRC_QUERY_JSONPATH_IREGEXP_H_

// Regular expressions, by PCRE2.

#ifndef DOCPEEK_SRC_QUERY_MONGO_VALUES_REGEX_PATTERN_H_
#define DOCPEEK_SRC_QUERY_MONGO_VALUES_REGEX_PATTERN_H_

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "src/query/mongo/values/context.h"

namespace docpeek::internal::mongo {

// A compiled pattern, which threads may share.
class RegexPattern {
 public:
  // `options` are letters out of i, m, s, u and x.
  static absl::StatusOr<RegexPattern> compile(std::string_view pattern,
                                              std::string_view options);

  // How many bytes the compiled form takes.
  size_t size() const { return size_; }

  // What a thread needs to run patterns.
  class Scratch {
   private:
    friend RegexPattern;
    std::shared_ptr<void> data_;
    std::shared_ptr<void> limits_;
  };

  // Returns whether `value` is text in which the pattern is found, or is this
  // regex. Bad UTF-8 and an exceeded limit are the context's error.
  bool matches(const Node& value, Scratch& scratch, Context& context) const;

 private:
  RegexPattern() = default;

  // `counted_code_` reports each step of a match to a callout, and so is
  // slower.
  std::shared_ptr<void> code_;
  std::shared_ptr<void> counted_code_;
  size_t size_ = 0;
  std::string literal_start_;  // Text without it needs no search.
  std::string as_stored_;      // As BSON holds a regex.
};

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_VALUES_REGEX_PATTERN_H_

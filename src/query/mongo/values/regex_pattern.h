// Regular expressions, by PCRE2.

#ifndef DOCPEEK_SRC_QUERY_MONGO_VALUES_REGEX_PATTERN_H_
#define DOCPEEK_SRC_QUERY_MONGO_VALUES_REGEX_PATTERN_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "docpeek/internal/wire/node.h"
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
    uint32_t pairs_ = 0;  // How many groups `data_` has room for.
    std::shared_ptr<void> limits_;
  };

  // Returns whether `value` is text in which the pattern is found, or is this
  // regex. Bad UTF-8 and an exceeded limit are the context's error.
  bool matches(const Node& value, Scratch& scratch, Context& context) const;

  // Looks for the first match in valid UTF-8 from the byte `from` on. Returns
  // false if there is none. Otherwise `groups` has the match, and then each of
  // its groups, or nullopt for one that took no part.
  bool find(const Node& text, size_t from, Scratch& scratch, Context& context,
            std::vector<std::optional<std::string_view>>& groups) const;
  // Whether it was compiled from these.
  bool is_of(std::string_view pattern, std::string_view options) const;

 private:
  RegexPattern() = default;

  bool search(const Node& text, size_t from, Scratch& scratch,
              Context& context) const;

  // `counted_code_` reports each step of a match to a callout, and so is
  // slower. A long pattern has none, since it would be too large for PCRE2.
  std::shared_ptr<void> code_;
  std::shared_ptr<void> counted_code_;
  size_t size_ = 0;
  uint32_t groups_ = 0;
  std::string literal_start_;  // Text without it needs no search.
  std::string as_stored_;      // As BSON holds a regex.
};

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_VALUES_REGEX_PATTERN_H_

// The tokens of a query, and its first error.

#ifndef DOCPEEK_SRC_QUERY_JSONPATH_SCANNER_H_
#define DOCPEEK_SRC_QUERY_JSONPATH_SCANNER_H_

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "docpeek/internal/base/reader.h"

namespace docpeek::internal::query {

// After an error it is at the end of the text, so that every loop ends.
class Scanner {
 public:
  explicit Scanner(std::string_view text);

  const absl::Status& status() const { return status_; }
  void fail(std::string_view what) { fail(what, pos()); }
  void fail(std::string_view what, const char* at);

  const char* pos() const { return in_.pos(); }
  bool at_end() const { return in_.empty(); }
  bool at_one_of(std::string_view characters) const;

  bool skip(std::string_view token) { return in_.skip_if(token); }
  void skip_space();
  // Skips space only if one of the characters follows it.
  bool skip_space_before(std::string_view characters);
  // Skips the token and the space around it, or nothing.
  bool skip_operator(std::string_view token);
  void expect(std::string_view token, std::string_view what);

  // These are empty where no such token begins.
  std::string_view name();
  std::optional<std::string> string();
  std::optional<int64_t> integer();
  std::string_view number();

 private:
  void escape(char quote, std::string& out);

  const char* start_;
  Reader in_;
  absl::Status status_;
};

}  // namespace docpeek::internal::query

#endif  // DOCPEEK_SRC_QUERY_JSONPATH_SCANNER_H_

// Splits the text of a query into tokens for the parser.

#ifndef DOCPEEK_SRC_QUERY_JSONPATH_SCANNER_H_
#define DOCPEEK_SRC_QUERY_JSONPATH_SCANNER_H_

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "docpeek/internal/base/reader.h"

namespace docpeek::internal::query {

// Reads tokens on demand, and keeps the first syntax error. After an error the
// scanner is at the end of the text, so that every loop of the parser ends.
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
  // If one of `characters` comes next after any space, skips that space and
  // returns true. Otherwise does not move.
  bool skip_space_before(std::string_view characters);
  // If `token` comes next after any space, skips it and the space around it,
  // and returns true. Otherwise does not move.
  bool skip_operator(std::string_view token);
  void expect(std::string_view token, std::string_view what);

  // Reads an unquoted name, or returns an empty view if none begins here.
  std::string_view name();
  // Reads and decodes a quoted string, or returns nullopt if none begins here.
  std::optional<std::string> string();
  // Reads an index or a part of a slice, or returns nullopt if none begins
  // here.
  std::optional<int64_t> integer();
  // Reads the text of a number, or returns an empty view if none begins here.
  std::string_view number();

 private:
  void escape(char quote, std::string& out);

  const char* start_;
  Reader in_;
  absl::Status status_;
};

}  // namespace docpeek::internal::query

#endif  // DOCPEEK_SRC_QUERY_JSONPATH_SCANNER_H_

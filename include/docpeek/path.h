// Path: the way to one value, parsed once.
//
//   absl::StatusOr<docpeek::Path> path = docpeek::Path::parse("user.tags[0]");
//   docpeek::BsonView tag = doc.at(*path);
//
// Dotted syntax:
//
//   a.b          member b of member a
//   a[0]         element 0, or integer key 0 of a BEVE object
//   a.0          element 0 of an array, or key "0" of an object
//   a["b.c"]     any key, with JSON's escapes; a['b.c'] with JSON5's
//   (nothing)    the root
//
// A JSON Pointer (RFC 6901) spells the first three /a/b and /a/0.

#ifndef DOCPEEK_PATH_H_
#define DOCPEEK_PATH_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <ostream>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "docpeek/internal/base/attributes.h"
#include "docpeek/internal/base/stringify.h"

namespace docpeek {

// The keys and indexes that lead from a root to one value, for View::at(),
// Finder and Projection. A Path owns its steps, suits any format, and is safe
// to share between threads. The top of path.h gives the syntax.
class Path {
 public:
  // One step of a path: a key, an index, or text that can serve as both.
  struct Step {
    // The step ["key"], which selects a member and never an element.
    static Step member(std::string key);
    // The step [index], which selects an element, or a member with that integer
    // key in BEVE.
    static Step element(uint64_t index);
    // The step .key, which selects a member, or an array's element if `key` is
    // an index in decimal.
    static Step either(std::string key);

    // The key to look up; for an index, its decimal text.
    std::string key;
    // Set if the step also selects an element of an array.
    std::optional<uint64_t> index;
    // Whether the step was spelled like [0], and so selects no string key.
    bool index_only = false;

    friend bool operator==(const Step&, const Step&) = default;
  };

  // Makes the empty path, which selects the root.
  Path() = default;
  explicit Path(std::vector<Step> steps) : steps_(std::move(steps)) {}

  // Parses `text` as a JSON Pointer if it starts with '/', and otherwise as a
  // dotted path. An error is kInvalidArgument and names the column, counting
  // characters from 1. A path has at most kMaxDepth steps.
  static absl::StatusOr<Path> parse(std::string_view text);
  // Parses dotted syntax, such as a.b[0], even if `text` starts with '/'.
  static absl::StatusOr<Path> parse_dotted(std::string_view text);
  // Parses a JSON Pointer, such as /a/b/0.
  static absl::StatusOr<Path> parse_pointer(std::string_view text);

  std::span<const Step> steps() const DOCPEEK_LIFETIME_BOUND {
    return {steps_.data(), steps_.size()};
  }

  // Returns the path in dotted syntax, with control characters escaped.
  std::string to_string() const;

  friend bool operator==(const Path&, const Path&) = default;

  DOCPEEK_STRINGIFY(Path)

 private:
  std::vector<Step> steps_;
};

inline std::ostream& operator<<(std::ostream& out, const Path& path) {
  return out << path.to_string();
}

// If `status` is a syntax error from parsing a Path, a Query or a Filter: how
// many bytes of the text come before the mistake.
std::optional<size_t> syntax_error_offset(const absl::Status& status);

}  // namespace docpeek

#endif  // DOCPEEK_PATH_H_

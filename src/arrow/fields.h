// Fields: finds what the paths of a table's columns select in each record.

#ifndef DOCPEEK_SRC_ARROW_FIELDS_H_
#define DOCPEEK_SRC_ARROW_FIELDS_H_

#include <cstddef>
#include <span>
#include <vector>

#include "docpeek/path.h"
#include "docpeek/projection.h"
#include "docpeek/view.h"

namespace docpeek::internal::arrow {

// One thread at a time may use it.
class Fields {
 public:
  // The paths may be patterns (pattern.h).
  explicit Fields(const std::vector<Path>& paths);

  const std::vector<Path>& paths() const { return paths_; }

  // Returns a value or an error for each path, until the next call. For a path
  // with [*] the value is the array at the first of those.
  std::span<const AnyView> find(const AnyView& record);

  // Returns the path from its first [*] on, for for_each_at(), or null if it
  // has none.
  const Path* inside_array(size_t field) const {
    const Path& rest = tails_[field].inside_array;
    return rest.steps().empty() ? nullptr : &rest;
  }

 private:
  // What follows the part of a path that a Projection can find.
  struct Tail {
    std::vector<Path::Step> to_array;
    Path inside_array;
  };

  std::vector<Path> paths_;
  Projection heads_;
  std::vector<Tail> tails_;
  std::vector<AnyView> found_;
};

}  // namespace docpeek::internal::arrow

#endif  // DOCPEEK_SRC_ARROW_FIELDS_H_

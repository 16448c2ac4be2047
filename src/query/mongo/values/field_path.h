// The dotted paths of a query.

#ifndef DOCPEEK_SRC_QUERY_MONGO_VALUES_FIELD_PATH_H_
#define DOCPEEK_SRC_QUERY_MONGO_VALUES_FIELD_PATH_H_

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "docpeek/path.h"
#include "docpeek/type.h"

namespace docpeek::internal::mongo {

// The parts of a dotted path, or what is left of them.
using Steps = std::span<const Path::Step>;

struct FieldPath {
  static constexpr uint32_t kUnlisted = UINT32_MAX;

  std::vector<Path::Step> steps = {};
  // The path's place in Reads::paths, if it starts at the document.
  uint32_t id = kUnlisted;
};

// A path that a filter or a stage reads, and what a Diagnosis should expect of
// it.
struct PathUse {
  std::vector<Path::Step> steps = {};
  // False for a path that needs no note, whatever the records have.
  bool is_watched = true;
  // Whether it is no mistake if no record has the path.
  bool may_be_absent = false;
  // The type and the text of the value that it is compared with, if any.
  Type literal_type = Type::kNone;
  std::string literal = {};
  bool is_uuid = false;  // Whether that value is a UUID of subtype 4.
};

// All that a filter or a stage reads of a document.
struct Reads {
  std::vector<PathUse> paths;
  bool whole_document = false;
  bool compares_text = false;  // Whether a collation could change its result.
  std::vector<std::string> advice;  // On likely mistakes in the query.
  // Whether it draws random numbers, and so must see the documents in order.
  bool is_random = false;
  // The lowest place in Evaluation::variables that it reads.
  size_t outermost_variable = SIZE_MAX;
};

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_VALUES_FIELD_PATH_H_

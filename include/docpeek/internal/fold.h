// Folds an Extended JSON wrapper back into the value that it stands for.
// Defined in //:extjson.

#ifndef DOCPEEK_INTERNAL_FOLD_H_
#define DOCPEEK_INTERNAL_FOLD_H_

#include <string>
#include <string_view>

#include "docpeek/internal/fault.h"
#include "docpeek/internal/node.h"

namespace docpeek::internal {

class Folder {
 public:
  // Lenient also takes {"$date": 123} and {"$regex": "a", "$options": "i"}.
  void set_lenient(bool lenient) { lenient_ = lenient; }

  // Takes any node of any format. The result is that node unless it is an
  // object whose first key is a wrapper's. Then it is an error if the wrapper
  // is not well formed, and otherwise a scalar with BSON's layout that lasts
  // until the next call. Code with a scope is kCodeWithScope with only the code
  // as its bytes.
  Node fold(const Node& object);

 private:
  bool lenient_ = false;
  std::string bytes_;
};

// Whether the key can be the first of a wrapper.
bool is_wrapper_key(std::string_view key);

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_FOLD_H_

// Calls every accessor of one value.

#ifndef DOCPEEK_FUZZ_ACCESSORS_H_
#define DOCPEEK_FUZZ_ACCESSORS_H_

#include <string_view>
#include <vector>

#include "docpeek/docpeek.h"

namespace docpeek::fuzz {

// What read_everything() found in one value.
struct Reading {
  // Whether an accessor met damage. A lone surrogate does not count as damage.
  bool damaged = false;
  // The value's children, including the parts of a BSON vector or a code's
  // scope.
  std::vector<AnyView> children;
};

// Checks that the accessors agree with each other, and that all they return
// lies in `buffer`. It may walk the value several times.
Reading read_everything(AnyView value, std::string_view buffer);

}  // namespace docpeek::fuzz

#endif  // DOCPEEK_FUZZ_ACCESSORS_H_

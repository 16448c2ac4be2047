// Calls every accessor of one value.

#ifndef DOCPEEK_FUZZ_ACCESSORS_H_
#define DOCPEEK_FUZZ_ACCESSORS_H_

#include <string_view>
#include <vector>

#include "docpeek/docpeek.h"

namespace docpeek::fuzz {

struct Reading {
  bool damaged = false;           // A lone surrogate does not count.
  std::vector<AnyView> children;  // With the parts of a vector or a scope.
};

// Checks that the accessors agree with each other, and that all they return
// lies in `buffer`. It may walk the value several times.
Reading read_everything(AnyView value, std::string_view buffer);

}  // namespace docpeek::fuzz

#endif  // DOCPEEK_FUZZ_ACCESSORS_H_

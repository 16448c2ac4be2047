// AllKinds: asks with_common_value() for each of a format's common kinds.

#ifndef DOCPEEK_SRC_CORE_LOOKUP_ALL_KINDS_H_
#define DOCPEEK_SRC_CORE_LOOKUP_ALL_KINDS_H_

#include "docpeek/internal/wire/kind.h"

namespace docpeek::internal {

struct AllKinds {
  static constexpr bool has(Kind /*kind*/) { return true; }
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_CORE_LOOKUP_ALL_KINDS_H_

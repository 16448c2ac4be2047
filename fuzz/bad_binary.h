// Tells a fault in the layout of a UUID or a vector from other faults.

#ifndef DOCPEEK_FUZZ_BAD_BINARY_H_
#define DOCPEEK_FUZZ_BAD_BINARY_H_

#include <string_view>

#include "docpeek/internal/formats/bson/wire.h"

namespace docpeek::fuzz {

inline bool names_bad_binary(std::string_view message) {
  return message.ends_with(internal::bson::kBadUuid.reason) ||
         message.ends_with(internal::bson::kBadVector.reason);
}

}  // namespace docpeek::fuzz

#endif  // DOCPEEK_FUZZ_BAD_BINARY_H_

#include "docpeek/structs.h"

#include <cstddef>
#include <cstdint>

#include "docpeek/internal/lookup/parts.h"

namespace docpeek {

absl::StatusOr<int64_t> Adapter<absl::Duration>::store(absl::Duration span) {
  const int64_t count = absl::ToInt64Nanoseconds(span);
  if (absl::Nanoseconds(count) == span) return count;
  return absl::OutOfRangeError(
      "the duration is no whole number of nanoseconds that fits int64_t");
}

namespace internal::structs {

absl::StatusOr<size_t> write_parts(AnyView whole, Destination destination,
                                   const EncodeOptions& options) {
  Parts parts(options.parts);
  return write_record(whole.format(), destination, NodeAccess::node(whole),
                      &parts, options.write);
}

}  // namespace internal::structs
}  // namespace docpeek

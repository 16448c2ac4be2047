#include "docpeek/structs.h"

#include <cstddef>
#include <cstdint>

#include "docpeek/internal/parts.h"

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
  const auto builder =
      Builder::make(whole.format(), destination, options.write);
  builder->embed(NodeAccess::node(whole), {.parts = &parts});
  if (absl::Status status = builder->finish(); !status.ok()) return status;
  return builder->size();
}

}  // namespace internal::structs
}  // namespace docpeek

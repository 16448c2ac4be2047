// From any format to any other, in one pass and with no tree in between.
//
//   absl::StatusOr<std::string> jsonb = transcode<Jsonb>(bson_view);
//
// Types that only BSON has become their Extended JSON wrappers in JSONB and
// BEVE, and fold back on the way to BSON. Damage, a value that the target
// cannot hold, and a real BSON subdocument that would fold back are errors that
// name the path and the offset. docs/writing.md has the mapping.
//
// To append to a buffer, or to fill a span, give the view to a Writer.

#ifndef DOCPEEK_TRANSCODE_H_
#define DOCPEEK_TRANSCODE_H_

#include <cstddef>
#include <span>
#include <string>

#include "absl/status/statusor.h"
#include "docpeek/destination.h"
#include "docpeek/path.h"
#include "docpeek/view.h"

namespace docpeek {

absl::StatusOr<std::string> transcode(Format to, AnyView value,
                                      const WriteOptions& options = {});

// Writes only the values at `parts`, inside the containers that lead to them.
// Members come in the order of the paths, and elements in their own order with
// the gaps closed. What is absent is left out.
absl::StatusOr<std::string> transcode(Format to, AnyView value,
                                      std::span<const Path> parts,
                                      const WriteOptions& options = {});

// The exact size of transcode()'s result, without writing it.
absl::StatusOr<size_t> transcoded_size(Format to, AnyView value,
                                       const WriteOptions& options = {});

template <internal::WireFormat To>
absl::StatusOr<std::string> transcode(AnyView value,
                                      const WriteOptions& options = {}) {
  return transcode(To::kFormat, value, options);
}

template <internal::WireFormat To>
absl::StatusOr<std::string> transcode(AnyView value,
                                      std::span<const Path> parts,
                                      const WriteOptions& options = {}) {
  return transcode(To::kFormat, value, parts, options);
}

template <internal::WireFormat To>
absl::StatusOr<size_t> transcoded_size(AnyView value,
                                       const WriteOptions& options = {}) {
  return transcoded_size(To::kFormat, value, options);
}

}  // namespace docpeek

#endif  // DOCPEEK_TRANSCODE_H_

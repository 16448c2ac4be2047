#include "docpeek/transcode.h"

#include <cstddef>
#include <span>
#include <string>

#include "docpeek/internal/builder.h"
#include "docpeek/internal/parts.h"
#include "docpeek/writer.h"

namespace docpeek {
namespace {

absl::StatusOr<std::string> write(Format to, AnyView value,
                                  internal::Parts* parts,
                                  const WriteOptions& options) {
  std::string bytes;
  const auto builder = internal::Builder::make(to, bytes, options);
  builder->embed(internal::NodeAccess::node(value), {.parts = parts});
  if (absl::Status status = builder->finish(); !status.ok()) return status;
  return bytes;
}

}  // namespace

absl::StatusOr<std::string> transcode(Format to, AnyView value,
                                      const WriteOptions& options) {
  return write(to, value, nullptr, options);
}

absl::StatusOr<std::string> transcode(Format to, AnyView value,
                                      std::span<const Path> parts,
                                      const WriteOptions& options) {
  internal::Parts wanted(parts);
  return write(to, value, &wanted, options);
}

absl::StatusOr<size_t> transcoded_size(Format to, AnyView value,
                                       const WriteOptions& options) {
  AnyWriter counter(to, Destination::nowhere(), options);
  if (absl::Status status = counter.value(value).finish(); !status.ok()) {
    return status;
  }
  return counter.size();
}

}  // namespace docpeek

#include "docpeek/transcode.h"

#include <cstddef>
#include <span>
#include <string>

#include "docpeek/internal/lookup/parts.h"
#include "docpeek/internal/write/builder.h"

namespace docpeek {

absl::StatusOr<size_t> internal::write_record(Format format,
                                              Destination destination,
                                              const Node& value, Parts* parts,
                                              const WriteOptions& options) {
  const auto builder = Builder::make(format, destination, options);
  builder->embed(value, {.parts = parts});
  if (absl::Status status = builder->finish(); !status.ok()) return status;
  return builder->size();
}

namespace {

absl::StatusOr<std::string> write(Format to, AnyView value,
                                  internal::Parts* parts,
                                  const WriteOptions& options) {
  std::string bytes;
  const absl::StatusOr<size_t> size = internal::write_record(
      to, bytes, internal::NodeAccess::node(value), parts, options);
  if (!size.ok()) return size.status();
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
  return internal::write_record(to, Destination::nowhere(),
                                internal::NodeAccess::node(value), nullptr,
                                options);
}

}  // namespace docpeek

// Implements docpeek/transcode.h, on a Builder.

#include "docpeek/transcode.h"

#include <cstddef>
#include <memory>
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

absl::StatusOr<std::string> write_to_string(Format to, AnyView value,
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
  return write_to_string(to, value, nullptr, options);
}

absl::StatusOr<std::string> transcode(Format to, AnyView value,
                                      std::span<const Path> parts,
                                      const WriteOptions& options) {
  internal::Parts wanted(parts);
  return write_to_string(to, value, &wanted, options);
}

absl::StatusOr<size_t> transcoded_size(Format to, AnyView value,
                                       const WriteOptions& options) {
  return internal::write_record(to, Destination::nowhere(),
                                internal::NodeAccess::node(value), nullptr,
                                options);
}

Transcoder::Transcoder(Format to, Destination destination,
                       const WriteOptions& options, std::span<const Path> parts)
    : builder_(internal::Builder::make(to, destination, options)),
      parts_(parts.empty() ? nullptr
                           : std::make_unique<internal::Parts>(parts)) {
  builder_->write_as_one_file();
}
Transcoder::Transcoder(Transcoder&& other) noexcept = default;
Transcoder& Transcoder::operator=(Transcoder&& other) noexcept = default;
Transcoder::~Transcoder() = default;

Result<void> Transcoder::write(const AnyView& value) {
  const Error error = builder_->embed(internal::NodeAccess::node(value),
                                      {.parts = parts_.get()});
  // Once the value has been embedded, finish() can fail only for lack of room.
  if (builder_->finish().ok() || !error.ok()) return error;
  return Error{ErrorCode::kTooLarge, value.offset(),
               "the record does not fit what is left of the span"};
}

size_t Transcoder::size() const { return builder_->size(); }
bool Transcoder::has_padding() const { return builder_->has_padding(); }
void Transcoder::set_next_offset(size_t offset) {
  builder_->set_next_offset(offset);
}

}  // namespace docpeek

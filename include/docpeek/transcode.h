// From any format to any other, in one pass and with no tree in between.
//
//   absl::StatusOr<std::string> jsonb = transcode<Jsonb>(bson_view);
//
// Types that only BSON has become wrappers in JSONB and BEVE: Extended JSON
// objects such as {"$oid": "..."}. On the way to BSON, wrappers turn back into
// those types. docs/writing.md has the mapping.
//
// To append many records to a buffer, or to fill a span, use a Transcoder. To
// put a view inside a larger value, give it to a Writer.

#ifndef DOCPEEK_TRANSCODE_H_
#define DOCPEEK_TRANSCODE_H_

#include <cstddef>
#include <memory>
#include <span>
#include <string>

#include "absl/status/statusor.h"
#include "docpeek/destination.h"
#include "docpeek/path.h"
#include "docpeek/view.h"

namespace docpeek {

namespace internal {
class Builder;
class Parts;
}  // namespace internal

// Returns `value` as one record of the format `to`. Damage, a value that the
// target cannot hold, and a real BSON subdocument that would be read back as a
// wrapper are errors that name the path and the offset.
absl::StatusOr<std::string> transcode(Format to, AnyView value,
                                      const WriteOptions& options = {});

// Transcodes only the values at `parts`, inside the containers that lead to
// them. Members come in the order of the paths, and elements in their own order
// with the gaps closed. What is absent is left out.
absl::StatusOr<std::string> transcode(Format to, AnyView value,
                                      std::span<const Path> parts,
                                      const WriteOptions& options = {});

// Returns the exact size of transcode()'s result, without writing it.
absl::StatusOr<size_t> transcoded_size(Format to, AnyView value,
                                       const WriteOptions& options = {});

// Calls transcode(Format, ...) with the target as a template argument.
template <internal::WireFormat To>
absl::StatusOr<std::string> transcode(AnyView value,
                                      const WriteOptions& options = {}) {
  return transcode(To::kFormat, value, options);
}

// Transcodes only the values at `parts`, with the target as a template
// argument.
template <internal::WireFormat To>
absl::StatusOr<std::string> transcode(AnyView value,
                                      std::span<const Path> parts,
                                      const WriteOptions& options = {}) {
  return transcode(To::kFormat, value, parts, options);
}

// Calls transcoded_size(Format, ...) with the target as a template argument.
template <internal::WireFormat To>
absl::StatusOr<size_t> transcoded_size(AnyView value,
                                       const WriteOptions& options = {}) {
  return transcoded_size(To::kFormat, value, options);
}

// Writes value after value to one destination, each as a record, as transcode()
// would. It reuses its memory, and like a Finder remembers the layout of
// earlier records, so give each thread its own.
//
// The records make up one file. So between two of them you may write the
// destination's bytes out and clear it: BEVE's padding and delimiters go on as
// if the bytes were still there.
//
//   docpeek::Transcoder out(docpeek::Format::kJsonb, bytes);
//   for (docpeek::BsonView record : records) {
//     if (auto done = out.write(record); !done) return done.status();
//   }
class Transcoder {
 public:
  // Writes records of the format `to`. If there are any `parts`, only the
  // values at those paths are written of each record.
  Transcoder(Format to, Destination destination,
             const WriteOptions& options = {},
             std::span<const Path> parts = {});
  Transcoder(Transcoder&& other) noexcept;
  Transcoder& operator=(Transcoder&& other) noexcept;
  ~Transcoder();

  // Writes `value` as the next record. After an error the destination holds
  // only the earlier records, and the next one can be written. A record that
  // does not fit what is left of a span is kTooLarge.
  Result<void> write(const AnyView& value);

  // The bytes of all the records that have been written.
  size_t size() const;

  // Whether the last record has an aligned array of BEVE, whose padding depends
  // on the record's offset in the file. A thread that writes a part of a file
  // need learn that offset only then, and write the record again.
  bool has_padding() const;
  // Says at which offset in the file the next record will lie.
  void set_next_offset(size_t offset);

 private:
  std::unique_ptr<internal::Builder> builder_;
  std::unique_ptr<internal::Parts> parts_;  // Null if all is written.
};

}  // namespace docpeek

#endif  // DOCPEEK_TRANSCODE_H_

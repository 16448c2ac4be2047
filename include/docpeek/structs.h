// Structs from views and back, the same for all three formats.
//
//   struct User {
//     std::string name;
//     std::optional<int> age;
//     std::vector<User> friends;
//   };
//   docpeek::Result<User> user = doc["user"].get<User>();
//   absl::StatusOr<std::string> bytes = docpeek::encode<docpeek::Beve>(*user);
//
// An aggregate of up to 64 fields with no base class needs no description. For
// other types see mapping.h, and for the list of those that are known,
// docs/structs.md. For JSON text, see struct_json.h.
//
// Decoding takes one pass, and is quickest where keys come in declared order.
// It checks what it reads as a view does, so not UTF-8. It recurses for a
// recursive type, up to Limits::max_depth.

#ifndef DOCPEEK_STRUCTS_H_
#define DOCPEEK_STRUCTS_H_

#include <cstddef>
#include <ranges>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/by_name.h"
#include "docpeek/docpeek.h"
#include "docpeek/internal/structs/encoder.h"
#include "docpeek/internal/structs/entry_points.h"
#include "docpeek/mapping.h"
#include "docpeek/output_file.h"
#include "docpeek/writer.h"

namespace docpeek {

// Decodes `view` into `out`, and reuses the capacity of its strings and
// sequences. Unlike get<T>(), its error names the path.
//
// To decode one document after another into the same object, pass
// `{.reset_missing = true}`. Without it, a field whose key is missing keeps the
// value that it had, and after an error `out` is valid but only partly filled.
template <class F, class T>
absl::Status decode(const View<F>& view, T& out,
                    const DecodeOptions& options = {}) {
  return internal::structs::decode(view, out, options, /*may_borrow=*/true);
}

// Encodes `value` as one record, which is appended to a string or a vector, or
// fills a span. Returns how many bytes it wrote.
template <internal::WireFormat F, class T>
absl::StatusOr<size_t> encode_to(Destination destination, const T& value,
                                 const EncodeOptions& options = {}) {
  std::string whole;
  const bool is_whole = options.parts.empty();
  WriteOptions write = options.write;
  write.delimited = write.delimited && is_whole;
  Writer<F> writer(is_whole ? destination : Destination(whole), write);
  if (absl::Status status =
          internal::structs::Encoder<F>(writer, options).run(value);
      !status.ok()) {
    return status;
  }
  if (is_whole) return writer.size();
  return internal::structs::write_parts(View<F>(whole), destination, options);
}

// Returns `value` encoded as one record of format F.
template <internal::WireFormat F, class T>
absl::StatusOr<std::string> encode(const T& value,
                                   const EncodeOptions& options = {}) {
  std::string bytes;
  const absl::StatusOr<size_t> size = encode_to<F>(bytes, value, options);
  if (!size.ok()) return size.status();
  return bytes;
}

// Returns the exact size of encode()'s result.
template <internal::WireFormat F, class T>
absl::StatusOr<size_t> encoded_size(const T& value,
                                    const EncodeOptions& options = {}) {
  return encode_to<F>(Destination::nowhere(), value, options);
}

// Encodes each of `values` as a record, back to back. In BEVE, delimiters stand
// between the records.
template <internal::WireFormat F, std::ranges::input_range R>
absl::StatusOr<std::string> encode_records(const R& values,
                                           EncodeOptions options = {}) {
  options.write.delimited = true;
  std::string bytes;
  for (const auto& value : values) {
    if (const absl::StatusOr<size_t> size = encode_to<F>(bytes, value, options);
        !size.ok()) {
      return size.status();
    }
  }
  return bytes;
}

// Replaces the contents of `out` with the decoded records of `bytes`. An error
// names the record, and leaves the records before it in `out`.
template <internal::WireFormat F, class T>
absl::Status decode_records(Bytes bytes, std::vector<T>& out,
                            const DecodeOptions& options = {}) {
  return internal::structs::decode_records<F>(bytes, out, options,
                                              /*may_borrow=*/true);
}

// Encodes `value` into the file at `path`, which is replaced whole or not at
// all.
template <internal::WireFormat F, class T>
absl::Status write_file(std::string_view path, const T& value,
                        const EncodeOptions& options = {}) {
  const absl::StatusOr<std::string> bytes = encode<F>(value, options);
  return bytes.ok() ? replace_file(path, *bytes) : bytes.status();
}

// Encodes each of `values` as a record into the file at `path`, which is
// replaced whole or not at all.
template <internal::WireFormat F, std::ranges::input_range R>
absl::Status write_records(std::string_view path, const R& values,
                           const EncodeOptions& options = {}) {
  const absl::StatusOr<std::string> bytes = encode_records<F>(values, options);
  return bytes.ok() ? replace_file(path, *bytes) : bytes.status();
}

// Decodes the one document in the file at `path` into `out`. A field that would
// point into the file's bytes is an error, because they are freed on return.
template <internal::WireFormat F, class T>
absl::Status read_file(std::string_view path, T& out,
                       const DecodeOptions& options = {}) {
  const absl::StatusOr<MappedFile> file =
      MappedFile::open(path, {.read_into_memory = true});
  if (!file.ok()) return file.status();
  return internal::structs::decode(View<F>(file->bytes()), out, options,
                                   /*may_borrow=*/false);
}

// Decodes the records in the file at `path` into `out`, as decode_records()
// does. A field that would point into the file's bytes is an error, because
// they are freed on return.
template <internal::WireFormat F, class T>
absl::Status read_records(std::string_view path, std::vector<T>& out,
                          const DecodeOptions& options = {}) {
  const absl::StatusOr<MappedFile> file =
      MappedFile::open(path, {.read_into_memory = true});
  if (!file.ok()) return file.status();
  return internal::structs::decode_records<F>(file->bytes(), out, options,
                                              /*may_borrow=*/false);
}

}  // namespace docpeek

#endif  // DOCPEEK_STRUCTS_H_

// Builder: the part of a Writer that depends on neither the format nor C++
// types. Every C++ value reaches it as a node.

#ifndef DOCPEEK_INTERNAL_WRITE_BUILDER_H_
#define DOCPEEK_INTERNAL_WRITE_BUILDER_H_

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/beve/values.h"
#include "docpeek/bson/values.h"
#include "docpeek/destination.h"
#include "docpeek/format.h"
#include "docpeek/internal/wire/node.h"
#include "docpeek/path.h"
#include "docpeek/typed_array.h"

namespace docpeek::internal {

class Parts;

// Says where a value given to Builder::embed() comes from, and how to copy it.
struct EmbedOptions {
  // Whether the value is JSON text that was parsed into JSONB. Its contents are
  // then known to be valid.
  bool is_json = false;
  // Whether the old spellings of wrappers are accepted.
  bool lenient = false;
  // Whether wrappers stay as they are spelled, unless that is an old spelling.
  bool keeps_wrappers = false;
  // The parts of the value to write, or null to write all of it.
  Parts* parts = nullptr;
};

// Writes `value` as one record, cut down to `parts` unless that is null.
// Returns the record's size in bytes.
absl::StatusOr<size_t> write_record(Format format, Destination destination,
                                    const Node& value, Parts* parts,
                                    const WriteOptions& options);

// Receives a Writer's calls, and encodes them in the format given to make().
// After an error, every call does nothing until finish() returns that error.
class Builder {
 public:
  static std::unique_ptr<Builder> make(Format format, Destination destination,
                                       const WriteOptions& options);
  virtual ~Builder() = default;

  // Opens a container of kind kArray, kObject or kIntegerKeyedObject. For the
  // last, `children` is the kind of its integer keys.
  virtual void begin(Kind container, Kind children) = 0;
  virtual void end(bool is_array) = 0;
  virtual void key(const Node& key) = 0;
  // Writes a scalar or a packed array.
  virtual void value(const Node& value) = 0;
  // Writes a filler member, and then one whose binary number is aligned.
  virtual void aligned_member(const Node& key, const Node& number) = 0;
  // Writes a value from a document, with all its children. An error in that
  // value is returned, and also becomes the builder's status.
  virtual Error embed(const Node& value, const EmbedOptions& source) = 0;
  virtual void code_with_scope(std::string_view source, const Node& scope) = 0;

  // Writes code and opens its scope, which end() closes like an object.
  virtual void begin_scope(std::string_view source) = 0;
  // Copies `count` children of a container in the builder's format into the
  // open one, which is of the same kind. They lie from `first` on, up to `end`,
  // and their framing is sound.
  virtual void copy_children(const Cursor& first, const char* end,
                             uint64_t count) = 0;
  // Says about how many bytes the record will have. Call it after begin().
  virtual void reserve(size_t size) = 0;

  virtual Format format() const = 0;
  virtual const WriteOptions& options() const = 0;

  virtual void fail(absl::Status status) = 0;
  // Puts a path in front of the message of the record's error.
  virtual void locate_error(const Path& path) = 0;
  virtual const absl::Status& status() const = 0;
  virtual absl::Status finish() = 0;
  virtual size_t size() const = 0;

  // Lets the caller empty the destination between records, without that
  // changing the padding and delimiters of later ones.
  virtual void write_as_one_file() = 0;
  // Says where in that file the next record will lie.
  virtual void set_next_offset(size_t offset) = 0;
  // Whether the last record has padding.
  virtual bool has_padding() const = 0;

  // Writes the datetime `milliseconds`, which a time was rounded down to unless
  // `is_exact`. It is empty if the time is beyond a datetime's range.
  void time(std::optional<int64_t> milliseconds, bool is_exact);
  void regex(const Regex& regex);
  void db_pointer(const DbPointer& pointer);
  void matrix(MatrixLayout layout, const Node& extents, const Node& values);
  void variant(const Variant& variant);
};

// The Kind that stores the number type T or, if T is complex, each of its
// parts.
template <class T>
constexpr Kind stored_kind() {
  if constexpr (ComplexLike<T>) {
    return kind_of<typename T::value_type>();
  } else if constexpr (OneOf<T, Bfloat16, Float16>) {
    return std::same_as<T, Float16> ? Kind::kFloat16 : Kind::kBfloat16;
  } else if constexpr (std::same_as<T, Float128>) {
    return Kind::kFloat128;
  } else {
    return kind_of<T>();
  }
}

template <class T>
concept StoredNumber =
    AnyInteger<T> || OneOf<T, float, double, Bfloat16, Float16, Float128>;

template <class T>
concept StoredElement = StoredNumber<T> || ComplexLike<T>;

// Returns a packed-array node that points at `numbers`. On a big-endian CPU it
// points at a little-endian copy in `scratch` instead.
template <StoredElement T>
Node packed_node(std::span<const T> numbers,
                 [[maybe_unused]] std::string& scratch) {
  constexpr Kind kNumber = stored_kind<T>();
  std::string_view bytes(reinterpret_cast<const char*>(numbers.data()),
                         numbers.size_bytes());
  if constexpr (!kLittleEndian) {
    scratch = bytes;
    for (char* p = scratch.data(); p != scratch.data() + scratch.size();
         p += width(kNumber)) {
      std::reverse(p, p + width(kNumber));
    }
    bytes = scratch;
  }
  return Node::of(ComplexLike<T> ? Kind::kComplexArray : Kind::kNumberArray,
                  bytes, static_cast<uint8_t>(kNumber));
}

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_WRITE_BUILDER_H_

// Destination: where a writer puts its bytes, and the options of all writing.
//
//   Writer<Bson> a(string);                  // Appends.
//   Writer<Bson> b(std::span(memory));       // Fills, from its start.
//   Writer<Bson> c(Destination::nowhere());  // Counts.

#ifndef DOCPEEK_DESTINATION_H_
#define DOCPEEK_DESTINATION_H_

#include <cstddef>
#include <span>

#include "docpeek/bytes.h"
#include "docpeek/json_mode.h"

namespace docpeek {
namespace internal {

class RecordBuffer;

template <class C>
concept ByteContainer =
    ByteRange<C> && requires(C& container) { container.resize(0); };

}  // namespace internal

// Options for all that writes a binary format: Writer, transcode(), encode()
// and from_json().
struct WriteOptions {
  // How JSONB and BEVE spell the types that only BSON has. kCanonical keeps
  // enough to get the same BSON back. kPlain writes no wrappers, which are
  // Extended JSON objects such as {"$oid": "..."}.
  JsonMode mode = JsonMode::kRelaxed;
  // What to do with text that is not UTF-8.
  InvalidUtf8 invalid_utf8 = InvalidUtf8::kError;

  // BEVE: pads typed arrays, so that they read as spans in an aligned buffer.
  bool align_arrays = false;
  // BEVE: puts a delimiter in front of each record, except one that starts the
  // file.
  bool delimited = false;
  // The offset in a file at which the destination's first byte will lie.
  // `align_arrays`, `delimited` and Writer::aligned_member() go by positions in
  // that file.
  size_t first_offset = 0;

  // A value that is in the target format already is copied, so its wrappers
  // stay as they are, except in plain mode. If this is set, they are written
  // anew, as those of another format are: {"$numberInt": "1"} becomes 1.
  bool rewrite_wrappers = false;

  // A datetime holds whole milliseconds, so a finer time is rounded down, as
  // MongoDB's drivers do. If this is set, it is kOutOfRange instead.
  bool exact_times = false;
};

// Where a writer puts its bytes: a container that grows, a span of fixed size,
// or nowhere. A Destination is cheap to copy and only refers to the container
// or the memory, which must outlive the writer.
class Destination {
 public:
  // NOLINTBEGIN(google-explicit-constructor)
  // Appends to a string or vector of char, uint8_t or std::byte. Between
  // records the container holds no partial record, and you may change it. What
  // it held before a record stays in place until that is finished, so the
  // record may be made from views of it.
  template <internal::ByteContainer C>
  Destination(C& container) : container_(&container), resize_(&resize<C>) {}

  // Fills `memory` from its start. A record that does not fit is
  // kResourceExhausted. Nothing is written past the span, though the bytes
  // after the last whole record may have changed. A value that lies in those is
  // an error.
  template <internal::Byte T, size_t Extent>
  Destination(std::span<T, Extent> memory)
      : memory_(reinterpret_cast<char*>(memory.data()), memory.size()) {}
  // NOLINTEND(google-explicit-constructor)

  // A destination that stores nothing, so that Writer::size() tells how many
  // bytes the output would take.
  static Destination nowhere() { return {}; }

 private:
  friend internal::RecordBuffer;
  static constexpr size_t kSameSize = ~size_t{0};

  Destination() : only_counts_(true) {}

  // Resizes the container at `pointer`, unless `size` is kSameSize, and returns
  // its bytes.
  template <class C>
  static std::span<char> resize(void* pointer, size_t size) {
    C& container = *static_cast<C*>(pointer);
    if (size != kSameSize) container.resize(size);
    return {reinterpret_cast<char*>(container.data()), container.size()};
  }

  void* container_ = nullptr;
  std::span<char> (*resize_)(void*, size_t) = nullptr;
  std::span<char> memory_;
  bool only_counts_ = false;
};

}  // namespace docpeek

#endif  // DOCPEEK_DESTINATION_H_

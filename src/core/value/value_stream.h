// ValueStream: a whole value as a sequence of items, which the caller pulls.

#ifndef DOCPEEK_SRC_CORE_VALUE_VALUE_STREAM_H_
#define DOCPEEK_SRC_CORE_VALUE_VALUE_STREAM_H_

#include <cstdint>
#include <string>
#include <string_view>

#include "absl/container/inlined_vector.h"
#include "docpeek/internal/value/wrapper_reader.h"
#include "docpeek/internal/wire/wire_format.h"

namespace docpeek::internal {

// Reads a value of any format in document order, in one pass and without
// recursion, and shows what each wrapper stands for. The walker pushes values
// at a visitor, and so cannot keep two documents in step; two streams can.
class ValueStream {
 public:
  explicit ValueStream(const Node& root) : root_(root) { arrive(root); }

  // Whether the item is the end of a container, and not a value.
  bool at_close() const { return at_close_; }
  // The item's value, unless at_close(). A container, or code with a scope, is
  // followed by its children and a close. Damage gives a node with the error,
  // and is the last item.
  const Node& value() const { return value_; }
  // The decoded key of a member, or empty for any other value.
  std::string_view key() const { return key_; }
  // The decoded text of a string or a symbol.
  std::string_view text() const { return text_; }

  // Moves to the next item, or returns false after the last.
  bool next();

 private:
  struct Level {
    Cursor cursor;
    // Where the value ends at the earliest; see least_end_of_code().
    const char* least_end;
  };

  template <WireFormat F>
  void read_next();
  template <WireFormat F>
  void open(const Node& stored);
  template <WireFormat F>
  void resume_after(const char* end);
  void arrive(const Node& stored);
  bool read_key(const Node& key);
  // Makes `fault` the item, unless it is none. Returns whether it is none.
  bool check(Fault fault);

  Node root_;
  absl::InlinedVector<Level, 16> levels_;
  WrapperReader wrapper_reader_;
  bool at_close_ = false;
  Node value_{};
  std::string_view key_;
  std::string_view text_;
  std::string key_scratch_;
  std::string text_scratch_;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_CORE_VALUE_VALUE_STREAM_H_

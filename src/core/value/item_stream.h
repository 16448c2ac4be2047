// ItemStream: a whole value as a sequence of items, which the caller pulls.

#ifndef DOCPEEK_SRC_CORE_VALUE_ITEM_STREAM_H_
#define DOCPEEK_SRC_CORE_VALUE_ITEM_STREAM_H_

#include <cstddef>
#include <string>
#include <string_view>

#include "docpeek/internal/value/order.h"
#include "docpeek/internal/wire/node.h"

namespace docpeek::internal {

// The values inside a value in document order, each container followed by its
// children and a close. A new stream is at its first item. The walker pushes
// values at a visitor, and so cannot keep two documents in step; two streams
// can.
class ItemStream {
 public:
  ItemStream() = default;
  ItemStream(const ItemStream&) = delete;
  ItemStream& operator=(const ItemStream&) = delete;
  virtual ~ItemStream() = default;

  // Whether the item is the end of a container, and not a value.
  bool at_close() const { return at_close_; }
  // The item's value, unless at_close(). It is never a wrapper. Code with a
  // scope counts as a container. An error is the last item.
  const Node& value() const { return value_; }
  // The decoded key of a member, or empty for any other value.
  std::string_view key() const { return key_; }
  // The decoded text of a string or a symbol.
  std::string_view text() const { return text_; }

  // Moves to the next item, or returns false after the last.
  virtual bool next() = 0;

 protected:
  bool at_close_ = false;
  Node value_{};
  std::string_view key_;
  std::string_view text_;
};

// These do the work of compare_values() and hash_value() on new streams.
Order compare_streams(ItemStream& first, ItemStream& second);
size_t hash_stream(ItemStream& item);

// Does the work of equivalent() on new streams.
bool equivalent_streams(ItemStream& first, ItemStream& second);

// Appends bytes that are the same for two items just if their values compare
// equal, keys and children aside. One item's bytes never begin another's.
void append_identity(const ItemStream& item, std::string& out);

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_CORE_VALUE_ITEM_STREAM_H_

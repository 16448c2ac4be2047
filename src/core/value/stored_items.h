// StoredItems: the ItemStream of a value in a buffer.

#ifndef DOCPEEK_SRC_CORE_VALUE_STORED_ITEMS_H_
#define DOCPEEK_SRC_CORE_VALUE_STORED_ITEMS_H_

#include <array>
#include <string>

#include "absl/container/inlined_vector.h"
#include "docpeek/internal/value/wrapper_reader.h"
#include "docpeek/internal/wire/wire_format.h"
#include "src/core/value/item_stream.h"

namespace docpeek::internal {

// Reads a value of any format in one pass and without recursion, and shows what
// each wrapper stands for.
class StoredItems final : public ItemStream {
 public:
  // With `rounds_floats`, a float in text is the nearest double, as it is once
  // it has been converted to BSON, unless it is beyond the range of doubles.
  explicit StoredItems(const Node& root, bool rounds_floats = false)
      : root_(root), rounds_floats_(rounds_floats) {
    set_item(root);
  }

  bool next() override;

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
  void set_item(const Node& stored);
  void round_float();
  bool read_key(const Node& key);
  // Returns true if there is no fault. Otherwise the fault becomes the current
  // item, which ends the stream.
  bool check(Fault fault);

  Node root_;
  bool rounds_floats_;
  std::array<char, sizeof(double)> rounded_{};
  absl::InlinedVector<Level, 16> levels_;
  WrapperReader wrapper_reader_;
  std::string key_scratch_;
  std::string text_scratch_;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_CORE_VALUE_STORED_ITEMS_H_

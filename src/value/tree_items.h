// TreeItems: the ItemStream of a Value.

#ifndef DOCPEEK_SRC_VALUE_TREE_ITEMS_H_
#define DOCPEEK_SRC_VALUE_TREE_ITEMS_H_

#include <cstddef>
#include <string>

#include "absl/base/macros.h"
#include "absl/container/inlined_vector.h"
#include "docpeek/path.h"
#include "docpeek/value.h"
#include "src/core/value/item_stream.h"
#include "src/value/value_access.h"

namespace docpeek::internal {

class TreeItems final : public ItemStream {
 public:
  explicit TreeItems(const Value& root) { set_item(root); }

  bool next() override;

  // The item's Value, which at a close is the container that ends.
  const Value& current() const { return *current_; }
  // Whether the item, which is no close, is a member of an object.
  bool is_member() const { return is_member_; }
  // Makes the container that is the item end at once, with no close.
  void skip_children() {
    ABSL_ASSERT(!levels_.empty() && levels_.back().begun == 0);
    levels_.pop_back();
  }
  // The path to the item.
  Path path() const;

 private:
  struct Level {
    const Value* container;
    size_t begun;  // How many of its children have been items.
    ValueAccess::Members::const_iterator next_member;
  };

  void set_item(const Value& value);

  absl::InlinedVector<Level, 16> levels_;
  const Value* current_ = nullptr;
  bool is_member_ = false;
  std::string code_;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_VALUE_TREE_ITEMS_H_

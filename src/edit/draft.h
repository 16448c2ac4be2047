// Draft: a document with changes noted on it, which is written out once.

#ifndef DOCPEEK_SRC_EDIT_DRAFT_H_
#define DOCPEEK_SRC_EDIT_DRAFT_H_

#include <cstddef>
#include <cstdint>
#include <forward_list>
#include <optional>
#include <string>
#include <string_view>

#include "absl/container/inlined_vector.h"
#include "absl/status/statusor.h"
#include "docpeek/internal/wire/wire_format.h"
#include "docpeek/internal/write/builder.h"
#include "docpeek/path.h"
#include "docpeek/value.h"

namespace docpeek::internal {

struct OpenContainer;

// One value of a draft. It begins as a part of the document. Looking inside
// makes it an OpenContainer, or a tree if its children cannot be copied one by
// one, as those of a typed array. A value that is new is a tree from the start.
struct Slot {
  Node stored{};
  OpenContainer* open = nullptr;
  Value* tree = nullptr;
  // Whether the tree is an int64 that JSONB had as {"$numberLong": ...}, which
  // alone keeps its width there.
  bool is_wrapped = false;

  bool is_untouched() const { return open == nullptr && tree == nullptr; }
};

// A stretch of an OpenContainer's children.
struct Piece {
  // Where the children lie in the document, unless the piece is new.
  Cursor first{};
  const char* end = nullptr;
  uint64_t count = 1;
  // A piece of one child that has been looked up or added has its key and
  // value.
  bool has_slot = false;
  Node key{};
  Slot slot = {};
};

// An object or an array of the document, as pieces in order.
struct OpenContainer {
  explicit OpenContainer(const Node& container) : stored(container) {}

  Node stored;
  uint64_t size = 0;
  absl::InlinedVector<Piece, 4> pieces;
};

// Holds the slots of one document. A method that returns an Error gives the
// damage that it has met.
class Draft {
 public:
  explicit Draft(const Node& document)
      : root_{document}, format_(document.format()) {}

  Slot& root() { return root_; }
  Format format() const { return format_; }

  // Makes `slot` hold a copy of `value`.
  void assign(Slot& slot, const Value& value);

  // Makes an untouched slot an OpenContainer or a tree, unless it is a scalar.
  // That reads all its children, so it looks for `key` on the way, and sets
  // `from` to the piece at which find() can begin.
  Error open(Slot& slot, std::string_view key, size_t& from);

  // Gives the child that `step` selects a piece of its own, and sets `position`
  // to that piece, or to nullopt if there is no such child. The search begins
  // at the piece `from`.
  static Error find(OpenContainer& container, const Path::Step& step,
                    std::optional<size_t>& position, size_t from = 0);

  // Adds a child in front of the piece at `position`, and returns its slot.
  // `key` must outlive the draft.
  Slot& add(OpenContainer& container, size_t position, std::string_view key,
            const Value& value);

  // Returns the whole document, as one record.
  absl::StatusOr<std::string> finish(WriteOptions options) const;
  static void write(const Slot& root, Builder& out);

 private:
  Slot root_;
  Format format_;
  std::forward_list<OpenContainer> containers_;
  std::forward_list<Value> trees_;
  // Whether a tree was made of an aligned array, and should be written as one.
  bool has_aligned_tree_ = false;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_EDIT_DRAFT_H_

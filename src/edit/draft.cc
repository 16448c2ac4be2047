#include "src/edit/draft.h"

#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "absl/base/macros.h"
#include "absl/container/inlined_vector.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/internal/base/attributes.h"
#include "docpeek/internal/lookup/any_format.h"
#include "docpeek/internal/value/wrapper_reader.h"
#include "docpeek/internal/wire/children.h"

namespace docpeek::internal {
namespace {

DOCPEEK_INLINE Comparison has_key(const Node& key, std::string_view text) {
  if (is_integer(key.kind())) [[unlikely]] {
    return {.equal = NodeAccess::wrap<Key>(key) == text};
  }
  return TextMatcher{text}(key);
}

// Moves `at` in front of the first member with this key, past `limit` others at
// most, and sets `passed` to their number.
template <WireFormat F>
Fault seek_member(std::string_view text, uint64_t limit, Cursor& at,
                  uint64_t& passed) {
  Cursor cursor = at.copy();
  const char* start = cursor.in.pos();
  uint64_t count = 0;
  for (; count < limit && F::advance(cursor); ++count) {
    const Node key = F::read_key(cursor);
    if (!key.ok()) return key.fault();
    const Comparison comparison = has_key(key, text);
    if (comparison.fault) return comparison.fault;
    if (comparison.equal) break;
    if (const Fault fault = F::skip_value(cursor)) return fault;
    start = cursor.in.pos();
  }
  at.in.resume_at(start);
  if (F::kCounted) at.left -= count;
  passed = count;
  return {};
}

// Checks the framing of all the children. Those in front of the first member
// with this key become one piece, which `passed_pieces` counts, and the rest
// another.
template <WireFormat F>
Error measure(OpenContainer& container, std::string_view key,
              size_t& passed_pieces) {
  const Cursor first = F::enter(container.stored);
  Cursor rest = first.copy();
  uint64_t passed = 0;
  if (is_object(first.kind)) {
    const Fault fault =
        seek_member<F>(key, std::numeric_limits<uint64_t>::max(), rest, passed);
    if (fault) return first.origin.error(fault);
  }
  Cursor cursor = rest.copy();
  uint64_t count = 0;
  for (; F::advance(cursor); ++count) {
    if (const Fault fault = skip_child<F>(cursor)) {
      return first.origin.error(fault);
    }
  }
  if (container.stored.framing() == Framing::kOpenEndedDocument) {
    if (const Fault fault = Navigator<F>::expect_end(cursor.in)) {
      return first.origin.error(fault);
    }
  }
  container.size = passed + count;
  if (passed > 0) container.pieces.push_back({first, rest.in.pos(), passed});
  passed_pieces = container.pieces.size();
  if (count > 0) container.pieces.push_back({rest, cursor.in.pos(), count});
  return {};
}

template <WireFormat F>
Fault skip_elements(uint64_t count, Cursor& at) {
  for (; count > 0 && F::advance(at); --count) {
    if (const Fault fault = skip_child<F>(at)) return fault;
  }
  return {};
}

// Cuts the piece at `position` in up to three, so that its child number
// `index`, which `at` is in front of, is a piece of its own. Moves `position`
// to that.
template <WireFormat F>
Fault isolate(OpenContainer& container, size_t& position, uint64_t index,
              Cursor at) {
  Piece child{.first = at, .has_slot = true};
  Node& value = child.slot.stored;
  if (!(is_array(at.kind) ? read_element<F>(at, value)
                          : read_member<F>(at, child.key, value))) {
    return {&kNoValue, at.in.pos()};
  }
  if (const Fault fault =
          value.ok() ? move_past<F>(at, value) : value.fault()) {
    return fault;
  }
  child.end = at.in.pos();

  auto& pieces = container.pieces;
  const Piece rest{at, pieces[position].end,
                   pieces[position].count - index - 1};
  if (index == 0) {
    pieces[position] = child;
  } else {
    pieces[position].end = child.first.in.pos();
    pieces[position].count = index;
    pieces.insert(pieces.begin() + ++position, child);
  }
  if (rest.count > 0) pieces.insert(pieces.begin() + position + 1, rest);
  return {};
}

// Looks in the piece at `position` for the member `key`, or in an array for the
// piece's element `index`. Sets `is_found`, and isolates the child if it is
// there.
template <WireFormat F>
Fault find_in_piece(OpenContainer& container, size_t& position,
                    std::string_view key, uint64_t index, bool& is_found) {
  const Piece& piece = container.pieces[position];
  const bool in_array = is_array(container.stored.kind());
  if (piece.has_slot) {
    is_found = in_array ? index == 0 : has_key(piece.key, key).equal;
    return {};
  }
  if (in_array && index >= piece.count) return {};
  Cursor at = piece.first;
  const Fault fault = in_array ? skip_elements<F>(index, at)
                               : seek_member<F>(key, piece.count, at, index);
  if (fault) return fault;
  is_found = index < piece.count;
  return is_found ? isolate<F>(container, position, index, at) : Fault();
}

// Whether `value` is an aligned array, or a matrix whose values are one.
bool is_aligned(const Node& value) {
  const Node array = value.kind() == Kind::kMatrix
                         ? Navigator<AnyFormat>::member(value, "value")
                         : value;
  return beve::is_aligned_array(array);
}

void write_slot(const Slot& slot, Builder& out) {
  if (slot.is_wrapped && out.options().mode != JsonMode::kPlain) {
    const std::string digits = std::to_string(*slot.tree->get<int64_t>());
    Getter<Value>::write(Value::object({{"$numberLong", digits}}), out);
  } else if (slot.tree != nullptr) {
    Getter<Value>::write(*slot.tree, out);
  } else if (slot.open == nullptr) {
    out.embed(slot.stored, {});
  } else {
    const Node& stored = slot.open->stored;
    out.begin(stored.kind(), stored.kind() == Kind::kIntegerKeyedObject
                                 ? beve::kShapes[stored.tag()].number
                                 : Kind::kError);
  }
}

}  // namespace

void Draft::assign(Slot& slot, const Value& value) {
  slot = {.tree = &trees_.emplace_front(value)};
}

Error Draft::open(Slot& slot, std::string_view key, size_t& from) {
  from = 0;
  if (!slot.is_untouched()) return {};
  const Node& stored = slot.stored;
  const Kind kind = WrapperReader().resolve(stored).kind();
  if (kind == Kind::kObject || kind == Kind::kIntegerKeyedObject ||
      kind == Kind::kArray) {
    slot.open = &containers_.emplace_front(stored);
    return dispatch(stored.format(), [&]<class F>(F) {
      return measure<F>(*slot.open, key, from);
    });
  }
  if (!is_container(kind)) return stored.ok() ? Error() : stored.error();
  Result<Value> tree = Getter<Value>::get(stored);
  if (!tree) return tree.error();
  slot.tree = &trees_.emplace_front(*std::move(tree));
  has_aligned_tree_ = has_aligned_tree_ || is_aligned(stored);
  return {};
}

Error Draft::find(OpenContainer& container, const Path::Step& step,
                  std::optional<size_t>& position, size_t from) {
  position.reset();
  uint64_t index = step.index.value_or(0);
  for (size_t i = from; i < container.pieces.size();
       index -= container.pieces[i++].count) {
    bool is_found = false;
    const Fault fault = dispatch(container.stored.format(), [&]<class F>(F) {
      return find_in_piece<F>(container, i, step.key, index, is_found);
    });
    if (fault) return container.stored.origin.error(fault);
    if (is_found) {
      position = i;
      break;
    }
  }
  return {};
}

Slot& Draft::add(OpenContainer& container, size_t position,
                 std::string_view key, const Value& value) {
  ABSL_ASSERT(position <= container.pieces.size());
  ++container.size;
  Slot& slot =
      container.pieces
          .insert(container.pieces.begin() + position,
                  {.has_slot = true, .key = Node::of(Kind::kText, key)})
          ->slot;
  assign(slot, value);
  return slot;
}

absl::StatusOr<std::string> Draft::finish(WriteOptions options) const {
  options.align_arrays = options.align_arrays || has_aligned_tree_;
  std::string bytes;
  const std::unique_ptr<Builder> out = Builder::make(format_, bytes, options);
  write(root_, *out);
  if (absl::Status status = out->finish(); !status.ok()) return status;
  return bytes;
}

void Draft::write(const Slot& root, Builder& out) {
  struct Level {
    const OpenContainer* container;
    size_t next_piece;
  };
  absl::InlinedVector<Level, 16> levels;
  write_slot(root, out);
  if (root.open != nullptr) {
    // Room for the document and a little more saves growing the output.
    out.reserve(root.stored.open_ended() ? 0 : root.stored.size() + 64);
    levels.push_back({root.open, 0});
  }
  while (!levels.empty() && out.status().ok()) {
    const OpenContainer& container = *levels.back().container;
    const bool in_array = is_array(container.stored.kind());
    if (levels.back().next_piece == container.pieces.size()) {
      out.end(in_array);
      levels.pop_back();
      continue;
    }
    const Piece& piece = container.pieces[levels.back().next_piece++];
    if (piece.slot.is_untouched()) {
      out.copy_children(piece.first, piece.end, piece.count);
      continue;
    }
    if (!in_array) out.key(piece.key);
    write_slot(piece.slot, out);
    if (piece.slot.open != nullptr) levels.push_back({piece.slot.open, 0});
  }
}

}  // namespace docpeek::internal

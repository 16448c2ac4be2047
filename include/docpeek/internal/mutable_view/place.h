// Place: a value in writable memory, and what a MutableView does to it.

#ifndef DOCPEEK_INTERNAL_MUTABLE_VIEW_PLACE_H_
#define DOCPEEK_INTERNAL_MUTABLE_VIEW_PLACE_H_

#include <cstdint>
#include <span>

#include "absl/time/time.h"
#include "docpeek/error.h"
#include "docpeek/internal/wire/node.h"
#include "docpeek/path.h"
#include "docpeek/result.h"

namespace docpeek::internal {

// Where a bool lies. In every format that is some bits of one byte.
struct BoolBits {
  uint8_t* byte;
  uint8_t mask;
  uint8_t when_true;
  uint8_t when_false;
};

// A node whose bytes may be written, with what only its container knows of it.
// No change moves a value's first or last byte, or alters what sort of value it
// is, so a place stays right whatever is set through it or through others.
struct Place {
  // Returns the place of `child`, which is this container's child at `index`.
  // The index matters only in an array.
  Place of_child(const Node& child, uint64_t index = 0) const {
    const uint64_t shift =
        node.kind() == Kind::kBitsLowFirst ? index % 8 : 7 - index % 8;
    // A matrix begins with a byte for its layout, and then has its extents.
    const bool begins_matrix =
        node.kind() == Kind::kMatrix && child.start() == node.begin + 1;
    return {child, static_cast<uint8_t>(is_bits(node.kind()) ? 1U << shift : 0),
            is_extent || begins_matrix};
  }
  Place at(std::span<const Path::Step> steps) const;

  // Returns the node as its bytes are at present.
  Node current() const;

  // Stores a bool, a number, text, an ObjectId, a UUID or a datetime, which is
  // laid out as in BSON. After an error no byte has changed.
  Error set(const Node& value) const;
  Error set(absl::Time time) const;

  // Returns the address of a binary number of this kind, if it is aligned.
  Result<void*> aligned_number(Kind kind) const;
  Result<BoolBits> bool_bits() const;

  Node node;        // As it was found. Its head or its truth may be stale.
  uint8_t bit = 0;  // In an array of bits, the element's mask.
  bool is_extent = false;  // Whether it is a matrix's extents, or one of them.
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_MUTABLE_VIEW_PLACE_H_

// ShortId: a group's id in three words, by which the group is found without
// making an order key.

#ifndef DOCPEEK_SRC_QUERY_MONGO_STAGES_SHORT_ID_H_
#define DOCPEEK_SRC_QUERY_MONGO_STAGES_SHORT_ID_H_

#include <cstddef>
#include <cstdint>
#include <utility>

#include "docpeek/internal/wire/node.h"

namespace docpeek::internal::mongo {

// The kind and all the bytes of a loaded scalar of up to 16 bytes. Equal ones
// are equal values, but one value may have several, as 1 and 1.0 do.
class ShortId {
 public:
  DOCPEEK_INLINE static bool suits(const Node& id) {
    return (id.kind() == Kind::kText || has_fixed_width(id.kind())) &&
           id.size() <= 2 * sizeof(uint64_t);
  }

  // The id must suit.
  DOCPEEK_INLINE explicit ShortId(const Node& id)
      : shape_(id.size() << 8 | static_cast<uint8_t>(id.kind())) {
    const size_t size = id.size();
    if (size >= sizeof(uint64_t)) {
      head_ = load<uint64_t>(id.begin);
      tail_ = load<uint64_t>(id.end - sizeof(uint64_t));
    } else if (size >= sizeof(uint32_t)) {
      head_ = load<uint32_t>(id.begin);
      tail_ = load<uint32_t>(id.end - sizeof(uint32_t));
    } else if (size > 0) {
      head_ = uint64_t{load<uint8_t>(id.begin)} << 8 |
              load<uint8_t>(id.begin + size / 2);
      tail_ = load<uint8_t>(id.end - 1);
    }
  }

  friend bool operator==(const ShortId&, const ShortId&) = default;
  // Few ids differ in their shape alone, so that is left out.
  template <class H>
  // NOLINTNEXTLINE(readability-identifier-naming): Abseil looks for this name.
  DOCPEEK_INLINE friend H AbslHashValue(H state, const ShortId& id) {
    return H::combine(std::move(state), id.head_, id.tail_);
  }

 private:
  uint64_t shape_;
  uint64_t head_ = 0;
  uint64_t tail_ = 0;
};

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_STAGES_SHORT_ID_H_

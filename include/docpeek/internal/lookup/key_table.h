// The hash table behind an Index. It is opaque so that docpeek/index.h need not
// include a hash map.

#ifndef DOCPEEK_INTERNAL_LOOKUP_KEY_TABLE_H_
#define DOCPEEK_INTERNAL_LOOKUP_KEY_TABLE_H_

#include <cstddef>
#include <memory>
#include <optional>
#include <string_view>

#include "docpeek/error.h"
#include "docpeek/internal/wire/node.h"

namespace docpeek::internal {

// Maps the text of a key to a position. Copies of a table share their entries,
// so finish calling add() before making a copy.
class KeyTable {
 public:
  // Maps the text of `key`, which is a string, an integer, an ObjectId or a
  // UUID, to `position`, unless the table already has that text. A key of any
  // other type, or an absent one, is ignored. Returns an error if the key is
  // damaged.
  Error add(Node key, size_t position);

  std::optional<size_t> find(std::string_view key) const;

 private:
  struct Entries;
  std::shared_ptr<Entries> entries_;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_LOOKUP_KEY_TABLE_H_

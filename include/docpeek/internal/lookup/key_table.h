// The hash table of an Index, kept out of its header.

#ifndef DOCPEEK_INTERNAL_LOOKUP_KEY_TABLE_H_
#define DOCPEEK_INTERNAL_LOOKUP_KEY_TABLE_H_

#include <cstddef>
#include <memory>
#include <optional>
#include <string_view>

#include "docpeek/error.h"
#include "docpeek/internal/wire/node.h"

namespace docpeek::internal {

// Copies share their entries, so add() comes before any copy.
class KeyTable {
 public:
  // Enters the text of a string, an integer or an ObjectId, unless it is there.
  // Any other value, or an absent one, is passed over. Returns any damage.
  Error add(Node key, size_t position);

  std::optional<size_t> find(std::string_view key) const;

 private:
  struct Entries;
  std::shared_ptr<Entries> entries_;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_LOOKUP_KEY_TABLE_H_

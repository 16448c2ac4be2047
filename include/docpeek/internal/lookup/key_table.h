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

// Maps a key to a position, by its text or by its value. Copies of a table
// share their entries, so finish adding before making a copy.
class KeyTable {
 public:
  // Maps the text of `key`, which is a string, an integer, an ObjectId or a
  // UUID, to `position`, unless the table already has that text. A key of any
  // other type, or an absent one, is ignored. Returns an error if the key is
  // damaged.
  Error add(Node key, size_t position);

  // Does what add() does, and also maps the value of `key`, whatever its type,
  // unless the table already has an equal one. It goes on pointing at `key`.
  Error add_value(Node key, size_t position);

  std::optional<size_t> find(std::string_view key) const;

  // Returns the position of the key that add_value() was given and that equals
  // `key`.
  std::optional<size_t> find_value(const Node& key) const;

  // Returns the position of the member whose key equals `key`, where add() was
  // given the keys of `object`.
  std::optional<size_t> find_member(const Node& object, const Node& key) const;

 private:
  struct Entries;
  Entries& entries();

  std::shared_ptr<Entries> entries_;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_LOOKUP_KEY_TABLE_H_

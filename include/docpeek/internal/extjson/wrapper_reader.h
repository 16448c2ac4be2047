// Reads wrappers: Extended JSON objects, such as {"$oid": "..."}, that stand
// for a value which JSON has no type for. The definitions are in
// src/json/extended/wrapper_reader.cc.

#ifndef DOCPEEK_INTERNAL_EXTJSON_WRAPPER_READER_H_
#define DOCPEEK_INTERNAL_EXTJSON_WRAPPER_READER_H_

#include <string>
#include <string_view>

#include "docpeek/bson/identifiers.h"
#include "docpeek/internal/value/text.h"
#include "docpeek/internal/wire/node.h"
#include "docpeek/internal/wire/wire_format.h"

namespace docpeek::internal {

// Turns a wrapper back into the value that it stands for. The reader owns the
// bytes of that value, and reuses them for the next wrapper.
class WrapperReader {
 public:
  // A lenient reader also accepts the old spellings {"$date": 123} and
  // {"$regex": "a", "$options": "i"}.
  void set_lenient(bool lenient) { lenient_ = lenient; }

  // Returns `object`, which may be any node of any format, unchanged unless it
  // is an object whose first key is a wrapper's. A malformed wrapper gives an
  // error. A well-formed one gives a scalar with BSON's layout, which lasts
  // until the next call. Code with a scope comes back as kCodeWithScope with
  // only the code as its bytes.
  Node unwrap(const Node& object);

  // Returns the scalar that a valid wrapper in JSONB or BEVE stands for, which
  // lasts until the next call. Any other node, a malformed wrapper included, is
  // returned unchanged.
  Node unwrap_if_scalar(const Node& value);

  // Whether the last wrapper had a spelling that only a lenient reader accepts.
  bool was_old_spelling() const { return was_old_spelling_; }

 private:
  bool lenient_ = false;
  bool was_old_spelling_ = false;
  std::string bytes_;
};

// The fast path of WrapperReader for the commonest wrapper, {"$oid": "..."}.
// Fills `id` and returns where the object's members end, or returns null if the
// object is not that wrapper in its usual encoding.
template <WireFormat F>
DOCPEEK_INLINE const char* read_wrapped_id(const Node& object, ObjectId& id) {
  if (object.kind() != Kind::kObject) return nullptr;
  Cursor cursor = F::enter(object);
  if (!F::advance(cursor) || !F::skip_key_if(cursor, "$oid")) return nullptr;
  const Node text = F::read_value(cursor);
  return is_literal_text(text.kind()) && !F::advance(cursor) &&
                 read_hex_bytes(text.bytes(), id.bytes)
             ? cursor.in.pos()
             : nullptr;
}

// Whether the value takes no more room than the wrapper of a number, an id or a
// date could. The test is O(1) in every format.
bool is_small(Node value);

// Whether a result of unwrap() is a scalar whose contents are valid, and so can
// take the wrapper's place. Code with a scope does not count, because it has
// children.
bool is_sound_scalar(const Node& unwrapped);

// Whether the key can be the first of a wrapper.
bool is_wrapper_key(std::string_view key);

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_EXTJSON_WRAPPER_READER_H_

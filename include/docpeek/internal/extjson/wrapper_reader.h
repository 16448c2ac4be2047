// Folds an Extended JSON wrapper back into the value that it stands for.
// Defined in //:extjson.

#ifndef DOCPEEK_INTERNAL_EXTJSON_WRAPPER_READER_H_
#define DOCPEEK_INTERNAL_EXTJSON_WRAPPER_READER_H_

#include <string>
#include <string_view>

#include "docpeek/bson/identifiers.h"
#include "docpeek/internal/value/text.h"
#include "docpeek/internal/wire/node.h"
#include "docpeek/internal/wire/wire_format.h"

namespace docpeek::internal {

class WrapperReader {
 public:
  // Lenient also takes {"$date": 123} and {"$regex": "a", "$options": "i"}.
  void set_lenient(bool lenient) { lenient_ = lenient; }

  // Takes any node of any format. The result is that node unless it is an
  // object whose first key is a wrapper's. Then it is an error if the wrapper
  // is not well formed, and otherwise a scalar with BSON's layout that lasts
  // until the next call. Code with a scope is kCodeWithScope with only the code
  // as its bytes.
  Node unwrap(const Node& object);

  // The scalar that a sound wrapper in JSONB or BEVE stands for, and otherwise
  // the node itself.
  Node unwrap_if_scalar(const Node& value);

  // Whether the last wrapper had a spelling that only lenient takes.
  bool was_old_spelling() const { return was_old_spelling_; }

 private:
  bool lenient_ = false;
  bool was_old_spelling_ = false;
  std::string bytes_;
};

// The quick twin of WrapperReader for the commonest wrapper. Returns where the
// object's members end, or null if it is not {"$oid": ...} as writers spell it.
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
// date could. It is O(1) in every format.
bool is_small(Node value);

// Whether what unwrap() has returned is a scalar whose contents are valid, and
// so can take the wrapper's place. Code with a scope has children, and is none.
bool is_sound_scalar(const Node& unwrapped);

// Whether the key can be the first of a wrapper.
bool is_wrapper_key(std::string_view key);

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_EXTJSON_WRAPPER_READER_H_

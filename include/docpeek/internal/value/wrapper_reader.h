// Says what a stored value is. JSONB and BEVE hold BSON's own types as
// wrappers: Extended JSON objects such as {"$oid": "..."}. A well-formed
// wrapper is the value that it stands for, and a malformed one is an ordinary
// object. Every layer asks here.

#ifndef DOCPEEK_INTERNAL_VALUE_WRAPPER_READER_H_
#define DOCPEEK_INTERNAL_VALUE_WRAPPER_READER_H_

#include <array>
#include <cstddef>
#include <string>
#include <string_view>

#include "docpeek/bson/identifiers.h"
#include "docpeek/internal/lookup/navigator.h"
#include "docpeek/internal/value/text.h"
#include "docpeek/internal/wire/node.h"
#include "docpeek/internal/wire/wire_format.h"

namespace docpeek::internal {

// Turns a wrapper into the value that it stands for: a node with BSON's layout
// and the wrapper's offset. The reader owns that node's bytes, which last until
// its next call. Code with a scope has only its code in them; the scope is the
// wrapper's member "$scope".
class WrapperReader {
 public:
  // Whether the key can be the first of a wrapper.
  static bool is_first_key(std::string_view key);
  // Whether Extended JSON keeps the key for wrappers. That is true of all their
  // keys but those that are also MongoDB's query operators, such as "$type".
  static bool is_reserved_key(std::string_view key);

  // A lenient reader also accepts the old spellings {"$date": 123},
  // {"$binary": "AA=="} and {"$regex": "a", "$options": "i"}.
  void set_lenient(bool lenient) { lenient_ = lenient; }

  // Returns what `value` is: the value that it stands for if it is a
  // well-formed wrapper in a format that has them, and otherwise itself. A
  // wrapper of a kind outside `first` to `last` is not read, and is returned as
  // it is.
  DOCPEEK_INLINE Node resolve(const Node& value, Kind first = Kind::kNull,
                              Kind last = Kind::kMaxKey) {
    if (value.kind() != Kind::kObject) return value;
    return resolve_object(value.copy(), first, last);
  }

  // Reads `object` as Extended JSON input does, whatever its format: an object
  // that begins like a wrapper and is malformed gives an error.
  Node parse(const Node& object, Kind first = Kind::kNull,
             Kind last = Kind::kMaxKey);

  // Whether the last wrapper had a spelling that only a lenient reader accepts.
  bool was_old_spelling() const { return was_old_spelling_; }
  // How many bytes of text this reader has looked at, for a query's budget.
  size_t bytes_read() const { return bytes_read_; }

 private:
  class Converter;

  Node resolve_object(Node object, Kind first, Kind last);

  bool lenient_ = false;
  bool was_old_spelling_ = false;
  size_t bytes_read_ = 0;
  // The last value: in `fixed_` if it has a fixed size, so that reading a
  // number, an id or a date allocates nothing, and otherwise in `bytes_`.
  std::array<char, 16> fixed_{};
  std::string bytes_;
};

// A quick test that is false for nearly every value that is no wrapper, and
// true for every one that is.
template <WireFormat F>
DOCPEEK_INLINE bool may_be_wrapper(const Node& value) {
  if (!F::kHasWrappers || value.kind() != Kind::kObject) return false;
  Cursor cursor = F::enter(value);
  if (!F::advance(cursor)) return false;
  const Node key = F::read_key(cursor);
  return key.ok() && key.size() > 0 &&
         (*key.begin == '$' || *key.begin == '\\');
}

// Whether a sound value is a well-formed wrapper, or has one anywhere inside.
bool holds_wrapper(const Node& value);

// Returns where the wrapper of code with a scope ends, or a place before that
// if the scope is its last member and only a walk would find its end.
template <WireFormat F>
const char* least_end_of_code(const Node& wrapper) {
  if (!wrapper.open_ended()) return wrapper.end;
  return Navigator<F>::member(wrapper, "$code").end;
}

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

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_VALUE_WRAPPER_READER_H_

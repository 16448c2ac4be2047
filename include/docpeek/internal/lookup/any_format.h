// AnyFormat: a format that is chosen at run time. Each operation reads the
// format from its node or cursor, and dispatches once.

#ifndef DOCPEEK_INTERNAL_LOOKUP_ANY_FORMAT_H_
#define DOCPEEK_INTERNAL_LOOKUP_ANY_FORMAT_H_

#include <concepts>
#include <cstddef>
#include <string_view>

#include "docpeek/format.h"
#include "docpeek/internal/formats/policies.h"
#include "docpeek/internal/lookup/navigator.h"

namespace docpeek {

// Stands in for Bson, Jsonb or Beve where the format is known only at run time.
struct AnyFormat {};

namespace internal {

template <class F>
concept RunTimeFormat = std::same_as<F, AnyFormat>;

// Calls `function` with an object of the policy type that `format` names (Bson,
// Jsonb or Beve), and returns its result.
template <class Function>
DOCPEEK_INLINE decltype(auto) dispatch(Format format,
                                       const Function& function) {
  switch (format) {
    default:  // A value that is no enumerator counts as the first format.
#define DOCPEEK_CASE(F) \
  case Format::k##F:    \
    return function(F());
      DOCPEEK_FOR_EACH_FORMAT(DOCPEEK_CASE)
#undef DOCPEEK_CASE
  }
}

// The Navigator for a format that is known only at run time. Each function
// dispatches once, to the function of the same name in Navigator<F>.
template <>
struct Navigator<AnyFormat> {
  DOCPEEK_INLINE static Node open_document(const Cursor& cursor) {
    return open_at(cursor.format, cursor.in.pos(), cursor.in.end(),
                   cursor.origin)
        .copy();
  }
  static bool next_record(Cursor& cursor, Node& record);
  static Result<Header> peek(Cursor cursor);
  DOCPEEK_INLINE static Node member(const Node& object, std::string_view key) {
    return member_of(object.copy(), key).copy();
  }
  static Node child(const Node& container, Integer number);
  static Result<size_t> count(Node container);
  static Cursor begin(Node container);
  static bool next_element(Cursor& cursor, Node& value);
  static bool next_member(Cursor& cursor, Node& key, Node& value);
  static Result<Raw> raw(Node node);
  static Result<size_t> byte_size(Node node);
  static Result<std::string_view> document_bytes(Node node);

 private:
  // The out-of-line parts of open_document() and member(). Their signatures
  // avoid copying a whole node or cursor, which stalls; see Node::assign().
  static Node open_at(Format format, const char* at, const char* end,
                      Origin origin);
  static Node member_of(const Node& object, std::string_view key);
};

}  // namespace internal
}  // namespace docpeek

#endif  // DOCPEEK_INTERNAL_LOOKUP_ANY_FORMAT_H_

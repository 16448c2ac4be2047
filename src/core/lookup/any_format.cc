#include "docpeek/internal/lookup/any_format.h"

#include <cstddef>
#include <string_view>

namespace docpeek::internal {

using Any = Navigator<AnyFormat>;

Node Any::open_at(Format format, const char* at, const char* end,
                  Origin origin) {
  return dispatch(format, [&]<class F>(F) DOCPEEK_INLINE_LAMBDA {
    return Navigator<F>::open_document(
               Cursor::over(Reader(at, end), origin, F::kFormat))
        .copy();
  });
}

bool Any::next_record(Cursor& cursor, Node& record) {
  return dispatch(cursor.format, [&]<class F>(F) {
    return Navigator<F>::next_record(cursor, record);
  });
}

Result<Header> Any::peek(Cursor cursor) {
  return dispatch(cursor.format,
                  [&]<class F>(F) { return Navigator<F>::peek(cursor); });
}

Node Any::member_of(const Node& object, std::string_view key) {
  return dispatch(object.format(), [&]<class F>(F) {
    return Navigator<F>::member(object.copy(), key).copy();
  });
}

Node Any::child(const Node& container, Integer number) {
  return dispatch(container.format(), [&]<class F>(F) {
    return Navigator<F>::child(container, number);
  });
}

Result<size_t> Any::count(Node container) {
  return dispatch(container.format(),
                  [&]<class F>(F) { return Navigator<F>::count(container); });
}

Cursor Any::begin(Node container) {
  return dispatch(container.format(),
                  [&]<class F>(F) { return Navigator<F>::begin(container); });
}

bool Any::next_element(Cursor& cursor, Node& value) {
  return dispatch(cursor.format, [&]<class F>(F) {
    return Navigator<F>::next_element(cursor, value);
  });
}

bool Any::next_member(Cursor& cursor, Node& key, Node& value) {
  return dispatch(cursor.format, [&]<class F>(F) {
    return Navigator<F>::next_member(cursor, key, value);
  });
}

Result<Raw> Any::raw(Node node) {
  return dispatch(node.format(),
                  [&]<class F>(F) { return Navigator<F>::raw(node); });
}

Result<size_t> Any::byte_size(Node node) {
  return dispatch(node.format(),
                  [&]<class F>(F) { return Navigator<F>::byte_size(node); });
}

Result<std::string_view> Any::document_bytes(Node node) {
  return dispatch(node.format(), [&]<class F>(F) {
    return Navigator<F>::document_bytes(node);
  });
}

}  // namespace docpeek::internal

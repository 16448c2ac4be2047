// Navigator<F>: everything a view does that depends on its format, written once
// over the WireFormat concept.

#ifndef DOCPEEK_INTERNAL_LOOKUP_NAVIGATOR_H_
#define DOCPEEK_INTERNAL_LOOKUP_NAVIGATOR_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

#include "absl/base/macros.h"
#include "docpeek/internal/base/attributes.h"
#include "docpeek/internal/value/number.h"
#include "docpeek/internal/value/text.h"
#include "docpeek/internal/wire/children.h"
#include "docpeek/internal/wire/packed.h"
#include "docpeek/internal/wire/wire_format.h"
#include "docpeek/result.h"

namespace docpeek::internal {

// A cursor at `offset` in `bytes`, or at their end if that comes first.
inline Cursor cursor_at(std::string_view bytes, size_t offset, Format format) {
  Reader in(bytes);
  if (!in.skip(offset)) in.resume_at(in.end());
  return Cursor::over(in, Origin(bytes.data(), 0), format);
}

// Opens, searches, counts and iterates values of format F. Unless its comment
// says otherwise, a function accepts any node, and passes on the error of a
// node that is not ok().
template <class F>
struct Navigator {
  static_assert(WireFormat<F>);

  // Returns the one value that should fill the cursor's bytes, or an error if
  // there is none or more follows. An open-ended root is only marked as a
  // document, because finding its end would take a walk.
  DOCPEEK_INLINE static Node open_document(Cursor cursor) {
    Node root{};
    if (!read_root(cursor, root)) {
      return cursor.fail({&kNoValue, cursor.in.pos()});
    }
    if (!root.ok()) return root;
    if (F::kCounted && root.open_ended()) {
      root.set_framing(Framing::kOpenEndedDocument);
      return root;
    }
    const Fault fault = expect_end(cursor.in);
    return fault ? cursor.fail(fault) : root;
  }

  // Returns a fault unless only record separators are left in `in`.
  DOCPEEK_INLINE static Fault expect_end(Reader in) {
    F::skip_separators(in);
    return {in.empty() ? nullptr : &kTrailing, in.pos()};
  }

  // Reads the next record, or its error. Returns false after the last.
  DOCPEEK_INLINE static bool next_record(Cursor& cursor, Node& record) {
    if (!read_root(cursor, record)) return false;
    if (F::kCounted && record.open_ended()) {
      if (const Fault fault = move_past<F>(cursor, record)) {
        record = cursor.fail(fault);
      } else {
        record.end = cursor.in.pos();
        record.set_framing(Framing::kWhole);
      }
    }
    return true;
  }

  static Result<Header> peek(Cursor cursor) {
    if (cursor.in.empty()) {
      return cursor.origin.error({&kNoValue, cursor.in.pos()});
    }
    return F::peek(cursor);
  }

  DOCPEEK_INLINE static Node member(const Node& object, std::string_view key) {
    if (object.kind() != Kind::kObject) [[unlikely]] {
      return rare_member(object, key);
    }
    Cursor cursor = F::enter(object);
    cursor.in.prefetch();
    return scan_members<F>(cursor, object.start(), TextMatcher{key});
  }

  // Returns the element at `index`, or an error. `array` must be an array.
  DOCPEEK_INLINE static Node element(const Node& array, uint64_t index) {
    ABSL_ASSERT(is_array(array.kind()));
    Cursor cursor = enter<F>(array);
    if (is_packed(array.kind())) {
      if (index < cursor.left) return packed_element(cursor, index);
    } else {
      for (; index > 0 && F::advance(cursor); --index) {
        if (const Fault fault = skip_child<F>(cursor)) {
          return cursor.fail(fault);
        }
      }
      if (Node value{}; read_element<F>(cursor, value)) return value;
    }
    return cursor.fail({&kNoSuchIndex, array.start()});
  }

  // Looks up `number` as the index of an element in an array, or as the key of
  // a member in an object with integer keys.
  static Node child(Node container, Integer number) {
    if (container.kind() == Kind::kIntegerKeyedObject) {
      Cursor cursor = F::enter(container);
      return scan_members<F>(cursor, container.start(), [&](const Node& key) {
        return Comparison{.equal = *to_integer(key) == number};
      });
    }
    if (!is_array(container.kind())) {
      return container.fail(container.mismatch(kNotArray));
    }
    const std::optional<uint64_t> index = number.as<uint64_t>();
    if (!index) return container.fail({&kNoSuchIndex, container.start()});
    return element(container, *index);
  }

  // Returns the number of children of `container`, which must be an array or an
  // object. Takes linear time unless the count is stored or the array is
  // packed.
  static Result<size_t> count(Node container) {
    ABSL_ASSERT(is_container(container.kind()));
    Cursor cursor = enter<F>(container);
    if (F::kCounted || is_packed(container.kind())) {
      return static_cast<size_t>(cursor.left);
    }
    size_t children = 0;
    for (; F::advance(cursor); ++children) {
      if (const Fault fault = skip_child<F>(cursor)) {
        return cursor.origin.error(fault);
      }
    }
    return children;
  }

  // Returns a cursor before the first child of `container`, which must be an
  // array or an object.
  DOCPEEK_INLINE static Cursor begin(const Node& container) {
    return enter<F>(container);
  }

  // Replaces `value` with the next element or an error, or returns false after
  // the last element. `value` must be the last that the cursor read, if it has
  // read any. Do not call this again after an error.
  DOCPEEK_INLINE static bool next_element(Cursor& cursor, Node& value) {
    if (const Fault fault = move_past<F>(cursor, value)) {
      value = cursor.fail(fault);
      return true;
    }
    return read_element<F>(cursor, value);
  }
  // Replaces `key` and `value` with the next member or an error, or returns
  // false after the last member. `value` must be the last that the cursor read,
  // if it has read any. Do not call this again after an error.
  DOCPEEK_INLINE static bool next_member(Cursor& cursor, Node& key,
                                         Node& value) {
    if (const Fault fault = move_past<F>(cursor, value)) {
      key = value = cursor.fail(fault);
      return true;
    }
    return read_member<F>(cursor, key, value);
  }

  static Result<Raw> raw(Node node) {
    if (!node.ok()) return node.error();
    return F::raw(node);
  }

  static Result<size_t> byte_size(Node node) {
    if (!node.ok()) return node.error();
    if (node.framing() == Framing::kImplied) return node.error(kHasNoBytes);
    const Skipped end = F::end_of(node);
    if (end.fault()) return node.origin.error(end.fault());
    return static_cast<size_t>(end.at - node.start());
  }

  static Result<std::string_view> document_bytes(Node node) {
    if (!node.ok()) return node.error();
    const bool has_tag = node.framing() == Framing::kWhole || node.open_ended();
    const bool may_be_root = F::kHasScalarRoots ||
                             node.kind() == Kind::kObject ||
                             node.kind() == Kind::kArray;
    if (!has_tag || !may_be_root) return node.error(kIsNoDocument);
    const Result<size_t> size = byte_size(node);
    if (!size.ok()) return size.error();
    return std::string_view(node.start(), *size);
  }

 private:
  DOCPEEK_INLINE static bool read_root(Cursor& cursor, Node& root) {
    F::skip_separators(cursor.in);
    if (cursor.in.empty()) return false;
    root = F::read_root(cursor);
    return true;
  }

  // The slow path of member(), for any node that is not a Kind::kObject. It is
  // compiled once, in src/core/lookup/navigator.cc.
  static Node rare_member(Node object, std::string_view key);
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_LOOKUP_NAVIGATOR_H_

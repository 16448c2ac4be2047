// Writer: builds BSON, JSONB or BEVE, one value at a time.
//
//   std::string bytes;
//   docpeek::Writer<docpeek::Bson> out(bytes);
//   out.begin_object().member("name", "heron").key("tags").begin_array();
//   out.value(1).value(2.5).end_array().end_object();
//   absl::Status status = out.finish();
//
// What one format has can be written in the others too; docs/writing.md says
// how. With structs.h it also takes structs, optionals and containers.

#ifndef DOCPEEK_WRITER_H_
#define DOCPEEK_WRITER_H_

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <ranges>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>

#include "absl/status/status.h"
#include "absl/time/time.h"
#include "docpeek/beve/values.h"
#include "docpeek/bson/values.h"
#include "docpeek/destination.h"
#include "docpeek/internal/write/builder.h"
#include "docpeek/view.h"

namespace docpeek {
namespace internal {

// Lets the layers above reach a Writer's Builder.
struct WriterAccess {
  static Builder& builder(auto& writer) { return *writer.builder_; }
};

template <class T, class... Targets>
concept ConvertsToOneOf = (std::convertible_to<const T&, Targets> || ...);

// Any object, with the function that writes it to a W. Reaching it takes a
// conversion, so every other overload of Writer::value() is preferred.
template <class W>
struct Mapped {
  template <class T>
    requires(!ConvertsToOneOf<T, ObjectId, Uuid, Binary, Decimal128, DateTime,
                              absl::Time, Timestamp, Regex, Code, Symbol,
                              DbPointer>)
  Mapped(const T& value)  // NOLINT(google-explicit-constructor)
      : object(std::addressof(value)), write([](W& out, const void* erased) {
          const T& typed = *static_cast<const T*>(erased);
          if constexpr (requires {
                          write_mapped(WriterAccess(), out, typed);
                        }) {
            write_mapped(WriterAccess(), out, typed);
          } else {
            static_assert(sizeof(T) == 0,
                          "a Writer needs docpeek/structs.h for this type");
          }
        }) {}

  const void* object;
  void (*write)(W&, const void*);
};

}  // namespace internal

// Builds records of format F in a Destination, one value at a time. F is Bson,
// Jsonb or Beve, or AnyFormat for a format that is chosen at run time. The
// destination must outlive the writer, and one thread at a time may use it.
//
// Calls chain, and errors ride along: after one, calls do nothing, and finish()
// returns it and takes the record's bytes back. Misuse, invalid UTF-8, and a
// value that the format cannot hold are all errors, so what stays in the
// destination is always valid.
template <class F>
class Writer {
 public:
  explicit Writer(Destination destination, const WriteOptions& options = {})
    requires internal::WireFormat<F>
      : builder_(internal::Builder::make(F::kFormat, destination, options)) {}

  // Makes an AnyWriter, which writes a format chosen at run time.
  Writer(Format format, Destination destination,
         const WriteOptions& options = {})
    requires internal::RunTimeFormat<F>
      : builder_(internal::Builder::make(format, destination, options)) {}

  // Ends the record, which is one whole value, and in BSON an object. Returns
  // the record's first error, if any. The writer is then ready for the next
  // record. A record that has an error or is never finished is taken back out
  // of the destination.
  absl::Status finish() { return builder_->finish(); }

  // The first error of this record so far.
  const absl::Status& status() const { return builder_->status(); }

  // The bytes of all the records that this writer has finished.
  size_t size() const { return builder_->size(); }

  // Opens an object. Write each member with member(), or with key() and then a
  // value, and close it with end_object().
  Writer& begin_object() { return begin(Kind::kObject); }
  // Opens an object with integer keys. BEVE stores them as Ts, and the other
  // formats as decimal text.
  template <internal::AnyInteger T>
  Writer& begin_object() {
    return begin(Kind::kIntegerKeyedObject, internal::kind_of<T>());
  }
  Writer& end_object() { return end(/*is_array=*/false); }
  Writer& begin_array() { return begin(Kind::kArray); }
  Writer& end_array() { return end(/*is_array=*/true); }

  // Writes the key of the next member, whose value must follow.
  template <internal::StringLike S>
  Writer& key(const S& text) {
    builder_->key(Node::of(Kind::kText, internal::as_std(text)));
    return *this;
  }
  // Writes an integer key. It becomes decimal text, except in a BEVE object
  // that begin_object<T>() has opened.
  template <internal::AnyInteger T>
  Writer& key(T number) {
    const auto bytes = internal::to_bytes(number);
    builder_->key(
        Node::of(internal::kind_of<T>(), {bytes.data(), bytes.size()}));
    return *this;
  }
  // Writes a key that was read from a document of any format.
  Writer& key(const Key& other) {
    builder_->key(internal::NodeAccess::node(other));
    return *this;
  }

  // Writes a whole member: key(name), then value(content).
  template <class K, class T>
  Writer& member(const K& name, const T& content) {
    return key(name).value(content);
  }

  // Writes a member whose number lies at a multiple of its size, so that
  // MutableView::atomic<T>() can reach it. Positions count from the start of
  // the destination, plus WriteOptions::first_offset. A copy of the document
  // does not keep them.
  //
  // No format can pad a single number, so a filler member comes first: for
  // "hits" it is "_pad_hits", a string of up to seven spaces. A number of one
  // byte needs none. For an array of numbers, see WriteOptions::align_arrays.
  //
  // It is an error in JSONB, whose numbers are text; in BSON unless T is
  // int32_t, int64_t or double; and in a BEVE object with integer keys.
  template <internal::StringLike S, class T>
    requires internal::NarrowInteger<T> || internal::OneOf<T, float, double>
  Writer& aligned_member(const S& name, T number) {
    const auto bytes = internal::to_bytes(number);
    builder_->aligned_member(
        Node::of(Kind::kText, internal::as_std(name)),
        Node::of(internal::kind_of<T>(), {bytes.data(), bytes.size()}));
    return *this;
  }

  // Each value() writes one value: the root, an array's next element, or the
  // value that follows a key.
  Writer& value(std::nullptr_t) { return scalar(Kind::kNull); }
  template <std::same_as<bool> T>
  Writer& value(T truth) {
    return scalar(truth ? Kind::kTrue : Kind::kFalse);
  }
  template <internal::StringLike S>
  Writer& value(const S& text) {
    if constexpr (std::is_pointer_v<S>) {
      if (text == nullptr) {
        return fail(absl::InvalidArgumentError("the string is a null pointer"));
      }
    }
    return scalar(Kind::kText, internal::as_std(text));
  }

  // Writes a number. In BSON an integer's C++ type decides its width, whatever
  // its value: a type that always fits an int32 gives one, and any other gives
  // an int64.
  template <internal::StoredNumber T>
  Writer& value(T number) {
    return fixed(internal::stored_kind<T>(), number);
  }

  // Writes a complex number: in BEVE the extension, and elsewhere [re, im].
  template <internal::ComplexLike T>
  Writer& value(const T& complex) {
    Node pair = internal::packed_node(std::span(&complex, 1), scratch_);
    pair.set_kind(Kind::kComplex);
    return put(pair);
  }

  // Writes a contiguous range of numbers or complex numbers as an array, which
  // in BEVE is a typed array.
  template <std::ranges::contiguous_range R>
    requires internal::StoredElement<std::ranges::range_value_t<R>>
  Writer& value(const R& numbers) {
    return put(packed(numbers, scratch_));
  }

  // Writes any range of bools or of strings as an array, which in BEVE is a
  // bool array or a string array.
  template <std::ranges::input_range R>
    requires std::same_as<std::ranges::range_value_t<R>, bool> ||
             internal::StringLike<std::ranges::range_value_t<R>>
  Writer& value(const R& range) {
    using Element = std::ranges::range_value_t<R>;
    begin(Kind::kArray,
          std::same_as<Element, bool> ? Kind::kTrue : Kind::kText);
    for (const Element& element : range) value(element);
    return end_array();
  }

  // Writes a matrix. `extents` is a contiguous range of integers, and `values`
  // one of as many numbers or complex numbers as the extents multiply to.
  template <class Extents, class Values>
  Writer& matrix(MatrixLayout layout, const Extents& extents,
                 const Values& values) {
    std::string more_scratch;
    builder_->matrix(layout, packed(extents, scratch_),
                     packed(values, more_scratch));
    return *this;
  }
  Writer& value(const Matrix& other) {
    builder_->matrix(other.layout, node(other.extents), node(other.values));
    return *this;
  }
  Writer& value(const Variant& variant) {
    builder_->variant(variant);
    return *this;
  }

  Writer& value(const ObjectId& id) {
    return scalar(Kind::kObjectId, Bytes(id.bytes).chars());
  }
  Writer& value(const Uuid& id) {
    return value(Binary{internal::bson::kUuid, Bytes(id.bytes).chars()});
  }
  Writer& value(const Binary& binary) {
    return put(Node::of(Kind::kBinary, binary.bytes, binary.subtype));
  }
  Writer& value(Decimal128 decimal) {
    return fixed(Kind::kDecimal128, decimal.bits);
  }
  Writer& value(DateTime time) {
    return fixed(Kind::kDateTime, time.milliseconds);
  }
  // Writes a datetime, rounded down to the millisecond unless
  // WriteOptions::exact_times is set.
  Writer& value(absl::Time time) {
    const int64_t milliseconds = absl::ToUnixMillis(time);
    const absl::Duration rest = time - absl::FromUnixMillis(milliseconds);
    const bool in_range =
        rest >= absl::ZeroDuration() && rest < absl::Milliseconds(1);
    builder_->time(in_range ? std::optional(milliseconds) : std::nullopt,
                   rest == absl::ZeroDuration());
    return *this;
  }
  Writer& value(Timestamp time) {
    return fixed(Kind::kTimestamp,
                 uint64_t{time.seconds} << 32 | time.increment);
  }
  Writer& value(const Regex& regex) {
    builder_->regex(regex);
    return *this;
  }
  Writer& value(const Code& code) { return scalar(Kind::kCode, code.source); }
  Writer& value(const CodeWithScope& code) {
    builder_->code_with_scope(code.source, node(code.scope));
    return *this;
  }
  Writer& value(const Symbol& symbol) {
    return scalar(Kind::kSymbol, symbol.name);
  }
  Writer& value(const DbPointer& pointer) {
    builder_->db_pointer(pointer);
    return *this;
  }
  Writer& value(Undefined /*value*/) { return scalar(Kind::kUndefined); }
  Writer& value(MinKey /*value*/) { return scalar(Kind::kMinKey); }
  Writer& value(MaxKey /*value*/) { return scalar(Kind::kMaxKey); }

  // Writes the value of `view`. A view of the same format is validated and its
  // bytes are copied, with BEVE's aligned arrays padded anew. A view of another
  // format is transcoded.
  template <class G>
  Writer& value(const View<G>& view) {
    builder_->embed(node(view), {});
    return *this;
  }

  // Writes whatever else encode() takes, with its default options: a struct, a
  // container, an optional, an enum, a time, a Value. It needs structs.h.
  Writer& value(internal::Mapped<Writer> other) {
    other.write(*this, other.object);
    return *this;
  }

  // Makes the record fail with an error of your own.
  Writer& fail(absl::Status error) {
    builder_->fail(std::move(error));
    return *this;
  }

 private:
  friend internal::WriterAccess;
  using Kind = internal::Kind;
  using Node = internal::Node;

  template <class G>
  static const Node& node(const View<G>& view) {
    return internal::NodeAccess::node(view);
  }

  template <class R>
  static Node packed(const R& numbers, std::string& scratch) {
    return internal::packed_node(
        std::span<const std::ranges::range_value_t<R>>(numbers), scratch);
  }

  Writer& begin(Kind container, Kind children = Kind::kError) {
    builder_->begin(container, children);
    return *this;
  }
  Writer& end(bool is_array) {
    builder_->end(is_array);
    return *this;
  }
  Writer& put(const Node& content) {
    builder_->value(content);
    return *this;
  }
  Writer& scalar(Kind kind, std::string_view bytes = "") {
    return put(Node::of(kind, bytes));
  }
  template <class T>
  Writer& fixed(Kind kind, T bits) {
    const auto bytes = internal::to_bytes(bits);
    return scalar(kind, {bytes.data(), bytes.size()});
  }

  std::unique_ptr<internal::Builder> builder_;
  std::string scratch_;
};

// A Writer whose format is chosen at run time.
using AnyWriter = Writer<AnyFormat>;

}  // namespace docpeek

#endif  // DOCPEEK_WRITER_H_

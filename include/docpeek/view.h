// Views: one value of a document, read where its bytes lie.
//
//   docpeek::BsonView doc(bytes);  // Or JsonbView, BeveView, AnyView.
//   docpeek::Result<std::string_view> name =
//       doc["user"]["name"].get<std::string_view>();
//   for (docpeek::BsonView tag : doc["user"]["tags"].elements_or_empty()) ...

#ifndef DOCPEEK_VIEW_H_
#define DOCPEEK_VIEW_H_

#include <compare>
#include <concepts>
#include <cstddef>
#include <iosfwd>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/bytes.h"
#include "docpeek/error.h"
#include "docpeek/format.h"
#include "docpeek/header.h"
#include "docpeek/internal/base/needs_to_json.h"
#include "docpeek/internal/base/stringify.h"
#include "docpeek/internal/lookup/any_format.h"
#include "docpeek/internal/lookup/follow.h"
#include "docpeek/internal/lookup/range.h"
#include "docpeek/internal/lookup/range_sources.h"
#include "docpeek/internal/value/getter.h"
#include "docpeek/internal/value/order.h"
#include "docpeek/key.h"
#include "docpeek/path.h"
#include "docpeek/result.h"
#include "docpeek/text.h"
#include "docpeek/text_store.h"
#include "docpeek/type.h"

namespace docpeek {

// The answer of contains(). As a bool it is true if the child is there. Where
// damage leaves the question open, it is false and ok() is false too.
// has_value() is ok(), and does not say that the child is there. Whatever takes
// a bool may take it as one, so make it a Result<bool> before a std::optional.
class [[nodiscard]] Presence : public Result<bool> {
 public:
  using Result::Result;
  operator bool() const {  // NOLINT(google-explicit-constructor)
    return value_or(false);
  }

  using Stringified = Presence;  // For std::format().
};

// One value of a document, read lazily where its bytes lie. F is Bson, Jsonb or
// Beve, or AnyFormat for a format that is chosen at run time.
//
// Lifetime. A view points into the buffer, and so do the views, keys and spans
// that come from it. It is immutable, cheap to copy, safe to share between
// threads, and allocates nothing on a lookup.
//
// Errors. A view holds either a value or an error, and every operation on an
// error gives that error again, so a chain is checked once, at its end.
//
// Checking. No input makes a view read outside the buffer. An operation checks
// the framing of what it passes and the syntax of what it returns. It does not
// look at the rest of the document, and does not check UTF-8; validate() does.
template <class F>
class View {
 public:
  // Makes a view of nothing, which holds a kNotFound error.
  View()
      : node_(internal::Node::of_fault(internal::Origin(nullptr, 0),
                                       default_format(),
                                       {&internal::kEmptyView, nullptr})) {}

  // Opens the document that fills `bytes`, in O(1). Anything after it is an
  // error: read a sequence with Records, and a part of a buffer with open_at().
  // The end of a BEVE container is unknown until it is walked, so there
  // validate() and to_json() report the excess.
  DOCPEEK_INLINE explicit View(Bytes bytes DOCPEEK_LIFETIME_BOUND)
    requires internal::WireFormat<F>
      : node_(open(F::kFormat, bytes)) {}
  // Opens the document that fills `bytes` as an AnyView, in a format chosen at
  // run time.
  View(Format format, Bytes bytes DOCPEEK_LIFETIME_BOUND)
    requires internal::RunTimeFormat<F>
      : node_(open(format, bytes)) {}

  // Every view converts to AnyView.
  template <internal::WireFormat G>
    requires internal::RunTimeFormat<F>
  View(const View<G>& view)  // NOLINT(google-explicit-constructor)
      : node_(internal::NodeAccess::node(view)) {}

  // Whether the view holds a value and not an error.
  bool ok() const { return node_.ok(); }
  // The view's error, whose code is kOk if there is a value.
  Error error() const { return ok() ? Error() : node_.error(); }

  // The view's error as a status, which is OK if there is a value.
  absl::Status status() const { return error().status(); }

  Format format() const { return node_.format(); }
  // Where the value, or the error, is in the buffer.
  size_t offset() const { return node_.origin.offset_of(node_.start()); }

  // The value's type as it is stored. A view that holds an error has
  // Type::kNone, and all its is_...() tests are false.
  Type type() const { return internal::type_of(node_.kind()); }
  bool is_null() const { return node_.kind() == internal::Kind::kNull; }
  bool is_bool() const { return internal::is_bool(node_.kind()); }
  bool is_integer() const { return internal::is_integer(node_.kind()); }
  bool is_float() const { return internal::is_float(node_.kind()); }
  // Whether the value is an integer, a float or a decimal128.
  bool is_number() const { return internal::is_number(node_.kind()); }
  bool is_string() const { return internal::is_string(node_.kind()); }
  bool is_array() const { return internal::is_array(node_.kind()); }
  bool is_object() const { return internal::is_object(node_.kind()); }
  bool is_binary() const { return node_.kind() == internal::Kind::kBinary; }

  // The value's type, the same in every format. It differs from type() for an
  // Extended JSON wrapper in JSONB or BEVE: {"$oid": "..."} is stored as an
  // object, and is an ObjectId.
  Type logical_type() const {
    return is_object() ? internal::logical_type(node_) : type();
  }

  // Returns the first member whose decoded key is `key`; an integer key matches
  // its decimal text. The time is linear in the members before it, and in BEVE
  // also in their descendants. Fails with kNotFound, or with kNull or
  // kWrongType if this is no object.
  template <internal::StringLike S>
  DOCPEEK_INLINE View operator[](const S& key) const {
    return wrap(Navigator::member(node_, internal::as_std(key)));
  }

  // Returns the first member with the name of `key`, which may come from any
  // document. A key that holds an error gives that error. This allocates only
  // to decode a long key that has escapes.
  template <std::same_as<Key> K>
  View operator[](const K& key) const {
    return wrap(internal::follow_key(node_, internal::NodeAccess::node(key)));
  }

  // Returns the element at a position, or the member with an integer key. This
  // is O(1) in a typed array, and otherwise linear in the children before it,
  // and in BEVE also in their descendants. A negative position is not found.
  template <internal::AnyInteger T>
  View operator[](T index) const {
    return wrap(Navigator::child(node_, internal::Integer::of(index)));
  }

  // Returns the value at `path`. To look up one path in many records, use a
  // Finder.
  View at(const Path& path) const {
    return wrap(internal::follow(node_.copy(), path.steps()).copy());
  }

  // Returns the value at a path such as "user.tags[0]" or "/user/tags/0", in
  // the syntax of Path::parse(). Text that is no path gives kBadPath, whatever
  // the value is. This allocates only to decode a long key that has escapes.
  template <internal::StringLike S>
  View at(const S& path) const {
    return wrap(internal::follow_text(node_, internal::as_std(path)));
  }

  // Returns at(path).get<T>(), for a Path or its text. The message of an error
  // names the path, and so does the exception that value() then throws:
  //
  //   user.age: wrong type at byte 21: expected a number
  //
  // Unlike an Error, that message is allocated.
  template <class T, class P>
    requires internal::StringLike<P> || std::same_as<P, Path>
  absl::StatusOr<T> get_at(const P& path) const {
    Result<T> value = at(path).template get<T>();
    if (value.ok()) return std::move(value).operator absl::StatusOr<T>();
    if constexpr (std::same_as<P, Path>) {
      return internal::status_at(path, value.error());
    } else {
      return internal::status_at(internal::as_std(path), value.error());
    }
  }

  // Whether (*this)[key] is a value. A missing child, a null and a value of
  // another type all give false; damage gives an error.
  template <class K>
  Presence contains(const K& key) const {
    const View child = (*this)[key];
    if (child.ok() || child.error().is_absent()) return child.ok();
    return child.error();
  }

  // Returns the number of members, of elements, or of bytes in decoded text or
  // binary. This is O(1), but linear for BSON and JSONB containers and for text
  // with escapes.
  Result<size_t> size() const {
    if (internal::is_container(node_.kind())) return Navigator::count(node_);
    return internal::scalar_size(node_);
  }

  // Returns the value as a T. Null gives kNull, and another type kWrongType. A
  // wrapper reads as the value that it stands for.
  //
  //   bool
  //   integers, absl::int128, absl::uint128
  //       Any number that is whole and fits, else kOutOfRange.
  //   float, double
  //       Any number, rounded to nearest. Overflow is kOutOfRange.
  //   Text
  //       Points into the buffer where it can, and otherwise decodes escapes.
  //   std::string_view
  //       Points into the buffer. Text with escapes gives kNeedsDecoding;
  //       get_text() works on all text.
  //   std::string
  //       Decodes escapes.
  //
  // See also typed_array.h, bson/values.h, beve/values.h and structs.h.
  template <class T>
  DOCPEEK_INLINE Result<T> get() const {
    if constexpr (requires { internal::Getter<T>::get(node_); }) {
      return internal::Getter<T>::get(node_);
    } else {
      constexpr T* kType = nullptr;
      static_assert(
          requires { get_mapped(node_, *this, kType); },
          "get<T>() needs docpeek/docpeek.h for this type, or "
          "docpeek/structs.h");
      return get_mapped(node_, *this, kType);
    }
  }

  // The decoded text of any string, which lasts as long as both the buffer and
  // `store`. It points into the buffer where it can, and otherwise into a copy
  // that is added to `store`.
  Result<std::string_view> get_text(
      TextStore& store DOCPEEK_LIFETIME_BOUND) const {
    return internal::decode_text(node_, store);
  }
  // The decoded text of a string. It points into the buffer where it can, and
  // otherwise into `scratch`, which is overwritten.
  Result<std::string_view> get_text(std::string& scratch) const {
    return internal::decode_text(node_, scratch);
  }

  // Returns a BSON vector (binary subtype 9) as a typed array of int8, float or
  // bool. Any other value gives a view that holds an error.
  View as_vector() const { return wrap(internal::bson::as_vector(node_)); }

  // Returns the wire tag and payload. Fails with kNoBytes for a value that has
  // no encoding of its own: a matrix's layout, a variant's index, and an
  // element of a bool array, a complex array or a vector. A BEVE container is
  // walked to find its end.
  Result<Raw> raw() const { return Navigator::raw(node_); }

  // Returns the value's own bytes in the buffer, which open as a document of
  // the same format. In BSON only an object and an array have such bytes, and
  // an array's open as the object {"0": ..., "1": ...}. In JSONB every value
  // has them, and in BEVE every value that has a header, which an element of a
  // typed array lacks. Any other value gives kNoBytes. A BEVE container is
  // walked to find its end.
  Result<std::string_view> bytes() const {
    return Navigator::document_bytes(node_);
  }

  // Returns how many bytes the value takes from offset() on. A BEVE container
  // is walked to find its end.
  Result<size_t> byte_size() const { return Navigator::byte_size(node_); }

  // Returns an array's elements as a forward range of View, which may outlive
  // this view. Damage, or a value that is no array, yields one item with the
  // error and then ends the range.
  DOCPEEK_INLINE auto elements() const {
    using Source = internal::ElementSource<F>;
    return internal::Range(Source{
        internal::Position::in<F>(node_, is_array(), internal::kNotArray)});
  }
  // Returns an object's members as a forward range of Member, which may outlive
  // this view. Damage, or a value that is no object, yields one item with the
  // error and then ends the range. `| std::views::keys` and
  // `| std::views::values` may follow it directly.
  DOCPEEK_INLINE auto members() const {
    using Source = internal::MemberSource<F>;
    const auto start =
        internal::Position::in<F>(node_, is_object(), internal::kNotObject);
    return internal::Range(Source{start, start.value});
  }

  // These are elements() and members() for a container that need not be there.
  // The range is empty if the value is null, or is missing as in
  // Error::is_absent(). Damage, or a value that is there and has another type,
  // still yields one item with the error.
  DOCPEEK_INLINE auto elements_or_empty() const {
    using Source = internal::ElementSource<F>;
    return internal::Range(Source{internal::Position::in_or_empty<F>(
        node_, is_array(), internal::kNotArray)});
  }
  DOCPEEK_INLINE auto members_or_empty() const {
    using Source = internal::MemberSource<F>;
    const auto start = internal::Position::in_or_empty<F>(node_, is_object(),
                                                          internal::kNotObject);
    return internal::Range(Source{start, start.value});
  }

  // Returns `function(view)`, where `view` is this AnyView as a BsonView,
  // JsonbView or BeveView. Loops inside `function` then run without testing the
  // format at each step.
  template <class Function>
  decltype(auto) visit(Function function) const
    requires internal::RunTimeFormat<F>
  {
    return internal::dispatch(format(), [&]<class G>(G) -> decltype(auto) {
      return function(internal::NodeAccess::wrap<View<G>>(node_));
    });
  }

  // Whether two views, of any formats, hold equal values; compare() has the
  // rules.
  template <class G>
  bool operator==(const View<G>& other) const {
    return std::is_eq(
        internal::compare_values(node_, internal::NodeAccess::node(other))
            .order);
  }

  // Whether the value equals a C++ value: nullptr, a bool, a number, a string,
  // an id, a time, a decimal128 or binary. A view that holds an error equals
  // none.
  template <class T>
    requires requires(const internal::Node& node, const T& value) {
      internal::Equal<T>::test(node, value);
    }
  bool operator==(const T& value) const {
    return internal::Equal<T>::test(node_, value);
  }

  // Equal values have the same hash, here and in std::hash. It reads the whole
  // value, and changes from one run of a program to the next.
  template <class H>
  friend H AbslHashValue(H hash, const View& view) {  // NOLINT(*-naming)
    return H::combine(std::move(hash), internal::hash_value(view.node_));
  }

  DOCPEEK_STRINGIFY(View)

 private:
  using Navigator = internal::Navigator<F>;
  friend internal::NodeAccess;

  View(internal::NodeAccess /*access*/, const internal::Node& node)
      : node_(node) {}

  DOCPEEK_INLINE static View wrap(const internal::Node& node) {
    return View(internal::NodeAccess(), node);
  }

  DOCPEEK_INLINE static internal::Node open(Format format, Bytes bytes) {
    return Navigator::open_document(
        internal::cursor_at(bytes.chars(), 0, format));
  }

  static constexpr Format default_format() {
    if constexpr (internal::WireFormat<F>) return F::kFormat;
    return Format();
  }

  internal::Node node_;
};

// One member of an object, as View::members() yields it. The key and the value
// both point into the buffer.
template <class F>
struct Member {
  Key key;
  View<F> value;
};

// The views of one format each, which is fixed at compile time.
using BsonView = View<Bson>;
using JsonbView = View<Jsonb>;
using BeveView = View<Beve>;
// A view whose format is chosen at run time. Every other view converts to it.
using AnyView = View<AnyFormat>;

static_assert(sizeof(AnyView) <= 32 && std::is_trivially_copyable_v<AnyView>);

// Orders any two values of any formats, as MongoDB does. The order is total,
// and agrees with == and the hash:
//
//   std::ranges::sort(views, [](auto a, auto b) { return compare(a, b) < 0; });
//
// - Types come in BSON's order, and a wrapper is the value that it stands for.
// - Numbers go by exact value, whatever their types. NaN equals NaN, and is
//   below every other number.
// - Arrays and objects go child by child, so the order of members matters.
// - A missing value (Error::is_absent()) equals any other missing one, and is
//   below all values. Damage ends the comparison: it is lower still, and equals
//   only the same damage in the same memory. try_compare() reports both.
//
// It reads up to the first difference, without recursion.
inline std::weak_ordering compare(const AnyView& a, const AnyView& b) {
  return internal::compare_values(internal::NodeAccess::node(a),
                                  internal::NodeAccess::node(b))
      .order;
}

// Returns compare(a, b), or the error if a view holds one or damage comes
// before the first difference.
Result<std::weak_ordering> try_compare(const AnyView& a, const AnyView& b);

// Whether a == b would hold if the members of every object, at any depth, were
// sorted by key. The order of elements still matters. So does the order among
// members that have the same key, since a lookup finds the first of them.
//
// It does not recurse, and takes O(n log n) time. Unless a == b, it takes
// memory in proportion to the two values.
bool equivalent(const AnyView& a, const AnyView& b);

// Printing a view needs to_json.h, whose operator<< is a better match than this
// one. This one only gives a short error where that header is missing.
template <class = void>
std::ostream& operator<<(std::ostream& out, internal::NeedsToJson<> view);

}  // namespace docpeek

template <class F>
// NOLINTNEXTLINE(bugprone-std-namespace-modification): View is our own type.
struct std::hash<docpeek::View<F>> {
  size_t operator()(const docpeek::View<F>& view) const {
    return docpeek::internal::hash_value(
        docpeek::internal::NodeAccess::node(view));
  }
};

#endif  // DOCPEEK_VIEW_H_

// Value: a document that owns its contents, and can be changed.
//
//   docpeek::Value tree = doc.get<docpeek::Value>().value();
//   tree["user"]["age"] = 4;
//   tree.erase("tmp");
//   absl::StatusOr<std::string> bytes = docpeek::encode<docpeek::Bson>(tree);
//
// To change a few fields of a document without decoding the rest, see edit.h.

#ifndef DOCPEEK_VALUE_H_
#define DOCPEEK_VALUE_H_

#include <compare>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <iosfwd>
#include <list>
#include <memory>
#include <ranges>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "absl/status/statusor.h"
#include "docpeek/internal/base/attributes.h"
#include "docpeek/structs.h"
#include "docpeek/to_json.h"

namespace docpeek {

class Value;

namespace internal {

struct ValueAccess;

// The types that Value's constructor hands to encode().
template <class T>
concept EncodedIntoValue =
    !OneOf<T, Value, structs::Anything, bool, std::nullptr_t> &&
    !StringLike<T> && !StoredNumber<T> && !structs::kIsA<T, View> &&
    structs::category_of<T>() != structs::Category::kUnsupported;

// The types for which Value::get() gives a result that points into the Value.
template <class T>
concept PointsIntoValue = OneOf<T, std::string_view, absl::string_view, Text,
                                Binary, Regex, Code, Symbol, DbPointer> ||
                          structs::Span<T>;

// A range of a Value's children that keeps the Value alive, as do its copies.
template <class Range>
class Owning : public Range {
 public:
  Owning(Range children, std::shared_ptr<const Value> parent)
      : Range(children), parent_(std::move(parent)) {}

  // Converts to a subrange of const members, as Range itself does.
  template <class I, std::ranges::subrange_kind K>
    requires std::convertible_to<Range, std::ranges::subrange<I, I, K>>
  // NOLINTNEXTLINE(google-explicit-constructor)
  operator std::ranges::subrange<I, I, K>() const {
    return static_cast<const Range&>(*this);
  }

 private:
  std::shared_ptr<const Value> parent_;
};

Order compare_trees(const Value& a, const Value& b);
Order compare_trees(const Value& a, const AnyView& b);
bool equivalent_trees(const Value& a, const Value& b);
bool equivalent_trees(const Value& a, const AnyView& b);
size_t hash_tree(const Value& value);
absl::StatusOr<std::string> print_tree(const Value& value,
                                       const ToJsonOptions& options);

}  // namespace internal

// An owning tree of any type that a view reads. Members keep their order and
// their duplicates, and numbers their widths, so canonical BSON comes back byte
// for byte. A wrapper becomes the value that it stands for. Nothing recurses,
// so a tree of any depth can be copied, compared and destroyed.
//
// Errors. Like a view, a Value may hold an error: that of the view it was made
// from, or that it was written to as a container which it is not. Nothing
// throws or aborts. encode() and to_json() report an error anywhere in the
// tree.
//
// References. One to a member lasts until that member is erased. One to an
// element lasts until its array changes size. Finding a key takes linear time.
class Value {
 public:
  struct Member;
  using Members = std::ranges::subrange<std::list<Member>::iterator>;
  using ConstMembers = std::ranges::subrange<std::list<Member>::const_iterator>;

  // NOLINTBEGIN(google-explicit-constructor): `tree["a"] = 1` is the point.
  Value() noexcept;  // Makes null.
  Value(std::nullptr_t) noexcept : Value() {}
  template <std::same_as<bool> T>
  Value(T truth) : Value(truth ? Kind::kTrue : Kind::kFalse, "") {}
  template <internal::StoredNumber T>
  Value(T number)
      : Value(internal::stored_kind<T>(),
              {internal::to_bytes(number).data(), sizeof(T)}) {}
  template <class S>
    requires(!internal::OneOf<S, std::nullptr_t,
                              internal::structs::Anything>) &&
            internal::StringLike<S>
  Value(const S& text) : Value(Kind::kText, internal::as_std(text)) {}

  // Copies all that a view holds, or takes on its first error. get<Value>()
  // does the same, and returns that error.
  template <class F>
  Value(const View<F>& view)
      : Value(copy_of(internal::NodeAccess::node(view))) {}

  // Takes whatever else encode() does: an ObjectId, a time, a container. For a
  // struct or a tuple, the constructor must be named.
  template <internal::EncodedIntoValue T>
  explicit(internal::structs::category_of<T>() ==
               internal::structs::Category::kStruct ||
           internal::structs::category_of<T>() ==
               internal::structs::Category::kTuple) Value(const T& other)
      : Value(decoded(
            encode<Beve>(other, {.write = {.mode = JsonMode::kCanonical}}))) {}
  // NOLINTEND(google-explicit-constructor)

  // Value::array({1, "two"}) and Value::object({{"a", 1}, {"b", nullptr}}).
  static Value array(std::initializer_list<Value> elements = {});
  static Value object(std::initializer_list<Member> members = {});

  Value(const Value& other);
  Value(Value&& other) noexcept;  // Leaves `other` null.
  // `other` may be a part of this tree.
  Value& operator=(Value other) noexcept;
  template <internal::EncodedIntoValue T>
  Value& operator=(const T& other) {
    *this = Value(other);
    return *this;
  }
  ~Value();

  // Whether this value itself, whatever is inside it, is not an error.
  bool ok() const { return kind_ != Kind::kError; }
  Error error() const;
  absl::Status status() const { return error().status(); }

  Type type() const { return internal::type_of(kind_); }
  bool is_null() const { return kind_ == Kind::kNull; }
  bool is_bool() const { return internal::is_bool(kind_); }
  bool is_integer() const { return internal::is_integer(kind_); }
  bool is_float() const { return internal::is_float(kind_); }
  bool is_number() const { return internal::is_number(kind_); }
  bool is_string() const { return internal::is_string(kind_); }
  bool is_array() const { return internal::is_array(kind_); }
  bool is_object() const { return internal::is_object(kind_); }
  bool is_binary() const { return kind_ == Kind::kBinary; }

  // Returns the value as a T, by the rules of View::get<T>(). Text and binary
  // that T points at are this Value's own. A struct or a container must own all
  // its fields.
  template <class T>
    requires(!internal::PointsIntoValue<T>)
  Result<T> get() const {
    return read<T>();
  }
  template <internal::PointsIntoValue T>
  Result<T> get() const DOCPEEK_LIFETIME_BOUND {
    return read<T>();
  }

  // The number of members or elements, or of bytes in text or binary; else 0.
  size_t size() const;
  bool empty() const { return size() == 0; }

  // These read, and change nothing. Where there is no such child they return a
  // Value that holds the error, as a view would. Code with a scope has the
  // members "$code" and "$scope".
  const Value& operator[](std::string_view key) const& DOCPEEK_LIFETIME_BOUND;
  template <internal::NarrowInteger T>
  const Value& operator[](T index) const& DOCPEEK_LIFETIME_BOUND {
    return element(static_cast<size_t>(index));
  }
  const Value& at(const Path& path) const& DOCPEEK_LIFETIME_BOUND;
  // Takes the text of a path, as View::at() does.
  template <internal::StringLike S>
  const Value& at(const S& path) const& DOCPEEK_LIFETIME_BOUND {
    return at_text(internal::as_std(path));
  }
  bool contains(std::string_view key) const { return find(key) != nullptr; }
  // Returns the first member with this key, or null.
  const Value* find(std::string_view key) const DOCPEEK_LIFETIME_BOUND;
  Value* find(std::string_view key) DOCPEEK_LIFETIME_BOUND;

  // These return a child to read or to write. Like std::map's, the first adds a
  // null member if there is none with this key, and null becomes an object for
  // that; at(), find() and a const reference add nothing.
  //
  // Where there can be no such child, as in a number or past the end of an
  // array, they return a stand-in that holds the error. Reading it changes
  // nothing. Writing to it turns this value into that error, so that the write
  // is not lost unnoticed.
  Value& operator[](std::string_view key) & DOCPEEK_LIFETIME_BOUND;
  // clang-format off
  template <internal::NarrowInteger T>
  Value& operator[](T index) & DOCPEEK_LIFETIME_BOUND {
    return element(static_cast<size_t>(index));
  }

  // The child of a temporary is a temporary, so a loop over
  // `load()["tags"].elements()` owns what it visits.
  Value&& operator[](std::string_view key) && DOCPEEK_LIFETIME_BOUND {
    return std::move((*this)[key]);
  }
  const Value&& operator[](
      std::string_view key) const&& DOCPEEK_LIFETIME_BOUND {
    return static_cast<const Value&&>((*this)[key]);
  }
  template <internal::NarrowInteger T>
  Value&& operator[](T index) && DOCPEEK_LIFETIME_BOUND {
    return std::move((*this)[index]);
  }
  template <internal::NarrowInteger T>
  const Value&& operator[](T index) const&& DOCPEEK_LIFETIME_BOUND {
    return static_cast<const Value&&>((*this)[index]);
  }
  const Value&& at(const Path& path) const&& DOCPEEK_LIFETIME_BOUND {
    return static_cast<const Value&&>(at(path));
  }
  template <internal::StringLike S>
  const Value&& at(const S& path) const&& DOCPEEK_LIFETIME_BOUND {
    return static_cast<const Value&&>(at(path));
  }
  // clang-format on

  // These add to an array, and `index` may be its size. Null becomes an array
  // first, and any other value an error.
  void push_back(Value element) { insert(size(), std::move(element)); }
  void insert(size_t index, Value element);

  // Erases every member with this key, or one element. Returns how many there
  // were.
  size_t erase(std::string_view key);
  template <internal::NarrowInteger T>
  size_t erase(T index) {
    return erase_element(static_cast<size_t>(index));
  }

  // The children of an array, and those of an object. Any other value has none.
  std::span<const Value> elements() const& DOCPEEK_LIFETIME_BOUND;
  std::span<Value> elements() & DOCPEEK_LIFETIME_BOUND;
  ConstMembers members() const& DOCPEEK_LIFETIME_BOUND;
  Members members() & DOCPEEK_LIFETIME_BOUND;
  // The children of a temporary, in a range that owns them. They are moved into
  // it, or copied if they are const.
  internal::Owning<std::span<const Value>> elements() const&&;
  internal::Owning<std::span<Value>> elements() &&;
  internal::Owning<ConstMembers> members() const&&;
  internal::Owning<Members> members() &&;

  // Values compare and hash as views do, and with them; see compare() in
  // view.h.
  friend bool operator==(const Value& a, const Value& b) {
    return std::is_eq(internal::compare_trees(a, b).order);
  }
  template <class F>
  friend bool operator==(const Value& a, const View<F>& b) {
    return std::is_eq(internal::compare_trees(a, AnyView(b)).order);
  }
  template <class H>
  friend H AbslHashValue(H hash, const Value& value) {  // NOLINT(*-naming)
    return H::combine(std::move(hash), internal::hash_tree(value));
  }

  // Prints as a view does.
  friend std::ostream& operator<<(std::ostream& out, const Value& value) {
    return value.print(out);
  }
  DOCPEEK_STRINGIFY(Value)

 private:
  friend internal::ValueAccess;
  using Kind = internal::Kind;
  struct Failure;
  struct StandIn;

  Value(Kind kind, std::string_view bytes, uint8_t detail = 0);
  static Value copy_of(const internal::Node& node);
  static Value decoded(const absl::StatusOr<std::string>& beve);

  template <class T>
  Result<T> read() const {
    if constexpr (std::same_as<T, Value>) {
      return ok() ? Result<T>(*this) : Result<T>(error());
    } else if constexpr (requires { internal::Getter<T>::get(node()); } &&
                         !internal::ComplexLike<T>) {
      return internal::Getter<T>::get(node());
    } else {
      return get_mapped<T>();
    }
  }

  template <class T>
  Result<T> get_mapped() const {
    std::string bytes;
    if (const Error error = to_beve(bytes); !error.ok()) return error;
    return internal::structs::decode_new<Beve, T>(
        internal::NodeAccess::node(BeveView(bytes)), /*may_borrow=*/false);
  }

  // Returns a scalar as a node, and for a container an empty one of its type.
  internal::Node node() const;
  Error to_beve(std::string& bytes) const;
  std::ostream& print(std::ostream& out) const;
  const Value& at_text(std::string_view path) const;
  const Value& element(size_t index) const;
  Value& element(size_t index);
  size_t erase_element(size_t index);
  // Returns the stand-in for a child that `cause` rules out.
  Value& stand_in(const internal::Cause& cause);
  // Answers a write that cannot be made: this value becomes an error, unless it
  // is one. For a stand-in, its parent does.
  void fail(const internal::Cause& cause);
  void swap_contents(Value& other) noexcept;

  // The next three members lie in the padding of this one.
  [[no_unique_address]] std::variant<std::string, std::vector<Value>,
                                     std::list<Member>,
                                     std::unique_ptr<Failure>> contents_;
  // For a container, `kind_` and `detail_` say how BEVE stored it, so that it
  // is written that way again if it still fits.
  Kind kind_ = Kind::kNull;
  uint8_t detail_ = 0;
  // These two belong to the object, and are neither copied nor moved.
  bool is_stand_in_ = false;
  std::unique_ptr<StandIn> stand_ins_;  // A list, with one for each error.
};

// One member of an object in a Value.
struct Value::Member {
  std::string key;
  Value value;
};

namespace internal {
template <class R>
concept MembersOfValue =
    OneOf<R, Value::Members, Value::ConstMembers, Owning<Value::Members>,
          Owning<Value::ConstMembers>>;
}  // namespace internal

// A Member is no pair, so these stand in for the standard's two adaptors.
template <internal::MembersOfValue R>
auto operator|(R members, decltype(std::views::keys) /*keys*/) {
  return std::views::transform(std::move(members), &Value::Member::key);
}
template <internal::MembersOfValue R>
auto operator|(R members, decltype(std::views::values) /*values*/) {
  return std::views::transform(std::move(members), &Value::Member::value);
}

// Orders Values, or a Value and a view, as compare() in view.h orders views.
template <std::same_as<Value> V, std::same_as<Value> W>
std::weak_ordering compare(const V& a, const W& b) {
  return internal::compare_trees(a, b).order;
}
template <std::same_as<Value> V, class F>
std::weak_ordering compare(const V& a, const View<F>& b) {
  return internal::compare_trees(a, AnyView(b)).order;
}
template <class F, std::same_as<Value> V>
std::weak_ordering compare(const View<F>& a, const V& b) {
  return 0 <=> compare(b, a);
}

// Whether Values, or a Value and a view, are equal but for the order of
// members, as equivalent() in view.h has it.
template <std::same_as<Value> V, std::same_as<Value> W>
bool equivalent(const V& a, const W& b) {
  return internal::equivalent_trees(a, b);
}
template <std::same_as<Value> V, class F>
bool equivalent(const V& a, const View<F>& b) {
  return internal::equivalent_trees(a, AnyView(b));
}
template <class F, std::same_as<Value> V>
bool equivalent(const View<F>& a, const V& b) {
  return equivalent(b, a);
}

// Returns a Value's JSON. ToJsonOptions::parts is refused.
template <std::same_as<Value> V>
absl::StatusOr<std::string> to_json(const V& value,
                                    const ToJsonOptions& options = {}) {
  return internal::print_tree(value, options);
}

// In `doc.get<Value>()->elements()` the Value is gone at the end of the
// statement. This lets Clang warn of that.
#if __has_cpp_attribute(clang::lifetimebound)
template <>
inline Value* Result<Value>::operator->() DOCPEEK_LIFETIME_BOUND {
  return &**this;
}
#endif

template <>
struct internal::Getter<Value> {
  static Result<Value> get(Node node);
  // Copies a value as get() does, but a wrapper stays an object.
  static Result<Value> get_as_stored(Node node);
  // Adds a member to the end of `object`, in constant time.
  static void add_member(Value& object, std::string key, Value value);
  // Writes a Value to a Builder, for encode() and Writer.
  static void write(const Value& value, Builder& out);
};

}  // namespace docpeek

template <>
struct std::hash<docpeek::Value> {
  size_t operator()(const docpeek::Value& value) const {
    return docpeek::internal::hash_tree(value);
  }
};

#endif  // DOCPEEK_VALUE_H_

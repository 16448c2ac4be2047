// MutableView: changes a value where it lies, if the new one fits its bytes.
//
//   docpeek::MutableView<docpeek::Beve> doc(memory);
//   docpeek::Result<void> done = doc["hits"].set(42);
//
// shared_memory.h gives the writable bytes of a file. To change a document's
// shape or size, use edit.h. docs/editing.md says what fits in each format.

#ifndef DOCPEEK_MUTABLE_VIEW_H_
#define DOCPEEK_MUTABLE_VIEW_H_

#include <chrono>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <ranges>
#include <ratio>
#include <string_view>
#include <type_traits>
#include <utility>

#include "absl/numeric/int128.h"
#include "absl/status/status.h"
#include "absl/time/time.h"
#include "docpeek/atomic_ref.h"
#include "docpeek/bson/values.h"
#include "docpeek/bytes.h"
#include "docpeek/internal/mutable_view/place.h"
#include "docpeek/typed_array.h"
#include "docpeek/view.h"

namespace docpeek {
namespace internal {

template <class R>
concept WritableByteRange =
    ByteRange<R> &&
    (!std::is_const_v<
        std::remove_reference_t<std::ranges::range_reference_t<R>>>);

inline constexpr Cause kNullText{ErrorCode::kWrongType,
                                 "the string is a null pointer"};

}  // namespace internal

// As Bytes, for memory that may be written. It converts from a string, vector,
// array or span that is not const, but not from a temporary that owns its
// bytes.
class MutableBytes {
 public:
  MutableBytes(void* data DOCPEEK_LIFETIME_BOUND, size_t size)
      : bytes_(data, size) {}

  // NOLINTBEGIN(google-explicit-constructor)
  // Refers to what a span refers to.
  template <internal::WritableByteRange R>
    requires internal::Borrowed<R>
  MutableBytes(R range DOCPEEK_LIFETIME_BOUND) : bytes_(range) {}

  // Refers to all of a container.
  template <internal::WritableByteRange R>
    requires(!internal::Borrowed<std::remove_cv_t<R>>)
  MutableBytes(R& range DOCPEEK_LIFETIME_BOUND) : bytes_(range) {}
  // NOLINTEND(google-explicit-constructor)

  Bytes bytes() const { return bytes_; }

 private:
  Bytes bytes_;
};

template <class F>
struct MutableMember;

// One value of a document in writable memory. F is Bson, Jsonb or Beve, or
// AnyFormat for a format that is chosen at run time.
//
// Lifetime. It points into the memory, is cheap to copy, and like a span can
// write even if it is const. It stays right after any set(). So does a View of
// any other value, but take view() of the changed one again.
//
// Errors. As in a View, they ride along a chain of lookups to its end.
//
// Threads and processes. set() is an ordinary write to the value's own bytes,
// header included, and in no fixed order. Different values may be set at the
// same time, through views that were looked up before. Anybody who reads the
// value meanwhile, or passes it on the way to another, may see a mix of old and
// new bytes: a wrong value or an error, though never a read outside the memory.
// Use a lock, or atomic().
template <class F>
class MutableView {
 public:
  // Makes a view of nothing, which holds a kNotFound error.
  MutableView() : MutableView(View<F>()) {}

  // Opens the document that fills `memory`, as View does.
  explicit MutableView(MutableBytes memory DOCPEEK_LIFETIME_BOUND)
    requires internal::WireFormat<F>
      : MutableView(View<F>(memory.bytes())) {}
  // Opens the document that fills `memory`, in a format chosen at run time.
  MutableView(Format format, MutableBytes memory DOCPEEK_LIFETIME_BOUND)
    requires internal::RunTimeFormat<F>
      : MutableView(View<F>(format, memory.bytes())) {}

  // Every mutable view converts to AnyMutableView.
  template <internal::WireFormat G>
    requires internal::RunTimeFormat<F>
  MutableView(const MutableView<G>& other)  // NOLINT(*-explicit-constructor)
      : place_(other.place_) {}

  // Opens the record that begins at `offset`, whatever follows it: one record
  // of a file, or a document in a larger piece of shared memory. This is O(1),
  // except that a BEVE container is walked to find its end.
  static MutableView open_at(MutableBytes memory DOCPEEK_LIFETIME_BOUND,
                             size_t offset)
    requires internal::WireFormat<F>
  {
    return record_at(F::kFormat, memory, offset);
  }
  // Opens the record that begins at `offset`, in a format chosen at run time.
  static MutableView open_at(Format format,
                             MutableBytes memory DOCPEEK_LIFETIME_BOUND,
                             size_t offset)
    requires internal::RunTimeFormat<F>
  {
    return record_at(format, memory, offset);
  }

  // Whether the view holds a value and not an error.
  bool ok() const { return place_.node.ok(); }
  Error error() const { return found().error(); }
  absl::Status status() const { return found().status(); }

  // The value as it is at present, for all that reads.
  View<F> view() const {
    return internal::NodeAccess::wrap<View<F>>(place_.current());
  }
  // Returns view().get<T>().
  template <class T>
  Result<T> get() const {
    return view().template get<T>();
  }

  // These find what the functions of View find, at the same cost.
  template <internal::StringLike S>
  MutableView operator[](const S& key) const {
    return child(found()[key]);
  }
  template <internal::AnyInteger T>
  MutableView operator[](T index) const {
    return child(found()[index], static_cast<uint64_t>(index));
  }
  MutableView at(const Path& path) const {
    return MutableView(place_.at(path.steps()));
  }
  // Unlike View's, this one allocates, to parse the path.
  template <internal::StringLike S>
  MutableView at(const S& path) const {
    const absl::StatusOr<Path> parsed = Path::parse(internal::as_std(path));
    return parsed.ok() ? at(*parsed) : MutableView(found().at(path));
  }
  MutableView as_vector() const { return MutableView(view().as_vector()); }

  // Returns an array's elements as a forward range of MutableView, or an
  // object's members as one of MutableMember. Values may be set on the way.
  // Errors are as in View::elements() and View::members().
  auto elements() const {
    const auto start = internal::Position::in<F>(
        place_.node, found().is_array(), internal::kNotArray);
    return internal::Range(Elements{{start}, place_});
  }
  auto members() const {
    const auto start = internal::Position::in<F>(
        place_.node, found().is_object(), internal::kNotObject);
    return internal::Range(Members{{start, start.value}, place_});
  }

  // Each set() replaces the value with one of the same type. Afterwards the
  // document is as valid as before, and the value equals the one that was set.
  // A wrapper such as {"$oid": "..."} counts as the value that it stands for.
  // After an error, not one byte has changed:
  //
  //   kWrongType, kNull   The stored value is of another type.
  //   kOutOfRange         The stored type cannot hold the new value exactly, or
  //                       its text does not fit the bytes.
  //   kInvalidUtf8        The new text is not UTF-8.
  //   kNoBytes            The value is a variant's index or a matrix's shape.
  template <std::same_as<bool> T>
  Result<void> set(T truth) const {
    return put(truth ? Kind::kTrue : Kind::kFalse, "");
  }

  // Sets a number, which keeps its stored type: an integer takes 2.0 and not
  // 2.5, and a float32 takes 0.1F and not 0.1. In JSONB and in a wrapper, the
  // digits may be fewer than before.
  template <class T>
    requires internal::AnyInteger<T> || internal::OneOf<T, float, double>
  Result<void> set(T number) const {
    return put_fixed(internal::kind_of<T>(), number);
  }
  Result<void> set(Decimal128 number) const {
    return put_fixed(Kind::kDecimal128, number.bits);
  }

  // Sets text, which may lie in the document itself. Text of the same size
  // always fits. JSONB and BEVE also take some shorter sizes.
  template <internal::StringLike S>
    requires(!std::same_as<S, std::nullptr_t>)
  Result<void> set(const S& text) const {
    if constexpr (std::is_pointer_v<S>) {
      if (text == nullptr) {
        return ok() ? place_.node.error(internal::kNullText) : error();
      }
    }
    return put(Kind::kText, internal::as_std(text));
  }

  Result<void> set(const ObjectId& id) const {
    return put(Kind::kObjectId, Bytes(id.bytes).chars());
  }
  Result<void> set(const Uuid& id) const {
    return put(Kind::kBinary, Bytes(id.bytes).chars());
  }

  // Sets a datetime. A time with a fraction of a millisecond is kOutOfRange.
  Result<void> set(DateTime time) const {
    return put_fixed(Kind::kDateTime, time.milliseconds);
  }
  Result<void> set(absl::Time time) const { return place_.set(time); }
  template <std::integral Count, class Period>
  Result<void> set(
      std::chrono::sys_time<std::chrono::duration<Count, Period>> time) const {
    using Ratio = std::ratio_divide<Period, std::milli>;
    const absl::int128 scaled =
        absl::int128(time.time_since_epoch().count()) * Ratio::num;
    const std::optional<int64_t> milliseconds =
        internal::Integer::of(scaled / Ratio::den).template as<int64_t>();
    return set(milliseconds && scaled % Ratio::den == 0
                   ? absl::FromUnixMillis(*milliseconds)
                   : absl::InfiniteFuture());
  }

  // Returns atomic access to a bool, or to a number of up to 64 bits that is
  // stored in binary as exactly a T. Anything else is kWrongType, and so are
  // all of JSONB's numbers, which are text. A number whose address is no
  // multiple of its size is kMisaligned; Writer::aligned_member() and
  // WriteOptions::align_arrays write aligned ones.
  template <class T>
    requires internal::AtomicNumber<T> || std::same_as<T, bool>
  Result<AtomicRef<T>> atomic() const {
    const auto where = [&] {
      if constexpr (std::same_as<T, bool>) {
        return place_.bool_bits();
      } else {
        return place_.aligned_number(internal::kind_of<T>());
      }
    }();
    if (!where.ok()) return where.error();
    return AtomicRef<T>(*where);
  }

 private:
  template <class G>
  friend class MutableView;
  using Kind = internal::Kind;
  using Place = internal::Place;

  // The sources of the two ranges; see internal::Range.
  struct Elements : internal::ElementSource<F> {
    Place array;
    uint64_t count = 0;

    bool next() {
      ++count;
      return internal::ElementSource<F>::next();
    }
    MutableView get() const {
      return MutableView(array.of_child(this->value, count - 1));
    }
  };
  struct Members : internal::MemberSource<F> {
    Place object;

    MutableMember<F> get() const {
      return {internal::NodeAccess::wrap<Key>(this->key),
              MutableView(object.of_child(this->value))};
    }
  };

  explicit MutableView(const Place& place) : place_(place) {}
  explicit MutableView(const View<F>& root)
      : place_{internal::NodeAccess::node(root)} {}

  static MutableView record_at(Format format, MutableBytes memory,
                               size_t offset) {
    internal::Cursor cursor =
        internal::cursor_at(memory.bytes().chars(), offset, format);
    internal::Node record{};
    if (!internal::Navigator<F>::next_record(cursor, record)) {
      record = cursor.fail({&internal::kNoValue, cursor.in.pos()});
    }
    return MutableView(Place{record});
  }

  // The value as it was found, which is enough to look inside it.
  View<F> found() const {
    return internal::NodeAccess::wrap<View<F>>(place_.node);
  }
  MutableView child(const View<F>& value, uint64_t index = 0) const {
    return MutableView(
        place_.of_child(internal::NodeAccess::node(value), index));
  }

  Result<void> put(Kind kind, std::string_view bytes) const {
    return place_.set(internal::Node::of(kind, bytes));
  }
  template <class T>
  Result<void> put_fixed(Kind kind, T bits) const {
    const auto bytes = internal::to_bytes(bits);
    return put(kind, {bytes.data(), bytes.size()});
  }

  Place place_;
};

// One member of an object, as MutableView::members() yields it.
template <class F>
struct MutableMember {
  Key key;
  MutableView<F> value;
};

// A MutableView whose format is chosen at run time.
using AnyMutableView = MutableView<AnyFormat>;

}  // namespace docpeek

#endif  // DOCPEEK_MUTABLE_VIEW_H_

// CompressedColumn: the values in BSON's binary subtype 7, in which MongoDB
// stores each field of a time series.
//
//   for (docpeek::BsonView value : docpeek::CompressedColumn(data["temp"])) {
//     if (value.error().is_absent()) continue;  // This row has no value.
//     if (!value.ok()) return value.error().status();
//     total += value.get<double>().value_or(0);
//   }
//
// It is in //:column, which needs only the core. To read whole measurements out
// of a dump, use Input (io.h).

#ifndef DOCPEEK_INCLUDE_DOCPEEK_BSON_COLUMN_H_
#define DOCPEEK_INCLUDE_DOCPEEK_BSON_COLUMN_H_

#include <cstddef>
#include <cstdint>
#include <iterator>
#include <memory>

#include "docpeek/bson/values.h"
#include "docpeek/bytes.h"
#include "docpeek/view.h"

namespace docpeek {

// A few bytes can claim millions of repeats. Past either limit a column gives
// kTooLarge. A server with its default settings stays within both.
struct ColumnLimits {
  // The most values, missing ones included.
  uint64_t max_values = uint64_t{1} << 20;
  // How many times the column's own size all its values may have together.
  uint64_t max_expansion = 4096;
};

// A range that decodes one value at each step. It refers to the column's bytes,
// which must outlive it and its iterators, and can be read more than once.
//
// A value lasts until its iterator moves on. One that is missing is a view
// whose error is kNotFound. Damage is a view with that error, and is the last.
// The inside of a stored object is checked only as it is read, as in any view.
// A value that was computed has the offset of the place that decoding had
// reached.
//
// An iterator allocates about 200 bytes for each field of the column's objects.
// An object may have 250,000 fields at all levels together.
class CompressedColumn {
 public:
  class Iterator;

  // Takes a BSON binary of subtype 7. For any other view, the only value is an
  // error: the view's own, or kWrongType. JSONB and BEVE hold binary as text,
  // so read a Blob from those, and pass its bytes.
  explicit CompressedColumn(const AnyView& binary, ColumnLimits limits = {});

  // Takes the contents of such a binary.
  explicit CompressedColumn(Bytes contents, ColumnLimits limits = {});

  Iterator begin() const;
  static std::default_sentinel_t end() { return {}; }

 private:
  internal::Node binary_;
  ColumnLimits limits_;
};

class CompressedColumn::Iterator {
 public:
  using value_type = BsonView;             // NOLINT(*-naming)
  using difference_type = std::ptrdiff_t;  // NOLINT(*-naming)

  Iterator(Iterator&& other) noexcept;
  Iterator& operator=(Iterator&& other) noexcept;
  ~Iterator();

  const BsonView& operator*() const { return value_; }
  const BsonView* operator->() const { return &value_; }
  Iterator& operator++();
  void operator++(int) { ++*this; }
  bool operator==(std::default_sentinel_t /*end*/) const { return has_ended_; }

 private:
  friend CompressedColumn;
  struct State;

  explicit Iterator(const CompressedColumn& column);

  std::unique_ptr<State> state_;  // Null once no value can follow.
  BsonView value_;
  bool has_ended_ = false;
};

}  // namespace docpeek

#endif  // DOCPEEK_INCLUDE_DOCPEEK_BSON_COLUMN_H_

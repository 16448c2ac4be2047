// Inference: finds the narrowest columns that hold some values exactly.

#ifndef DOCPEEK_SRC_ARROW_INFERENCE_H_
#define DOCPEEK_SRC_ARROW_INFERENCE_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "docpeek/arrow.h"
#include "docpeek/internal/value/wrapper_reader.h"
#include "src/arrow/fields.h"
#include "src/arrow/scalars.h"
#include "src/core/lookup/key_index.h"

namespace docpeek::internal::arrow {

// What has been seen in one column. The outcome depends on the order of the
// values only for the order of the fields.
struct ColumnStats {
  // The sorts of value. Any two that do not share a type make the column JSON.
  enum Sort : uint16_t {
    kBool = 1 << 0,
    kInteger = 1 << 1,
    kFloat = 1 << 2,
    kDecimal = 1 << 3,
    kString = 1 << 4,
    kBinary = 1 << 5,
    kObjectId = 1 << 6,
    kUuid = 1 << 7,
    kDate = 1 << 8,
    kObject = 1 << 9,
    kArray = 1 << 10,
    kOther = 1 << 11,
  };
  // The types that some integer does not fit.
  enum Overflow : uint8_t { kNoInt64 = 1, kNoUint64 = 2, kNoDouble = 4 };

  uint16_t sorts = 0;
  uint8_t overflows = 0;
  std::optional<uint8_t> subtype;
  DigitCounts digits;  // Of the decimals and the integers.
  // An integer of a smaller magnitude needs no more than those digits.
  uint64_t small_bound = 1;
  // If the column is JSON, the start of the value that has made it so.
  std::string cause;
  // For objects, a child for each name. For arrays, one child.
  KeyIndex names;
  std::vector<ColumnStats> children;
  size_t id_keys = 0;  // How many names look like ids.
  // The number of the last object in which this field was met.
  uint64_t last_object = 0;
};

// One thread at a time may use an Inference.
class Inference {
 public:
  // With any `fields`, only those paths are looked at.
  explicit Inference(const std::vector<Path>& fields);

  absl::Status add(const AnyView& value);
  // It grows with each value that tells something new. To add only those to
  // another Inference gives that the same table.
  uint64_t changes() const { return changes_; }
  bool is_empty() const { return is_empty_; }

  docpeek::arrow::Table table() const;
  // Returns a sentence for each column of table() that is JSON or has long
  // decimals, or for the first few.
  std::vector<std::string> notes() const;

 private:
  template <WireFormat F>
  Error see(ColumnStats& seen, const Node& stored, size_t depth);
  template <WireFormat F>
  Error see_value(ColumnStats& seen, const Node& value, size_t depth);
  template <WireFormat F>
  Error see_field(size_t field, const AnyView& value);
  template <WireFormat F>
  Error see_members(ColumnStats& seen, const Node& object, size_t depth);
  template <WireFormat F>
  Error see_elements(ColumnStats& seen, const Node& array, size_t depth);
  // Returns the sort of a scalar, and notes what its column's type depends on.
  uint16_t see_scalar(ColumnStats& seen, const Node& value);
  void see_integer(ColumnStats& seen, const Node& integer);
  void see_digits(ColumnStats& seen, DigitCounts digits);
  // Returns the position of the field, which is added if it is new. Returns
  // kAbsent if that has made the object JSON.
  size_t field_of(ColumnStats& seen, std::string_view name, size_t depth);
  // Notes a sort, and returns whether the column's children still matter.
  bool note(ColumnStats& seen, uint16_t sorts);
  void drop_children(ColumnStats& seen);
  absl::Status check_size() const;

  std::optional<Fields> fields_;
  // The whole values, or a child for each of `fields_`.
  ColumnStats root_;
  size_t columns_ = 0;
  uint64_t objects_ = 0;
  uint64_t changes_ = 0;
  bool is_empty_ = true;
  WrapperReader wrappers_;
  std::string scratch_;
};

}  // namespace docpeek::internal::arrow

#endif  // DOCPEEK_SRC_ARROW_INFERENCE_H_

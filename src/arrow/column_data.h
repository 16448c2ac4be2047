// ColumnData: the values of one column, in nearly Arrow's layout.

#ifndef DOCPEEK_SRC_ARROW_COLUMN_DATA_H_
#define DOCPEEK_SRC_ARROW_COLUMN_DATA_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "absl/base/macros.h"
#include "docpeek/arrow.h"

namespace docpeek::internal::arrow {

// Flags take a byte each until they are exported, so that one thread's rows are
// simple to append to another's. A column may have fewer rows than its parent;
// those that it lacks are null.
class ColumnData {
 public:
  // Makes an empty column, with children like the schema's.
  explicit ColumnData(const docpeek::arrow::Column& column);

  size_t size() const { return is_valid_.size(); }
  ColumnData& child(size_t index) { return children_[index]; }
  // The bytes that a row takes in this column and its fields, besides any text
  // or elements.
  size_t row_cost() const { return row_cost_; }

  // Appends nulls until there are `rows`.
  void pad_to(size_t rows) {
    if (size() < rows) resize(rows);
  }
  // Drops the rows from `rows` on, and all that has been added for them.
  void cut_to(size_t rows);

  // Each of these appends one row.
  template <class T>
  void add_fixed(const T& value) {
    ABSL_ASSERT(sizeof(T) == width_);
    bytes_.append(reinterpret_cast<const char*>(&value), sizeof(T));
    is_valid_.push_back(1);
  }
  // For text or binary: the row is what has been appended to bytes().
  void end_bytes() { end_at(bytes_.size()); }
  // For a list: the row is the elements up to `elements`.
  void end_at(size_t elements) {
    ABSL_ASSERT(has_ends());
    ends_.push_back(static_cast<int32_t>(elements));
    is_valid_.push_back(1);
  }
  void add_struct() {
    ABSL_ASSERT(storage_ == Storage::kStruct);
    is_valid_.push_back(1);
  }

  std::string& bytes() { return bytes_; }
  // For a list: how many elements its rows have.
  size_t elements() const { return static_cast<size_t>(ends_.back()); }

  // Moves the rows of a column of the same schema to the end of this one.
  void take_rows_of(ColumnData& later);

  // Puts the fields of this struct's structs in the place of those, at any
  // depth.
  void flatten();

  // Hands the rows over to `out`, whose owner must release it.
  void export_to(ArrowArray& out) &&;

 private:
  enum class Storage : uint8_t {
    kNothing,
    kFlags,
    kFixed,
    kBytes,
    kList,
    kStruct
  };

  bool has_ends() const {
    return storage_ == Storage::kBytes || storage_ == Storage::kList;
  }
  void resize(size_t rows);
  // How many rows each child should have.
  size_t rows_of_children() const {
    return storage_ == Storage::kList ? elements() : size();
  }

  Storage storage_;
  size_t width_;  // Of a value in `bytes_`, or 0 if that varies.
  size_t row_cost_;
  std::string is_valid_;
  std::string bytes_;
  std::vector<int32_t> ends_;  // Arrow's offsets, if the column has any.
  std::vector<ColumnData> children_;
};

}  // namespace docpeek::internal::arrow

#endif  // DOCPEEK_SRC_ARROW_COLUMN_DATA_H_

// RowBuilder: turns values into the rows of a Table.

#ifndef DOCPEEK_SRC_ARROW_ROW_BUILDER_H_
#define DOCPEEK_SRC_ARROW_ROW_BUILDER_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "docpeek/arrow.h"
#include "docpeek/internal/value/wrapper_reader.h"
#include "docpeek/to_json.h"
#include "src/arrow/column_data.h"
#include "src/arrow/fields.h"
#include "src/core/lookup/key_index.h"

namespace docpeek::internal::arrow {

// One thread at a time may use a builder.
class RowBuilder {
 public:
  // The table has passed check_table(), and has a column for each of any
  // `fields`.
  RowBuilder(const docpeek::arrow::Table& table,
             const std::vector<Path>& fields, InvalidUtf8 invalid_utf8);
  RowBuilder(const RowBuilder&) = delete;
  RowBuilder& operator=(const RowBuilder&) = delete;
  ~RowBuilder() = default;

  // Appends a row. After an error there are only the earlier rows.
  absl::Status add(const AnyView& value);

  // About how many bytes the rows take.
  size_t size() const { return cost_; }
  // The part of those that is text or binary, and how many values the rows
  // have.
  size_t text_size() const { return text_size_; }
  uint64_t values() const { return values_; }
  // Moves the rows to the end of `all`, which is a struct of the columns.
  void move_rows_to(ColumnData& all);
  void drop_rows();

 private:
  // A column, with its data and the means to find its fields.
  struct Target {
    const docpeek::arrow::Column* column;
    ColumnData* data;
    KeyIndex names = {};
    std::vector<Target> children = {};
    bool has_required_fields = false;
    // The number of the last object in which this field was met.
    uint64_t last_object = 0;
  };

  static Target target_for(const docpeek::arrow::Column& column,
                           ColumnData& data);

  // Each of these fills `row` of the target, or returns false after fail().
  template <WireFormat F>
  bool add_row(const Node& value);
  template <WireFormat F>
  bool put(Target& target, size_t row, const Node& stored);
  template <WireFormat F>
  bool put_members(Target& target, const Node& object);
  template <WireFormat F>
  bool put_elements(Target& target, const Node& array);
  template <WireFormat F>
  bool put_matches(Target& target, size_t row, const AnyView& array,
                   const Path& pattern);
  bool put_scalar(Target& target, const Node& value);
  bool put_text(Target& target, const Node& value);
  bool put_json(Target& target, const Node& stored);
  bool put_time(Target& target, const Node& value);
  template <class T>
  bool put_number(Target& target, const Node& value);
  template <class T>
  bool put_fixed(Target& target, const Node& value, const Result<T>& read);
  bool end_bytes(Target& target, const Node& value);
  bool end_struct(Target& target, const Node& object);
  bool find_field(const Target& target, const Node& key, size_t& index);

  // Counts bytes of the row, and fails if it has too many.
  bool spend(size_t bytes, const Node& value);
  bool fail(Error error, std::string mismatch = {});
  bool fail_to_fit(const Target& target, const Node& value);

  docpeek::arrow::Column schema_;
  bool holds_whole_values_;
  std::optional<Fields> fields_;
  ToJsonOptions json_;
  ColumnData rows_;
  Target root_;
  size_t cost_ = 0;
  size_t text_size_ = 0;
  uint64_t values_ = 0;
  size_t max_cost_ = 0;  // Until the end of this row.
  uint64_t objects_ = 0;
  WrapperReader wrappers_;
  std::string scratch_;
  // What has failed. `mismatch_` is empty for damage.
  Error error_;
  std::string mismatch_;
};

}  // namespace docpeek::internal::arrow

#endif  // DOCPEEK_SRC_ARROW_ROW_BUILDER_H_

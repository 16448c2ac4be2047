// The Expander that makes a row of each element of a table.

#include <algorithm>
#include <cstddef>
#include <memory>
#include <vector>

#include "absl/base/macros.h"
#include "absl/status/status.h"
#include "docpeek/internal/base/attributes.h"
#include "docpeek/internal/wire/node.h"
#include "docpeek/io.h"
#include "src/io/bytes/lookahead.h"
#include "src/io/expand/expander.h"

namespace docpeek::internal::io {
namespace {

// An element's offsets count from the same place as its table's, so an error in
// it is described as one in the table.
class TableExpander final : public Expander, private Rows {
 public:
  explicit TableExpander(size_t max_rows) : max_rows_(max_rows) {
    ABSL_ASSERT(max_rows > 0);
  }

  absl::Status expand(const BatchData& /*batch*/, const Rows& input,
                      UseRows use) override {
    if (std::ranges::none_of(input.views, is_table)) return use(input);
    input_ = &input;
    clear();
    absl::Status status;
    // Returns false if the rows before this one were passed on, and refused.
    const auto add = [&](const AnyView& row, size_t index, RowOrigin place,
                         bool begins_part = false) DOCPEEK_INLINE_LAMBDA {
      if (rows_.size() == max_rows_ || begins_part) [[unlikely]] {
        status = flush(use, /*more_follow=*/true);
        if (!status.ok()) return false;
      }
      rows_.push_back(row);
      input_indexes_.push_back(index);
      origins_.push_back(place);
      return true;
    };
    for (size_t i = 0; i < input.views.size(); ++i) {
      const AnyView& record = input.views[i];
      RowOrigin place = input.origin(i);
      if (!is_table(record)) {
        if (!add(record, i, place)) return status;
        continue;
      }
      size_t part_start = record.offset();
      Lookahead lookahead(NodeAccess::node(record).reader());
      for (const AnyView row : record.elements()) {
        if (row.ok()) lookahead.pass(NodeAccess::node(row).begin);
        const bool begins_part =
            row.ok() && row.offset() > part_start + kMaxPartSize;
        if (begins_part) part_start = row.offset();
        if (!add(row, i, place, begins_part)) return status;
        ++place.row;
      }
    }
    return flush(use, input.has_more);
  }

 private:
  // A larger table is passed on in parts, so that its rows are still in the
  // CPU's cache when they are worked on.
  static constexpr size_t kMaxPartSize = BatchData::kMaxBytes;

  bool is_from_text(size_t i) const override {
    return input_->is_from_text(input_indexes_[i]);
  }
  absl::Status describe(size_t i, const Error& error) const override {
    return input_->describe(input_indexes_[i], error);
  }

  void clear() {
    rows_.clear();
    input_indexes_.clear();
    origins_.clear();
  }

  absl::Status flush(UseRows use, bool more_follow) {
    views = rows_;
    origins = origins_;
    has_more = more_follow;
    absl::Status status = use(*this);
    clear();
    return status;
  }

  size_t max_rows_;
  const Rows* input_ = nullptr;  // Valid during expand().
  // These three have an entry for each row that has not been passed on.
  std::vector<AnyView> rows_;
  std::vector<size_t> input_indexes_;
  std::vector<RowOrigin> origins_;
};

}  // namespace

std::unique_ptr<Expander> table_expander(size_t max_rows) {
  return std::make_unique<TableExpander>(max_rows);
}

}  // namespace docpeek::internal::io

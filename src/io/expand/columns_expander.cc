// The Expander that puts each document of a database into an object, after the
// other columns of its row.

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <span>
#include <string>

#include "absl/base/macros.h"
#include "absl/status/status.h"
#include "docpeek/internal/base/compose_status.h"
#include "docpeek/validate.h"
#include "docpeek/writer.h"
#include "src/io/expand/built_rows.h"
#include "src/io/expand/expander.h"
#include "src/io/sources/batch_data.h"

namespace docpeek::internal::io {
namespace {

class ColumnsExpander final : public Expander {
 public:
  ColumnsExpander(const InputOptions& options, size_t max_rows)
      : options_(options),
        rows_(max_rows, [](const AnyView& built, size_t /*index*/,
                           uint64_t /*row*/, const Error& error) {
          return status_with_path(built, error);
        }) {}

  absl::Status expand(const BatchData& batch, const Rows& input,
                      UseRows use) override {
    const size_t width = options_.with_columns.size();
    const std::span<const SqlValue> cells = batch.details().other_cells();
    ABSL_ASSERT(cells.size() == width * input.views.size());
    for (size_t i = 0; i < input.views.size(); ++i) {
      add(input, i, cells.subspan(i * width, width));
    }
    return rows_.flush(input, use, input.has_more);
  }

 private:
  void add(const Rows& input, size_t index, std::span<const SqlValue> cells) {
    const AnyView& document = input.views[index];
    if (!document.ok()) {
      rows_.add_error(index, document.error(),
                      input.describe(index, document.error()));
      return;
    }
    AnyWriter& out =
        writers_
            .try_emplace(document.format(), document.format(), row_,
                         WriteOptions{.invalid_utf8 = options_.invalid_utf8})
            .first->second;
    row_.clear();
    out.begin_object();
    for (size_t i = 0; i < cells.size(); ++i) {
      std::visit(
          [&](const auto& cell) { out.member(options_.with_columns[i], cell); },
          cells[i]);
    }
    out.key(options_.column);
    const bool has_cells = out.status().ok();
    const Error error =
        WriterAccess::builder(out).embed(NodeAccess::node(document), {});
    const absl::Status status = out.end_object().finish();
    if (status.ok()) {
      rows_.bytes() += row_;
      rows_.add(document.format(), index, 0);
    } else if (has_cells && !error.ok()) {
      rows_.add_error(index, error, input.describe(index, error));
    } else {
      rows_.add_error(index, {}, absl::DataLossError(status.message()));
    }
  }

  const InputOptions& options_;
  BuiltRows rows_;
  std::string row_;
  std::map<Format, AnyWriter> writers_;  // Each writes to `row_`.
};

}  // namespace

std::unique_ptr<Expander> columns_expander(const InputOptions& options,
                                           size_t max_rows) {
  return std::make_unique<ColumnsExpander>(options, max_rows);
}

}  // namespace docpeek::internal::io

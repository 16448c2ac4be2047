#include "src/io/expand/expander_chain.h"

#include <cstddef>

#include "absl/status/status.h"

namespace docpeek::internal::io {
namespace {

// The records of a batch as its source has found them.
class StoredRows final : public Rows {
 public:
  explicit StoredRows(const BatchData& batch) : batch_(batch) {
    views = batch.records;
  }

  bool is_from_text(size_t /*i*/) const override { return false; }
  absl::Status describe(size_t i, const Error& error) const override {
    return batch_.details().describe(i, views[i], error);
  }

 private:
  const BatchData& batch_;
};

}  // namespace

ExpanderChain::ExpanderChain(const InputOptions& options,
                             const Unwrapping& unwrapping, size_t max_rows) {
  expanders_.push_back(json_expander(options));
  expanders_.push_back(options.with_columns.empty()
                           ? bucket_expander(max_rows)
                           : columns_expander(options, max_rows));
  if (unwrapping.expands_tables) expanders_.push_back(table_expander(max_rows));
}

absl::Status ExpanderChain::expand(const BatchData& batch, UseRows use) {
  return expand_from(0, batch, StoredRows(batch), use);
}

absl::Status ExpanderChain::expand_from(size_t step, const BatchData& batch,
                                        const Rows& rows, UseRows use) {
  if (step == expanders_.size()) return use(rows);
  return expanders_[step]->expand(batch, rows, [&](const Rows& expanded) {
    return expand_from(step + 1, batch, expanded, use);
  });
}

}  // namespace docpeek::internal::io

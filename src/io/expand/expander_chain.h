// ExpanderChain: one thread's way from the stored records of a batch to rows.

#ifndef DOCPEEK_SRC_IO_EXPAND_EXPANDER_CHAIN_H_
#define DOCPEEK_SRC_IO_EXPAND_EXPANDER_CHAIN_H_

#include <cstddef>
#include <memory>
#include <vector>

#include "absl/status/status.h"
#include "docpeek/io.h"
#include "src/io/expand/expander.h"
#include "src/io/expand/unwrapping.h"
#include "src/io/sources/batch_data.h"

namespace docpeek::internal::io {

class ExpanderChain {
 public:
  // The most rows that an expander collects before it passes them on. The parts
  // of one batch share a turn, so a thread that waits for that in its first
  // part cannot work ahead on the others. This is enough for nearly any batch.
  static constexpr size_t kMaxRows = size_t{64} << 10;

  // `options` must outlive the chain. Only a test lowers `max_rows`.
  ExpanderChain(const InputOptions& options, const Unwrapping& unwrapping,
                size_t max_rows);

  // Calls `use` once or more with the rows of a batch, up to its first error.
  absl::Status expand(const BatchData& batch, UseRows use);

 private:
  absl::Status expand_from(size_t step, const BatchData& batch,
                           const Rows& rows, UseRows use);

  std::vector<std::unique_ptr<Expander>> expanders_;
};

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_EXPAND_EXPANDER_CHAIN_H_

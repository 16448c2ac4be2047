// Finds binary records in a window, and says why the next one is not there.

#ifndef DOCPEEK_SRC_IO_SOURCES_FRAMING_H_
#define DOCPEEK_SRC_IO_SOURCES_FRAMING_H_

#include <cstddef>

#include "absl/status/status.h"
#include "docpeek/format.h"
#include "src/io/bytes/window.h"
#include "src/io/sources/batch_data.h"

namespace docpeek::internal::io {

// Adds the whole records at the start of the window to an empty batch, up to
// its limits, and consumes their bytes. It reads until there is a record. If
// none can be had it returns the error, or OK at a clean end of the input.
absl::Status frame_records(Window& window, Format format, size_t size_limit,
                           BatchData& batch,
                           size_t max_records = BatchData::kMaxRecords);

// Adds the records that begin in the batch's block, and consumes their bytes.
// There may be none, if a long record covers the block. Returns false, having
// added none, where frame_records() must find the next record or say what is
// wrong.
bool frame_block(Window& window, Format format, size_t size_limit,
                 BatchData& batch);

// Names InputOptions::recover in an error about damage that has no other hint.
absl::Status offer_recovery(const absl::Status& error);

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_SOURCES_FRAMING_H_

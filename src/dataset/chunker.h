// Chunker: copies values into Chunks.

#ifndef DOCPEEK_SRC_DATASET_CHUNKER_H_
#define DOCPEEK_SRC_DATASET_CHUNKER_H_

#include <cstddef>
#include <functional>
#include <memory>
#include <utility>

#include "absl/status/status.h"
#include "docpeek/dataset.h"

namespace docpeek::internal::dataset {

class Chunker {
 public:
  // Fails if damage hides where the value ends.
  Error add(const AnyView& value);

  // Whether the chunk should be taken before the next add().
  bool is_full() const {
    constexpr size_t kLargestChunk = size_t{1} << 20;
    return chunk_->size() >= kLargestChunk;
  }

  // Returns the values since the last call, or null if there are none.
  std::unique_ptr<const Chunk> take_chunk();

 private:
  std::unique_ptr<Chunk> chunk_ = std::make_unique<Chunk>();
  // The next chunk will most likely be about as large as the last.
  size_t last_size_ = 0;
};

// Gives the values of a pass to a function, in chunks and in order.
class ChunkConsumer final : public Consumer {
 public:
  using Put = std::function<absl::Status(std::unique_ptr<const Chunk>)>;

  explicit ChunkConsumer(Put put) : put_(std::move(put)) {}

  absl::Status take(const AnyView& value, const Place& /*place*/) override {
    if (const Error error = chunker_.add(value); !error.ok()) {
      return reject(error);
    }
    return chunker_.is_full() ? commit_early() : absl::OkStatus();
  }
  absl::Status commit() override {
    std::unique_ptr<const Chunk> chunk = chunker_.take_chunk();
    return chunk ? put_(std::move(chunk)) : absl::OkStatus();
  }

 private:
  Put put_;
  Chunker chunker_;
};

}  // namespace docpeek::internal::dataset

#endif  // DOCPEEK_SRC_DATASET_CHUNKER_H_

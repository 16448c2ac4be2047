// Chunker: copies values into Chunks.

#ifndef DOCPEEK_SRC_DATASET_CHUNKER_H_
#define DOCPEEK_SRC_DATASET_CHUNKER_H_

#include <cstddef>
#include <memory>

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

}  // namespace docpeek::internal::dataset

#endif  // DOCPEEK_SRC_DATASET_CHUNKER_H_

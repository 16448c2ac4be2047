// Chunker: copies values into Chunks.

#ifndef DOCPEEK_SRC_DATASET_CHUNKER_H_
#define DOCPEEK_SRC_DATASET_CHUNKER_H_

#include <cstddef>
#include <functional>
#include <memory>
#include <utility>

#include "absl/status/status.h"
#include "docpeek/dataset.h"
#include "src/dataset/pass.h"

namespace docpeek::internal::dataset {

class Chunker final : public Consumer {
 public:
  // Takes a chunk that is not empty.
  using Put = std::function<absl::Status(std::unique_ptr<const Chunk>)>;

  explicit Chunker(Put put) : put_(std::move(put)) {}

  absl::Status take(const AnyView& value) override;
  bool is_full() const override;
  absl::Status hand_on() override;

 private:
  Put put_;
  std::unique_ptr<Chunk> chunk_ = std::make_unique<Chunk>();
  // The next chunk will most likely be about as large as the last.
  size_t last_size_ = 0;
};

}  // namespace docpeek::internal::dataset

#endif  // DOCPEEK_SRC_DATASET_CHUNKER_H_

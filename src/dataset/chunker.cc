#include "src/dataset/chunker.h"

#include <algorithm>
#include <cstddef>
#include <memory>
#include <string_view>
#include <utility>
#include <vector>

#include "docpeek/internal/lookup/any_format.h"

namespace docpeek::internal::dataset {

Error Chunker::add(const AnyView& value) {
  constexpr size_t kSmallestBlock = 4096;
  Node node = NodeAccess::node(value);
  const Skipped end =
      dispatch(node.format(), [&]<class F>(F) { return F::end_of(node); });
  if (end.fault()) return node.origin.error(end.fault());
  const std::string_view bytes(node.start(), end.at);

  std::vector<std::vector<char>>& blocks = chunk_->blocks_;
  if (blocks.empty() ||
      blocks.back().capacity() - blocks.back().size() < bytes.size()) {
    const size_t usual =
        blocks.empty() ? last_size_ + last_size_ / 8 : chunk_->size_ / 4;
    blocks.emplace_back().reserve(
        std::max({bytes.size(), usual, kSmallestBlock}));
  }
  std::vector<char>& block = blocks.back();
  const char* const copy = block.data() + block.size();
  block.insert(block.end(), bytes.begin(), bytes.end());
  chunk_->size_ += bytes.size();

  node.origin = Origin(copy, value.offset());
  node.end = copy + (std::min(node.end, end.at) - bytes.data());
  node.begin = copy + node.head();
  NodeAccess::node_to_set(chunk_->values_.emplace_back()).assign(node);
  return {};
}

std::unique_ptr<const Chunk> Chunker::take_chunk() {
  if (chunk_->values_.empty()) return nullptr;
  last_size_ = is_full() ? 0 : chunk_->size_;
  auto next = std::make_unique<Chunk>();
  next->values_.reserve(chunk_->values_.size());
  return std::exchange(chunk_, std::move(next));
}

}  // namespace docpeek::internal::dataset

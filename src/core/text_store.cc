#include "docpeek/text_store.h"

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <utility>

#include "docpeek/internal/value/text.h"

namespace docpeek {

struct TextStore::Block {
  Block* previous;
  std::string text;  // It never grows past its capacity, and so never moves.
};

TextStore& TextStore::operator=(TextStore&& other) noexcept {
  TextStore taken(std::move(other));
  std::swap(last_, taken.last_);
  return *this;
}

std::string_view TextStore::keep(std::string_view text) {
  constexpr size_t kSmallestBlock = 256;
  constexpr size_t kLargestBlock = size_t{64} << 10;
  const size_t capacity = last_ == nullptr ? 0 : last_->text.capacity();
  if (last_ == nullptr || capacity - last_->text.size() < text.size()) {
    last_ = new Block{last_, {}};
    last_->text.reserve(std::max(
        text.size(), std::clamp(2 * capacity, kSmallestBlock, kLargestBlock)));
  }
  const size_t start = last_->text.size();
  return std::string_view(last_->text.append(text)).substr(start);
}

void TextStore::clear() {
  while (last_ != nullptr) delete std::exchange(last_, last_->previous);
}

Result<std::string_view> internal::decode_text(Node node, TextStore& store) {
  std::string scratch;
  const Result<std::string_view> text = decode_text(node, scratch);
  if (text.ok() && text->data() == scratch.data()) return store.keep(*text);
  return text;
}

}  // namespace docpeek

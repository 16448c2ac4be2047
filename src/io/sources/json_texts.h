// JsonTexts: the records of a batch that are JSON text. A source finds them,
// and leaves it to the threads to parse them, before or after that.

#ifndef DOCPEEK_SRC_IO_SOURCES_JSON_TEXTS_H_
#define DOCPEEK_SRC_IO_SOURCES_JSON_TEXTS_H_

#include <algorithm>
#include <cstddef>
#include <span>
#include <string_view>
#include <vector>

#include "absl/base/macros.h"
#include "docpeek/internal/base/fault.h"
#include "src/json/parse/key_filter.h"
#include "src/json/parse/text_position.h"

namespace docpeek::internal::io {

class JsonTexts {
 public:
  struct Text {
    size_t index;  // Of its placeholder in BatchData::records.
    std::string_view text;
    size_t offset = 0;  // Where the text begins in its file, if it has one.
    const Cause* fault = nullptr;  // Set if it is known to be bad.
    // If this is set, the row may lack the members that it does not keep.
    const KeyFilter* kept = nullptr;
    // The row, if the text has already been parsed.
    std::string_view jsonb = {};
  };

  void clear() {
    texts_.clear();
    start_ = counted_to_ = nullptr;
  }

  // For texts that lie in one piece of a file: gives a byte at or before the
  // first, with its offset, line and column. The texts may be copies of what
  // follows it. Otherwise each text begins at line 1.
  void set_start(const char* start, size_t offset, TextPosition position) {
    start_ = start;
    start_offset_ = offset;
    start_position_ = position;
  }

  void add(const Text& text) {
    ABSL_ASSERT(texts_.empty() || texts_.back().index < text.index);
    texts_.push_back(text);
  }

  std::span<const Text> all() const { return texts_; }

  // Returns the text of the record at `index`, or null if it has none.
  const Text* find(size_t index) const {
    const auto text = std::ranges::lower_bound(texts_, index, {}, &Text::index);
    return text != texts_.end() && text->index == index ? &*text : nullptr;
  }

  // Returns the line and column at which one of the texts begins.
  TextPosition position_of(const Text& text) const {
    if (start_ == nullptr) return {};
    ABSL_ASSERT(start_offset_ <= text.offset);
    const char* const begin = start_ + (text.offset - start_offset_);
    if (counted_to_ == nullptr || counted_to_ > begin) {
      counted_to_ = start_;
      counted_position_ = start_position_;
    }
    counted_position_ = counted_position_.after({counted_to_, begin});
    counted_to_ = begin;
    return counted_position_;
  }

 private:
  std::vector<Text> texts_;
  const char* start_ = nullptr;
  size_t start_offset_ = 0;
  TextPosition start_position_;
  // The last place that position_of() was asked for. Errors come in order, so
  // counting lines on from here keeps the total time linear.
  mutable const char* counted_to_ = nullptr;
  mutable TextPosition counted_position_;
};

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_SOURCES_JSON_TEXTS_H_

// TextStore: a std::string_view of any string, which lasts as long as you like.
//
//   docpeek::TextStore store;
//   std::vector<std::string_view> tags;
//   for (docpeek::JsonbView tag : doc["tags"].elements_or_empty()) {
//     tags.push_back(tag.get_text(store).value());
//   }

#ifndef DOCPEEK_TEXT_STORE_H_
#define DOCPEEK_TEXT_STORE_H_

#include <string_view>
#include <utility>

#include "docpeek/internal/base/attributes.h"

namespace docpeek {

// Holds the text that View::get_text() and Key::text() cannot point at in the
// buffer: JSONB's strings with escapes, and BEVE's integer keys. Their answers
// are valid while both the buffer and the store are, however much is added, and
// also after the store is moved.
//
// A store allocates nothing until it is given text, and then a block at a time.
// It grows until clear(), so use one for each message or request. Only one
// thread at a time may add to it.
class TextStore {
 public:
  TextStore() = default;
  TextStore(TextStore&& other) noexcept
      : last_(std::exchange(other.last_, nullptr)) {}
  TextStore& operator=(TextStore&& other) noexcept;
  ~TextStore() { clear(); }

  // Returns a copy of `text` that depends on the store alone.
  std::string_view keep(std::string_view text) DOCPEEK_LIFETIME_BOUND;

  // Frees all the text, which ends every view of it.
  void clear();

 private:
  struct Block;
  Block* last_ = nullptr;  // Owns the blocks before it.
};

}  // namespace docpeek

#endif  // DOCPEEK_TEXT_STORE_H_

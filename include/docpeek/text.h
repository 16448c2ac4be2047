// Text: a string of any format, copied only if it must be.
//
//   docpeek::Result<docpeek::Text> bio = doc["bio"].get<docpeek::Text>();
//   if (bio) std::cout << *bio;

#ifndef DOCPEEK_TEXT_H_
#define DOCPEEK_TEXT_H_

#include <compare>
#include <concepts>
#include <cstddef>
#include <ostream>
#include <string>
#include <string_view>
#include <utility>
#include <version>

#include "docpeek/internal/base/attributes.h"
#include "docpeek/internal/base/stringify.h"
#include "docpeek/internal/value/getter.h"

namespace docpeek {

// Decoded text that serves as a std::string_view. It points into the buffer
// where it can, and owns a copy where JSONB stores the text with escapes. So
// the buffer must outlive the Text, and the Text any string_view that is taken
// from it. For a string_view that lasts longer, use a TextStore.
//
// Under AddressSanitizer, a string_view from a Text that get<Text>() made
// points into a copy that dies with the Text, so one that is kept too long is
// reported on any data. data() is not affected, nor is a Text that has answered
// is_borrowed().
class Text {
 public:
  Text() = default;
  static Text borrowing(std::string_view text DOCPEEK_LIFETIME_BOUND) {
    Text made;
    made.borrowed_ = text;
    return made;
  }
  static Text owning(std::string text) {
    Text made;
    made.owned_ = std::move(text);
    return made;
  }

  // Whether the bytes belong to something else.
  bool is_borrowed() const {
#ifdef DOCPEEK_ADDRESS_SANITIZER
    if (has_decoy()) __atomic_store_n(owned_.data(), 0, __ATOMIC_RELAXED);
#endif
    return borrowed_.data() != nullptr;
  }

  std::string_view view() const DOCPEEK_LIFETIME_BOUND {
#ifdef DOCPEEK_ADDRESS_SANITIZER
    // Comparing reads the buffer, so the copy hides no misuse of that.
    if (has_decoy() && __atomic_load_n(owned_.data(), __ATOMIC_RELAXED) != 0 &&
        std::string_view(owned_).substr(1) == borrowed_) {
      return std::string_view(owned_).substr(1);
    }
#endif
    return bytes();
  }
  // NOLINTNEXTLINE(google-explicit-constructor)
  operator std::string_view() const DOCPEEK_LIFETIME_BOUND { return view(); }

  // These do what std::string_view's do; view() has the rest.
  const char* data() const DOCPEEK_LIFETIME_BOUND { return bytes().data(); }
  size_t size() const { return view().size(); }
  bool empty() const { return view().empty(); }
  const char* begin() const DOCPEEK_LIFETIME_BOUND { return data(); }
  const char* end() const DOCPEEK_LIFETIME_BOUND { return data() + size(); }
  char operator[](size_t index) const { return view()[index]; }
  std::string_view substr(size_t from, size_t count = std::string_view::npos)
      const DOCPEEK_LIFETIME_BOUND {
    return view().substr(from, count);
  }
  size_t find(const auto& piece, size_t from = 0) const {
    return view().find(piece, from);
  }
  bool starts_with(const auto& piece) const {
    return view().starts_with(piece);
  }
  bool ends_with(const auto& piece) const { return view().ends_with(piece); }

  bool operator==(const Text& other) const { return view() == other.view(); }
  bool operator==(std::string_view other) const { return view() == other; }
  std::strong_ordering operator<=>(const Text& other) const {
    return view() <=> other.view();
  }
  std::strong_ordering operator<=>(std::string_view other) const {
    return view() <=> other;
  }

  template <class H>
  friend H AbslHashValue(H hash, const Text& text) {  // NOLINT(*-naming)
    return H::combine(std::move(hash), internal::as_absl(text));
  }
  friend std::ostream& operator<<(std::ostream& out, const Text& text) {
    return out << text.view();
  }
  DOCPEEK_STRINGIFY(Text)

 private:
  template <class T>
  friend struct internal::Getter;

  // Borrows text that lies in a document.
  static Text in_buffer(std::string_view text) {
    Text made = borrowing(text);
#ifdef DOCPEEK_ADDRESS_SANITIZER
    // Too much for a small string, since misuse of the heap is always seen.
    made.owned_.reserve(sizeof(std::string) + text.size());
    made.owned_.append(1, 1).append(text);
#endif
    return made;
  }

  std::string_view bytes() const {
    return borrowed_.data() != nullptr ? borrowed_ : owned_;
  }
  bool has_decoy() const {
    return borrowed_.data() != nullptr && !owned_.empty();
  }

  std::string_view borrowed_;
  // The text, if none is borrowed. Otherwise it is empty, or the decoy: a byte
  // that is 1 until is_borrowed() is asked, and a copy of the text. Code that
  // is not sanitized ignores a decoy, so the two kinds can share a Text.
  mutable std::string owned_;
};

// This is a template so that only a file that reads a Text compiles it.
template <std::same_as<Text> T>
struct internal::Getter<T> {
  static Result<T> get(const internal::Node& node) {
    if (is_literal_text(node.kind())) [[likely]] {
      return T::in_buffer(node.bytes());
    }
    std::string decoded;
    const Result<std::string_view> text = decode_text(node, decoded);
    if (!text.ok()) return text.error();
    return text->data() == decoded.data() ? T::owning(std::move(decoded))
                                          : T::in_buffer(*text);
  }
};

}  // namespace docpeek

template <>
struct std::hash<docpeek::Text> : std::hash<std::string_view> {};

#ifdef __cpp_lib_format_ranges
// A Text is formatted as a string, and not as a list of characters.
template <>
inline constexpr std::range_format std::format_kind<docpeek::Text> =
    std::range_format::disabled;
#endif

#endif  // DOCPEEK_TEXT_H_

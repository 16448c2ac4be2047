// Text: a string of any format, copied only if it must be.
//
//   docpeek::Result<docpeek::Text> bio = doc["bio"].get<docpeek::Text>();
//   if (bio) std::cout << *bio;

#ifndef DOCPEEK_TEXT_H_
#define DOCPEEK_TEXT_H_

#include <compare>
#include <cstddef>
#include <ostream>
#include <string>
#include <string_view>
#include <utility>

#include "docpeek/internal/base/attributes.h"
#include "docpeek/internal/base/stringify.h"
#include "docpeek/internal/value/getter.h"

namespace docpeek {

// Decoded text that serves as a std::string_view. It points into the buffer
// where it can, and owns a copy where JSONB stores the text with escapes. So
// the buffer must outlive the Text, and the Text any string_view that is taken
// from it.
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
  bool is_borrowed() const { return borrowed_.data() != nullptr; }

  std::string_view view() const DOCPEEK_LIFETIME_BOUND {
    return is_borrowed() ? borrowed_ : owned_;
  }
  // NOLINTNEXTLINE(google-explicit-constructor)
  operator std::string_view() const DOCPEEK_LIFETIME_BOUND { return view(); }

  // These do what std::string_view's do; view() has the rest.
  const char* data() const DOCPEEK_LIFETIME_BOUND { return view().data(); }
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
  std::string_view borrowed_;
  std::string owned_;
};

template <>
struct internal::Getter<Text> {
  static Result<Text> get(const Node& node) {
    if (is_literal_text(node.kind())) [[likely]] {
      return Text::borrowing(node.bytes());
    }
    std::string decoded;
    const Result<std::string_view> text = decode_text(node, decoded);
    if (!text.ok()) return text.error();
    return text->data() == decoded.data() ? Text::owning(std::move(decoded))
                                          : Text::borrowing(*text);
  }
};

}  // namespace docpeek

template <>
struct std::hash<docpeek::Text> : std::hash<std::string_view> {};

#endif  // DOCPEEK_TEXT_H_

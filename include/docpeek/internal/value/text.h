// Reads strings and keys, with or without JSON's and JSON5's escapes.

#ifndef DOCPEEK_INTERNAL_VALUE_TEXT_H_
#define DOCPEEK_INTERNAL_VALUE_TEXT_H_

#include <array>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "absl/strings/string_view.h"
#include "docpeek/internal/base/reader.h"
#include "docpeek/internal/value/text_scanner.h"
#include "docpeek/internal/value/utf8.h"
#include "docpeek/internal/wire/node.h"
#include "docpeek/result.h"
#include "docpeek/text_store.h"

namespace docpeek::internal {

// clang-format off
inline constexpr Cause kNotString{ErrorCode::kWrongType, "expected a string"};
inline constexpr Cause kHasEscapes{ErrorCode::kNeedsDecoding, "the buffer holds no plain form of the text; read it as a docpeek::Text or a std::string, or with a docpeek::TextStore"};
inline constexpr Cause kBadEscape{ErrorCode::kMalformed, "invalid escape sequence"};
inline constexpr Cause kUnescaped{ErrorCode::kMalformed, "the text holds a character that its type must escape"};
inline constexpr Cause kLoneSurrogate{ErrorCode::kInvalidUtf8, "a lone surrogate has no UTF-8 form", OptionId::kInvalidUtf8};
// clang-format on

// A type that can be read as a std::string_view. absl::string_view is named
// because in some builds of Abseil it is a type of its own.
template <class S>
concept StringLike = std::convertible_to<const S&, std::string_view> ||
                     std::same_as<S, absl::string_view>;

template <StringLike S>
DOCPEEK_INLINE std::string_view as_std(const S& text) {
  if constexpr (std::same_as<S, absl::string_view>) {
    return {text.data(), text.size()};
  } else {
    return text;
  }
}

inline absl::string_view as_absl(std::string_view text) {
  return {text.data(), text.size()};
}

inline constexpr std::string_view kHexDigits = "0123456789abcdef";

// The value of a hexadecimal digit.
DOCPEEK_INLINE std::optional<unsigned> hex_digit(char c) {
  if (c >= '0' && c <= '9') return static_cast<unsigned>(c - '0');
  const unsigned letter = static_cast<unsigned>(c | 0x20) - 'a';
  return letter < 6 ? std::optional(letter + 10) : std::nullopt;
}

// Decodes `text` into `bytes`. Returns false unless `text` is exactly two
// hexadecimal digits for each byte.
bool read_hex_bytes(std::string_view text, std::span<uint8_t> bytes);

// A character that JSON writes as a backslash and a letter, with that letter.
struct ShortEscape {
  char letter;
  char32_t character;
};
inline constexpr std::array<ShortEscape, 7> kShortEscapes = {{{'n', '\n'},
                                                              {'"', '"'},
                                                              {'\\', '\\'},
                                                              {'t', '\t'},
                                                              {'r', '\r'},
                                                              {'b', '\b'},
                                                              {'f', '\f'}}};

// What read_escape() returns for a JSON5 line continuation, which stands for no
// character.
inline constexpr char32_t kNoCharacter = 0xFFFFFFFE;

// Reads what follows a backslash in text of kind kJsonText or kJson5Text. A
// surrogate pair is one escape; a lone surrogate is returned as it is.
std::optional<char32_t> read_escape(Reader& in, Kind kind);

// Reads one character or escape of text of a string kind into `c`. Returns the
// cause if it is not sound, and otherwise null.
DOCPEEK_INLINE const Cause* read_character(Reader& in, Kind kind, char32_t& c) {
  if (is_escaped_text(kind) && in.skip_if('\\')) {
    Reader ahead = in.copy();
    const std::optional<char32_t> decoded = read_escape(ahead, kind);
    in.resume_at(ahead.pos());
    c = decoded.value_or(0);
    return decoded ? nullptr : &kBadEscape;
  }
  c = read_utf8(in);
  if (c == kNotUtf8) return &kBadUtf8;
  const bool claims_json = kind == Kind::kBareText || kind == Kind::kJsonText;
  return claims_json && (c < 0x20 || c == '"' || c == '\\') ? &kUnescaped
                                                            : nullptr;
}

// Reads one character or escape that is going to be written out. A lone
// surrogate is a fault unless the output `escapes_surrogates`. With `replaces`,
// that fault and bad UTF-8 read as U+FFFD instead.
DOCPEEK_INLINE Fault read_for_output(Reader& in, Kind kind, bool replaces,
                                     bool escapes_surrogates, char32_t& c) {
  const char* const at = in.pos();
  const Cause* cause = read_character(in, kind, c);
  if (is_surrogate(c) && !escapes_surrogates) cause = &kLoneSurrogate;
  if (cause == nullptr || cause->code != ErrorCode::kInvalidUtf8 || !replaces) {
    return {cause, at};
  }
  c = kReplacementCharacter;
  return {};
}

// The first fault in the UTF-8 or the escapes of text of a string kind.
Fault check_text(std::string_view bytes, Kind kind = Kind::kText,
                 const TextScanner& scanner = {});

// Returns `text` between two `mark`s, with any `mark`, backslash or C0 control
// in it escaped.
std::string quote(std::string_view text, char mark);

// Returns the text of a string or a symbol where it lies. Text with escapes and
// any other type are errors, and an error node's own error is passed on.
Result<std::string_view> text_in_place(Node node);

// Returns the text of a string or a symbol where it lies, or decoded into
// `scratch` if it has escapes. An error node's own error is passed on.
Result<std::string_view> decode_text(Node node, std::string& scratch);
// Does what decode_text() above does, but adds decoded text to `store`.
Result<std::string_view> decode_text(Node node, TextStore& store);

// Sets `text` to a string's decoded text, for comparing and hashing. A lone
// surrogate is no fault here: it gets the three bytes of its code point.
Fault decode_for_order(Node string, std::string& scratch,
                       std::string_view& text);

// Returns how many bytes decoded text, code or binary has, without allocating.
// An error node's own error is passed on.
Result<size_t> scalar_size(Node node);

// The outcome of comparing a key: whether it is equal, or the fault that kept
// it from being decoded.
struct Comparison {
  bool equal = false;
  Fault fault = {};
};
// Whether a string node decodes to `text`, or the fault in its escapes. A lone
// surrogate is no fault here: it equals nothing. It does not allocate.
Comparison compare_decoded(Node string, std::string_view text);

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_VALUE_TEXT_H_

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

namespace docpeek::internal {

// clang-format off
inline constexpr Cause kNotString{ErrorCode::kWrongType, "expected a string"};
inline constexpr Cause kHasEscapes{ErrorCode::kNeedsDecoding, "the buffer holds no plain form of the text; read it as a std::string"};
inline constexpr Cause kBadEscape{ErrorCode::kMalformed, "invalid escape sequence"};
inline constexpr Cause kUnescaped{ErrorCode::kMalformed, "the text holds a character that its type must escape"};
inline constexpr Cause kLoneSurrogate{ErrorCode::kInvalidUtf8, "a lone surrogate has no UTF-8 form", OptionId::kInvalidUtf8};
// clang-format on

// In some builds of Abseil its string_view is a type of its own.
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

// Fills `bytes` if `text` is two such digits for each.
bool read_hex_bytes(std::string_view text, std::span<uint8_t> bytes);

// The characters that JSON writes as a backslash and a letter.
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

// What a line continuation stands for.
inline constexpr char32_t kNoCharacter = 0xFFFFFFFE;

// Reads what follows a backslash in text of kind kJsonText or kJson5Text. A
// surrogate pair is one escape; a lone surrogate is returned as it is.
std::optional<char32_t> read_escape(Reader& in, Kind kind);

// Reads one character or escape of text of a string kind. Returns why it is
// not sound, or null.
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

// The same for output. With `replaces`, what is not UTF-8 reads as U+FFFD. So
// does a lone surrogate, unless the output can escape one.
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

// Between two `mark`s, with that, backslashes and C0 controls escaped.
std::string quote(std::string_view text, char mark);

// These take any node, and pass on its error.

// The text where it lies, if it has no escapes.
Result<std::string_view> text_in_place(Node node);

// The text where it lies, or else decoded into `scratch`.
Result<std::string_view> decode_text(Node node, std::string& scratch);

// The bytes of decoded text, of code or of binary. It does not allocate.
Result<size_t> scalar_size(Node node);

// Whether a string node decodes to `text`, or the fault in its escapes. A lone
// surrogate is no fault here: it equals nothing. It does not allocate.
struct Comparison {
  bool equal = false;
  Fault fault = {};
};
Comparison compare_decoded(Node string, std::string_view text);

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_VALUE_TEXT_H_

#include "docpeek/internal/value/text.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "absl/strings/ascii.h"
#include "docpeek/internal/lookup/any_format.h"
#include "docpeek/internal/value/getter.h"
#include "docpeek/internal/value/utf8.h"
#include "docpeek/internal/value/wrapper_reader.h"

namespace docpeek::internal {
namespace {

std::optional<char32_t> read_hex(Reader& in, int digits) {
  char32_t value = 0;
  for (; digits > 0; --digits) {
    char c = 0;
    const std::optional<unsigned> digit =
        in.read(c) ? hex_digit(c) : std::nullopt;
    if (!digit) return std::nullopt;
    value = value * 16 + *digit;
  }
  return value;
}

// Reads the four digits after \u, and a second escape too if the two form a
// surrogate pair. A lone surrogate is returned as it is.
std::optional<char32_t> read_utf16(Reader& in) {
  constexpr char32_t kHigh = 0xD800;
  constexpr char32_t kLow = 0xDC00;
  constexpr char32_t kPayload = 0x3FF;
  const std::optional<char32_t> first = read_hex(in, 4);
  if (!first || (*first & ~kPayload) != kHigh) return first;
  Reader ahead = in;
  const std::optional<char32_t> second =
      ahead.skip_if("\\u") ? read_hex(ahead, 4) : std::nullopt;
  if (!second || (*second & ~kPayload) != kLow) return first;
  in = ahead;
  return 0x10000 + ((*first & kPayload) << 10 | (*second & kPayload));
}

std::optional<char32_t> read_json5_escape(Reader& in) {
  if (in.skip_if('\'')) return '\'';
  if (in.skip_if('v')) return '\v';
  if (in.skip_if('x')) return read_hex(in, 2);
  if (in.skip_if('0')) {
    // Before a digit, \0 would be an octal escape, which JSON5 forbids.
    unsigned char next = 0;
    if (in.peek(next) && absl::ascii_isdigit(next)) return std::nullopt;
    return 0;
  }
  for (const std::string_view line_break :
       {"\n", "\r\n", "\r", "\u2028", "\u2029"}) {
    if (in.skip_if(line_break)) return kNoCharacter;
  }
  return std::nullopt;
}

// Passes the decoded text to `emit`, piece by piece. A lone surrogate is
// encoded as if it were a character, and reported at the end unless a bad
// escape follows it.
template <class Emit>
Fault decode(const Node& string, const Emit& emit) {
  Fault lone_surrogate;
  Reader in = string.reader();
  while (true) {
    const std::string_view run = in.rest().substr(0, in.rest().find('\\'));
    emit(run);
    in.resume_at(run.data() + run.size());
    const char* const backslash = in.pos();
    if (!in.skip(1)) return lone_surrogate;
    const std::optional<char32_t> c = read_escape(in, string.kind());
    if (!c) return {&kBadEscape, backslash};
    if (is_surrogate(*c) && !lone_surrogate) {
      lone_surrogate = {&kLoneSurrogate, backslash};
    }
    if (*c != kNoCharacter) emit(Utf8Character(*c).text());
  }
}

bool has_escapes(const Node& node) {
  return is_escaped_text(node.kind()) &&
         node.bytes().find('\\') != std::string_view::npos;
}

// Returns the string inside a symbol's wrapper, or any other node as it is.
Node text_in_symbol(const Node& node) {
  if (node.kind() != Kind::kObject ||
      WrapperReader().resolve(node, Kind::kSymbol, Kind::kSymbol).kind() !=
          Kind::kSymbol) {
    return node;
  }
  return Navigator<AnyFormat>::member(node, "$symbol");
}

}  // namespace

// Uses a table and no branches, because digits and letters come in an order
// that the CPU cannot predict.
bool read_hex_bytes(std::string_view text, std::span<uint8_t> bytes) {
  static constexpr uint16_t kNoDigit = 0x100;
  static constexpr auto kValues = [] {
    std::array<uint16_t, 256> values{};
    values.fill(kNoDigit);
    for (uint16_t digit = 0; digit < 16; ++digit) {
      const auto lower = static_cast<uint8_t>(kHexDigits[digit]);
      values[lower] = values[digit < 10 ? lower : lower - 0x20U] = digit;
    }
    return values;
  }();
  if (text.size() != 2 * bytes.size()) return false;
  unsigned all = 0;
  for (size_t i = 0; i < bytes.size(); ++i) {
    const unsigned byte = unsigned{kValues[static_cast<uint8_t>(text[2 * i])]}
                              << 4 |
                          kValues[static_cast<uint8_t>(text[2 * i + 1])];
    all |= byte;
    bytes[i] = static_cast<uint8_t>(byte);
  }
  return all < kNoDigit;
}

std::optional<char32_t> read_escape(Reader& in, Kind kind) {
  if (in.skip_if('u')) return read_utf16(in);
  for (const auto [letter, character] : kShortEscapes) {
    if (in.skip_if(letter)) return character;
  }
  if (in.skip_if('/')) return '/';
  return kind == Kind::kJson5Text ? read_json5_escape(in) : std::nullopt;
}

Fault check_text(std::string_view bytes, Kind kind,
                 const TextScanner& scanner) {
  for (Reader in(bytes);
       in.skip(scanner.ordinary_prefix(in.rest())) && !in.empty();) {
    const char* const at = in.pos();
    char32_t c = 0;
    if (const Cause* cause = read_character(in, kind, c)) return {cause, at};
  }
  return {};
}

std::string quote(std::string_view text, char mark) {
  std::string out(1, mark);
  for (const char c : text) {
    const auto byte = static_cast<uint8_t>(c);
    if (c == mark || c == '\\') {
      out += {'\\', c};
    } else if (byte >= 0x20) {
      out += c;
    } else if (const auto* escape = std::ranges::find(kShortEscapes, byte,
                                                      &ShortEscape::character);
               escape != kShortEscapes.end()) {
      out += {'\\', escape->letter};
    } else {
      out +=
          {'\\', 'u', '0', '0', kHexDigits[byte / 16], kHexDigits[byte % 16]};
    }
  }
  return out += mark;
}

Result<std::string_view> text_in_place(Node node) {
  node = text_in_symbol(node);
  if (!is_string(node.kind()) && node.kind() != Kind::kSymbol) {
    return node.mismatch_error(kNotString);
  }
  if (has_escapes(node)) return node.error(kHasEscapes);
  return node.bytes();
}

Result<std::string_view> decode_text(Node node, std::string& scratch) {
  node = text_in_symbol(node);
  if (!has_escapes(node)) return text_in_place(node);
  scratch.clear();
  if (const Fault fault =
          decode(node, [&](std::string_view piece) { scratch += piece; })) {
    return node.origin.error(fault);
  }
  return std::string_view(scratch);
}

Fault decode_for_order(Node string, std::string& scratch,
                       std::string_view& text) {
  text = string.bytes();
  if (!has_escapes(string)) return {};
  scratch.clear();
  const Fault fault =
      decode(string, [&](std::string_view piece) { scratch += piece; });
  text = scratch;
  return fault.cause == &kLoneSurrogate ? Fault() : fault;
}

Result<std::string> Getter<std::string>::get(Node node) {
  std::string scratch;
  const Result<std::string_view> text = decode_text(node, scratch);
  if (!text.ok()) return text.error();
  if (text->data() != scratch.data()) scratch = *text;
  return scratch;
}

Result<size_t> scalar_size(Node node) {
  if (is_literal_text(node.kind()) || node.kind() == Kind::kSymbol ||
      node.kind() == Kind::kCode || node.kind() == Kind::kBinary) {
    return node.size();
  }
  if (!is_escaped_text(node.kind())) return node.mismatch_error(kNotSized);
  size_t size = 0;
  if (const Fault fault =
          decode(node, [&](std::string_view piece) { size += piece.size(); })) {
    return node.origin.error(fault);
  }
  return size;
}

Comparison compare_decoded(Node string, std::string_view text) {
  if (is_literal_text(string.kind())) return {.equal = string.bytes() == text};
  Reader rest(text);
  bool equal = true;
  const Fault fault = decode(string, [&](std::string_view piece) {
    equal = equal && rest.skip_if(piece);
  });
  if (fault.cause == &kLoneSurrogate) return {};
  return {.equal = !fault && equal && rest.empty(), .fault = fault};
}

}  // namespace docpeek::internal

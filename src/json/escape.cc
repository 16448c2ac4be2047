#include "src/json/escape.h"

#include <string_view>

#include "docpeek/internal/reader.h"
#include "docpeek/internal/text.h"
#include "docpeek/internal/utf8.h"

namespace docpeek::internal {
namespace {

bool needs_escape(char32_t c, Escaping escaping) {
  switch (escaping) {
    case Escaping::kJson:
      return is_control(c) || c == '"' || c == '\\' || is_surrogate(c);
    case Escaping::kControls:
      return is_control(c) && c != '\n' && c != '\t';
    case Escaping::kNone:
      break;
  }
  return false;
}

void write_character(char32_t c, Escaping escaping, OutputBuffer& out) {
  if (!needs_escape(c, escaping)) {
    out.put(Utf8Character(c).text());
    return;
  }
  out.put('\\');
  for (const auto [letter, character] : kShortEscapes) {
    if (c == character) {
      out.put(letter);
      return;
    }
  }
  out.put('u');
  for (int shift = 12; shift >= 0; shift -= 4) {
    out.put(kHexDigits[c >> shift & 0xF]);
  }
}

// Takes the longest run that is the same in any text and any destination.
std::string_view take_ordinary(Reader& in) {
  const char* const start = in.pos();
  while (!in.empty()) {
    in.take_plain_ascii();
    Reader ahead = in;
    char32_t c = read_utf8(ahead);
    for (; c != kNotUtf8 && c >= 0x80 && !is_control(c); c = read_utf8(ahead)) {
      in = ahead;
    }
    if (c >= 0x80 || is_special_in_json(static_cast<char>(c))) break;
  }
  return {start, in.pos()};
}

}  // namespace

Fault write_text(std::string_view bytes, Kind kind, Escaping escaping,
                 InvalidUtf8 invalid_utf8, OutputBuffer& out) {
  if (escaping == Escaping::kJson) out.put('"');
  Reader in(bytes);
  for (out.put(take_ordinary(in)); !in.empty(); out.put(take_ordinary(in))) {
    const char* const at = in.pos();
    char32_t c = 0;
    const Cause* cause = read_character(in, kind, c);
    if (is_surrogate(c) && escaping != Escaping::kJson) cause = &kLoneSurrogate;
    if (cause != nullptr) {
      if (cause->code != ErrorCode::kInvalidUtf8 ||
          invalid_utf8 == InvalidUtf8::kError) {
        return {cause, at};
      }
      c = kReplacementCharacter;
    }
    if (c != kNoCharacter) write_character(c, escaping, out);
  }
  if (escaping == Escaping::kJson) out.put('"');
  return {};
}

}  // namespace docpeek::internal

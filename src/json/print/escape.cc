#include "src/json/print/escape.h"

#include <string_view>

#include "docpeek/internal/base/reader.h"
#include "docpeek/internal/value/text.h"
#include "docpeek/internal/value/utf8.h"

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
    const Utf8Character encoded(c);
    for (const char byte : encoded.text()) out.put(byte);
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

// Copies the leading characters that need no decoding or escaping, whatever the
// kind of text and the Escaping.
void copy_ordinary(Reader& in, const TextScanner& scanner, OutputBuffer& out) {
  constexpr size_t kPiece = OutputBuffer::kMaxReserved - kBlockSize;
  char* const to = out.reserve();
  const size_t size =
      scanner.copy_ordinary_prefix(in.rest().substr(0, kPiece), to);
  out.advance_to(to + size);
  in.resume_at(in.pos() + size);
}

}  // namespace

Fault write_text(std::string_view bytes, Kind kind, Escaping escaping,
                 InvalidUtf8 invalid_utf8, OutputBuffer& out,
                 const TextScanner& scanner, Quotes quotes) {
  for (Reader in(bytes); !in.empty(); copy_ordinary(in, scanner, out)) {
    char32_t c = 0;
    if (const Fault fault =
            read_for_output(in, kind, invalid_utf8 == InvalidUtf8::kReplace,
                            escaping == Escaping::kJson, c)) {
      return fault;
    }
    if (c != kNoCharacter) write_character(c, escaping, out);
    if (c == '"' && quotes == Quotes::kDoubled) out.put('"');
  }
  return {};
}

}  // namespace docpeek::internal

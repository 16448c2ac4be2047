#include "fuzz/json_syntax.h"

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <string_view>

namespace docpeek::fuzz {
namespace {

// Whether the text is UTF-8, with each character in range and in its shortest
// encoding.
bool is_utf8(std::string_view text) {
  constexpr std::array<uint32_t, 5> kLeast = {0, 0, 0x80, 0x800, 0x10000};
  while (!text.empty()) {
    const auto lead = static_cast<uint8_t>(text[0]);
    const auto ones = static_cast<size_t>(std::countl_one(lead));
    if (ones == 1 || ones > 4 || ones > text.size()) return false;
    uint32_t c = lead & (0x7FU >> ones);
    for (size_t i = 1; i < ones; ++i) {
      if ((text[i] & 0xC0) != 0x80) return false;
      c = c << 6 | (static_cast<uint8_t>(text[i]) & 0x3FU);
    }
    if (c < kLeast[ones] || c > 0x10FFFF || (c >= 0xD800 && c < 0xE000)) {
      return false;
    }
    text.remove_prefix(ones == 0 ? 1 : ones);
  }
  return true;
}

// A recognizer of JSON's grammar. Each rule consumes what it matches, and
// returns whether it matched.
class Grammar {
 public:
  explicit Grammar(std::string_view text) : rest_(text) {}

  bool document() { return value() && rest_.empty(); }

 private:
  bool one_of(std::string_view choices) {
    if (rest_.empty() || choices.find(rest_[0]) == std::string_view::npos) {
      return false;
    }
    rest_.remove_prefix(1);
    return true;
  }

  bool some_of(std::string_view choices) {
    const size_t before = rest_.size();
    while (one_of(choices)) {
    }
    return rest_.size() < before;
  }

  bool word(std::string_view text) {
    if (!rest_.starts_with(text)) return false;
    rest_.remove_prefix(text.size());
    return true;
  }

  bool space() {
    some_of(" \t\r\n");
    return true;
  }

  bool digits() { return some_of("0123456789"); }

  bool number() {
    one_of("-");
    if (!one_of("0") && !digits()) return false;
    if (one_of(".") && !digits()) return false;
    if (!one_of("eE")) return true;
    one_of("+-");
    return digits();
  }

  bool escape() {
    if (!one_of("u")) return one_of("\"\\/bfnrt");
    int count = 0;
    while (count < 4 && one_of("0123456789abcdefABCDEF")) ++count;
    return count == 4;
  }

  bool string() {
    if (!one_of("\"")) return false;
    while (!rest_.empty() && static_cast<uint8_t>(rest_[0]) >= 0x20) {
      const char c = rest_[0];
      rest_.remove_prefix(1);
      if (c == '"') return true;
      if (c == '\\' && !escape()) return false;
    }
    return false;
  }

  bool children(bool keyed, std::string_view closer) {
    if (space() && word(closer)) return true;
    do {
      if (keyed && !(space() && string() && space() && word(":"))) return false;
      if (!value()) return false;
    } while (word(","));
    return word(closer);
  }

  bool bare_value() {
    if (word("{")) return children(true, "}");
    if (word("[")) return children(false, "]");
    if (rest_.starts_with('"')) return string();
    return word("true") || word("false") || word("null") || number();
  }

  bool value() { return space() && bare_value() && space(); }

  std::string_view rest_;
};

}  // namespace

bool is_json(std::string_view text) {
  return Grammar(text).document() && is_utf8(text);
}

}  // namespace docpeek::fuzz

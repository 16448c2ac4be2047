#include "src/query/jsonpath/iregexp.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "absl/strings/str_cat.h"
#include "docpeek/internal/base/reader.h"
#include "docpeek/internal/value/text.h"
#include "docpeek/internal/value/utf8.h"

namespace docpeek::internal::query {
namespace {

constexpr char32_t kLastCharacter = 0x10FFFF;
constexpr const char* kAssigned = R"(\pL\pM\pN\pP\pS\pZ\pC)";

std::string spell(char32_t c) {
  return absl::StrCat("\\x{", absl::Hex(uint32_t{c}), "}");
}

// Returns the unassigned code points (category Cn) as ranges for a character
// class. RE2 has no such category, so the first call finds them by testing
// every code point against the other categories.
const std::string& unassigned() {
  static const std::string* const ranges = [] {
    const re2::RE2 assigned(absl::StrCat("[", kAssigned, "]"));
    const auto is_free = [&](char32_t c) {
      if (c > kLastCharacter || is_surrogate(c)) return false;
      const Utf8Character character(c);
      return !re2::RE2::FullMatch(
          {character.text().data(), character.text().size()}, assigned);
    };
    auto* const text = new std::string;
    for (char32_t c = 0; c <= kLastCharacter; ++c) {
      if (!is_free(c)) continue;
      *text += spell(c) + "-";
      while (is_free(c + 1)) ++c;
      *text += spell(c);
    }
    return text;
  }();
  return *ranges;
}

bool is_category(std::string_view name) {
  constexpr std::array<std::string_view, 7> kMajorThenMinors = {
      "Llmotu", "Mcen", "Ndlo", "Pcdefios", "Zlps", "Sckmo", "Ccfno"};
  return std::ranges::any_of(kMajorThenMinors, [&](std::string_view letters) {
    return name.starts_with(letters[0]) &&
           (name.size() == 1 ||
            (name.size() == 2 &&
             letters.find(name[1], 1) != std::string_view::npos));
  });
}

// Checks a pattern against the grammar of RFC 9485, and writes it in RE2's
// syntax. Each parsing method returns false or nullopt if its part is invalid.
class Translator {
 public:
  explicit Translator(std::string_view pattern) : in_(pattern) {}

  std::optional<std::string> run() {
    while (!in_.empty()) {
      if (!piece()) return std::nullopt;
      // Give up on a huge translation. RE2 refuses the lone "(", so the pattern
      // is reported as too large.
      if (out_.size() > kLongest) return "(";
    }
    if (depth_ != 0) return std::nullopt;
    return std::move(out_);
  }

 private:
  static constexpr size_t kLongest = size_t{1} << 20;

  bool piece() {
    if (in_.skip_if('(')) {
      ++depth_;
      out_ += "(?:";
      return true;
    }
    if (in_.skip_if('|')) {
      out_ += '|';
      return true;
    }
    return atom() && quantifier();
  }

  bool atom() {
    if (in_.skip_if(')')) {
      out_ += ')';
      return depth_-- > 0;
    }
    if (in_.skip_if('[')) return character_class();
    // The RFC's mapping to other dialects leaves ^ and $ as anchors, and the
    // JSONPath compliance suite relies on that.
    for (const auto& [from, to] :
         {std::pair('.', "[^\\n\\r]"), std::pair('^', "(?:^)"),
          std::pair('$', "(?:$)")}) {
      if (!in_.skip_if(from)) continue;
      out_ += to;
      return true;
    }
    out_ += '[';
    const bool valid =
        at_category() ? category() : character("*+?]{}").has_value();
    out_ += ']';
    return valid;
  }

  bool quantifier() {
    for (const char c : {'*', '+', '?'}) {
      if (!in_.skip_if(c)) continue;
      out_ += c;
      return true;
    }
    if (!in_.skip_if('{')) return true;
    const std::optional<uint64_t> fewest = count();
    const bool is_range = in_.skip_if(',');
    const std::optional<uint64_t> most = is_range ? count() : fewest;
    if (!fewest || !in_.skip_if('}') || most.value_or(*fewest) < *fewest) {
      return false;
    }
    absl::StrAppend(&out_, "{", *fewest, ",", most ? absl::StrCat(*most) : "",
                    "}");
    return true;
  }

  // Reads the count of a quantifier such as {2,5}. It saturates at a value that
  // RE2 refuses, because RE2 would take a count with many more digits for
  // literal text.
  std::optional<uint64_t> count() {
    std::optional<uint64_t> value;
    for (const char c :
         in_.take_while([](char c) { return c >= '0' && c <= '9'; })) {
      value = std::min<uint64_t>(
          value.value_or(0) * 10 + static_cast<uint64_t>(c - '0'), 99'999);
    }
    return value;
  }

  bool character_class() {
    out_ += in_.skip_if('^') ? "[^" : "[";
    if (in_.skip_if('-')) {
      out_ += spell('-');
    } else if (!class_item()) {
      return false;
    }
    while (!in_.skip_if(']')) {
      if (in_.skip_if("-]")) {
        out_ += spell('-');
        break;
      }
      if (out_.size() > kLongest) return true;
      if (!class_item()) return false;
    }
    out_ += ']';
    return true;
  }

  bool class_item() {
    if (at_category()) return category();
    const std::optional<char32_t> low = character("-[]");
    if (!low || in_.rest().starts_with("-]") || !in_.skip_if('-')) {
      return low.has_value();
    }
    out_ += '-';
    return character("-[]") >= low;
  }

  bool at_category() const {
    return in_.rest().starts_with("\\p") || in_.rest().starts_with("\\P");
  }

  // Translates a category such as \p{Lu} or \P{L}. The caller writes the
  // brackets of the character class around it.
  bool category() {
    const bool negated = in_.skip_if("\\P{");
    if (!negated && !in_.skip_if("\\p{")) return false;
    const std::string_view name =
        in_.take_while([](char c) { return c != '}'; });
    if (!in_.skip_if('}') || !is_category(name)) return false;
    if (name == "Cn") {
      out_ += negated ? kAssigned : unassigned();
    } else if (name == "C") {
      out_ += negated ? R"(\pL\pM\pN\pP\pS\pZ)" : "\\pC" + unassigned();
    } else {
      absl::StrAppend(&out_, negated ? "\\P{" : "\\p{", as_absl(name), "}");
    }
    return true;
  }

  // Translates one character or its escape, and returns the character. Returns
  // nullopt if it is invalid, or is in `must_be_escaped` and has no backslash.
  std::optional<char32_t> character(std::string_view must_be_escaped) {
    const bool escaped = in_.skip_if('\\');
    if (in_.empty()) return std::nullopt;
    char32_t c = read_utf8(in_);
    const auto is_in = [c](std::string_view set) {
      return c < 0x80 &&
             set.find(static_cast<char>(c)) != std::string_view::npos;
    };
    if (escaped && is_in("nrt")) {
      c = std::ranges::find(kShortEscapes, static_cast<char>(c),
                            &ShortEscape::letter)
              ->character;
    } else if (escaped ? !is_in("()*+-.?[\\]^{|}")
                       : c == kNotUtf8 || is_in(must_be_escaped)) {
      return std::nullopt;
    }
    out_ += spell(c);
    return c;
  }

  Reader in_;
  std::string out_;
  size_t depth_ = 0;
};

}  // namespace

IRegexp::IRegexp(std::string_view pattern) {
  if (const std::optional<std::string> translated = Translator(pattern).run()) {
    re2_ = std::make_unique<re2::RE2>(*translated, re2::RE2::Quiet);
  }
}

size_t IRegexp::size() const {
  return re2_ != nullptr && re2_->ok()
             ? static_cast<size_t>(re2_->ProgramSize())
             : 0;
}

bool IRegexp::matches(std::string_view text, bool whole) const {
  return re2_ != nullptr &&
         re2_->Match({text.data(), text.size()}, 0, text.size(),
                     whole ? re2::RE2::ANCHOR_BOTH : re2::RE2::UNANCHORED,
                     nullptr, 0);
}

}  // namespace docpeek::internal::query

#include "src/query/jsonpath/scanner.h"

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "docpeek/internal/lookup/syntax_error.h"
#include "docpeek/internal/value/decimal_text.h"
#include "docpeek/internal/value/number.h"
#include "docpeek/internal/value/text.h"
#include "docpeek/query.h"

namespace docpeek::internal::query {
namespace {

constexpr std::string_view kDigits = "0123456789";

bool is_in(char c, std::string_view set) {
  return set.find(c) != std::string_view::npos;
}

}  // namespace

Scanner::Scanner(std::string_view text) : start_(text.data()), in_(text) {
  if (text.size() > kMaxQueryLength) {
    fail(absl::StrCat("longer than ", kMaxQueryLength, " bytes"),
         start_ + kMaxQueryLength);
  } else if (const Fault fault = check_text(text)) {
    fail(fault.cause->reason, fault.at);
  }
}

void Scanner::fail(std::string_view what, const char* at) {
  if (status_.ok()) status_ = syntax_error("query", {start_, at}, what);
  in_.resume_at(in_.end());
}

bool Scanner::at_one_of(std::string_view characters) const {
  char next = 0;
  return in_.peek(next) && is_in(next, characters);
}

void Scanner::skip_space() {
  in_.take_while([](char c) { return is_in(c, " \t\n\r"); });
}

bool Scanner::skip_space_before(std::string_view characters) {
  const Reader before = in_;
  skip_space();
  if (at_one_of(characters)) return true;
  in_ = before;
  return false;
}

bool Scanner::skip_operator(std::string_view token) {
  const Reader before = in_;
  skip_space();
  if (!skip(token)) {
    in_ = before;
    return false;
  }
  skip_space();
  return true;
}

void Scanner::expect(std::string_view token, std::string_view what) {
  skip_space();
  if (!skip(token)) fail(what);
}

std::string_view Scanner::name() {
  if (at_one_of(kDigits)) return {};
  return in_.take_while([](char c) {
    const auto byte = static_cast<unsigned char>(c);
    return byte >= 0x80 || c == '_' || absl::ascii_isalnum(byte);
  });
}

std::optional<std::string> Scanner::string() {
  const char* const start = pos();
  char quote = 0;
  if (!at_one_of("'\"") || !in_.read(quote)) return std::nullopt;
  std::string text;
  while (true) {
    text += in_.take_while([quote](char c) {
      return c != quote && c != '\\' && static_cast<uint8_t>(c) >= 0x20;
    });
    if (in_.skip_if(quote)) return text;
    if (at_end()) {
      fail("the string does not end", start);
      return text;
    }
    escape(quote, text);
  }
}

void Scanner::escape(char quote, std::string& out) {
  const char* const start = pos();
  if (!in_.skip_if('\\')) {
    fail("a control character must be escaped");
  } else if (in_.skip_if(quote)) {
    out += quote;
  } else if (const std::optional<char32_t> c =
                 at_one_of("\"") ? std::nullopt
                                 : read_escape(in_, Kind::kJsonText);
             c && !is_surrogate(*c)) {
    out += Utf8Character(*c).text();
  } else {
    fail(kBadEscape.reason, start);
  }
}

std::optional<int64_t> Scanner::integer() {
  constexpr int64_t kLargest = (int64_t{1} << 53) - 1;
  const char* const start = pos();
  in_.skip_if('-');
  in_.take_while([](char c) { return is_in(c, kDigits); });
  if (pos() == start) return std::nullopt;
  const std::optional<Integer> value = Integer::parse({start, pos()});
  if (value && value->magnitude <= kLargest) return value->as<int64_t>();
  fail("expected an integer below 2^53, with no leading zero", start);
  return 0;
}

std::string_view Scanner::number() {
  if (!at_one_of("-") && !at_one_of(kDigits)) return {};
  const std::string_view text =
      in_.take_while([](char c) { return is_in(c, "0123456789+-.eE"); });
  if (parse_decimal(text, Kind::kFloatText)) return text;
  fail("invalid number", text.data());
  return "0";
}

}  // namespace docpeek::internal::query

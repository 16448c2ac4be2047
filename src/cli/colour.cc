#include "src/cli/colour.h"

#include <unistd.h>

#include <cstdlib>
#include <string>
#include <string_view>
#include <utility>

namespace docpeek::cli {
namespace {

constexpr const char* kKey = "\x1B[1;34m";
constexpr const char* kString = "\x1B[32m";
constexpr const char* kWord = "\x1B[36m";  // A number, true, false or null.
constexpr const char* kPlain = "\x1B[0m";

std::string_view environment(const char* name) {
  const char* const value = std::getenv(name);
  return value != nullptr ? value : "";
}

}  // namespace

std::string Colourer::paint(std::string_view json) {
  std::string out;
  for (const char c : json) {
    if (!in_string_) {
      outside_string(c, out);
      continue;
    }
    out += c;
    in_string_ = c != '"' || after_backslash_;
    after_backslash_ = c == '\\' && !after_backslash_;
    if (!in_string_) out += kPlain;
  }
  return out;
}

void Colourer::outside_string(char c, std::string& out) {
  const bool is_word =
      std::string_view("{}[],:\" \n").find(c) == std::string_view::npos;
  if (is_word != std::exchange(in_word_, is_word)) {
    out += is_word ? kWord : kPlain;
  }
  if (c == '"') {
    in_string_ = true;
    out += std::exchange(expects_key_, false) ? kKey : kString;
  }
  if (c == '{' || c == '[') brackets_ += c;
  if ((c == '}' || c == ']') && !brackets_.empty()) brackets_.pop_back();
  if (c == '{' || c == ',' || c == '}') {
    expects_key_ = c != '}' && brackets_.ends_with('{');
  }
  out += c;
}

bool is_capable_terminal(int descriptor) {
  return isatty(descriptor) != 0 && environment("TERM") != "dumb";
}

bool wants_colour(int descriptor) {
  return is_capable_terminal(descriptor) && environment("NO_COLOR").empty();
}

}  // namespace docpeek::cli

#include "src/query/mongo/shell/call_chain.h"

#include <cstddef>
#include <string>
#include <string_view>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "docpeek/internal/lookup/syntax_error.h"
#include "src/json/parse/lexer.h"
#include "src/query/mongo/parse/compiler.h"

namespace docpeek::internal::mongo {
namespace {

class CommandSplitter {
 public:
  explicit CommandSplitter(std::string_view text)
      : text_(text),
        in_(text, /*lenient=*/true, InvalidUtf8::kError, /*now=*/0) {
    chain_.arguments.assign(text.size(), ' ');
  }

  absl::StatusOr<CallChain> split() && {
    skip_space_and_fence();
    std::string_view first = name();
    if (first == "use") {
      in_.skip_space();
      chain_.database = in_.word();
      in_.skip_if(';');
      first = name();
    }
    if (first != "db") {
      return mistake(offset() - first.size(),
                     "a command begins with db, as in db.orders.find({})");
    }
    for (bool is_dotted = false;
         (is_dotted = in_.skip_if('.')) || in_.skip_if('[');) {
      if (const char* const why = is_dotted ? read_dotted() : read_quoted()) {
        return mistake(offset(), why);
      }
    }
    in_.skip_if(';');
    skip_space_and_fence();
    if (!in_.reader().empty()) {
      return mistake(offset(),
                     "expected the end of the command; there may be only one, "
                     "and no other JavaScript");
    }
    chain_.arguments[0] = '[';
    chain_.arguments += ']';
    return std::move(chain_);
  }

 private:
  size_t offset() {
    return static_cast<size_t>(in_.reader().pos() - text_.data());
  }
  absl::Status mistake(size_t at, const char* why) const {
    return syntax_error("command", text_.substr(0, at), why);
  }

  void skip_space_and_fence() {
    in_.skip_space();
    if (skip_fence(in_.reader())) in_.skip_space();
  }

  std::string_view name() {
    in_.skip_space();
    return in_.reader().take_while([](char c) {
      return (c & 0x80) != 0 || c == '_' || c == '$' ||
             absl::ascii_isalnum(static_cast<unsigned char>(c));
    });
  }

  // Each of these returns what is wrong, or null.
  const char* read_quoted() {
    in_.skip_space();
    const size_t start = offset();
    std::string quoted;
    if (!in_.at_string() || in_.string(quoted) || !in_.skip_if(']')) {
      return "expected a name in quotes, and ']'";
    }
    const Compiler decoder("name", quoted, {});
    chain_.links.push_back({std::string(decoder.root().text()), start});
    return nullptr;
  }

  const char* read_dotted() {
    const std::string_view word = name();
    if (word.empty()) return "expected a name";
    const size_t start = offset() - word.size();
    const bool is_call = in_.skip_if('(');
    chain_.links.push_back({std::string(word), start, is_call});
    if (!is_call) return nullptr;
    const size_t open = offset() - 1;
    if (!skip_arguments()) return "expected ')'";
    chain_.arguments.replace(open, offset() - open,
                             text_.substr(open, offset() - open));
    chain_.arguments[open] = '[';
    chain_.arguments[offset() - 1] = ']';
    if (std::exchange(has_call_, true)) chain_.arguments[start] = ',';
    return nullptr;
  }

  // Skips up to and with the parenthesis that closes a call. The brackets must
  // balance too, or arguments could end their own array.
  bool skip_arguments() {
    Reader& text = in_.reader();
    size_t depth = 0;
    for (char last = '('; in_.skip_space(), !text.empty();) {
      if (std::string ignored; in_.at_string()) {
        if (in_.string(ignored)) return false;
        last = '"';
        continue;
      }
      const bool may_begin_value =
          std::string_view("([,:").find(last) != std::string_view::npos;
      if (!text.read(last)) return false;
      if (last == '/' && may_begin_value && !skip_pattern(text)) return false;
      if (last == '(' || last == '[' || last == '{') ++depth;
      if ((last == ')' || last == ']' || last == '}') && depth-- == 0) {
        return last == ')';
      }
    }
    return false;
  }

  std::string_view text_;
  Lexer in_;
  CallChain chain_;
  bool has_call_ = false;
};

}  // namespace

absl::StatusOr<CallChain> split_command(std::string_view text) {
  return CommandSplitter(text).split();
}

}  // namespace docpeek::internal::mongo

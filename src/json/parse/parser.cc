#include "src/json/parse/parser.h"

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string_view>

#include "docpeek/internal/lookup/walk.h"
#include "docpeek/view.h"
#include "src/json/parse/jsonb_output.h"
#include "src/json/parse/rewrite.h"
#include "src/json/parse/tokens.h"

namespace docpeek::internal {
namespace {

// The Visitor that counts the keys and values that begin at or before a byte.
struct TokenCounter {
  Fault scalar(const Node& value) {
    if (value.origin.offset_of(value.start()) > offset) {
      return {&kNoSuchIndex, value.start()};
    }
    ++count;
    return {};
  }
  Fault open(const Node& container) { return scalar(container); }
  Fault key(const Node& key) { return scalar(key); }
  static void close(Kind /*container*/) {}

  size_t offset;
  size_t count = 0;
};

}  // namespace

struct TextParser::State {
  Tokens tokens;
  JsonbOutput jsonb;
};

TextParser::TextParser(bool lenient, InvalidUtf8 invalid_utf8, QueryTime now)
    : lenient_(lenient),
      invalid_utf8_(invalid_utf8),
      now_(now),
      state_(std::make_unique<State>()) {}
TextParser::~TextParser() = default;

bool TextParser::read_jsonb(std::string_view text) {
  JsonbOutput& out = state_->jsonb;
  out.start();
  const bool ok = state_->tokens.read_document(text, out) && out.finish();
  parsed_ = {out.bytes(), out.has_wrappers, out.has_number_wrappers};
  return ok;
}

bool TextParser::try_quickly(std::string_view text, const KeyFilter* kept) {
  return quick_.parse(text, kept, parsed_);
}

Error TextParser::parse(std::string_view text) {
  if (read_jsonb(text)) return {};
  has_run_out_of_memory_ = false;
  const Rewritten strict =
      rewrite(text, lenient_, invalid_utf8_, SIZE_MAX, now_);
  if (!strict.error.ok() || read_jsonb(strict.text)) return strict.error;
  // simdjson refuses strict text for no reason but its size or a lack of
  // memory.
  constexpr size_t kLongestText = UINT32_MAX - 2;
  has_run_out_of_memory_ = strict.text.size() <= kLongestText;
  return {ErrorCode::kTooLarge, 0,
          has_run_out_of_memory_ ? "out of memory" : "the value exceeds 4 GiB"};
}

size_t TextParser::offset_in_text(std::string_view text, size_t offset) const {
  TokenCounter counter{offset};
  walk_as<Jsonb>(NodeAccess::node(JsonbView(bytes())), counter);
  return rewrite(text, lenient_, invalid_utf8_, counter.count, now_)
      .error.offset;
}

}  // namespace docpeek::internal

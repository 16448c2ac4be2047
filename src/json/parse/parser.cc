#include "src/json/parse/parser.h"

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string_view>

#include "docpeek/internal/lookup/walk.h"
#include "docpeek/view.h"
#include "src/json/parse/outputs.h"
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
  template <class Out>
  bool read(std::string_view text, Out& out) {
    out.start();
    return tokens.read_document(text, out) && out.finish();
  }

  Tokens tokens;
  JsonbOutput jsonb;
  BsonOutput bson;
};

TextParser::TextParser(bool lenient, InvalidUtf8 invalid_utf8)
    : lenient_(lenient),
      invalid_utf8_(invalid_utf8),
      state_(std::make_unique<State>()) {
  state_->bson.set_lenient(lenient);
}
TextParser::~TextParser() = default;

Error TextParser::parse(std::string_view text) {
  if (state_->read(text, state_->jsonb)) return {};
  has_run_out_of_memory_ = false;
  const Rewritten strict = rewrite(text, lenient_, invalid_utf8_);
  if (!strict.error.ok() || state_->read(strict.text, state_->jsonb)) {
    return strict.error;
  }
  // simdjson refuses strict text for no reason but its size or a lack of
  // memory.
  constexpr size_t kLongestText = UINT32_MAX - 2;
  has_run_out_of_memory_ = strict.text.size() <= kLongestText;
  return {ErrorCode::kTooLarge, 0,
          has_run_out_of_memory_ ? "out of memory" : "the value exceeds 4 GiB"};
}

std::optional<std::string_view> TextParser::try_bson(std::string_view text,
                                                     bool plain) {
  state_->bson.set_plain(plain);
  return state_->read(text, state_->bson) ? std::optional(state_->bson.bytes())
                                          : std::nullopt;
}

std::string_view TextParser::bytes() const { return state_->jsonb.bytes(); }
bool TextParser::has_wrappers() const { return state_->jsonb.has_wrappers; }
bool TextParser::has_number_wrappers() const {
  return state_->jsonb.has_number_wrappers;
}

size_t TextParser::offset_in_text(std::string_view text, size_t offset) const {
  TokenCounter counter{offset};
  walk_as<Jsonb>(NodeAccess::node(JsonbView(bytes())), counter);
  return rewrite(text, lenient_, invalid_utf8_, counter.count).error.offset;
}

}  // namespace docpeek::internal

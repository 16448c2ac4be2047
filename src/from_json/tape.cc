#include "src/from_json/tape.h"

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "docpeek/internal/decimal_text.h"
#include "docpeek/internal/fold.h"
#include "docpeek/internal/text.h"
#include "docpeek/internal/walk.h"
#include "docpeek/view.h"
#include "simdjson.h"
#include "src/from_json/rewrite.h"
#include "src/write/jsonb_encoder.h"

namespace docpeek::internal {
namespace {

namespace ondemand = simdjson::ondemand;

// The Visitor that counts the keys and values that begin at or before a byte.
struct TokenCounter {
  Fault scalar(const Node& value) {
    if (value.origin.offset_of(value.start()) > offset)
      return {&kNoSuchIndex, value.start()};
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

// simdjson finds the tokens and checks the structure and the UTF-8. Scalars are
// taken raw, since its own parsers refuse big numbers and lone surrogates. The
// methods return whether the text is JSON so far, and leave it to rewrite() to
// say why not.
class Tape::Parser {
 public:
  std::string bytes;
  bool has_wrappers = false;
  bool has_number_wrappers = false;

  bool parse(std::string_view text) {
    bytes.clear();
    has_wrappers = has_number_wrappers = false;
    levels_.clear();
    spool_.begin_record();
    out_.begin_record();
    // Between brackets, a scalar root is read like any other value.
    const size_t size = text.size() + 2;
    if (padded_.size() < size + simdjson::SIMDJSON_PADDING) {
      padded_.resize(size + simdjson::SIMDJSON_PADDING);
    }
    padded_[0] = '[';
    padded_[1 + text.copy(&padded_[1], text.size())] = ']';
    if (size > parser_.capacity() &&
        failed(parser_.allocate(size + size / 4, kMaxDepth + 4)) &&
        failed(parser_.allocate(size, kMaxDepth + 4))) {
      return false;
    }
    ondemand::document document;
    return !failed(parser_.iterate(padded_.data(), size, padded_.size())
                       .get(document)) &&
           root(document) && spool_.finish_record().ok();
  }

 private:
  struct Level {
    ondemand::object_iterator member;
    ondemand::array_iterator element;
    bool is_array;
    bool has_begun = false;
  };

  static bool failed(simdjson::error_code code) {
    return code != simdjson::SUCCESS;
  }

  bool root(ondemand::document& document) {
    ondemand::array brackets;
    if (failed(document.get_array().get(brackets))) return false;
    size_t values = 0;
    for (auto element : brackets) {
      ondemand::value top;
      if (++values > 1 || failed(element.get(top)) || !value(top)) return false;
      while (!levels_.empty()) {
        if (!step(levels_.back())) return false;
      }
    }
    return values == 1 &&
           document.current_location().error() == simdjson::OUT_OF_BOUNDS;
  }

  // Reads the next child of a container, or closes that.
  DOCPEEK_INLINE bool step(Level& level) {
    const bool moves = std::exchange(level.has_begun, true);
    ondemand::value child;
    if (level.is_array) {
      if (moves) ++level.element;
      if (level.element !=
          level.element) {  // NOLINT(*-redundant-*): it means "not at the end".
        return !failed((*level.element).get(child)) && value(child);
      }
    } else {
      if (moves) ++level.member;
      if (level.member != level.member) {  // NOLINT(*-redundant-*)
        ondemand::field field;
        return !failed((*level.member).get(field)) && key(field.key().raw()) &&
               value(field.value());
      }
    }
    levels_.pop_back();
    out_.end();
    return true;
  }

  DOCPEEK_INLINE bool value(ondemand::value& json) {
    std::string_view token = json.raw_json_token();
    if (token.starts_with('"')) {
      ondemand::raw_json_string raw;
      return !failed(json.get_raw_json_string().get(raw)) &&
             string(raw.raw(), token);
    }
    if (token.starts_with('{') || token.starts_with('['))
      return open(json, token[0] == '[');
    while (!token.empty() && is_json_space(token.back()))
      token.remove_suffix(1);
    return bare_word(token);
  }

  bool open(ondemand::value& json, bool is_array) {
    if (levels_.size() == kMaxDepth) return false;
    out_.begin(is_array ? Kind::kArray : Kind::kObject);
    Level& level = levels_.emplace_back();
    level.is_array = is_array;
    if (ondemand::array array; is_array) {
      return !failed(json.get_array().get(array)) &&
             !failed(array.begin().get(level.element));
    }
    ondemand::object object;
    return !failed(json.get_object().get(object)) &&
           !failed(object.begin().get(level.member));
  }

  DOCPEEK_INLINE bool bare_word(std::string_view token) {
    if (token == "null") return out_.constant(Kind::kNull) == nullptr;
    if (token == "true") return out_.constant(Kind::kTrue) == nullptr;
    if (token == "false") return out_.constant(Kind::kFalse) == nullptr;
    const Kind kind = classify_json_number(token);
    out_.scalar(kind == Kind::kIntegerText ? jsonb::kInt : jsonb::kFloat,
                token);
    return kind != Kind::kError;
  }

  DOCPEEK_INLINE bool key(const char* begin) {
    std::string_view text;
    if (!string(begin, text)) return false;
    if (text.starts_with('$') && is_wrapper_key(text)) {
      has_wrappers = true;
      has_number_wrappers = has_number_wrappers || text.starts_with("$number");
    }
    return true;
  }

  // `begin` is past the opening quote.
  DOCPEEK_INLINE bool string(const char* begin, std::string_view& text) {
    Reader in(begin, padded_.data() + padded_.size());
    bool has_escapes = false;
    while (in.take_until_quote_or_backslash(), in.skip_if('\\'))
      has_escapes = in.skip(1);
    text = {begin, in.pos()};
    if (has_escapes) return escaped_string(text);
    out_.scalar(jsonb::kText, text);
    return true;
  }

  bool escaped_string(std::string_view& text) {
    const Result<std::string_view> decoded =
        decode_text(Node::of(Kind::kJsonText, text), scratch_);
    if (decoded) {
      out_.text(text = *decoded);
    } else {
      out_.scalar(jsonb::kTextJ, text);  // It may hold a lone surrogate.
    }
    return decoded || decoded.error().code == ErrorCode::kInvalidUtf8;
  }

  ondemand::parser parser_;
  std::string padded_;
  std::string scratch_;
  std::vector<Level> levels_;
  Spool spool_{bytes, 0};
  jsonb::Encoder out_{spool_, {}};
};

Tape::Tape(bool lenient, InvalidUtf8 invalid_utf8)
    : lenient_(lenient),
      invalid_utf8_(invalid_utf8),
      parser_(std::make_unique<Parser>()) {}
Tape::~Tape() = default;

Error Tape::parse(std::string_view text) {
  if (parser_->parse(text)) return {};
  const Rewritten strict = rewrite(text, lenient_, invalid_utf8_);
  if (!strict.error.ok() || parser_->parse(strict.text)) return strict.error;
  return {ErrorCode::kTooLarge, 0,
          "the value exceeds 4 GiB, or the memory at hand"};
}

std::string_view Tape::bytes() const { return parser_->bytes; }
bool Tape::has_wrappers() const { return parser_->has_wrappers; }
bool Tape::has_number_wrappers() const { return parser_->has_number_wrappers; }

size_t Tape::offset_in_text(std::string_view text, size_t offset) const {
  TokenCounter counter{offset};
  walk_as<Jsonb>(NodeAccess::node(JsonbView(bytes())), counter);
  return rewrite(text, lenient_, invalid_utf8_, counter.count).error.offset;
}

}  // namespace docpeek::internal

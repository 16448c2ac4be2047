// Gives JSON text to a JsonbOutput, token by token.
//
// simdjson finds the tokens and checks the structure and the UTF-8. Scalars are
// taken raw, since its own parsers refuse big numbers and lone surrogates. The
// functions here return only whether they succeeded, and leave it to rewrite()
// to say what is wrong.

#ifndef DOCPEEK_SRC_JSON_PARSE_TOKENS_H_
#define DOCPEEK_SRC_JSON_PARSE_TOKENS_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "docpeek/internal/value/decimal_text.h"
#include "docpeek/internal/value/text_scanner.h"
#include "docpeek/limits.h"
#include "simdjson.h"
#include "src/json/parse/jsonb_output.h"
#include "src/json/parse/rewrite.h"

namespace docpeek::internal {

// Reads JSON texts into a JsonbOutput, and reuses its buffers between them.
class Tokens {
 public:
  using Value = simdjson::ondemand::value;

  bool read_document(std::string_view text, JsonbOutput& out) {
    simdjson::ondemand::document document;
    simdjson::ondemand::array brackets;
    if (!load(text, document) || failed(document.get_array().get(brackets))) {
      return false;
    }
    size_t values = 0;
    for (auto element : brackets) {
      size_t depth = 0;
      if (++values > 1 || failed(element.error()) ||
          !begin_value(element.value_unsafe(), out, depth) ||
          (depth > 0 && !read_children(out))) {
        return false;
      }
    }
    return values == 1 &&
           document.current_location().error() == simdjson::OUT_OF_BOUNDS;
  }

 private:
  struct Level {
    simdjson::ondemand::object_iterator member;
    simdjson::ondemand::array_iterator element;
    bool is_array = false;
    bool has_begun = false;
  };

  DOCPEEK_INLINE static bool failed(simdjson::error_code code) {
    return ABSL_PREDICT_FALSE(code != simdjson::SUCCESS);
  }

  // Copies the text to `padded_` and starts simdjson on it. The text is put
  // between brackets, so that a scalar root is read like any other value.
  bool load(std::string_view text, simdjson::ondemand::document& document) {
    const size_t size = text.size() + 2;
    if (padded_.size() < size + simdjson::SIMDJSON_PADDING) {
      padded_.resize(size + simdjson::SIMDJSON_PADDING);
    }
    padded_[0] = '[';
    padded_[1 + text.copy(&padded_[1], text.size())] = ']';
    // simdjson takes the byte after the text for a token, and would go on past
    // its last if an earlier text had left a comma or a bracket there.
    padded_[size] = '\0';
    scanner_ = TextScanner(padded_);
    if (size > parser_.capacity() &&
        failed(parser_.allocate(size + size / 4, kMaxDepth + 4)) &&
        failed(parser_.allocate(size, kMaxDepth + 4))) {
      return false;
    }
    return !failed(
        parser_.iterate(padded_.data(), size, padded_.size()).get(document));
  }

  // Reads the rest of the top-level container.
  DOCPEEK_OUTLINE bool read_children(JsonbOutput& out) {
    bool ok = true;
    for (size_t depth = 1; ABSL_PREDICT_TRUE(ok) && depth > 0;) {
      ok = step(levels_[depth - 1], out, depth);
    }
    return ok;
  }

  // Reads the next child of a container, or closes that. To simdjson's
  // iterators, `it != it` means "not at the end".
  // NOLINTBEGIN(*-redundant-*)
  DOCPEEK_INLINE bool step(Level& level, JsonbOutput& out, size_t& depth) {
    const bool moves = std::exchange(level.has_begun, true);
    if (level.is_array) {
      if (moves) ++level.element;
      if (level.element != level.element) {
        auto element = *level.element;
        return !failed(element.error()) &&
               begin_value(element.value_unsafe(), out, depth);
      }
    } else {
      if (moves) ++level.member;
      if (ABSL_PREDICT_TRUE(level.member != level.member)) {
        auto member = *level.member;
        if (failed(member.error())) return false;
        bool has_escapes = false;
        const std::string_view key =
            string_at(member.value_unsafe().key().raw(), has_escapes);
        return ABSL_PREDICT_TRUE(out.key(key, has_escapes)) &&
               begin_value(member.value_unsafe().value(), out, depth);
      }
    }
    --depth;
    return out.end();
  }
  // NOLINTEND(*-redundant-*)

  // Writes a scalar to the output, or opens a container and adds to `depth`.
  DOCPEEK_INLINE bool begin_value(Value& json, JsonbOutput& out,
                                  size_t& depth) {
    std::string_view token = json.raw_json_token();
    if (token.empty()) return false;
    if (token[0] == '"') {
      simdjson::ondemand::raw_json_string raw;
      if (failed(json.get_raw_json_string().get(raw))) return false;
      bool has_escapes = false;
      const std::string_view text = string_at(raw.raw(), has_escapes);
      return out.string(text, has_escapes);
    }
    if (token[0] == '{' || token[0] == '[') {
      const bool is_array = token[0] == '[';
      if (depth == kMaxDepth || !out.begin(is_array)) return false;
      return open(json, is_array, depth++);
    }
    while (is_json_space(token.back())) token.remove_suffix(1);
    return bare_word(token, out);
  }

  DOCPEEK_INLINE bool open(Value& json, bool is_array, size_t depth) {
    if (depth == levels_.size()) levels_.emplace_back();
    Level& level = levels_[depth];
    level.is_array = is_array;
    level.has_begun = false;
    return is_array ? begin(json.get_array(), level.element)
                    : begin(json.get_object(), level.member);
  }

  // The iterator is copied and not moved. In unoptimized builds of newer
  // simdjson, a moved one would keep a pointer to `container`.
  template <class Container, class Iterator>
  DOCPEEK_INLINE static bool begin(simdjson::simdjson_result<Container> result,
                                   Iterator& iterator) {
    Container container;
    if (failed(std::move(result).get(container))) return false;
    const simdjson::simdjson_result<Iterator> first = container.begin();
    if (failed(first.error())) return false;
    iterator = first.value_unsafe();
    return true;
  }

  DOCPEEK_INLINE bool bare_word(std::string_view token,
                                JsonbOutput& out) const {
    if (token[0] > '9') {
      if (token == "null") return out.constant(Kind::kNull);
      if (token == "false") return out.constant(Kind::kFalse);
      return token == "true" && out.constant(Kind::kTrue);
    }
    if (scanner_.is_short_number(token, /*may_have_point=*/false)) {
      return out.number(token, Kind::kIntegerText);
    }
    if (scanner_.is_short_number(token, /*may_have_point=*/true)) {
      return out.number(token, Kind::kFloatText);
    }
    const Kind kind = classify_json_number(token);
    return kind != Kind::kError && out.number(token, kind);
  }

  // Returns a string's raw text, up to its closing quote. `begin` is past the
  // opening quote. Sets `has_escapes` if the text has a backslash.
  DOCPEEK_INLINE std::string_view string_at(const char* begin,
                                            bool& has_escapes) const {
    Reader in(begin, padded_.data() + padded_.size());
    while (in.skip_to_quote_or_backslash(), in.skip_if('\\')) {
      has_escapes = in.skip(1);
    }
    return {begin, in.pos()};
  }

  simdjson::ondemand::parser parser_;
  std::string padded_;
  TextScanner scanner_;
  std::vector<Level> levels_;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_JSON_PARSE_TOKENS_H_

#include "src/io/sources/json_framer.h"

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string_view>
#include <tuple>

#include "src/io/sources/json_damage.h"
#include "src/io/sources/json_lines.h"
#include "src/json/parse/lexer.h"
#include "src/json/parse/rewrite.h"
#include "src/json/parse/text_position.h"

namespace docpeek::internal::io {
namespace {

constexpr Cause kOpenArray{ErrorCode::kTruncated, "the array does not end"};
constexpr Cause kCommaOutsideArray{ErrorCode::kMalformed,
                                   "a comma follows the end of the array"};

}  // namespace

std::optional<JsonFramer::Record> JsonFramer::next(Reader& in, bool is_all) {
  Record record;
  Step step = Step::kGoOn;
  while (step == Step::kGoOn) {
    if (!skip_space(in, is_all)) return std::nullopt;
    if (in.empty()) {
      if (!is_all || !is_in_array()) return std::nullopt;
      const bool is_counted = place_ == Place::kAfterDamage;
      place_ = Place::kOutside;
      if (is_counted) return std::nullopt;
      return Record{in.rest(), &kOpenArray};
    }
    step = is_in_array() ? step_in_array(in, is_all, record)
                         : step_outside(in, is_all, record);
  }
  return step == Step::kFound ? std::optional(record) : std::nullopt;
}

JsonFramer::Step JsonFramer::step_outside(Reader& in, bool is_all,
                                          Record& record) {
  const std::string_view text = in.rest();
  // Concatenated files may each begin with a byte order mark.
  if (in.skip_if(kUtf8Mark)) {
    offset_ += kUtf8Mark.size();
    return Step::kGoOn;
  }
  // A bracket in a damaged element may have passed for the end of the array.
  if (text[0] == ',' && has_unwrapped_) {
    record = {take(in, 1), &kCommaOutsideArray};
    place_ = Place::kAfterComma;
    return Step::kFound;
  }
  if (text[0] != '[') return take_value(in, is_all, record);

  const std::optional<Bracketed> kind = is_line_blank_ && !is_lenient_
                                            ? classify_bracketed(text, is_all)
                                            : Bracketed::kArray;
  if (!kind) return Step::kNeedMore;
  if (kind == Bracketed::kOtherText) return take_line(in, is_all, record);
  std::optional<bool> unwraps = unwraps_ != Unwraps::kNone;
  if (unwraps_ == Unwraps::kTables && kind == Bracketed::kArray) {
    unwraps = begins_table(in, is_all);
  }
  if (!unwraps) return Step::kNeedMore;
  if (!*unwraps) return take_value(in, is_all, record);
  take(in, 1);
  place_ = Place::kAfterBracket;
  has_unwrapped_ = is_array_in_one_line_ = true;
  return Step::kGoOn;
}

JsonFramer::Step JsonFramer::step_in_array(Reader& in, bool is_all,
                                           Record& record) {
  const char next = in.rest()[0];
  if (next == ']') {
    const bool is_sound = place_ != Place::kAfterComma || is_lenient_;
    place_ = Place::kOutside;
    const std::string_view bracket = take(in, 1);
    if (is_sound) return Step::kGoOn;
    record = {bracket, &kLastComma};
    return Step::kFound;
  }
  if (next == '[' && is_line_blank_ && !is_lenient_) {
    const std::optional<Bracketed> kind = classify_bracketed(in.rest(), is_all);
    if (!kind) return Step::kNeedMore;
    if (kind == Bracketed::kOtherText) return take_line(in, is_all, record);
  }
  if (place_ == Place::kAfterElement || place_ == Place::kAfterDamage) {
    if (next != ',') return pass_missing_comma(in, is_all, record);
    take(in, 1);
    place_ = Place::kAfterComma;
    return Step::kGoOn;
  }
  is_array_in_one_line_ = is_array_in_one_line_ && !is_line_blank_;
  return take_value(in, is_all, record);
}

JsonFramer::Step JsonFramer::pass_missing_comma(Reader& in, bool is_all,
                                                Record& record) {
  const std::string_view text = in.rest();
  // An array that has kept to one line so far was a line of JSON Lines, and was
  // cut.
  const bool is_next_line = is_array_in_one_line_ && is_line_blank_;
  if (place_ == Place::kAfterDamage) {
    if (is_next_line && text[0] == '[') {
      place_ = Place::kOutside;
      return Step::kGoOn;
    }
    return take_value(in, is_all, record);
  }
  // A word that is no value would be a second fault, and is taken with this
  // one.
  size_t junk = 0;
  if (text[0] != '{' && text[0] != '[' && text[0] != '"') {
    const auto word =
        json_extent(text, {.is_in_array = true, .is_all = is_all});
    if (!word) return Step::kNeedMore;
    if (is_line_blank_ && !is_next_line && !is_lenient_ &&
        !is_json_word(text.substr(0, word->size))) {
      return take_line(in, is_all, record);
    }
    if (!is_next_line && !is_json_word(text.substr(0, word->size))) {
      junk = word->size;
    }
  }
  record.fault =
      Lexer(text, is_lenient_, invalid_utf8_).unexpected(kAfterElement).cause;
  record.text = take(in, junk);
  place_ = is_next_line ? Place::kOutside : Place::kAfterDamage;
  return Step::kFound;
}

JsonFramer::Step JsonFramer::take_value(Reader& in, bool is_all,
                                        Record& record) {
  const std::optional<JsonExtent> extent =
      measure(in.rest(), {is_lenient_, is_in_array(), is_all});
  if (!extent) return Step::kNeedMore;
  if (extent->damage == JsonExtent::Damage::kNone && is_line_blank_ &&
      !is_lenient_) {
    const std::optional<bool> is_part = is_part_of_bad_line(
        in.rest(), extent->size, {is_lenient_, is_in_array(), is_all});
    if (!is_part) return Step::kNeedMore;
    if (*is_part) return take_line(in, is_all, record, extent->size);
  }
  record = {take(in, extent->size)};
  if (is_in_array()) {
    place_ = extent->damage == JsonExtent::Damage::kNone ? Place::kAfterElement
                                                         : Place::kAfterDamage;
  }
  return Step::kFound;
}

// Takes a bad record, which ends with the line that is at hand `from` bytes on.
JsonFramer::Step JsonFramer::take_line(Reader& in, bool is_all, Record& record,
                                       size_t from) {
  const std::string_view text = in.rest();
  const size_t line_break = text.find('\n', from);
  if (line_break == std::string_view::npos && !is_all) return Step::kNeedMore;
  record = {take(in, size_without_final_space(text.substr(0, line_break)))};
  if (is_in_array()) place_ = Place::kAfterDamage;
  return Step::kFound;
}

// Returns the extent of the value that `text` begins with, or nullopt if more
// text is needed. A damaged value extends to the end of its record.
std::optional<JsonExtent> JsonFramer::measure(std::string_view text,
                                              JsonContext context) {
  using enum JsonExtent::Damage;
  if (trusts_lines() && (text[0] == '{' || text[0] == '[')) {
    if (const auto size = size_within_line(text)) return JsonExtent{*size};
  }
  if (is_past_damage()) {
    const std::optional<JsonExtent> extent = json_extent(text, context);
    if (!extent || extent->damage == kNone) return extent;
    // A line that begins with no object is most likely the rest of one.
    if (extent->damage == kInLine && (text[0] == '{' || !is_line_blank_)) {
      const std::optional<size_t> next =
          next_element_in_line(text, extent->size, context.is_all);
      if (!next) return std::nullopt;
      if (*next != std::string_view::npos) return JsonExtent{*next, kInLine};
    }
    damage_end_ = offset_ + extent->size;
  }
  if (offset_ >= block_end_) {
    const std::optional<size_t> size = extent_by_lines(text, indent_, context);
    if (!size) return std::nullopt;
    block_end_ = offset_ + *size;
  }
  const std::string_view block =
      text.substr(0, static_cast<size_t>(block_end_ - offset_));
  context.is_all = true;
  JsonExtent extent = *json_extent(block, context);
  if (extent.damage != kNone) {
    extent.size = std::max(extent.size, size_without_final_space(block));
  }
  return extent;
}

// Whether the array that is next is empty, or begins with an object.
std::optional<bool> JsonFramer::begins_table(Reader in, bool is_all) const {
  in.skip_if('[');
  if (!skip_filler(in, is_all, /*may_have_fence=*/false) ||
      (in.empty() && !is_all)) {
    return std::nullopt;
  }
  return in.rest().starts_with('{') || in.rest().starts_with(']');
}

// Skips spaces, and in lenient text comments and Markdown fences too. Returns
// false if it has to stop, because more input may continue one of those.
bool JsonFramer::skip_filler(Reader& in, bool is_all,
                             bool may_have_fence) const {
  while (in.take_while(is_json_space), is_lenient_ && !in.empty()) {
    Reader ahead = in;
    const Comment comment = skip_comment(ahead);
    const bool is_found =
        comment != Comment::kNone || (may_have_fence && skip_fence(ahead));
    if (!is_all && (ahead.empty() || in.rest() == "/")) return false;
    if (!is_found || comment == Comment::kOpen) break;
    in = ahead;
  }
  return true;
}

bool JsonFramer::skip_space(Reader& in, bool is_all) {
  const char* const start = in.pos();
  const bool may_go_on = skip_filler(in, is_all, !is_in_array());
  for (const char c : std::string_view(start, in.pos())) {
    ++offset_;
    if (c == '\n') {
      indent_ = 0;
      is_line_blank_ = true;
    } else if (is_line_blank_) {
      ++indent_;
    }
  }
  return may_go_on;
}

std::string_view JsonFramer::take(Reader& in, size_t size) {
  const std::string_view text = in.rest().substr(0, size);
  std::ignore = in.skip(size);
  offset_ += size;
  if (size > 0) is_line_blank_ = text.back() == '\n';
  if (size > 0 && is_line_blank_) indent_ = 0;
  return text;
}

}  // namespace docpeek::internal::io

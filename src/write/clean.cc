#include "src/write/clean.h"

#include <string_view>
#include <tuple>

#include "docpeek/internal/bson/format.h"
#include "docpeek/internal/walk.h"

namespace docpeek::internal {
namespace {

struct StrictnessCheck {
  static Fault scalar(const Node& value) {
    const bool is_lax =
        value.kind() == Kind::kFloat5Text ||
        (value.kind() <= Kind::kTrue && value.head() + value.size() > 1) ||
        (value.kind() == Kind::kHexText && value.bytes().starts_with('+')) ||
        (value.kind() == Kind::kFloatText &&
         value.bytes().find_first_of(".eE") == std::string_view::npos);
    return {is_lax ? &kBadNumber : nullptr, value.start()};
  }
  static Fault open(const Node& /*container*/) { return {}; }
  static Fault key(const Node& /*key*/) { return {}; }
  static void close(Kind /*container*/) {}
};

}  // namespace

Fault Cleaner::decode(Node node, std::string_view& text) {
  if (is_integer(node.kind())) {
    text = text_ = to_integer(node)->to_string();
    return {};
  }
  text_.clear();
  for (Reader in = node.reader();
       text_ += in.take_plain_ascii(), !in.empty();) {
    const char* const at = in.pos();
    char32_t c = 0;
    const Cause* cause = read_character(in, node.kind(), c);
    if (is_surrogate(c)) cause = &kLoneSurrogate;
    if (cause != nullptr) {
      if (cause->code != ErrorCode::kInvalidUtf8 ||
          invalid_utf8_ == InvalidUtf8::kError) {
        return {cause, at};
      }
      c = kReplacementCharacter;
    }
    if (c != kNoCharacter) text_ += Utf8Character(c).text();
  }
  text = text_;
  return {};
}

Fault Cleaner::scalar(Node& value) {
  const Fault fault = check_scalar(value);
  if (fault.cause != &kBadUtf8 || invalid_utf8_ == InvalidUtf8::kError) {
    return fault;
  }
  const bool is_pointer = value.kind() == Kind::kDbPointer;
  std::string_view text =
      is_pointer ? bson::leading_string(value).bytes() : value.bytes();
  std::ignore = decode(Node::of(Kind::kText, text), text);
  bytes_ =
      is_pointer
          ? bson::db_pointer_bytes(
                text, value.bytes().substr(value.size() - bson::kObjectIdSize))
          : text;
  value = Node::of(value.kind(), bytes_);
  return {};
}

bool is_strict_jsonb(const Node& value) {
  StrictnessCheck check;
  return walk_as<Jsonb>(value, check).ok();
}

}  // namespace docpeek::internal

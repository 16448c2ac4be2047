#include "src/write/normalizer.h"

#include <cstddef>
#include <string_view>
#include <tuple>

#include "docpeek/internal/formats/bson/policy.h"
#include "docpeek/internal/value/number.h"

namespace docpeek::internal {

Fault Normalizer::decode(Node node, std::string_view& text) {
  if (is_integer(node.kind())) {
    text = text_ = to_integer(node)->to_string();
    return {};
  }
  text_.clear();
  const TextScanner scanner(node.bytes());
  for (Reader in = node.reader();;) {
    const size_t ordinary = scanner.ordinary_prefix(in.rest());
    text_.append(in.pos(), ordinary);
    if (!in.skip(ordinary) || in.empty()) break;
    char32_t c = 0;
    if (const Fault fault = read_for_output(
            in, node.kind(), invalid_utf8_ == InvalidUtf8::kReplace,
            /*escapes_surrogates=*/false, c)) {
      return fault;
    }
    if (c != kNoCharacter) text_ += Utf8Character(c).text();
  }
  text = text_;
  return {};
}

Fault Normalizer::scalar(Node& value) {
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

}  // namespace docpeek::internal

#include "src/io/recover/bson_signs.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

#include "docpeek/internal/formats/bson/policy.h"
#include "docpeek/internal/lookup/walk.h"
#include "docpeek/internal/value/text.h"
#include "docpeek/view.h"
#include "src/io/recover/rescuer.h"

namespace docpeek::internal::io {
namespace {

bool is_bson_type(uint8_t byte) {
  return bson::kShapes[byte].kind != Kind::kError;
}

bool is_key_byte(char c) { return static_cast<uint8_t>(c) >= ' '; }

std::optional<std::string_view> if_text(std::string_view key) {
  if (key.empty() || check_text(key)) return std::nullopt;
  return key;
}

// The Visitor behind inspect().
struct Inspector {
  Fault scalar(const Node& value) {
    cost += value.kind() == Kind::kRegex ? value.size() : 0;
    last_text = value.kind() == Kind::kText ? value.bytes() : "";
    return {};
  }
  Fault open(const Node& /*container*/) {
    last_text = "";
    return {};
  }
  Fault key(const Node& key) { return index(key.bytes()); }
  Fault index(std::string_view key) {
    cost += key.size() + 2;
    return {};
  }
  static void close(Kind /*container*/) {}

  size_t cost = 0;
  std::string_view last_text;
};

}  // namespace

size_t stated_document_size(std::string_view start) {
  Reader in(start);
  int32_t size = 0;
  uint8_t type = 0;
  if (!in.read(size) || !in.read(type) || size < bson::kEmptyDocumentSize) {
    return 0;
  }
  const bool fits =
      size == bson::kEmptyDocumentSize ? type == 0 : is_bson_type(type);
  return fits ? static_cast<size_t>(size) : 0;
}

std::optional<std::string_view> key_of_element(std::string_view start) {
  Reader in(start);
  if (uint8_t type = 0; !in.read(type) || !is_bson_type(type)) {
    return std::nullopt;
  }
  const std::string_view key = in.take_while(is_key_byte);
  return in.skip_if('\0') ? if_text(key) : std::nullopt;
}

std::optional<std::string_view> key_before_document(std::string_view before) {
  if (!before.ends_with('\0')) return std::nullopt;
  before.remove_suffix(1);
  size_t start = before.size();
  while (start > 0 && is_key_byte(before[start - 1])) --start;
  const auto type = static_cast<uint8_t>(start > 0 ? before[start - 1] : 0);
  if (type != bson::kDocument && type != bson::kArray && type != bson::kInt32) {
    return std::nullopt;
  }
  return if_text(before.substr(start));
}

std::optional<Payload> payload_of_element(std::string_view start) {
  constexpr uint8_t kFirstUserSubtype = 0x80;
  if (!start.starts_with(static_cast<char>(bson::kBinary))) return std::nullopt;
  const std::optional<std::string_view> key = key_of_element(start);
  if (!key) return std::nullopt;
  Reader in(start.substr(key->size() + 2));
  uint32_t size = 0;
  uint8_t subtype = 0;
  if (!in.read(size) || !in.read(subtype) || size > kLargestSought ||
      (subtype > bson::kVector && subtype < kFirstUserSubtype)) {
    return std::nullopt;
  }
  const size_t begin = start.size() - in.remaining();
  return Payload{begin, begin + size};
}

Inspection inspect(std::string_view document) {
  Inspector inspector;
  const Error error =
      walk_as<Bson>(NodeAccess::node(BsonView(document)), inspector);
  if (error.ok()) {
    return {true, inspector.last_text.find('\0') != std::string_view::npos,
            inspector.cost + inspector.last_text.size()};
  }
  // The walk may have failed after a long search for the end of a key, or for
  // the two of a regex.
  Reader in(document.substr(std::min(error.offset, document.size())));
  const bool has_one = in.skip_c_string();
  const size_t left = has_one && in.skip_c_string() ? in.remaining() : 0;
  return {.cost = inspector.cost + document.size() - left - error.offset};
}

bool is_block_header(std::string_view document) {
  constexpr std::string_view kFirstKey("\2db\0", 4);
  if (!document.substr(bson::kLengthSize).starts_with(kFirstKey)) return false;
  const BsonView header(document);
  return header["collection"].is_string() && header["EOF"].get<bool>().ok() &&
         header["CRC"].is_integer() && header.size().value_or(0) == 4;
}

bool may_be_cut_document(std::string_view bytes) {
  Reader in(bytes);
  if (!in.skip(bson::kLengthSize)) return true;
  Cursor cursor = Cursor::over(in, Origin(bytes.data(), 0), Format::kBson);
  while (Bson::advance(cursor)) {
    if (!is_bson_type(cursor.tag)) return false;
    if (Bson::skip_index(cursor) || Bson::skip_value(cursor)) break;
  }
  return true;
}

}  // namespace docpeek::internal::io

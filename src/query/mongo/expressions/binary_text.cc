#include "src/query/mongo/expressions/binary_text.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "docpeek/bson/values.h"
#include "docpeek/internal/value/text.h"
#include "docpeek/internal/wire/node.h"
#include "src/query/mongo/values/context.h"
#include "src/query/mongo/values/types.h"

namespace docpeek::internal::mongo {
namespace {

constexpr const char* kNoFormat =
    "$convert needs a format to convert between binary and text";

std::optional<std::string> decode_binary(std::string_view text,
                                         std::string_view format) {
  std::string bytes;
  if (format == "utf8") return std::string(text);
  if (format == "uuid") {
    const absl::StatusOr<Uuid> uuid = Uuid::parse(text);
    if (!uuid.ok()) return std::nullopt;
    return std::string(uuid->bytes.begin(), uuid->bytes.end());
  }
  if (format == "hex") {
    std::vector<uint8_t> octets(text.size() / 2);
    if (!read_hex_bytes(text, octets)) return std::nullopt;
    return std::string(octets.begin(), octets.end());
  }
  // Abseil would pass over spaces, and take a dot for padding.
  const bool is_decoded =
      text.find_first_of(std::string_view(" \t\n\v\f\r.\0", 8)) ==
          std::string_view::npos &&
      (format == "base64"
           ? text.size() % 4 == 0 && absl::Base64Unescape(as_absl(text), &bytes)
           : format == "base64url" &&
                 absl::WebSafeBase64Unescape(as_absl(text), &bytes));
  return is_decoded ? std::optional(bytes) : std::nullopt;
}

}  // namespace

bool is_binary_format(const Node& format) {
  constexpr std::array<std::string_view, 6> kFormats = {
      "auto", "base64", "base64url", "hex", "utf8", "uuid"};
  return format.kind() == Kind::kText &&
         std::ranges::count(kFormats, format.bytes()) > 0;
}

Node text_of_binary(const Node& binary, const Node& format, Context& context) {
  if (is_nullish(format)) return context.refuse(kNoFormat);
  const std::string_view name = format.bytes();
  const Result<Uuid> uuid = NodeAccess::wrap<AnyView>(binary).get<Uuid>();
  if ((name == "auto" || name == "uuid") && uuid &&
      binary.detail() == bson::kUuid) {
    return context.make_text(uuid->to_string());
  }
  const std::string_view bytes = stored_bytes(binary, context.scratch());
  if (name == "uuid" || (name == "utf8" && check_text(bytes))) return missing();
  if (name == "utf8") return context.make_text(bytes);
  if (name == "hex") {
    return context.make_text(
        absl::AsciiStrToUpper(absl::BytesToHexString(as_absl(bytes))));
  }
  return context.make_text(name == "base64url"
                               ? absl::WebSafeBase64Escape(as_absl(bytes))
                               : absl::Base64Escape(as_absl(bytes)));
}

Node binary_of_text(const Node& text, const Node& format, uint8_t subtype,
                    Context& context) {
  if (is_nullish(format)) return context.refuse(kNoFormat);
  if ((format.bytes() == "uuid") != (subtype == bson::kUuid)) return missing();
  const std::optional<std::string> bytes =
      decode_binary(context.valid_utf8(text).bytes(), format.bytes());
  return bytes && context.charge_for_value(bytes->size())
             ? Node::of(Kind::kBinary, context.arena().copy(*bytes), subtype)
             : missing();
}

}  // namespace docpeek::internal::mongo

// Implements JsonParser and from_json() of docpeek/from_json.h.

#include "docpeek/from_json.h"

#include <memory>
#include <string>
#include <string_view>

#include "src/json/parse/converter.h"

namespace docpeek {

JsonParser::JsonParser(Format to, const FromJsonOptions& options)
    : converter_(std::make_unique<internal::JsonConverter>(to, options)) {
  converter_->suggest_plain();
}
JsonParser::JsonParser(JsonParser&& other) noexcept = default;
JsonParser& JsonParser::operator=(JsonParser&& other) noexcept = default;
JsonParser::~JsonParser() = default;

absl::StatusOr<std::string_view> JsonParser::parse(std::string_view text) {
  return converter_->convert(text, [] { return internal::TextPosition(); });
}

absl::StatusOr<std::string> from_json(Format to, std::string_view text,
                                      const FromJsonOptions& options) {
  JsonParser parser(to, options);
  const absl::StatusOr<std::string_view> bytes = parser.parse(text);
  if (!bytes.ok()) return bytes.status();
  return std::string(*bytes);
}

}  // namespace docpeek

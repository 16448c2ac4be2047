// JsonConverter: a JsonParser with the extras that reading files needs.

#ifndef DOCPEEK_SRC_JSON_PARSE_CONVERTER_H_
#define DOCPEEK_SRC_JSON_PARSE_CONVERTER_H_

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "docpeek/from_json.h"
#include "docpeek/internal/write/builder.h"
#include "src/json/parse/parser.h"
#include "src/json/parse/text_position.h"

namespace docpeek::internal {

class JsonConverter {
 public:
  struct Converted {
    std::string_view bytes;  // They last until the next call.
    Format format;
    bool is_member = false;  // The value is the one member of these bytes.
  };

  // With no format, a text becomes BSON if it has wrappers and BSON can hold
  // it, and otherwise JSONB.
  JsonConverter(std::optional<Format> to, const FromJsonOptions& options)
      : to_(to),
        lenient_(options.lenient),
        keeps_wrappers_(to == Format::kJsonb && !lenient_ &&
                        options.write.mode != JsonMode::kPlain),
        parser_(options.lenient, options.write.invalid_utf8),
        builder_(
            Builder::make(to.value_or(Format::kBson), bytes_, options.write)) {}

  // `start` is called only for an error, and gives where the text begins.
  absl::StatusOr<Converted> convert(std::string_view text,
                                    absl::FunctionRef<TextPosition()> start);

 private:
  std::optional<Format> to_;
  bool lenient_;
  bool keeps_wrappers_;  // All but those of numbers.
  TextParser parser_;
  std::string bytes_;
  std::unique_ptr<Builder> builder_;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_JSON_PARSE_CONVERTER_H_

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

// Converts JSON texts to a binary format, one at a time, and reuses its
// buffers. It is behind JsonParser, and also serves files, where the format may
// be left open and a text may begin at any line.
class JsonConverter {
 public:
  struct Converted {
    std::string_view bytes;  // Valid until the next convert().
    Format format;
    // Whether `bytes` is a BSON document with the value as its only member,
    // under the key "". That is how an array is returned if no format is set.
    bool is_member = false;
  };

  // If `to` is empty, a text becomes BSON if it has Extended JSON wrappers and
  // BSON can hold it, and otherwise JSONB.
  JsonConverter(std::optional<Format> to, const FromJsonOptions& options)
      : to_(to),
        lenient_(options.lenient),
        keeps_wrappers_(to == Format::kJsonb && !lenient_ &&
                        options.write.mode != JsonMode::kPlain),
        parser_(options.lenient, options.write.invalid_utf8),
        builder_(
            Builder::make(to.value_or(Format::kBson), bytes_, options.write)) {}

  // Converts one JSON text. `start` is called only for an error, and gives the
  // line and column at which the text begins.
  absl::StatusOr<Converted> convert(std::string_view text,
                                    absl::FunctionRef<TextPosition()> start);

 private:
  std::optional<Format> to_;
  bool lenient_;
  // Whether Extended JSON wrappers, except those of numbers, stay as they are
  // spelled.
  bool keeps_wrappers_;
  TextParser parser_;
  std::string bytes_;
  std::unique_ptr<Builder> builder_;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_JSON_PARSE_CONVERTER_H_

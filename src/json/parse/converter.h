// JsonConverter: a JsonParser with the extras that reading files needs.

#ifndef DOCPEEK_SRC_JSON_PARSE_CONVERTER_H_
#define DOCPEEK_SRC_JSON_PARSE_CONVERTER_H_

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "docpeek/from_json.h"
#include "docpeek/internal/base/compose_status.h"
#include "docpeek/internal/write/builder.h"
#include "src/json/parse/key_filter.h"
#include "src/json/parse/parser.h"
#include "src/json/parse/text_position.h"

namespace docpeek::internal {

// Converts JSON texts to a binary format, one at a time, and reuses its
// buffers. It is behind JsonParser, and also serves files, where the format may
// be left open and a text may begin at any line.
class JsonConverter {
 public:
  // If `to` is empty, a text becomes JSONB that keeps every digit, and every
  // Extended JSON wrapper as it is spelled.
  JsonConverter(std::optional<Format> to, const FromJsonOptions& options)
      : to_(to),
        lenient_(options.lenient),
        reads_plain_(options.plain),
        writes_plain_(options.write.mode == JsonMode::kPlain),
        parser_(options.lenient, options.write.invalid_utf8),
        builder_(Builder::make(format(), bytes_,
                               to ? options.write : WriteOptions())) {}

  // The error of convert() that says nothing against the text.
  static absl::Status out_of_memory() {
    return out_of_memory_error("out of memory");
  }

  // Makes the error of a malformed wrapper name FromJsonOptions::plain, which
  // the readers of files do not offer.
  void suggest_plain() { suggests_plain_ = true; }

  // The format of what convert() returns.
  Format format() const { return to_.value_or(Format::kJsonb); }

  // Converts one JSON text to bytes that last until the next call. `start` is
  // called only for an error, and gives the line and column at which the text
  // begins.
  //
  // Unless `kept` is null, the result may lack the top-level members that it
  // does not keep, and position_of() must not be called. They are still
  // checked. A format to convert to may refuse any member, so with one they all
  // stay.
  absl::StatusOr<std::string_view> convert(
      std::string_view text, absl::FunctionRef<TextPosition()> start,
      const KeyFilter* kept = nullptr);

  // Returns where the value at `path` begins in `text`, which is what convert()
  // has last converted. `offset` is that value's in the result.
  TextPosition position_of(std::string_view text, const Path& path,
                           size_t offset) const;

 private:
  absl::StatusOr<std::string_view> convert_plain(
      std::string_view text, absl::FunctionRef<TextPosition()> start);
  // Returns the status of an error in the parser's JSONB. `why` is its reason,
  // unless that is OK.
  absl::Status locate(Error error, std::string_view text, TextPosition start,
                      const absl::Status& why = absl::OkStatus()) const;
  // Whether the parser's JSONB is already the result.
  bool is_finished_as_parsed() const;

  std::optional<Format> to_;
  bool lenient_;
  bool reads_plain_;
  bool writes_plain_;
  bool suggests_plain_ = false;
  bool is_as_parsed_ = false;  // Whether the last result is the parser's.
  TextParser parser_;
  std::string bytes_;
  std::unique_ptr<Builder> builder_;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_JSON_PARSE_CONVERTER_H_

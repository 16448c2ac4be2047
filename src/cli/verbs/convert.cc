// The convert verb: writes each record as JSON text or in a binary format.

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>

#include "docpeek/transcode.h"
#include "src/cli/verbs/handler.h"

namespace docpeek::cli {
namespace {

// BEVE's first record gets a delimiter too, which the Sink drops. From this
// offset, the record after it is aligned as at the start of a file.
constexpr size_t kOffsetOfFirstDelimiter = 63;

Transcoder make_transcoder(const Options& options, Format to,
                           Destination destination,
                           bool rewrite_wrappers = false) {
  return {to,
          destination,
          {.mode = options.json.mode,
           .invalid_utf8 = options.json.invalid_utf8,
           .delimited = true,
           .first_offset = kOffsetOfFirstDelimiter,
           .rewrite_wrappers = rewrite_wrappers},
          options.fields};
}

class JsonConverter final : public Handler {
 public:
  JsonConverter(const Options& options, Output& output)
      : Handler(options, output),
        trial_(
            make_transcoder(options, Format::kJsonb, Destination::nowhere())),
        printer_(options.json) {}

  Error take(AnyView record, const Place& /*place*/) override {
    // JSON has the same wrappers as JSONB, so a trial conversion to that finds
    // a subdocument that would come back as another type.
    if (record.format() == Format::kBson && record.is_object() &&
        record.raw()->payload.find('$') != std::string_view::npos) {
      if (const Result<void> tried = trial_.write(record); !tried) {
        return tried.error();
      }
    }
    return output().put_json_line(printer_, record);
  }

 private:
  Transcoder trial_;
  JsonPrinter printer_;
};

class BinaryConverter final : public Handler {
 public:
  BinaryConverter(const Options& options, Output& output, Format to)
      : Handler(options, output),
        transcoder_(make_transcoder(options, to, bytes_)),
        rewriter_(
            make_transcoder(options, to, bytes_, /*rewrite_wrappers=*/true)) {}

  // Aligned arrays, which only BEVE input has, get padding that depends on all
  // the bytes before them. A pipeline may read such a file after another.
  bool is_serial(const FileSummary& file) const override {
    return options().to == FileFormat::kBeve &&
           (file.format == "beve" ||
            options().input.format == FileFormat::kBeve ||
            options().files.size() > 1);
  }

  Error take(AnyView record, const Place& place) override {
    // A record with long output is given a second time (see Output), and is
    // then in `bytes_` already.
    if (!place.is_repeat) {
      bytes_.clear();
      // JSON text is read as JSONB with its wrappers as they are spelled, and a
      // copy would keep those of numbers. A computed result has them too.
      const bool rewrites =
          options().to == FileFormat::kJsonb && !options().input.json_as &&
          (place.batch == nullptr || place.batch->is_from_text(place.index));
      if (const Result<void> done =
              (rewrites ? rewriter_ : transcoder_).write(record);
          !done) {
        return done.error();
      }
    }
    output().put(bytes_);
    return {};
  }

 private:
  std::string bytes_;
  Transcoder transcoder_;
  Transcoder rewriter_;
};

}  // namespace

std::unique_ptr<Handler> make_converter(const Options& options,
                                        Output& output) {
  if (const auto format = binary_format(options.to)) {
    return std::make_unique<BinaryConverter>(options, output, *format);
  }
  return std::make_unique<JsonConverter>(options, output);
}

}  // namespace docpeek::cli

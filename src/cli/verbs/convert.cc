// The output of convert, and of find and aggregate with --out or --to: writes
// each record as JSON text or in a binary format.

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>

#include "docpeek/transcode.h"
#include "src/cli/command.h"
#include "src/cli/printer.h"
#include "src/cli/verbs/verbs.h"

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

class JsonTextConverter final : public Printer {
 public:
  JsonTextConverter(const Options& options, Sink& sink)
      : Printer(sink),
        trial_(
            make_transcoder(options, Format::kJsonb, Destination::nowhere())),
        printer_(options.json) {}

 private:
  Error print(const AnyView& record, const Place& /*place*/) override {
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

  Transcoder trial_;
  JsonPrinter printer_;
};

class BinaryConverter final : public Printer {
 public:
  BinaryConverter(const Options& options, Sink& sink, Format to)
      : Printer(sink),
        rewrites_text_(to == Format::kJsonb && !options.input.json_as),
        transcoder_(make_transcoder(options, to, bytes_)),
        rewriter_(
            make_transcoder(options, to, bytes_, /*rewrite_wrappers=*/true)) {}

  absl::Status commit() override {
    knows_offset_ = false;
    return Printer::commit();
  }

 private:
  Error print(const AnyView& record, const Place& place) override {
    // A record with long output is given a second time (see Output), and is
    // then in `bytes_` already.
    if (!place.is_repeat) {
      // JSON text is read as JSONB with its wrappers as they are spelled, and a
      // copy would keep those of numbers. A computed result has them too.
      const bool rewrites =
          rewrites_text_ &&
          (place.batch == nullptr || place.batch->is_from_text(place.index));
      if (const Error error =
              encode(rewrites ? rewriter_ : transcoder_, record);
          !error.ok()) {
        return error;
      }
    }
    output().put(bytes_);
    return {};
  }

  // Sets `bytes_`. Aligned arrays get padding that depends on all the bytes
  // before them, so the first in a batch waits for the batches before it.
  Error encode(Transcoder& transcoder, const AnyView& record) {
    bytes_.clear();
    const Error error = transcoder.write(record).error();
    if (!error.ok() || knows_offset_ || !transcoder.has_padding() ||
        !wait_for_turn()) {
      return error;
    }
    knows_offset_ = true;
    transcoder.set_next_offset(kOffsetOfFirstDelimiter + output().position());
    bytes_.clear();
    return transcoder.write(record).error();
  }

  bool rewrites_text_;
  bool knows_offset_ = false;  // Until the next commit().
  std::string bytes_;
  Transcoder transcoder_;
  Transcoder rewriter_;
};

class ConvertCommand final : public Command {
 public:
  using Command::Command;

  std::unique_ptr<Consumer> make_consumer() override {
    if (const auto format = binary_format(options().to)) {
      return std::make_unique<BinaryConverter>(options(), sink(), *format);
    }
    return std::make_unique<JsonTextConverter>(options(), sink());
  }
  ConsumerTraits traits() const override {
    return {.ignores_records = true, .shares_results = true};
  }
};

}  // namespace

ExitCode convert(const Options& options) {
  return ConvertCommand(options).run();
}

}  // namespace docpeek::cli

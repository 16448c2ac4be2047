// convert.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "docpeek/internal/write/builder.h"
#include "src/cli/verbs/handler.h"

namespace docpeek::cli {
namespace {

class Converter final : public Handler {
 public:
  Converter(const Options& options, Output& output) : Handler(options, output) {
    if (!options.fields.empty()) parts_.emplace(options.fields);
    const std::optional<Format> format = binary_format(options.to);
    builder_ = internal::Builder::make(
        format.value_or(Format::kJsonb),
        format ? Destination(bytes_) : Destination::nowhere(),
        {.mode = options.json.mode,
         .invalid_utf8 = options.json.invalid_utf8,
         .delimited = true});
  }

  // BEVE's padding and delimiters depend on all the bytes before.
  bool is_serial() const override { return options().to == FileFormat::kBeve; }

  Error take(AnyView record, const Place& place) override {
    return options().to == FileFormat::kJson ? print(record)
                                             : write(record, place);
  }

 private:
  internal::Parts* parts() { return parts_ ? &*parts_ : nullptr; }

  Error build(AnyView record) {
    const Error error =
        builder_->embed(internal::NodeAccess::node(record), {.parts = parts()});
    builder_->finish().IgnoreError();  // It is the same error.
    return error;
  }

  Error print(AnyView record) {
    // JSON has the same wrappers as JSONB, so this finds a subdocument that
    // would come back as another type.
    if (record.format() == Format::kBson && record.is_object() &&
        record.raw()->payload.find('$') != std::string_view::npos) {
      if (const Error error = build(record); !error.ok()) return error;
    }
    const Error error = output().put_json(record, options().json,
                                          internal::Escaping::kJson, parts());
    output().put("\n");
    return error;
  }

  Error write(AnyView record, const Place& place) {
    const uint64_t number = place.batch.number(place.index);
    if (std::exchange(last_number_, number) != number) {  // It may come twice.
      // What stays has the size of the file so far, modulo the widest
      // alignment.
      constexpr size_t kAlignment = 16;
      kept_ = bytes_.empty() || !is_serial()
                  ? 0
                  : kAlignment + bytes_.size() % kAlignment;
      kept_ = std::min(kept_, bytes_.size());
      bytes_.resize(kept_);
      if (const Error error = build(record); !error.ok()) return error;
    }
    output().put(std::string_view(bytes_).substr(kept_));
    return {};
  }

  std::optional<internal::Parts> parts_;
  std::string bytes_;
  size_t kept_ = 0;
  std::unique_ptr<internal::Builder> builder_;
  uint64_t last_number_ = 0;
};

}  // namespace

std::unique_ptr<Handler> make_converter(const Options& options,
                                        Output& output) {
  return std::make_unique<Converter>(options, output);
}

}  // namespace docpeek::cli

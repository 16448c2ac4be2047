#include "docpeek/to_json.h"

#include <string>
#include <string_view>

#include "src/json/print.h"

namespace docpeek {

absl::Status write_json(AnyView value, JsonSink sink, JsonOptions options) {
  internal::OutputBuffer out(sink);
  const Error error =
      internal::print_json(value, options, internal::Escaping::kJson, out);
  return out.status().ok() ? error.status() : out.status();
}

absl::StatusOr<std::string> to_json(AnyView value, JsonOptions options) {
  std::string text;
  const auto append = [&](std::string_view piece) {
    text += piece;
    return absl::OkStatus();
  };
  if (absl::Status status = write_json(value, append, options); !status.ok()) {
    return status;
  }
  return text;
}

}  // namespace docpeek

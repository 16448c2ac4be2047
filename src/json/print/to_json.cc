#include "docpeek/to_json.h"

#include <string>
#include <string_view>

#include "src/json/print/print.h"

namespace docpeek {

absl::Status write_json(const AnyView& value, JsonSink sink,
                        const ToJsonOptions& options) {
  internal::OutputBuffer out(sink);
  const Error error =
      internal::print_json(value, options, internal::Escaping::kJson, out);
  return out.status().ok() ? error.status() : out.status();
}

Result<void> append_json(const AnyView& value, std::string& out,
                         const ToJsonOptions& options) {
  const size_t size = out.size();
  const internal::AppendTo append{out};
  internal::OutputBuffer buffer(append);
  const Error error =
      internal::print_json(value, options, internal::Escaping::kJson, buffer);
  if (!error.ok()) out.resize(size);
  return error;
}

absl::StatusOr<std::string> to_json(const AnyView& value,
                                    const ToJsonOptions& options) {
  std::string text;
  if (const Result<void> done = append_json(value, text, options); !done) {
    return done.status();
  }
  return text;
}

}  // namespace docpeek

// Implements docpeek/to_json.h, on print_json().

#include "docpeek/to_json.h"

#include <cstddef>
#include <memory>
#include <ostream>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>

#include "docpeek/beve/values.h"
#include "docpeek/bson/values.h"
#include "docpeek/internal/lookup/parts.h"
#include "docpeek/stop.h"
#include "src/json/print/escape.h"
#include "src/json/print/print.h"

namespace docpeek {
namespace {

using internal::AppendTo;
using internal::OutputBuffer;
using internal::Parts;

std::unique_ptr<Parts> prepare_parts(const ToJsonOptions& options) {
  if (options.parts.empty()) return nullptr;
  return std::make_unique<Parts>(options.parts);
}

Result<void> append_with(const AnyView& value, const ToJsonOptions& options,
                         Parts* parts, std::string& out) {
  const size_t size = out.size();
  const AppendTo append{out};
  OutputBuffer buffer(append);
  const Error error = print_json(value, options, parts, buffer);
  if (!error.ok()) out.resize(size);
  return error;
}

}  // namespace

absl::Status write_json(const AnyView& value, JsonSink sink,
                        const ToJsonOptions& options) {
  OutputBuffer out(sink);
  const Error error =
      print_json(value, options, prepare_parts(options).get(), out);
  return out.status().ok() ? error.status() : out.status();
}

Result<void> append_json(const AnyView& value, std::string& out,
                         const ToJsonOptions& options) {
  return append_with(value, options, prepare_parts(options).get(), out);
}

absl::StatusOr<std::string> to_json(const AnyView& value,
                                    const ToJsonOptions& options) {
  std::string text;
  if (const Result<void> done = append_json(value, text, options); !done) {
    return done.status();
  }
  return text;
}

std::ostream& internal::print_for_people(std::ostream& out,
                                         const AnyView& value) {
  std::string text;
  const Result<void> done =
      append_json(value, text, {.invalid_utf8 = InvalidUtf8::kReplace});
  return done ? out << text : out << done;
}

std::ostream& operator<<(std::ostream& out, const CodeWithScope& value) {
  return out << "Code(" << value.source << ", " << value.scope << ')';
}

std::ostream& operator<<(std::ostream& out, const Matrix& value) {
  return out << "Matrix("
             << (value.layout == MatrixLayout::kRowMajor ? "row" : "column")
             << "-major, " << value.extents << ", " << value.values << ')';
}

std::ostream& operator<<(std::ostream& out, const Variant& value) {
  return out << "Variant(" << value.index << ", " << value.value << ')';
}

JsonPrinter::JsonPrinter(ToJsonOptions options)
    : options_(std::move(options)), parts_(prepare_parts(options_)) {}
JsonPrinter::JsonPrinter(JsonPrinter&& other) noexcept = default;
JsonPrinter& JsonPrinter::operator=(JsonPrinter&& other) noexcept = default;
JsonPrinter::~JsonPrinter() = default;

Result<void> JsonPrinter::print(
    const AnyView& value, absl::FunctionRef<bool(std::string_view)> take) {
  const auto sink = [take](std::string_view piece) {
    return take(piece) ? absl::OkStatus() : stopped(Stop::kEnough);
  };
  OutputBuffer out(sink);
  const Error error = print_json(value, options_, parts_.get(), out);
  return out.status().ok() ? error : Error();
}

Result<void> JsonPrinter::append(const AnyView& value, std::string& out) {
  return append_with(value, options_, parts_.get(), out);
}

std::string escape_text(std::string_view bytes, Escaping escaping) {
  std::string escaped;
  const AppendTo append{escaped};
  OutputBuffer out(append);
  // The only possible fault in literal text is bad UTF-8, and that is replaced.
  std::ignore = write_text(bytes, internal::Kind::kText, escaping,
                           InvalidUtf8::kReplace, out);
  out.flush();
  return escaped;
}

}  // namespace docpeek

#include "src/cli/messages.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <iostream>
#include <string>
#include <string_view>
#include <tuple>

#include "absl/strings/str_replace.h"
#include "docpeek/internal/value/text.h"
#include "src/cli/hints.h"
#include "src/json/print/escape.h"
#include "src/json/print/output_buffer.h"

namespace docpeek::cli {
namespace {

std::string escape(std::string_view text, internal::Escaping escaping) {
  std::string escaped;
  const internal::AppendTo append{escaped};
  internal::OutputBuffer out(append);
  // Literal text has no faults but its UTF-8, which is replaced.
  std::ignore = internal::write_text(text, internal::Kind::kText, escaping,
                                     InvalidUtf8::kReplace, out);
  out.flush();
  return escaped;
}

}  // namespace

std::string inert_line(std::string_view text) {
  return absl::StrReplaceAll(escape(text, internal::Escaping::kControls),
                             {{"\n", "\\n"}, {"\t", "\\t"}});
}

void report(std::string_view message) {
  std::cerr << "docpeek: " + inert_line(message) + "\n";
}

void report(const absl::Status& error) { report(message_of(error)); }

ExitCode conclude(const absl::Status& status) {
  if (status.ok() || absl::IsCancelled(status)) return ExitCode::kSuccess;
  report(status);
  return ExitCode::kFailure;
}

ExitCode conclude_input(const absl::Status& status) {
  const ExitCode code = conclude(status);
  return absl::IsFailedPrecondition(status) ? ExitCode::kBadUsage : code;
}

void report_usage(std::string_view mistake) {
  report(std::string(mistake) + " (see docpeek --help)");
}

void point_at(std::string_view text, size_t offset) {
  constexpr size_t kContext = 120;
  const size_t skipped = offset - std::min(offset, kContext);
  const std::string before = inert_line(text.substr(skipped, offset - skipped));
  std::cerr << "  " + before + inert_line(text.substr(offset, kContext)) +
                   "\n  " +
                   std::string(internal::count_characters(before), ' ') + "^\n";
}

std::string json_string(std::string_view text) {
  return '"' + escape(text, internal::Escaping::kJson) + '"';
}

std::string counted(uint64_t count, std::string_view noun) {
  return std::to_string(count) + " " + std::string(noun) +
         (count == 1 ? "" : "s");
}

}  // namespace docpeek::cli

#include "src/cli/messages.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <iostream>
#include <string>
#include <string_view>

#include "absl/base/macros.h"
#include "absl/status/status.h"
#include "absl/strings/str_replace.h"
#include "docpeek/to_json.h"
#include "src/cli/hints.h"

namespace docpeek::cli {

std::string inert_line(std::string_view text) {
  return absl::StrReplaceAll(escape_text(text, Escaping::kControls),
                             {{"\n", "\\n"}, {"\t", "\\t"}});
}

void report(std::string_view message) {
  std::cerr << "docpeek: " + inert_line(message) + "\n";
}

void report(const absl::Status& error) { report(message_of(error)); }

void report(const Notice& notice) {
  report(
      (notice.is_damage ? "" : "note: ") + notice.message +
      (notice.topic == Notice::Topic::kOplog ? "; --at end applies them" : ""));
}

ExitCode conclude(const absl::Status& status) {
  if (status.ok() || stop_of(status) == Stop::kReaderGone) {
    return ExitCode::kSuccess;
  }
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
  ABSL_ASSERT(offset <= text.size());
  constexpr size_t kContext = 120;
  const size_t skipped = offset - std::min(offset, kContext);
  const std::string before = inert_line(text.substr(skipped, offset - skipped));
  std::cerr << "  " + before + inert_line(text.substr(offset, kContext)) +
                   "\n  " + std::string(count_characters(before), ' ') + "^\n";
}

size_t count_characters(std::string_view text) {
  return static_cast<size_t>(
      std::ranges::count_if(text, [](char c) { return (c & 0xC0) != 0x80; }));
}

std::string json_string(std::string_view text) {
  return '"' + escape_text(text, Escaping::kJson) + '"';
}

std::string counted(uint64_t count, std::string_view noun) {
  return std::to_string(count) + " " + std::string(noun) +
         (count == 1 ? "" : "s");
}

}  // namespace docpeek::cli

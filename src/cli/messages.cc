#include "src/cli/messages.h"

#include <iostream>
#include <string>
#include <string_view>
#include <tuple>

#include "absl/strings/str_replace.h"
#include "src/json/escape.h"
#include "src/json/output_buffer.h"

namespace docpeek::cli {
namespace {

std::string escape(std::string_view text, internal::Escaping escaping) {
  std::string escaped;
  const auto append = [&](std::string_view piece) {
    escaped += piece;
    return absl::OkStatus();
  };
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
                             {{"\n", "\\n"}});
}

void report(std::string_view message) {
  std::cerr << "docpeek: " + inert_line(message) + "\n";
}

std::string json_string(std::string_view text) {
  return escape(text, internal::Escaping::kJson);
}

}  // namespace docpeek::cli

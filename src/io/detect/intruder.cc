#include "src/io/detect/intruder.h"

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>

#include "absl/strings/str_cat.h"
#include "docpeek/internal/base/compose_status.h"
#include "docpeek/internal/base/reader.h"
#include "docpeek/internal/value/text.h"
#include "src/io/detect/detect.h"

namespace docpeek::internal::io {
namespace {

// Whether a log may hold the byte, perhaps as a part of a colour.
bool is_log_byte(char c) {
  return (c >= ' ' && c <= '~') || c == '\t' || c == '\n' || c == '\r' ||
         c == '\x1B';
}

bool is_zero(char c) { return c == 0; }

std::string_view leading(std::string_view bytes, bool (*accept)(char)) {
  return Reader(bytes).take_while(accept);
}

// Returns the longest run of accepted bytes that holds the byte `at`.
std::string_view around(std::string_view bytes, size_t at,
                        bool (*accept)(char)) {
  if (!accept(bytes[at])) return {};
  while (at > 0 && accept(bytes[at - 1])) --at;
  return leading(bytes.substr(at), accept);
}

absl::Status describe_zeros(Window& window) {
  // A stream may never end.
  constexpr size_t kMaxCounted = size_t{1} << 30;
  constexpr size_t kStep = size_t{1} << 20;
  const size_t start = window.offset();
  while (window.offset() - start < kMaxCounted &&
         window.bytes().starts_with('\0')) {
    window.discard(leading(window.bytes().substr(0, kStep), is_zero).size());
    window.fill(1);
  }
  const size_t count = window.offset() - start;
  return data_loss_at(
      "malformed", start,
      absl::StrCat(
          ": ",
          window.bytes().empty() && window.end_status().ok() ? "the last " : "",
          count, " bytes are zeros, where a record should begin"));
}

}  // namespace

std::string_view intruder_at(std::string_view bytes) {
  constexpr size_t kLengthSize = 4;
  bytes = bytes.substr(0, kIntruderSample);
  if (bytes.empty()) return "";
  if (leading(bytes, is_zero).size() >= std::min(bytes.size(), kLengthSize)) {
    return kZeros;
  }
  // A few bytes of a record's header may look like text, but seldom like a
  // line.
  const std::string_view text = leading(bytes, is_log_byte);
  if (text.size() >= kIntruderSample / 2 ||
      (text.find('\n') != std::string_view::npos &&
       text.size() >= std::min(bytes.size(), kLengthSize))) {
    return kText;
  }
  return container_name(bytes);
}

absl::Status describe_intruder(Window& window) {
  constexpr size_t kMaxShown = 40;
  const std::string_view what = intruder_at(window.bytes());
  if (what.empty()) return absl::OkStatus();
  if (what == kZeros) return describe_zeros(window);
  std::string message =
      absl::StrCat("malformed: ", as_absl(what), " stands at byte ",
                   window.offset(), ", where a record should begin");
  if (what == kText) {
    const std::string_view text =
        leading(window.bytes().substr(0, kMaxShown), is_log_byte);
    message += ": " + quote(text, '"');
  }
  return with_offset(absl::DataLossError(message), window.offset());
}

std::string describe_intruder_inside(std::string_view record, size_t at,
                                     size_t offset) {
  // Shorter runs are common in sound records.
  constexpr size_t kShortest = 24;
  if (at >= record.size()) return "";
  const auto start_of = [&](std::string_view run) {
    return offset + static_cast<size_t>(run.data() - record.data());
  };
  if (const std::string_view zeros = around(record, at, is_zero);
      zeros.size() >= kShortest) {
    return absl::StrCat("; zeros stand at byte ", start_of(zeros));
  }
  const std::string_view text = around(record, at, is_log_byte);
  if (!has_line_of(kShortest, text)) return "";
  return absl::StrCat("; text stands at byte ", start_of(text));
}

bool has_line_of(size_t size, std::string_view bytes) {
  size_t run = 0;
  return std::ranges::any_of(bytes, [&](char c) {
    run = is_log_byte(c) ? run + 1 : 0;
    return c == '\n' && run >= size;
  });
}

size_t text_before_archive(std::string_view bytes) {
  // The magic number's first byte is a letter.
  const size_t size = leading(bytes, is_log_byte).rfind('\n') + 1;
  return bytes.substr(size).starts_with(kArchiveMagic) ? size : 0;
}

}  // namespace docpeek::internal::io

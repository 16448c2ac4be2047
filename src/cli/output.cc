#include "src/cli/output.h"

#include <sys/types.h>
#include <unistd.h>

#include <cerrno>
#include <cstddef>
#include <string_view>

#include "src/json/print.h"

namespace docpeek::cli {
namespace {

constexpr size_t kWriteSize = size_t{64} << 10;

// A value is held back until it has proved sound. One whose JSON is longer than
// this is read twice instead: once to check it, and once to print it.
constexpr size_t kMostHeldBack = size_t{8} << 20;

internal::Escaping escaping_of_strings(bool raw) {
  if (!raw) return internal::Escaping::kJson;
  return isatty(STDOUT_FILENO) != 0 ? internal::Escaping::kControls
                                    : internal::Escaping::kNone;
}

}  // namespace

Output::Output(JsonOptions options, bool raw_strings)
    : options_(options), strings_(escaping_of_strings(raw_strings)) {}

Error Output::print(AnyView value) {
  const size_t line_start = pending_.size();
  size_t size = 0;
  Error error = render(value, [&](std::string_view piece) {
    size += piece.size();
    if (size <= kMostHeldBack) pending_ += piece;
    return absl::OkStatus();
  });
  if (!error.ok() || size > kMostHeldBack) pending_.resize(line_start);
  if (error.ok() && size > kMostHeldBack) {
    error = render(value, [&](std::string_view piece) {
      append(piece);
      return status_;
    });
  }
  if (error.ok()) append("\n");
  return status_.ok() ? error : Error();
}

void Output::print_line(std::string_view line) {
  pending_ += line;
  append("\n");
}

Error Output::render(AnyView value, JsonSink sink) const {
  internal::OutputBuffer out(sink);
  return internal::print_json(value, options_, strings_, out);
}

void Output::append(std::string_view text) {
  for (; text.size() > kWriteSize; text.remove_prefix(kWriteSize)) {
    pending_ += text.substr(0, kWriteSize);
    flush();
  }
  pending_ += text;
  if (pending_.size() >= kWriteSize) flush();
}

void Output::flush() {
  if (source_ != nullptr && !source_->intact().ok()) pending_.clear();
  std::string_view rest = pending_;
  while (status_.ok() && !rest.empty()) {
    const ssize_t written = write(STDOUT_FILENO, rest.data(), rest.size());
    if (written >= 0) {
      rest.remove_prefix(static_cast<size_t>(written));
    } else if (errno != EINTR) {
      status_ = absl::ErrnoToStatus(errno, "cannot write to standard output");
    }
  }
  pending_.clear();
}

}  // namespace docpeek::cli

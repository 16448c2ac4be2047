#include "src/cli/progress_bar.h"

#include <unistd.h>

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <iostream>
#include <optional>
#include <string>
#include <utility>

#include "src/cli/colour.h"
#include "src/cli/messages.h"

namespace docpeek::cli {
namespace {

constexpr const char* kEraseLine = "\r\x1B[K";

}  // namespace

ProgressBar::ProgressBar() : is_enabled_(is_capable_terminal(STDERR_FILENO)) {}

void ProgressBar::update(std::optional<double> fraction, uint64_t records) {
  constexpr size_t kWidth = 30;
  if (!is_enabled_ || Clock::now() < next_drawing_) return;
  next_drawing_ = Clock::now() + std::chrono::milliseconds(100);
  std::string line = kEraseLine;
  if (fraction) {
    const auto done = static_cast<size_t>(*fraction * kWidth);
    line += "[" + std::string(done, '#') + std::string(kWidth - done, '-') +
            "] " + std::to_string(static_cast<int>(*fraction * 100)) + "%, ";
  }
  std::cerr << line + counted(records, "record");
  is_shown_ = true;
}

void ProgressBar::erase() {
  if (std::exchange(is_shown_, false)) std::cerr << kEraseLine;
}

}  // namespace docpeek::cli

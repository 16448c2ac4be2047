// A progress bar on standard error, for work that takes more than a second.

#ifndef DOCPEEK_SRC_CLI_PROGRESS_BAR_H_
#define DOCPEEK_SRC_CLI_PROGRESS_BAR_H_

#include <chrono>
#include <cstdint>
#include <optional>

namespace docpeek::cli {

// One thread at a time may use it. It draws only on a terminal.
class ProgressBar {
 public:
  ProgressBar();

  // `fraction` is empty where the input's size is unknown.
  void update(std::optional<double> fraction, uint64_t records);
  // Call it before anything else is printed to the terminal.
  void erase();

 private:
  using Clock = std::chrono::steady_clock;

  bool is_enabled_;
  bool is_shown_ = false;
  Clock::time_point next_drawing_ = Clock::now() + std::chrono::seconds(1);
};

}  // namespace docpeek::cli

#endif  // DOCPEEK_SRC_CLI_PROGRESS_BAR_H_

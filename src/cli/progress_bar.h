// A progress bar on standard error, for work that takes more than a second.

#ifndef DOCPEEK_SRC_CLI_PROGRESS_BAR_H_
#define DOCPEEK_SRC_CLI_PROGRESS_BAR_H_

#include <chrono>
#include <cstdint>
#include <optional>

namespace docpeek::cli {

// Shows how far a scan has come, if standard error is a terminal. One thread at
// a time may use it.
class ProgressBar {
 public:
  ProgressBar();

  // Redraws the bar, at most ten times a second. `fraction` is from 0 to 1, or
  // empty where the input's size is unknown.
  void update(std::optional<double> fraction, uint64_t records);
  // Removes the bar. Call it before anything else is printed to the terminal.
  void erase();

 private:
  using Clock = std::chrono::steady_clock;

  bool is_enabled_;
  bool is_shown_ = false;
  Clock::time_point next_drawing_ = Clock::now() + std::chrono::seconds(1);
};

}  // namespace docpeek::cli

#endif  // DOCPEEK_SRC_CLI_PROGRESS_BAR_H_

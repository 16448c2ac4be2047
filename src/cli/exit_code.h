// The command's exit status.

#ifndef DOCPEEK_SRC_CLI_EXIT_CODE_H_
#define DOCPEEK_SRC_CLI_EXIT_CODE_H_

#include <cstdint>

namespace docpeek::cli {

enum class ExitCode : uint8_t {
  kSuccess = 0,
  kFailure = 1,  // Bad data, or I/O.
  kBadUsage = 2,
  kDifferent = 3,  // Only from diff --exit-code.
};

}  // namespace docpeek::cli

#endif  // DOCPEEK_SRC_CLI_EXIT_CODE_H_

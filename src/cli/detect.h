// Tells a file's format from its name, or else from its first records.

#ifndef DOCPEEK_SRC_CLI_DETECT_H_
#define DOCPEEK_SRC_CLI_DETECT_H_

#include <optional>
#include <string_view>

#include "absl/status/statusor.h"
#include "docpeek/format.h"
#include "src/cli/input.h"

namespace docpeek::cli {

std::optional<Format> format_by_extension(std::string_view name);

// It consumes nothing, and never guesses: content that fits two formats or none
// is an error. Empty input has no format.
absl::StatusOr<std::optional<Format>> format_by_content(Input& input);

}  // namespace docpeek::cli

#endif  // DOCPEEK_SRC_CLI_DETECT_H_

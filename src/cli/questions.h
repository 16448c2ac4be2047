// Compiles the questions of a command line: --where, and what find and
// aggregate ask.

#ifndef DOCPEEK_SRC_CLI_QUESTIONS_H_
#define DOCPEEK_SRC_CLI_QUESTIONS_H_

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "absl/status/statusor.h"
#include "docpeek/path.h"
#include "src/cli/arguments.h"
#include "src/cli/messages.h"

namespace docpeek::cli {

// Each of these returns false once it has reported a mistake.

inline bool refuse(std::string_view why) {
  report_usage(why);
  return false;
}

// For output that is not CSV.
inline bool has_no_csv_flag(const Options& options) {
  return (!options.allow_formulas ||
          refuse("--allow-formulas needs CSV output")) &&
         (!options.flatten || refuse("--flatten needs CSV output"));
}

// Stores what `text` parsed to, or points at the place where it did not.
template <class T, class Target>
bool store(absl::StatusOr<T> parsed, std::string_view text, Target& target) {
  if (parsed.ok()) {
    target = *std::move(parsed);
    return true;
  }
  report(parsed.status());
  if (const std::optional<size_t> offset =
          syntax_error_offset(parsed.status())) {
    point_at(text, *offset);
  }
  return false;
}

bool set_questions(const Arguments& arguments, Options& options);
// Reads the file of --pipelines into Options::dump.
bool set_dump_rules(const std::string& file, Options& options);

}  // namespace docpeek::cli

#endif  // DOCPEEK_SRC_CLI_QUESTIONS_H_

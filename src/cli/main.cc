// The docpeek command. See docs/command.md.

#include <exception>
#include <memory>
#include <new>
#include <string>
#include <variant>

#include "absl/status/status.h"
#include "src/cli/messages.h"
#include "src/cli/options.h"
#include "src/cli/output.h"
#include "src/cli/scan.h"
#include "src/cli/verbs.h"

namespace docpeek::cli {
namespace {

ExitCode run(const Options& options) {
  Output output(options.json, options.raw_strings);
  const std::unique_ptr<Handler> handler = make_handler(options, output);
  absl::Status status;
  for (const std::string& file : options.files) {
    status = scan(file, options.format, *handler, output);
    if (!status.ok() || !output.status().ok() || handler->done()) break;
  }
  if (status.ok()) status = handler->finish();
  output.flush();
  status.Update(output.status());
  if (status.ok()) return ExitCode::kSuccess;
  report(std::string(status.message()));
  return ExitCode::kFailure;
}

ExitCode run(int argc, const char* const* argv) {
  try {
    const std::variant<Options, ExitCode> parsed = parse_options(argc, argv);
    const Options* const options = std::get_if<Options>(&parsed);
    return options != nullptr ? run(*options) : std::get<ExitCode>(parsed);
  } catch (const std::bad_alloc&) {
    report("out of memory");
  } catch (const std::exception& error) {
    report(error.what());
  }
  return ExitCode::kFailure;
}

}  // namespace
}  // namespace docpeek::cli

int main(int argc, char** argv) {
  return static_cast<int>(docpeek::cli::run(argc, argv));
}

// The docpeek command. See docs/command.md.

#include <sys/resource.h>

#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <exception>
#include <new>
#include <variant>

#include "src/cli/messages.h"
#include "src/cli/options.h"
#include "src/cli/verbs/verbs.h"

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace docpeek::cli {
namespace {

// The new-handler. It exits at once instead of throwing, because wording
// and reporting an exception would need memory too.
[[noreturn]] void out_of_memory() {
  std::fputs("docpeek: out of memory\n", stderr);
  std::_Exit(static_cast<int>(ExitCode::kFailure));
}

// The C library reserves 64 MiB of address space for each thread that
// allocates, which under `ulimit -v` would leave little for the work.
void share_heaps_under_a_limit() {
#ifdef __GLIBC__
  if (rlimit limit{};
      getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
    mallopt(M_ARENA_MAX, 2);
  }
#endif
}

ExitCode run_verb(const Options& options) {
  switch (options.verb) {
    case Verb::kCheck:
      return check_files(options);
    case Verb::kCollections:
      return list_dump(options);
    case Verb::kCount:
      return count_values(options);
    case Verb::kDiff:
      return diff_files(options);
    case Verb::kHistory:
      return print_history(options);
    case Verb::kIndex:
      return index_file(options);
    case Verb::kPeek:
      return peek_at_files(options);
    case Verb::kSchema:
      return print_schema(options);
    case Verb::kSplit:
      return split_file(options);
    case Verb::kGet:
    case Verb::kCat:
    case Verb::kFind:
    case Verb::kAggregate:
    case Verb::kEval:
    case Verb::kConvert:
      break;
  }
  if (options.dump) return convert_to_dump(options);
  if (options.csv) return print_csv(options);
  return options.converts ? convert(options) : print_json(options);
}

ExitCode run(int argc, const char* const* argv) {
  std::set_new_handler(out_of_memory);
  share_heaps_under_a_limit();
  // With these signals ignored, a closed pipe or a file size limit makes the
  // write fail, and its error says what happened.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  try {
    const std::variant<Options, ExitCode> parsed = parse_options(argc, argv);
    const Options* const options = std::get_if<Options>(&parsed);
    if (options == nullptr) return std::get<ExitCode>(parsed);
    return run_verb(*options);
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

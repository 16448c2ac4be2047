// Checks that a path that parses prints as text that parses to an equal path.

#include <cstddef>
#include <string_view>

#include "fuzz/target.h"

namespace docpeek::fuzz::path_target {
namespace {

void run(std::string_view text) {
  const absl::StatusOr<Path> path = Path::parse(text);
  if (!path.ok()) {
    FUZZ_CHECK(path.status().message().find("column") !=
               std::string_view::npos);
    return;
  }
  FUZZ_CHECK(path->steps().size() <= kMaxDepth);
  const absl::StatusOr<Path> again = Path::parse(path->to_string());
  FUZZ_CHECK(again.ok() && *again == *path);
}

Seeds seeds() {
  return {"a.b[0]", "/a/~0~1/12", R"(["a.b\u00e9"]['\x41'].0)",
          "[18446744073709551616]"};
}

const Register path("path", run, seeds);

}  // namespace
}  // namespace docpeek::fuzz::path_target

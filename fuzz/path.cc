// Checks that a path that parses prints as text that parses to an equal path,
// and that a view follows the text as it follows the Path.

#include <cstddef>
#include <string>
#include <string_view>

#include "fuzz/target.h"
#include "tests/support/encode.h"

namespace docpeek::fuzz::path_target {
namespace {

void check_as_text(std::string_view text, const absl::StatusOr<Path>& path) {
  static const std::string bytes = test::encode(
      Format::kJsonb, R"({"a":{"b":[1,{"a":2}],"~/":{"12":3}},"0":[[4]]})");
  const JsonbView doc(bytes);
  const JsonbView found = doc.at(text);
  FUZZ_CHECK(path.ok() == (found.error().code != ErrorCode::kBadPath));
  if (!path.ok()) return;
  const JsonbView expected = doc.at(*path);
  FUZZ_CHECK(found.error() == expected.error() &&
             found.offset() == expected.offset());
}

void run(std::string_view text) {
  const absl::StatusOr<Path> path = Path::parse(text);
  check_as_text(text, path);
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

// The cases of json-patch-tests, in each format that can hold them.

#include "docpeek/patch.h"

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/str_split.h"
#include "tests/support/files.h"
#include "tests/support/fixtures.h"

namespace docpeek::test {
namespace {

void check_patch_case(const JsonbView& test, Format format) {
  const JsonbView expected = test["expected"];
  const bool has_objects =
      test["doc"].is_object() && (!expected.ok() || expected.is_object());
  if (format == Format::kBson && !has_objects) return;
  const GuardedBytes bytes(encode(format, json(test["doc"])));
  const AnyView document(format, bytes.bytes());
  const absl::StatusOr<std::string> patched = patch(document, test["patch"]);
  ASSERT_NE(patched.ok(), test["error"].ok()) << format << patched.status();
  if (!expected.ok()) return;
  EXPECT_TRUE(equivalent(AnyView(format, *patched), expected)) << format;
  const std::string again =
      patch(document, diff(document, expected).value()).value();
  EXPECT_TRUE(equivalent(AnyView(format, again), expected)) << format;
}

using PatchConformance = OutsideDataTest;

TEST_F(PatchConformance, JsonPatchTests) {
  const std::vector<std::string> lines =
      absl::StrSplit(read_file(outside("conformance/json-patch.jsonl")), '\n',
                     absl::SkipEmpty());
  ASSERT_FALSE(lines.empty());
  for (const std::string& line : lines) {
    SCOPED_TRACE(line);
    const std::string test = encode(Format::kJsonb, line);
    for (const Format format : kAllFormats) {
      check_patch_case(JsonbView(test), format);
    }
  }
}

}  // namespace

}  // namespace docpeek::test

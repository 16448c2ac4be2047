// Patterns: dotted paths that may select several values, or count from the end.
//
//   docpeek::Path skus = *docpeek::parse_pattern("items[*].sku");
//   docpeek::Result<void> done = docpeek::for_each_at(
//       order, skus, [](docpeek::AnyView sku) { return use(sku); });

#ifndef DOCPEEK_PATTERN_H_
#define DOCPEEK_PATTERN_H_

#include <cstddef>
#include <string_view>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "docpeek/path.h"
#include "docpeek/result.h"
#include "docpeek/view.h"

namespace docpeek {

// The most steps of a path that has [*] or a negative index.
inline constexpr size_t kMaxPatternSteps = 64;

// Parses what Path::parse_dotted() does, and also [*] for each element of an
// array, [-1] for the last, and a leading dot. for_each_at(), the columns of
// CSV, and the `parts` of JSON output and of transcoding follow such steps.
// at(), Finder, Projection and Edit do not, and give kWrongType.
absl::StatusOr<Path> parse_pattern(std::string_view text);

// Whether the path has [*] or a negative index.
bool is_pattern(const Path& path);

// Calls `use` for each value that `path` selects, in order, until it returns
// false. What is absent is passed over, and damage on the way is returned.
Result<void> for_each_at(const AnyView& root, const Path& path,
                         absl::FunctionRef<bool(AnyView)> use);

}  // namespace docpeek

#endif  // DOCPEEK_PATTERN_H_

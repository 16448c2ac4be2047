#include "src/query/mongo/parse/unsupported.h"

#include <algorithm>
#include <array>
#include <string>
#include <string_view>

#include "absl/strings/str_cat.h"
#include "docpeek/internal/value/text.h"

namespace docpeek::internal::mongo {
namespace {

// docs/queries.md lists them too.
// clang-format off
constexpr auto kUnsupportedNames = std::to_array<std::string_view>({
    // JavaScript.
    "$accumulator", "$function", "$where",
    // Search.
    "$meta", "$rankFusion", "$score", "$scoreFusion", "$search", "$searchMeta", "$text", "$vectorSearch",
    // Places.
    "$geoIntersects", "$geoNear", "$geoWithin", "$maxDistance", "$minDistance", "$near", "$nearSphere", "$within",
    // What only a server knows.
    "$changeStream", "$changeStreamSplitLargeEvent", "$collStats", "$currentOp", "$indexStats", "$planCacheStats",
    "$querySettings", "$queryStats", "$shardedDataDistribution",
    // Newer than MongoDB 8.2, or not in its manual.
    "$alwaysFalse", "$alwaysTrue", "$createObjectId", "$createUUID", "$currentDate", "$deserializeEJSON", "$hash", "$hexHash",
    "$serializeEJSON", "$subtype", "$toArray", "$toObject",
});
// clang-format on
constexpr std::array<std::string_view, 4> kUnsupportedFamilies = {
    "$_internal", "$encStr", "$list", "$similarity"};

}  // namespace

std::string why_not(std::string_view name, std::string_view role) {
  const bool is_of_mongodb =
      std::ranges::count(kUnsupportedNames, name) > 0 ||
      std::ranges::any_of(kUnsupportedFamilies, [&](std::string_view start) {
        return name.starts_with(start);
      });
  return absl::StrCat(
      as_absl(name),
      is_of_mongodb ? " is not supported as " : " is not known as ",
      as_absl(role));
}

}  // namespace docpeek::internal::mongo

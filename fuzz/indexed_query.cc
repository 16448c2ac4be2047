// An index gives every record that a filter passes or fails on, in the file's
// order. So a question has one answer, with an index or without.

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "docpeek/mongo.h"
#include "docpeek/query.h"
#include "docpeek/records.h"
#include "docpeek/transcode.h"
#include "fuzz/indexes.h"
#include "fuzz/mongo_inputs.h"
#include "fuzz/target.h"
#include "src/dataset/indexes/candidates.h"
#include "tests/support/generate.h"

namespace docpeek::fuzz::indexed_query_target {
namespace {

namespace dataset = internal::dataset;
using internal::RecordPlace;

template <class AnyFilter>
void check_records(AnyFilter& filter, const dataset::PathBounds& bounds,
                   Format format, std::string_view records) {
  const std::optional<std::string> bytes =
      index_of(format, records, bounds.path);
  if (!bytes) return;
  const auto index = internal::file_index::StoredIndex::over(*bytes);
  FUZZ_CHECK(index.ok());
  const auto found = dataset::find_candidates(*index, bounds, SIZE_MAX);
  FUZZ_CHECK(found.ok());
  const std::vector<RecordPlace> places =
      found->value_or(std::vector<RecordPlace>());
  auto next = places.begin();
  uint64_t number = 0;
  for (const AnyView record : AnyRecords(format, records)) {
    const RecordPlace place{record.offset(), *record.byte_size(), ++number};
    if (next != places.end() && *next == place) {
      ++next;
      continue;
    }
    // A record that is ruled out costs nothing, and so meets no limit.
    const Result<bool> passes = filter.matches(record);
    FUZZ_CHECK(passes.ok() ? !*passes
                           : passes.error().code == ErrorCode::kTooLarge ||
                                 passes.error().code == ErrorCode::kTooDeep);
  }
  FUZZ_CHECK(next == places.end());
}

template <class AnyFilter>
void check_filter(absl::StatusOr<AnyFilter> filter, const MongoInput& input) {
  if (!filter.ok()) return;
  const ExactBytes hostile(input.rest);
  const auto is_indexed = [](const Path& path) {
    return path.to_string().size() <= internal::file_index::kMaxIndexPathSize;
  };
  for (const dataset::PathBounds& bounds :
       dataset::bounds_of(*filter, is_indexed)) {
    for (const Format format : kAllFormats) {
      test::Generator random(
          static_cast<uint32_t>(std::hash<std::string_view>()(input.rest)));
      std::string records;
      for (const std::string& document : input.documents) {
        records += transcode(format, BsonView(document),
                             {.mode = JsonMode::kCanonical})
                       .value();
        records += random.document(format);
      }
      check_records(*filter, bounds, format, records);
      check_records(*filter, bounds, format, hostile.view());
    }
  }
}

// The query is in either language.
void run(std::string_view bytes) {
  const MongoInput input(bytes, 'I');
  check_filter(mongo::Filter::parse(input.query), input);
  check_filter(Filter::parse(input.query), input);
}

Seeds seeds() { return mongo_seeds('I'); }

const Register indexed_query("indexed_query", run, seeds);

}  // namespace
}  // namespace docpeek::fuzz::indexed_query_target

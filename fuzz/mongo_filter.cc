// A MongoDB filter gives one answer in every format, whatever records it has
// seen before, and that is the answer of a plain evaluator.

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/match.h"
#include "docpeek/diagnosis.h"
#include "docpeek/from_json.h"
#include "docpeek/mongo.h"
#include "docpeek/transcode.h"
#include "fuzz/mongo_inputs.h"
#include "fuzz/plain_filter.h"

namespace docpeek::fuzz::mongo_filter_target {
namespace {

// Returns the filter as a tree, unless it has what the plain evaluator lacks.
std::optional<Value> plain_form(const std::string& text) {
  const absl::StatusOr<std::string> bytes =
      from_json<Bson>(text, {.lenient = true});
  if (!bytes.ok()) return std::nullopt;
  const std::string json = to_json(BsonView(*bytes)).value();
  for (const char* lacking :
       {"$expr", "$reg", "$type", "$mod", "$comment", "$ref", "$id", "$db",
        "$undefined", "$jsonSchema"}) {
    if (absl::StrContains(json, lacking)) return std::nullopt;
  }
  return Value(BsonView(*bytes));
}

// Returns 0 or 1, or -1 after an error.
int answer(mongo::Filter& filter, const AnyView& record) {
  const Result<bool> matches = filter.matches(record);
  FUZZ_CHECK(matches.ok() || !matches.error().is_absent());
  return matches.ok() ? int{*matches} : -1;
}

void run(std::string_view bytes) {
  const MongoInput input(bytes, 'F');
  absl::StatusOr<mongo::Filter> filter = mongo::Filter::parse(input.query);
  if (!filter.ok()) {
    FUZZ_CHECK(syntax_error_offset(filter.status()).value_or(SIZE_MAX) <=
               input.query.size());
    return;
  }
  // Each test of a record would draw anew.
  if (absl::StrContains(input.query, "$rand") ||
      absl::StrContains(input.query, "$sampleRate")) {
    return;
  }
  const std::optional<Value> plain = plain_form(input.query);
  for (const Format format : kAllFormats) {
    Diagnosis diagnosis;
    diagnosis.watch(*filter);
    for (const std::string& document : input.documents) {
      const BsonView bson(document);
      const std::string stored =
          transcode(format, bson, {.mode = JsonMode::kCanonical}).value();
      mongo::Filter fresh = *filter;
      const int expected = answer(fresh, bson);
      // The second time, it has learnt the layout.
      FUZZ_CHECK(answer(*filter, {format, stored}) == expected);
      FUZZ_CHECK(answer(*filter, {format, stored}) == expected);
      FUZZ_CHECK(!plain || expected < 0 ||
                 (expected == 1) == passes_plainly(*plain, bson));
      diagnosis.add({format, stored});
    }
    const ExactBytes hostile(input.rest);
    const AnyView record(format, hostile.view());
    mongo::Filter fresh = *filter;
    const int expected = answer(fresh, record);
    FUZZ_CHECK(answer(fresh, record) == expected &&
               answer(*filter, record) == expected);
    diagnosis.add(record);
    for (const absl::Status& note : diagnosis.notes()) {
      FUZZ_CHECK(!note.message().empty());
    }
  }
}

Seeds seeds() { return mongo_seeds('F'); }

const Register mongo_filter("mongo_filter", run, seeds);

}  // namespace
}  // namespace docpeek::fuzz::mongo_filter_target

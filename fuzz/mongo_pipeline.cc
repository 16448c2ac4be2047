// A MongoDB pipeline, projection or sort gives the same results in every
// format, however its input is cut into batches, and however little memory it
// has.

#include <array>
#include <cstddef>
#include <iostream>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/mongo.h"
#include "docpeek/to_json.h"
#include "docpeek/transcode.h"
#include "fuzz/mongo_inputs.h"

namespace docpeek::fuzz::mongo_pipeline_target {
namespace {

std::optional<mongo::Pipeline> compile(const std::string& text, size_t memory) {
  const mongo::Options options = {.memory = memory,
                                  .max_value_size = 1 << 20,
                                  .budget = {.base_steps = 200'000}};
  if (auto pipeline = mongo::Pipeline::parse(text, options); pipeline.ok()) {
    return *std::move(pipeline);
  }
  if (const auto sort = mongo::Sort::parse(text); sort.ok()) {
    return mongo::Pipeline::find({.sort = *sort}, options);
  }
  const auto projection = mongo::Projection::parse(text);
  if (projection.ok()) {
    return mongo::Pipeline::find({.projection = *projection}, options);
  }
  FUZZ_CHECK(syntax_error_offset(projection.status()).value_or(SIZE_MAX) <=
             text.size());
  return std::nullopt;
}

// Returns the results as text, or nullopt if a limit was met, since sizes
// differ between formats. With `cuts`, each record is a batch, and two lanes
// alternate.
std::optional<std::string> results(const mongo::Pipeline& pipeline,
                                   Format format,
                                   std::span<const std::string> records,
                                   bool cuts) {
  std::string text;
  mongo::Execution execution(pipeline, [&](AnyView result) {
    const absl::StatusOr<std::string> json =
        to_json(result, {.mode = JsonMode::kCanonical});
    text += json.value_or("");
    return json.status();
  });
  const auto always = [] { return true; };
  std::array lanes = {mongo::Execution::Lane(execution, always),
                      mongo::Execution::Lane(execution, always)};
  absl::Status status;
  for (size_t i = 0; i < records.size() && status.ok(); ++i) {
    mongo::Execution::Lane& lane = lanes[cuts ? i % 2 : 0];
    const ExactBytes bytes(records[i]);
    status = lane.add({format, bytes.view()});
    if (cuts || !status.ok() || i + 1 == records.size()) {
      status.Update(lane.flush());
    }
  }
  if (status.ok() || absl::IsCancelled(status)) status = execution.finish();
  if (absl::IsResourceExhausted(status)) return std::nullopt;
  return status.ok() ? text : text + "error";
}

void run(std::string_view bytes) {
  const MongoInput input(bytes, 'P');
  const std::optional<mongo::Pipeline> roomy = compile(input.query, SIZE_MAX);
  if (!roomy) return;
  const mongo::Pipeline cramped = compile(input.query, 1).value();
  const std::optional<std::string> expected =
      results(*roomy, Format::kBson, input.documents, false);
  for (const Format format : kAllFormats) {
    std::vector<std::string> stored;
    stored.reserve(input.documents.size());
    for (const std::string& document : input.documents) {
      stored.push_back(
          transcode(format, BsonView(document), {.mode = JsonMode::kCanonical})
              .value());
    }
    const auto found = results(cramped, format, stored, true);
    if (found && expected && found != expected) {
      std::cerr << input.query << '\n'
                << *expected << '\n'
                << format << ": " << *found << '\n';
      FUZZ_CHECK(found == expected);
    }
    // Whatever the bytes are, a run ends without harm.
    results(*roomy, format, std::vector(2, std::string(input.rest)), true);
  }
}

Seeds seeds() {
  Seeds all = mongo_seeds('P');
  all.emplace_back("{a:{$slice:[-2,1]},b:{$elemMatch:{a:1}},'c.a':0}\n1");
  all.emplace_back("{'a.0':-1,'a.b':1}\n2");
  for (const std::string& pipeline : pipelines_of_each_operator()) {
    all.push_back(pipeline + "\n3");
  }
  return all;
}

const Register mongo_pipeline("mongo_pipeline", run, seeds);

}  // namespace
}  // namespace docpeek::fuzz::mongo_pipeline_target

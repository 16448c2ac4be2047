// A MongoDB pipeline, projection or sort gives the same results in every
// format, however its input is cut into batches, and however little memory it
// has. So it does without its shortcuts, and on only the fields that it is
// known to read.

#include <array>
#include <cstddef>
#include <cstdint>
#include <iostream>
#include <optional>
#include <ranges>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/match.h"
#include "docpeek/mongo.h"
#include "docpeek/to_json.h"
#include "docpeek/transcode.h"
#include "docpeek/writer.h"
#include "fuzz/mongo_inputs.h"
#include "src/query/mongo/access.h"
#include "src/query/mongo/stages/demand.h"

namespace docpeek::fuzz::mongo_pipeline_target {
namespace {

std::optional<mongo::Pipeline> compile(const std::string& text, size_t memory) {
  const mongo::Options options = {.memory = memory,
                                  .max_value_size = 1 << 20,
                                  .budget = {.base_steps = 200'000},
                                  .max_pairs = 200,
                                  .now = DateTime{1},
                                  .seed = 1};
  if (auto pipeline = mongo::Pipeline::parse(text, options); pipeline.ok()) {
    return *std::move(pipeline);
  }
  if (const auto sort = mongo::Sort::parse(text); sort.ok()) {
    return mongo::Pipeline::find({.sort = *sort}, options);
  }
  const auto projection = mongo::Projection::parse(text, options);
  if (projection.ok()) {
    // The filter is for a positional $.
    const auto filter = mongo::Filter::parse("{a: {$gte: MinKey}}").value();
    return mongo::Pipeline::find({.filter = filter, .projection = *projection},
                                 options);
  }
  FUZZ_CHECK(syntax_error_offset(projection.status()).value_or(SIZE_MAX) <=
             text.size());
  return std::nullopt;
}

using internal::mongo::Access;

// Follows each stage with two that change nothing, but need every document, and
// all of it. So $unwind builds its rows, and $sort keeps them all.
mongo::Pipeline without_shortcuts(const mongo::Pipeline& pipeline) {
  const mongo::Pipeline idle =
      mongo::Pipeline::parse("[{$replaceWith: '$$ROOT'}, {$match: {}}]")
          .value();
  internal::mongo::StagePlans stages;
  for (const auto& stage : Access::stages_of(pipeline)) {
    stages.push_back(stage);
    for (const auto& plain : Access::stages_of(idle)) stages.push_back(plain);
  }
  return Access::make_pipeline(stages, Access::options_of(pipeline));
}

// Returns the pipeline with these records for every collection.
mongo::Pipeline joined_with(const mongo::Pipeline& pipeline, Format format,
                            std::span<const std::string> records) {
  mongo::Options options = Access::options_of(pipeline);
  options.collections =
      [=](const std::string& /*name*/,
          const mongo::TakeResult& take) -> absl::StatusOr<bool> {
    for (const std::string& record : records) {
      const ExactBytes bytes(record);
      if (absl::Status status = take({format, bytes.view()}); !status.ok()) {
        return status;
      }
    }
    return true;
  };
  return Access::make_pipeline(Access::stages_of(pipeline), options);
}

// Returns BSON documents without the members that the pipeline does not read.
std::vector<std::string> parts_read(const mongo::Pipeline& pipeline,
                                    std::vector<std::string> documents) {
  internal::mongo::Demand demand;
  for (const auto& stage : std::views::reverse(Access::stages_of(pipeline))) {
    demand = demand_before(*stage, std::move(demand));
  }
  if (!demand.fields) return documents;
  for (std::string& document : documents) {
    std::string part;
    Writer<Bson> writer(part, {.mode = JsonMode::kCanonical});
    writer.begin_object();
    for (const auto [key, value] : BsonView(document).members()) {
      const std::string name = key.get<std::string>().value();
      if (demand.fields->contains(name)) writer.key(name).value(value);
    }
    FUZZ_CHECK(writer.end_object().finish().ok());
    document = part;
  }
  return documents;
}

// Returns the results as text, or nullopt if a limit was met, since sizes
// differ between formats. With `cuts`, each record is a batch, and two lanes
// alternate. Joins read `others`, or else the same records.
std::optional<std::string> results(const mongo::Pipeline& pipeline,
                                   Format format,
                                   std::span<const std::string> records,
                                   bool cuts,
                                   std::span<const std::string> others = {}) {
  std::string text;
  mongo::Execution execution(
      joined_with(pipeline, format, others.empty() ? records : others),
      [&](AnyView result) {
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
  const auto check_same = [&](const std::optional<std::string>& found,
                              const auto& how, bool may_fail_sooner = false) {
    if (!found || !expected || found == expected) return;
    // A join in files reads all its input before it gives any result, and one
    // with no equality tests documents that it need not.
    if (may_fail_sooner && absl::StrContains(input.query, "$lookup") &&
        found->ends_with("error")) {
      return;
    }
    std::cerr << input.query << '\n'
              << *expected << '\n'
              << how << ": " << *found << '\n';
    FUZZ_CHECK(found == expected);
  };
  check_same(
      results(without_shortcuts(*roomy), Format::kBson, input.documents, false),
      "without shortcuts");
  check_same(results(*roomy, Format::kBson, parts_read(*roomy, input.documents),
                     false, input.documents),
             "on the parts that it reads");
  check_same(results(*roomy, Format::kBson, input.documents, true), "cut");
  constexpr size_t kRoomForTwoGroups = 900;
  check_same(results(compile(input.query, kRoomForTwoGroups).value(),
                     Format::kBson, input.documents, true),
             "spilling now and then", /*may_fail_sooner=*/true);
  if (!input.plain_query.empty() && input.plain_query != input.query) {
    if (const auto plain = compile(input.plain_query, SIZE_MAX)) {
      check_same(results(*plain, Format::kBson, input.documents, false),
                 "with its forms hidden", /*may_fail_sooner=*/true);
    }
  }
  for (const Format format : kAllFormats) {
    std::vector<std::string> stored;
    stored.reserve(input.documents.size());
    for (const std::string& document : input.documents) {
      stored.push_back(
          transcode(format, BsonView(document), {.mode = JsonMode::kCanonical})
              .value());
    }
    check_same(results(cramped, format, stored, true), format,
               /*may_fail_sooner=*/true);
    // Whatever the bytes are, a run ends without harm.
    results(*roomy, format, std::vector(2, std::string(input.rest)), true);
  }
}

Seeds seeds() {
  Seeds all = mongo_seeds('P');
  all.emplace_back("{a:{$slice:[-2,1]},b:{$elemMatch:{a:1}},'c.a':0}\n1");
  all.emplace_back("{'a.0':-1,'a.b':1}\n2");
  all.emplace_back("{'a.$':1}\n2");
  for (const std::string& pipeline : pipelines_of_each_operator()) {
    all.push_back(pipeline + "\n3");
  }
  return all;
}

const Register mongo_pipeline("mongo_pipeline", run, seeds);

}  // namespace
}  // namespace docpeek::fuzz::mongo_pipeline_target

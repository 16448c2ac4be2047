// Implements Filter, Projection, Sort and Pipeline of docpeek/mongo.h.

#include "docpeek/mongo.h"

#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "docpeek/internal/wire/node.h"
#include "src/core/lookup/key_index.h"
#include "src/query/mongo/access.h"
#include "src/query/mongo/filter/matcher.h"
#include "src/query/mongo/find_parts.h"
#include "src/query/mongo/parse/compiler.h"
#include "src/query/mongo/shape/shape.h"
#include "src/query/mongo/stages/parse_pipeline.h"
#include "src/query/mongo/stages/stage.h"

namespace docpeek::mongo {
namespace {

using internal::mongo::Access;
using internal::mongo::Compiler;
using internal::mongo::Matcher;
using internal::mongo::StagePlan;
using internal::mongo::StagePlans;

template <class Query>
absl::StatusOr<Filter> compile_filter(const Query& query,
                                      const Options& options) {
  Compiler compiler("filter", query, options);
  auto plan = plan_filter(compiler.root(), compiler);
  if (!compiler.ok()) return compiler.status();
  return Access::make_filter(std::move(plan), options);
}

template <class Query>
absl::StatusOr<Pipeline> compile_pipeline(const Query& query,
                                          const Options& options) {
  Compiler compiler("pipeline", query, options);
  StagePlans stages = parse_pipeline(compiler.root(), compiler);
  if (!compiler.ok()) return compiler.status();
  return Access::make_pipeline(std::move(stages), options);
}

template <class Part, class Query>
absl::StatusOr<Part> compile_part(const char* noun, const Query& query,
                                  const Options& options = {}) {
  Compiler compiler(noun, query, options);
  Part part = internal::mongo::parse_part<Part>(compiler.root(), compiler);
  if (!compiler.ok()) return compiler.status();
  return part;
}

std::shared_ptr<const StagePlan> window(uint64_t skip, uint64_t limit) {
  return std::make_shared<const StagePlan>(
      internal::mongo::plan_window(skip, limit));
}

}  // namespace

absl::StatusOr<Filter> Filter::parse(std::string_view text,
                                     const Options& options) {
  return compile_filter(text, options);
}
absl::StatusOr<Filter> Filter::parse(const AnyView& query,
                                     const Options& options) {
  return compile_filter(query, options);
}

Filter::Filter(std::shared_ptr<const internal::mongo::FilterPlan> plan,
               const Options& options)
    : matcher_(std::make_unique<Matcher>(std::move(plan), options)) {}
Filter::Filter(const Filter& other)
    : Filter(other.matcher_->plan(), other.matcher_->options()) {}
Filter& Filter::operator=(const Filter& other) {
  if (this != &other) *this = Filter(other);
  return *this;
}
Filter::Filter(Filter&& other) noexcept = default;
Filter& Filter::operator=(Filter&& other) noexcept = default;
Filter::~Filter() = default;

internal::mongo::Verdict Filter::test(const internal::Node& record) {
  return matcher_->test(record);
}
Error Filter::last_error() const { return matcher_->error(); }

bool Filter::compares_text() const {
  return matcher_->plan()->reads.compares_text;
}

absl::StatusOr<Projection> Projection::parse(std::string_view text) {
  return compile_part<Projection>("projection", text);
}
absl::StatusOr<Projection> Projection::parse(std::string_view text,
                                             const Options& options) {
  return compile_part<Projection>("projection", text, options);
}
absl::StatusOr<Projection> Projection::parse(const AnyView& query,
                                             const Options& options) {
  return compile_part<Projection>("projection", query, options);
}
absl::StatusOr<Projection> Projection::parse(const AnyView& query) {
  return compile_part<Projection>("projection", query);
}

absl::StatusOr<Sort> Sort::parse(std::string_view text) {
  return compile_part<Sort>("sort", text);
}
absl::StatusOr<Sort> Sort::parse(const AnyView& query) {
  return compile_part<Sort>("sort", query);
}

absl::StatusOr<Pipeline> Pipeline::parse(std::string_view text,
                                         const Options& options) {
  return compile_pipeline(text, options);
}
absl::StatusOr<Pipeline> Pipeline::parse(const AnyView& query,
                                         const Options& options) {
  return compile_pipeline(query, options);
}

Pipeline Pipeline::find(const Find& parts, const Options& options) {
  StagePlans stages;
  if (parts.filter) {
    StagePlan match = plan_match(Access::plan_of(*parts.filter));
    match.label = "the filter";
    stages.push_back(std::make_shared<const StagePlan>(std::move(match)));
  }
  stages.push_back(Access::stage_of(parts.sort));
  if (parts.skip > 0 || parts.limit) {
    stages.push_back(window(parts.skip, parts.limit.value_or(UINT64_MAX)));
  }
  std::shared_ptr<const StagePlan> projection =
      Access::stage_of(parts.projection);
  if (projection && projection->with_filter) {
    StagePlan bound = *projection;
    bound.make = projection
                     ->with_filter(parts.filter ? Access::plan_of(*parts.filter)
                                                : nullptr)
                     .make;
    projection = std::make_shared<const StagePlan>(std::move(bound));
  }
  stages.push_back(std::move(projection));
  std::erase(stages, nullptr);
  return Access::make_pipeline(std::move(stages), options);
}

bool Pipeline::is_blocking() const {
  return std::ranges::any_of(stages_, [](const auto& stage) {
    return stage->role == StagePlan::Role::kBlocks ||
           stage->role == StagePlan::Role::kGathers;
  });
}

std::optional<std::vector<std::string>> Pipeline::result_keys() const {
  std::optional<internal::KeyIndex> keys;
  for (const auto& stage : stages_) {
    if (!stage->keeps_fields) keys.emplace();
    if (!stage->sets) keys.reset();
    if (!keys) continue;
    const std::set<std::string> dropped(stage->drops.begin(),
                                        stage->drops.end());
    internal::KeyIndex after;
    // A projection keeps _id first, wherever it is named.
    if (!stage->keeps_fields && std::ranges::count(*stage->sets, "_id") > 0) {
      after.add("_id");
    }
    for (const std::string& key : keys->keys()) {
      if (!dropped.contains(key)) after.add(key);
    }
    for (const std::string& key : *stage->sets) after.add(key);
    keys = std::move(after);
  }
  if (!keys) return std::nullopt;
  return keys->keys();
}

bool Pipeline::needs_input() const {
  return stages_.empty() || !stages_[0]->ignores_input;
}

absl::StatusOr<Pipeline> Pipeline::distinct(std::string_view field,
                                            const std::optional<Filter>& filter,
                                            const Options& options) {
  const std::string text = internal::quote(field, '"');
  Compiler compiler("field", text, options);
  Pipeline pipeline = find({.filter = filter}, options);
  append_distinct(compiler.root(), compiler, pipeline.stages_);
  if (!compiler.ok()) return compiler.status();
  return pipeline;
}

bool Pipeline::compares_text() const {
  return std::ranges::any_of(
      stages_, [](const auto& stage) { return stage->reads.compares_text; });
}

Pipeline Pipeline::with_limit(uint64_t count) const {
  Pipeline limited = *this;
  limited.stages_.push_back(window(0, count));
  return limited;
}

}  // namespace docpeek::mongo

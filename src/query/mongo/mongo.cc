// Implements Filter, Projection, Sort and Pipeline of docpeek/mongo.h.

#include "docpeek/mongo.h"

#include <algorithm>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <utility>

#include "absl/status/statusor.h"
#include "src/query/mongo/access.h"
#include "src/query/mongo/shape/shape.h"

namespace docpeek::mongo {
namespace {

using internal::mongo::Access;
using internal::mongo::Compiler;
using internal::mongo::Matcher;
using internal::mongo::StagePlan;
using internal::mongo::StagePlans;
using internal::mongo::Term;

template <class Query>
absl::StatusOr<Filter> compile_filter(const Query& query,
                                      const Options& options) {
  Compiler compiler("filter", query);
  auto plan = plan_filter(compiler.root(), compiler);
  if (!compiler.ok()) return compiler.status();
  return Access::make_filter(std::move(plan), options);
}

template <class Query>
absl::StatusOr<Pipeline> compile_pipeline(const Query& query,
                                          const Options& options) {
  Compiler compiler("pipeline", query);
  StagePlans stages = parse_pipeline(compiler);
  if (!compiler.ok()) return compiler.status();
  return Access::make_pipeline(std::move(stages), options);
}

// Compiles a Projection or a Sort. An empty object asks for nothing.
template <class Part, class Query>
absl::StatusOr<Part> compile_part(const char* noun, const Query& query,
                                  StagePlan (*plan)(const Term&, Compiler&)) {
  Compiler compiler(noun, query);
  const Term& root = compiler.root();
  Part part;
  if (compiler.ok() && (!root.is_object() || !root.children.empty())) {
    Access::stage_of(part) = complete_plan(
        plan(root, compiler), std::string("the ") + noun, compiler);
  }
  if (!compiler.ok()) return compiler.status();
  return part;
}

StagePlan plan_projection(const Term& spec, Compiler& compiler) {
  return plan_reshape(parse_find_projection(spec, compiler));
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
  return compile_part<Projection>("projection", text, plan_projection);
}
absl::StatusOr<Projection> Projection::parse(const AnyView& query) {
  return compile_part<Projection>("projection", query, plan_projection);
}

absl::StatusOr<Sort> Sort::parse(std::string_view text) {
  return compile_part<Sort>("sort", text, internal::mongo::plan_sort);
}
absl::StatusOr<Sort> Sort::parse(const AnyView& query) {
  return compile_part<Sort>("sort", query, internal::mongo::plan_sort);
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
  stages.push_back(Access::stage_of(parts.projection));
  std::erase(stages, nullptr);
  return Access::make_pipeline(std::move(stages), options);
}

bool Pipeline::is_blocking() const {
  return std::ranges::any_of(stages_, [](const auto& stage) {
    return stage->role == StagePlan::Role::kBlocks;
  });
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

// $densify: adds a document for each step that a series lacks.

#include <algorithm>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "docpeek/internal/wire/node.h"
#include "src/core/value/order_key.h"
#include "src/query/mongo/expressions/expression.h"
#include "src/query/mongo/parse/compiler.h"
#include "src/query/mongo/parse/term.h"
#include "src/query/mongo/stages/sorting_stage.h"
#include "src/query/mongo/stages/stage.h"
#include "src/query/mongo/values/children.h"
#include "src/query/mongo/values/field_path.h"
#include "src/query/mongo/values/number.h"
#include "src/query/mongo/values/saved_value.h"
#include "src/query/mongo/values/time_unit.h"
#include "src/query/mongo/values/time_zone.h"
#include "src/query/mongo/values/types.h"

namespace docpeek::internal::mongo {
namespace {

// MongoDB's own limit.
constexpr uint64_t kMaxAddedDocuments = 500'000;

struct DensifySpec {
  enum class Bounds : uint8_t { kFull, kPartition, kGiven };

  FieldPath field;
  std::vector<FieldPath> partition = {};
  Number step = {};
  const TimeUnit* unit = nullptr;  // Set if the field holds dates.
  Bounds bounds = Bounds::kGiven;
  Number lower = {};
  Number upper = {};
};

// Returns a number, or with a unit the milliseconds of a date.
std::optional<Number> point_in_series(const Node& value, const TimeUnit* unit) {
  if (unit == nullptr) return Number::of(value);
  return value.kind() == Kind::kDateTime
             ? std::optional(Number::whole(value.load<int64_t>()))
             : std::nullopt;
}

class DensifyStage final : public SortingStage {
 public:
  DensifyStage(const Setup& setup, const DensifySpec& spec)
      : SortingStage(setup, setup.kept, UINT64_MAX), spec_(spec) {}

  void finish(StageContext& run) override {
    if (spec_.bounds == Bounds::kGiven) first_ = spec_.lower;
    if (first_ && spec_.partition.empty()) {
      series_of(empty_object(), *first_, run);
    }
    bool goes_on = true;
    drain(
        [&](const Row& row) {
          return goes_on = take(restore(row.payload), run);
        },
        run);
    if (!goes_on || run.has_failed() || spec_.bounds == Bounds::kPartition) {
      return;
    }
    for (auto& [key, series] : series_) {
      const bool is_full = spec_.bounds == Bounds::kFull;
      if (!fill(series, is_full ? last_ : spec_.upper, /*is_included=*/is_full,
                run)) {
        return;
      }
    }
  }

 private:
  using Bounds = DensifySpec::Bounds;

  struct Series {
    std::string fields;  // Those of its partition, as save() writes them.
    Number next;
  };

  // The paths pass through objects only.
  static Node value_in(Node value, const FieldPath& path, StageContext& run) {
    for (const Path::Step& step : path.steps) {
      if (is_array(value.kind())) {
        return run.refuse("a path of $densify cannot pass through an array");
      }
      value = value_at(value, {&step, 1}, run);
    }
    return value;
  }

  void set_key_of_partition(const Node& document, StageContext& run) {
    key_.clear();
    for (const FieldPath& path : spec_.partition) {
      const Node value = value_in(document, path, run);
      run.append_key(value.ok() ? value : Node::of(Kind::kUndefined, ""), key_);
    }
  }

  std::string_view key_of_document(StageContext& run) override {
    const Node& document = run.fields->document();
    key_.clear();
    if (spec_.bounds != Bounds::kFull) set_key_of_partition(document, run);
    const Node value = value_in(document, spec_.field, run);
    if (!is_nullish(value) && !point_in_series(value, spec_.unit)) {
      run.refuse_type("$densify takes numbers, or with a unit dates", value);
    }
    run.append_key(or_null(value), key_);
    return key_.bytes();
  }

  Series& series_of(const Node& document, const Number& start,
                    StageContext& run) {
    set_key_of_partition(document, run);
    if (const auto found = series_.find(key_.bytes()); found != series_.end()) {
      return found->second;
    }
    if (spec_.bounds == Bounds::kPartition) {
      series_.clear();
      held_ = 0;
    }
    Node fields = empty_object();
    for (const FieldPath& path : spec_.partition) {
      const Node value = value_in(document, path, run);
      if (value.ok()) {
        fields = with_field(fields, path.steps, value, nullptr, run);
      }
    }
    Series& series = series_[std::string(key_.bytes())];
    series.next = start;
    run.save_validated(fields, series.fields);
    run.may_hold(held_ +=
                 2 * sizeof(Series) + key_.size() + series.fields.size());
    return series;
  }

  bool take(const Node& document, StageContext& run) {
    begin_result(run);
    if (const std::optional<Number> point =
            point_in_series(value_in(document, spec_.field, run), spec_.unit)) {
      if (!first_ || spec_.bounds == Bounds::kPartition) first_ = point;
      last_ = *point;
      Series& series = series_of(document, *first_, run);
      const bool is_beyond = spec_.bounds == Bounds::kGiven &&
                             std::is_gt(compare(*point, spec_.upper));
      if (!fill(series, is_beyond ? spec_.upper : *point, /*is_included=*/false,
                run)) {
        return false;
      }
      if (!is_beyond && std::is_eq(compare(series.next, *point))) {
        series.next = *point;  // The steps that follow take its type.
        advance(series, run);
      }
    }
    return emit(document, run);
  }

  void advance(Series& series, StageContext& run) const {
    if (spec_.unit == nullptr) {
      series.next = add(series.next, spec_.step);
      return;
    }
    const Node date = date_at(
        spec_.unit->added_to(series.next.integer, spec_.step.integer, Zone()),
        run);
    series.next = Number::whole(date.load<int64_t>());
  }

  // Adds the documents of the steps up to `end`.
  bool fill(Series& series, const Number& end, bool is_included,
            StageContext& run) {
    while (run.ok() && (is_included ? std::is_lteq(compare(series.next, end))
                                    : std::is_lt(compare(series.next, end)))) {
      begin_result(run);
      if (++added_ > kMaxAddedDocuments) {
        run.refuse(
            "$densify may add 500,000 documents at most, as on a server");
      }
      allowance().grant_within(series.fields.size(), run);
      const Node value = spec_.unit != nullptr
                             ? run.make(Kind::kDateTime, series.next.integer)
                             : run.make(series.next);
      if (!emit(with_field(restore(series.fields), spec_.field.steps, value,
                           nullptr, run),
                run)) {
        return false;
      }
      make_current(run);
      advance(series, run);
    }
    return run.ok();
  }

  const DensifySpec& spec_;
  OrderKey key_;
  std::map<std::string, Series, std::less<>>
      series_;  // By their partitions' keys.
  size_t held_ = 0;
  std::optional<Number> first_;  // Where a new series begins.
  Number last_;
  uint64_t added_ = 0;
};

void parse_densify_range(const Term& range, Compiler& compiler,
                         DensifySpec& spec) {
  const auto parts =
      named_arguments(range, "step bounds unit", 2,
                      "range takes {step, bounds, unit}", compiler);
  if (!compiler.ok()) return;
  spec.step = Number::of(parts[0]->value).value_or(Number());
  if (parts[2] != nullptr) {
    spec.unit = time_unit_named(parts[2]->value);
    if (spec.unit == nullptr) compiler.fail(*parts[2], kNoTimeUnit);
    spec.step = Number::whole(exact_int64(parts[0]->value).value_or(0));
  }
  compiler.expect(std::is_gt(compare(spec.step, Number())), *parts[0],
                  "a number above 0, which is whole if there is a unit");
  const Term& bounds = *parts[1];
  if (bounds.text() == "full" || bounds.text() == "partition") {
    spec.bounds = bounds.text() == "full" ? DensifySpec::Bounds::kFull
                                          : DensifySpec::Bounds::kPartition;
    compiler.expect(bounds.text() == "full" || !spec.partition.empty(), bounds,
                    "'partition' only with partitionByFields");
    return;
  }
  const bool is_pair = bounds.is_array() && bounds.children.size() == 2;
  const auto lower = is_pair
                         ? point_in_series(bounds.children[0].value, spec.unit)
                         : std::nullopt;
  const auto upper = is_pair
                         ? point_in_series(bounds.children[1].value, spec.unit)
                         : std::nullopt;
  compiler.expect(
      lower && upper && std::is_lteq(compare(*lower, *upper)), bounds,
      "'full', 'partition', or [lower, upper]: numbers, or with a unit dates");
  spec.lower = lower.value_or(Number());
  spec.upper = upper.value_or(Number());
}

}  // namespace

StagePlan plan_densify(const Term& spec, Compiler& compiler) {
  const auto parts = named_arguments(
      spec, "field range partitionByFields", 2,
      "$densify takes {field, range, partitionByFields}", compiler);
  if (!compiler.ok()) return {};
  const auto path_in = [&](const Term& name) {
    FieldPath path = compiler.strict_path(name.text(), name.offset);
    compiler.note_read(path);
    return path;
  };
  DensifySpec densify{path_in(*parts[0])};
  if (parts[2] != nullptr &&
      compiler.expect(parts[2]->is_array(), *parts[2], "an array of paths")) {
    for (const Term& name : parts[2]->children) {
      const Steps steps = densify.partition.emplace_back(path_in(name)).steps;
      const auto [a, b] = std::ranges::mismatch(steps, densify.field.steps);
      if (a == steps.end() || b == densify.field.steps.end()) {
        compiler.fail(name, "a path of the partition cannot overlap the field");
      }
      compiler.note_comparison_of_text();
    }
  }
  parse_densify_range(*parts[1], compiler, densify);
  return {.role = StagePlan::Role::kBlocks,
          .make = maker_of<DensifyStage>(std::move(densify))};
}

}  // namespace docpeek::internal::mongo

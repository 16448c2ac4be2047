// $sort and $sample.

#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "src/core/value/order_key.h"
#include "src/query/mongo/expressions/expression.h"
#include "src/query/mongo/parse/compiler.h"
#include "src/query/mongo/parse/term.h"
#include "src/query/mongo/stages/sort_key.h"
#include "src/query/mongo/stages/sorting_stage.h"
#include "src/query/mongo/stages/stage.h"
#include "src/query/mongo/values/number.h"
#include "src/query/mongo/values/random.h"

namespace docpeek::internal::mongo {
namespace {

class SortStage final : public SortingStage {
 public:
  SortStage(const Setup& setup, const std::vector<SortField>& fields)
      : SortingStage(setup, setup.needed, setup.limit), keys_(fields) {}

 private:
  std::string_view key_of_document(StageContext& run) override {
    return keys_.key_of_document(run);
  }

  SortKeyMaker keys_;
};

struct SampleSpec {
  uint64_t size;
  RandomStream stream;
};

// Sorts by a random key, and keeps the first.
class SampleStage final : public SortingStage {
 public:
  SampleStage(const Setup& setup, const SampleSpec& spec)
      : SortingStage(setup, setup.needed, spec.size), stream_(spec.stream) {}

 private:
  std::string_view key_of_document(StageContext& run) override {
    key_.clear();
    key_.put_word(run.draws->next(stream_));
    return key_.bytes();
  }

  RandomStream stream_;
  OrderKey key_;
};

StagePlan plan_of_sort(std::vector<SortField> fields) {
  return {.role = StagePlan::Role::kBlocks,
          .make = maker_of<SortStage>(std::move(fields))};
}

}  // namespace

StagePlan plan_sort(const Term& spec, Compiler& compiler) {
  return plan_of_sort(parse_sort_fields(spec, compiler));
}

StagePlan plan_sample(const Term& spec, Compiler& compiler) {
  const Term* const size =
      named_arguments(spec, "size", 1, "$sample takes {size}", compiler)[0];
  if (!compiler.ok()) return {};
  const double count = Number::of(size->value).value_or(Number()).to_double();
  if (!compiler.expect(count >= 1, *size, "a number from 1")) return {};
  const SampleSpec sample{static_cast<uint64_t>(std::min(count, 0x1p62)),
                          compiler.new_random_stream()};
  return {.role = StagePlan::Role::kBlocks,
          .make = maker_of<SampleStage>(sample)};
}

StagePlan plan_descending_sort(const std::string& field, Compiler& compiler) {
  std::vector<SortField> fields = {{compiler.strict_path(field, 0), true}};
  compiler.note_read(fields[0].path);
  compiler.note_comparison_of_text();
  return plan_of_sort(std::move(fields));
}

}  // namespace docpeek::internal::mongo

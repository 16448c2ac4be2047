// $sort. Documents with equal keys stay in the order of the input.

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/base/macros.h"
#include "src/query/mongo/stages/leaders.h"
#include "src/query/mongo/stages/sort_key.h"
#include "src/query/mongo/stages/stage.h"
#include "src/query/mongo/values/children.h"
#include "src/query/mongo/values/saved_value.h"
#include "src/spill/row_sorter.h"

namespace docpeek::internal::mongo {
namespace {

// MongoDB's own limit.
constexpr size_t kMaxSortFields = 32;

class SortStage final : public ReadingStage {
 public:
  SortStage(const Setup& setup, const std::vector<SortField>& fields)
      : ReadingStage(setup),
        needed_(setup.needed),
        keys_(fields),
        leaders_(setup.limit),
        rows_(setup.limit, setup.memory, setup.temporary_directory) {}

  // A document is validated unless the documents before it rule it out. So
  // whether there is an error does not depend on the batches.
  bool push(const Node& document, StageContext& run) override {
    enter(document, run);
    const uint64_t steps = run.steps_left();
    const std::string_view key = keys_.key_of_document(run);
    const Node whole = run.with_known_end(document);
    if (!run.ok() || !run.charge_for_value(whole.size())) return false;
    if (leaders_.rule_out(key)) return true;
    if (const Error damage = run.damage_in(whole); !damage.ok()) {
      if (is_partial()) {
        run.exchange_steps(steps);
        decline();
      } else {
        run.fail(damage);
      }
      return run.ok();
    }
    leaders_.add(key);
    if (!rows_.wants(key)) return true;
    const Node kept = needed_part(whole, run);
    if (!run.ok()) return false;
    saved_.clear();
    save(kept, saved_);
    const absl::Status status = rows_.add({key, saved_});
    set_size(rows_.size());
    return run.check(status);
  }

  void combine(Stage& partial, StageContext& run) override {
    ABSL_ASSERT(has_plan_of(static_cast<ReadingStage&>(partial)));
    make_current(run);
    static_cast<SortStage&>(partial).rows_.drain_unsorted([&](const Row& row) {
      if (leaders_.rule_out(row.key)) return true;
      leaders_.add(row.key);
      return run.check(rows_.add(row));
    });
  }

  void finish(StageContext& run) override {
    make_current(run);
    run.check(rows_.drain([&](const Row& row) {
      begin_result(run);
      return emit(restore(row.payload), run);
    }));
  }

 private:
  Node needed_part(const Node& document, StageContext& run) const {
    if (needed_ == nullptr) return document;
    const size_t start = run.composer.begin();
    for (Children each(document, run); each.next();) {
      if (needed_->contains(each.key())) {
        run.composer.add(each.key(), each.stored());
      }
    }
    return run.composer.make_object(start);
  }

  const KeyIndex* needed_;
  SortKeyMaker keys_;
  Leaders leaders_;  // A partial stage keeps them from batch to batch.
  RowSorter rows_;
  std::string saved_;
};

// As in MongoDB, a double is truncated and a decimal is rounded.
int64_t direction_of(const Node& value) {
  const Number number = Number::of(value).value_or(Number());
  return number
      .to_int64(number.type == Number::Type::kDecimal
                    ? decimal::Rounding::kNearest
                    : decimal::Rounding::kTowardZero)
      .value_or(0);
}

StagePlan plan_of_sort(std::vector<SortField> fields, Compiler& compiler) {
  for (SortField& field : fields) compiler.note_read(field.path);
  compiler.note_comparison_of_text();
  return {.role = StagePlan::Role::kBlocks,
          .make = maker_of<SortStage>(std::move(fields))};
}

}  // namespace

StagePlan plan_sort(const Term& spec, Compiler& compiler) {
  if (!spec.is_object() || spec.children.empty() ||
      spec.children.size() > kMaxSortFields) {
    compiler.fail(spec,
                  "a sort is an object of 1 to 32 fields, such as {pop: -1}");
    return {};
  }
  std::vector<SortField> fields;
  for (const Term& member : spec.children) {
    if (member.key == "$natural" || member.member("$meta") != nullptr) {
      compiler.fail_at_key(member,
                           "a sort by $natural or $meta is not supported");
    }
    if (spec.member(member.key) != &member) {
      compiler.fail_at_key(member, member.key + " is given twice");
    }
    const int64_t direction = direction_of(member.value);
    compiler.expect(direction == 1 || direction == -1, member,
                    "1 to ascend, or -1 to descend");
    fields.push_back(
        {compiler.strict_path(member.key, member.key_offset), direction < 0});
  }
  return plan_of_sort(std::move(fields), compiler);
}

StagePlan plan_descending_sort(const std::string& field, Compiler& compiler) {
  return plan_of_sort({{compiler.strict_path(field, 0), true}}, compiler);
}

}  // namespace docpeek::internal::mongo

// $group, and the stages that are short for one. Groups come in the order of
// their ids.

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/base/macros.h"
#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "docpeek/internal/wire/node.h"
#include "src/core/value/order_key.h"
#include "src/query/mongo/expressions/expression.h"
#include "src/query/mongo/parse/compiler.h"
#include "src/query/mongo/parse/term.h"
#include "src/query/mongo/stages/accumulators.h"
#include "src/query/mongo/stages/group_table.h"
#include "src/query/mongo/stages/stage.h"
#include "src/query/mongo/values/saved_value.h"
#include "src/query/mongo/values/types.h"
#include "src/query/mongo/values/unwound_row.h"

namespace docpeek::internal::mongo {
namespace {

struct GroupField {
  std::string name;
  AccumulatorCall call;
};

struct GroupSpec {
  // The id, or the members of an id that is an object. Those have their keys,
  // and the object is made only for a new group.
  std::vector<Expression> id;
  bool id_is_object = false;
  bool shows_id = true;
  std::vector<GroupField> fields;
};

std::vector<const Accumulator*> accumulators_of(const GroupSpec& spec) {
  std::vector<const Accumulator*> all;
  all.reserve(spec.fields.size());
  for (const GroupField& field : spec.fields) {
    all.push_back(field.call.accumulator);
  }
  return all;
}

class GroupStage final : public ReadingStage {
 public:
  GroupStage(const Setup& setup, const GroupSpec& spec)
      : ReadingStage(setup),
        spec_(spec),
        id_(spec.id.size()),
        table_(accumulators_of(spec), /*is_whole=*/setup.next != nullptr,
               setup.memory, setup.temporary_directory()) {}

  bool push(const Node& document, StageContext& run) override {
    enter(document, run);
    return add_to_group(run);
  }

  bool push_unwound(const UnwoundRow& row, StageContext& run) override {
    return enter(row, run) ? add_to_group(run) : Stage::push_unwound(row, run);
  }

  void combine(Stage& partial, StageContext& run) override {
    ABSL_ASSERT(has_plan_of(static_cast<ReadingStage&>(partial)));
    make_current(run);
    run.check(table_.combine(static_cast<GroupStage&>(partial).table_, run));
  }

  void finish(StageContext& run) override {
    make_current(run);
    const auto take = [&](std::string_view id, AccumulatorState* states) {
      begin_result(run);
      if (!emit(result_for(id, states, run), run)) return false;
      make_current(run);
      return true;
    };
    run.check(table_.drain(take, run));
  }

 private:
  // Adds the document that has been entered.
  bool add_to_group(StageContext& run) {
    for (size_t i = 0; i < id_.size(); ++i) {
      id_[i].assign(evaluate_inline(spec_.id[i], run));
    }
    GroupTable::Group* group =
        id_.size() == 1 ? table_.find_cached(id_[0]) : nullptr;
    if (group == nullptr) group = group_by_key(run);
    for (size_t i = 0; i < spec_.fields.size() && run.spend(1); ++i) {
      table_.add(*group, i, evaluate_inline(spec_.fields[i].call.argument, run),
                 run);
    }
    set_size(table_.size());
    return run.ok() && (!table_.is_full() || run.check(table_.spill()));
  }

  // Finds or makes the group of `id_`. Returns null after an error.
  DOCPEEK_OUTLINE GroupTable::Group* group_by_key(StageContext& run) {
    if (id_.size() == 1 && is_missing(id_[0])) id_[0] = null_value();
    key_.clear();
    for (const Node& part : id_) run.append_key(part, key_);
    const GroupTable::HashedKey key(key_.bytes());
    GroupTable::Group* group = table_.find(key);
    if (group == nullptr) group = new_group(key, run);
    if (id_.size() == 1 && group != nullptr) table_.cache(id_[0], group);
    return group;
  }

  // Returns null after an error.
  GroupTable::Group* new_group(const GroupTable::HashedKey& key,
                               StageContext& run) {
    Node id = id_[0];
    if (spec_.id_is_object) {
      const size_t start = run.composer.begin();
      for (size_t i = 0; i < id_.size(); ++i) {
        run.composer.add(spec_.id[i].key, id_[i]);
      }
      id = run.composer.make_object(start);
    }
    saved_id_.clear();
    return run.save_validated(id, saved_id_) ? table_.insert(key, saved_id_)
                                             : nullptr;
  }

  Node result_for(std::string_view id, AccumulatorState* states,
                  StageContext& run) const {
    const size_t start = run.composer.begin();
    if (spec_.shows_id) run.composer.add("_id", restore(id));
    for (size_t i = 0; i < spec_.fields.size(); ++i) {
      const GroupField& field = spec_.fields[i];
      run.composer.add(field.name, field.call.result(states[i], run));
    }
    return run.composer.make_object(start);
  }

  const GroupSpec& spec_;
  std::vector<Node> id_;
  OrderKey key_;
  std::string saved_id_;
  GroupTable table_;
};

constexpr const char* kHowToWriteAField =
    "; a field is written '$name', inside the shell's single quotes";

void advise_of_text_as_id(const Term& id, Compiler& compiler) {
  if (!id.is_text() || id.text().starts_with('$')) return;
  compiler.advise(absl::StrCat("grouping by the text ", quote(id.text(), '\''),
                               " sets no records apart", kHowToWriteAField));
}

void set_id(const Term& id, Expression expression, Compiler& compiler,
            GroupSpec& spec) {
  if (!is_constant(expression)) compiler.note_comparison_of_text();
  advise_of_text_as_id(id, compiler);
  spec.id_is_object =
      id.is_object() && !id.children.empty() && !id.begins_with_operator();
  if (!spec.id_is_object) {
    spec.id.push_back(std::move(expression));
    return;
  }
  for (const Term& member : id.children) {
    advise_of_text_as_id(member, compiler);
    if (member.is_number() || is_bool(member.value.kind())) {
      compiler.fail(
          member,
          "to group by a field, write its path, as in {state: '$state'}");
    }
  }
  spec.id = std::move(expression.arguments);
}

GroupField parse_group_field(const Term& member, const Expression& id,
                             Compiler& compiler) {
  if (member.key.starts_with('$') ||
      member.key.find('.') != std::string::npos) {
    compiler.fail_at_key(
        member, "the name of a group's field has no dot, and no $ in front");
  }
  if (!compiler.expect(
          member.begins_with_operator() && member.children.size() == 1, member,
          "one accumulator, such as {$sum: 1} or {$first: '$name'}")) {
    return {};
  }
  const Term& call = member.children[0];
  GroupField field{member.key, parse_accumulator(call, &id, compiler)};
  const Expression& argument = field.call.argument;
  const bool adds = call.key == "$sum" || call.key == "$avg";
  if (adds) compiler.expect_of(argument.path, Type::kInteger);
  if (adds && call.is_text() && is_constant(argument)) {
    compiler.advise(absl::StrCat(call.key, " of the text ",
                                 quote(call.text(), '\''), " adds nothing",
                                 kHowToWriteAField));
  }
  return field;
}

// Compiles the members of `object`. The caller sees to any _id.
void add_group_fields(const Term& object, const Expression& id,
                      Compiler& compiler, GroupSpec& spec) {
  absl::flat_hash_set<std::string_view> names;
  for (const Term& member : object.children) {
    if (!names.insert(member.key).second) {
      compiler.fail_at_key(member, member.key + " is given twice");
    } else if (member.key != "_id") {
      spec.fields.push_back(parse_group_field(member, id, compiler));
    }
  }
}

StagePlan plan_of_group(GroupSpec spec) {
  StagePlan plan{.role = StagePlan::Role::kBlocks, .keeps_fields = false};
  if (spec.shows_id) plan.sets->emplace_back("_id");
  for (const GroupField& field : spec.fields) plan.sets->push_back(field.name);
  plan.make = maker_of<GroupStage>(std::move(spec));
  return plan;
}

}  // namespace

StagePlan plan_group(const Term& spec, Compiler& compiler) {
  if (!compiler.expect(
          spec.member("_id") != nullptr, spec,
          "an object with an _id, such as {_id: '$state', n: {$sum: 1}}")) {
    return {};
  }
  GroupSpec group;
  const Expression id = parse_expression(*spec.member("_id"), compiler);
  set_id(*spec.member("_id"), id, compiler, group);
  add_group_fields(spec, id, compiler, group);
  return plan_of_group(std::move(group));
}

StagePlan plan_group_by(Expression id, const Term* output, Compiler& compiler) {
  GroupSpec group;
  if (output == nullptr) {
    group.fields.push_back({"count", counting_call()});
  } else if (compiler.expect(
                 output->is_object() && output->member("_id") == nullptr,
                 *output, "an object of accumulators, and no _id")) {
    add_group_fields(*output, id, compiler, group);
  }
  compiler.note_comparison_of_text();
  group.id.push_back(std::move(id));
  return plan_of_group(std::move(group));
}

StagePlan plan_count(const Term* id, const std::string& name,
                     Compiler& compiler) {
  GroupSpec group;
  group.shows_id = id != nullptr;
  if (id != nullptr) compiler.note_comparison_of_text();
  group.id.push_back(id != nullptr ? parse_expression(*id, compiler)
                                   : constant_expression(null_value()));
  group.fields.push_back({name, counting_call()});
  return plan_of_group(std::move(group));
}

}  // namespace docpeek::internal::mongo

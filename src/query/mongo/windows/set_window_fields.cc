// $setWindowFields, and $fill, which is short for it and an $addFields.

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "docpeek/internal/wire/node.h"
#include "src/core/lookup/key_index.h"
#include "src/query/mongo/expressions/expression.h"
#include "src/query/mongo/parse/compiler.h"
#include "src/query/mongo/parse/term.h"
#include "src/query/mongo/shape/shape.h"
#include "src/query/mongo/stages/sort_key.h"
#include "src/query/mongo/stages/sorting_stage.h"
#include "src/query/mongo/stages/stage.h"
#include "src/query/mongo/values/saved_value.h"
#include "src/query/mongo/values/types.h"
#include "src/query/mongo/windows/partition.h"
#include "src/query/mongo/windows/window_function.h"

namespace docpeek::internal::mongo {
namespace {

struct WindowFieldsSpec {
  Expression partition;
  std::vector<SortField> order;
  std::vector<WindowSpec> functions;
  Reshaping output;  // It finds each function's value in a variable.
};

class WindowFieldsStage final : public SortingStage {
 public:
  WindowFieldsStage(const Setup& setup, const WindowFieldsSpec& spec)
      : SortingStage(setup, setup.kept, UINT64_MAX),
        spec_(spec),
        needed_(setup.needed),
        sort_keys_(spec.order),
        partition_(setup.temporary_directory(), setup.memory / 2) {}

  void finish(StageContext& run) override {
    std::string current;
    bool goes_on = true;
    drain(
        [&](const Row& row) {
          const std::string_view key =
              row.key.substr(0, row.key.size() - sizeof(uint64_t));
          const auto size =
              static_cast<size_t>(load<uint64_t>(key.data() + key.size()));
          if (key.substr(0, size) != current) {
            goes_on = emit_partition(run);
            current = key.substr(0, size);
          }
          if (goes_on) add_to_partition(key.substr(size), row.payload, run);
          return goes_on && !run.has_failed();
        },
        run);
    if (goes_on && !run.has_failed()) emit_partition(run);
  }

 private:
  // The key of the partition, that of sortBy, and then the size of the first.
  std::string_view key_of_document(StageContext& run) override {
    const Node value = or_null(evaluate(spec_.partition, run));
    if (is_array(value.kind())) {
      run.refuse("partitionBy must not give an array");
    }
    key_ = run.key_of(value);
    const uint64_t size = key_.size();
    return key_.append(sort_keys_.key_of_document(run))
        .append(to_bytes(size).data(), sizeof(size));
  }

  void add_to_partition(std::string_view sort_key, std::string_view saved,
                        StageContext& run) {
    run.arena().rewind(run.floor);
    const Node document = restore(saved);
    enter(document, run);
    values_.assign(1,
                   spec_.order.empty()
                       ? missing()
                       : follow_path(document, spec_.order[0].path.steps, run));
    for (const WindowSpec& function : spec_.functions) {
      values_.push_back(evaluate(function.call.argument, run));
    }
    // A cursor reads one input, even if there is no function.
    if (spec_.functions.empty()) values_.push_back(missing());
    partition_.add(sort_key, values_, saved, run);
  }

  bool emit_partition(StageContext& run) {
    if (partition_.empty()) return true;
    std::vector<std::unique_ptr<WindowFunction>> functions;
    functions.reserve(spec_.functions.size());
    for (const WindowSpec& function : spec_.functions) {
      functions.push_back(
          make_window_function(function, partition_, functions.size(), run));
    }
    for (Partition::Cursor at(partition_, /*function=*/0, run); at.has_item();
         at.advance()) {
      begin_result(run);
      const size_t outer = run.variables.size();
      for (size_t i = 0; i < functions.size() && !run.has_failed(); ++i) {
        run.variables.push_back(functions[i]->next(at.item_for(i), run));
        // A window's result may be far larger than its document.
        allowance().grant_within(run.variables.back().size(), run);
      }
      enter(at.document(), run);
      const Node result =
          run.has_failed() ? missing() : reshape(spec_.output, needed_, run);
      run.variables.resize(outer);
      if (run.has_failed() || !emit(result, run)) return false;
    }
    partition_.clear();
    return !run.has_failed();
  }

  const WindowFieldsSpec& spec_;
  const KeyIndex* needed_;
  SortKeyMaker sort_keys_;
  std::string key_;
  Partition partition_;
  std::vector<Node> values_;
};

}  // namespace

StagePlan plan_set_window_fields(const Term& spec, Compiler& compiler) {
  // Each takes time for those before it.
  constexpr size_t kMaxFunctions = 1000;
  const auto parts = named_arguments(
      spec, "output partitionBy sortBy", 1,
      "$setWindowFields takes {partitionBy, sortBy, output}", compiler);
  if (!compiler.ok()) return {};
  const Term& output = *parts[0];
  if (!compiler.expect(
          output.is_object() && output.children.size() <= kMaxFunctions, output,
          "an object of up to 1000 fields")) {
    return {};
  }
  WindowFieldsSpec window;
  window.partition = constant_expression(null_value());
  if (parts[1] != nullptr) {
    compiler.expect(!parts[1]->is_array(), *parts[1], "no array");
    window.partition = parse_expression(*parts[1], compiler);
    compiler.note_comparison_of_text();
  }
  std::optional<std::span<const SortField>> order;
  if (parts[2] != nullptr && !is_nullish(parts[2]->value)) {
    if (!parts[2]->is_object() || !parts[2]->children.empty()) {
      window.order = parse_sort_fields(*parts[2], compiler);
    }
    order = window.order;
  }
  for (const Term& member : output.children) {
    window.functions.push_back(parse_window_function(member, order, compiler));
  }

  StagePlan plan{.role = StagePlan::Role::kBlocks};
  std::vector<std::string>& names = compiler.variables();
  const size_t outer = names.size();
  Term fields = output.container("output", Kind::kObject, {});
  for (const Term& member : output.children) {
    // No user's variable can have such a name.
    names.push_back(std::to_string(names.size()));
    fields.children.push_back(
        compiler.text_term(member.key, "$$" + names.back(), member));
  }
  window.output = parse_add_fields(fields, compiler);
  names.resize(outer);
  plan.sets = window.output.root.keys.keys();
  plan.make = maker_of<WindowFieldsStage>(std::move(window));
  return plan;
}

void expand_fill(const Term& spec, Compiler& compiler, AddStage add) {
  const auto parts = named_arguments(
      spec, "output sortBy partitionBy partitionByFields", 1,
      "$fill takes {output, sortBy, partitionBy or partitionByFields}",
      compiler);
  if (!compiler.ok() || !compiler.expect(parts[0]->is_object(), *parts[0],
                                         "an object of fields")) {
    return;
  }
  Term by_method = spec.container("output", Kind::kObject, {});
  Term by_value = by_method;
  for (const Term& field : parts[0]->children) {
    const Term* const method = field.member("method");
    const Term* const value = field.member("value");
    const std::string_view name = method != nullptr ? method->text() : "";
    if (!compiler.expect(
            field.children.size() == 1 &&
                (value != nullptr || name == "locf" || name == "linear"),
            field, "{value}, {method: 'locf'} or {method: 'linear'}")) {
      return;
    }
    const Term old = compiler.text_term(
        name == "locf" ? "$locf" : "$linearFill", "$" + field.key, field);
    if (value == nullptr) {
      by_method.children.push_back(
          field.container(field.key, Kind::kObject, {old}));
    } else {
      by_value.children.push_back(field.container(
          field.key, Kind::kObject,
          {field.container("$ifNull", Kind::kArray, {old, *value})}));
    }
  }

  Term window = spec.container(spec.key, Kind::kObject, {by_method});
  if (parts[1] != nullptr) window.children.emplace_back() = Term(*parts[1]);
  if (parts[2] != nullptr) {
    compiler.expect(
        parts[3] == nullptr && (parts[2]->is_text() || parts[2]->is_object()),
        *parts[2], "a path or an object, and no partitionByFields beside it");
    window.children.emplace_back() = Term(*parts[2]);
  } else if (parts[3] != nullptr &&
             compiler.expect(parts[3]->is_array(), *parts[3],
                             "an array of paths")) {
    Term& key = window.children.emplace_back(
        spec.container("partitionBy", Kind::kObject, {}));
    for (const Term& path : parts[3]->children) {
      compiler.strict_path(path.text(), path.offset);
      key.children.push_back(
          compiler.text_term(std::to_string(key.children.size()),
                             absl::StrCat("$", as_absl(path.text())), path));
    }
  }
  if (!by_method.children.empty()) {
    add(plan_set_window_fields(window, compiler));
  }
  add(plan_reshape(parse_add_fields(by_value, compiler)));
}

}  // namespace docpeek::internal::mongo

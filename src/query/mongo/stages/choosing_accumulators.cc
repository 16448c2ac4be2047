// The accumulators that choose some values: $firstN, $minN, $topN and their
// kin.

#include "src/query/mongo/stages/choosing_accumulators.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "docpeek/internal/wire/node.h"
#include "src/query/mongo/expressions/expression.h"
#include "src/query/mongo/expressions/variables.h"
#include "src/query/mongo/parse/compiler.h"
#include "src/query/mongo/parse/term.h"
#include "src/query/mongo/stages/accumulators.h"
#include "src/query/mongo/stages/sort_key.h"
#include "src/query/mongo/values/evaluation.h"
#include "src/query/mongo/values/number.h"
#include "src/query/mongo/values/ranked.h"
#include "src/query/mongo/values/saved_value.h"
#include "src/query/mongo/values/types.h"

namespace docpeek::internal::mongo {
namespace {

struct CandidateSpec {
  bool is_own_key = false;  // Whether the value sorts by itself.
  std::vector<SortField> order = {};
};

// The arguments are the value, n, and the group's id if n depends on that.
Node make_candidate(const Expression& call, Evaluation& run) {
  const auto& spec = state_of<CandidateSpec>(call);
  const Node id = argument(call, 2, run);
  const Node n = [&] {
    const Node root = is_object(id.kind()) ? id : empty_object();
    const Bindings bindings({root, root}, run);
    return argument(call, 1, run);
  }();
  const auto count = to_bytes(count_to_choose(n, run));
  const Node value = run.validated(or_null(argument(call, 0, run)));
  if (!run.ok() || (spec.is_own_key && is_nullish(value))) return missing();
  SortKeyMaker keys(spec.order);
  const std::string_view key =
      spec.is_own_key ? run.key_of(value) : keys.key_by_expressions(run);
  if (!run.has_room_for(key.size())) return missing();
  std::string& packed = run.scratch();
  packed.clear();
  save(Node::of(Kind::kUint64, {count.data(), count.size()}), packed);
  save(Node::of(Kind::kBinary, key), packed);
  save(value, packed);
  return Node::of(Kind::kBinary, run.arena().copy(packed));
}

// In n, the fields are those of the group's id.
Expression parse_count_to_choose(const Term& n, const Expression* id,
                                 Compiler& compiler) {
  std::vector<std::string>& names = compiler.variables();
  Expression count;
  if (id == nullptr) {
    count = constant_expression(parse_constant(n, compiler));
  } else {
    names.insert(names.end(), {"ROOT", "CURRENT"});
    count = parse_expression(n, compiler);
    names.resize(names.size() - 2);
  }
  compiler.expect(!is_constant(count) || exact_int64(count.constant) > 0, n,
                  "a whole number above 0");
  return count;
}

void parse_candidate(const Term& member, const Expression* id,
                     Compiler& compiler, AccumulatorCall& call) {
  const bool has_order =
      member.key.starts_with("$top") || member.key.starts_with("$bottom");
  const bool has_count = member.key.ends_with('N');
  const std::string usage =
      member.key + (!has_order  ? " takes {input, n}"
                    : has_count ? " takes {output, sortBy, n}"
                                : " takes {output, sortBy}");
  const std::string_view names = !has_order  ? "input n"
                                 : has_count ? "output sortBy n"
                                             : "output sortBy";
  const auto parts = named_arguments(
      member, names, has_order && has_count ? 3 : 2, usage.c_str(), compiler);
  if (!compiler.ok()) return;
  CandidateSpec spec{.is_own_key = member.key.starts_with("$m")};
  if (has_order && !(parts[1]->is_object() && parts[1]->children.empty())) {
    spec.order = parse_sort_fields(*parts[1], compiler);
  }
  call.argument = {.evaluate = make_candidate,
                   .state = std::make_shared<CandidateSpec>(std::move(spec))};
  std::vector<Expression>& arguments = call.argument.arguments;
  arguments.push_back(parse_expression(*parts[0], compiler));
  arguments.push_back(has_count
                          ? parse_count_to_choose(*parts.back(), id, compiler)
                          : counting_call().argument);
  if (id != nullptr && !is_constant(arguments.back()) &&
      compiler.charge(compiler.size() * sizeof(Expression), member)) {
    arguments.emplace_back() = Expression(*id);
  }
}

// Returns the chosen ones of a state's candidates. With `as_packed`, each value
// is the whole candidate.
std::vector<Ranked> chosen_in(std::string_view packed, Choice choice,
                              bool as_packed) {
  std::vector<Ranked> all;
  uint64_t count = 0;
  while (!packed.empty()) {
    const char* const start = packed.data();
    const Candidate candidate = Candidate::read(packed);
    if (all.empty()) count = candidate.count;
    all.push_back(candidate.ranked);
    if (as_packed) {
      all.back().value = Node::of(Kind::kBinary, {start, packed.data()});
    }
  }
  choose(choice, count, all);
  return all;
}

// The losers are dropped once the candidates have doubled.
template <Choice Which>
void merge_candidates(AccumulatorState& state,
                      const AccumulatorStateView& later, bool /*is_first*/,
                      Evaluation& run) {
  constexpr size_t kSlack = 512;
  state.values += later.values;
  if (state.values.size() <= 2 * state.distinct_size + kSlack) return;
  std::string kept;
  for (const Ranked& each :
       chosen_in(state.values, Which, /*as_packed=*/true)) {
    kept += each.value.bytes();
  }
  state.values = kept;
  state.distinct_size = kept.size();
  run.may_hold(kept.size());
}

template <Choice Which>
void add_candidate(AccumulatorState& state, const Node& packed, bool is_first,
                   Evaluation& run) {
  if (packed.ok()) {
    merge_candidates<Which>(state, {state.sum, packed.bytes()}, is_first, run);
  }
}

template <Choice Which>
Node chosen_values(AccumulatorState& state, const AccumulatorCall& call,
                   Evaluation& run) {
  std::vector<Ranked> chosen =
      chosen_in(state.values, Which, /*as_packed=*/false);
  const std::string_view name = call.accumulator->name;
  if (!name.ends_with('N')) {
    return chosen.empty() ? null_value() : chosen[0].value;
  }
  if (name == "$maxN") std::ranges::reverse(chosen);
  return array_of(chosen, run);
}

template <Choice Which>
constexpr Accumulator choosing(std::string_view name) {
  return {name,
          add_candidate<Which>,
          merge_candidates<Which>,
          chosen_values<Which>,
          /*collects=*/true,
          /*sums=*/false,
          parse_candidate};
}

constexpr std::array kChoosingAccumulators = {
    choosing<Choice::kLowest>("$firstN"),
    choosing<Choice::kLast>("$lastN"),
    choosing<Choice::kLowest>("$minN"),
    choosing<Choice::kHighest>("$maxN"),
    choosing<Choice::kLowest>("$topN"),
    choosing<Choice::kHighest>("$bottomN"),
    choosing<Choice::kLowest>("$top"),
    choosing<Choice::kHighest>("$bottom"),
};

}  // namespace

std::span<const Accumulator> choosing_accumulators() {
  return kChoosingAccumulators;
}

}  // namespace docpeek::internal::mongo

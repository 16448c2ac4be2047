#include "src/query/mongo/stages/accumulators.h"

#include <algorithm>
#include <array>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include "absl/base/macros.h"
#include "absl/container/flat_hash_set.h"
#include "absl/hash/hash.h"
#include "docpeek/internal/wire/node.h"
#include "src/core/value/order_key.h"
#include "src/query/mongo/expressions/expression.h"
#include "src/query/mongo/parse/compiler.h"
#include "src/query/mongo/parse/term.h"
#include "src/query/mongo/parse/unsupported.h"
#include "src/query/mongo/values/children.h"
#include "src/query/mongo/values/evaluation.h"
#include "src/query/mongo/values/member_list.h"
#include "src/query/mongo/values/number.h"
#include "src/query/mongo/values/saved_value.h"
#include "src/query/mongo/values/types.h"

namespace docpeek::internal::mongo {
namespace {

void add_term(AccumulatorState& state, const Node& value, bool is_first,
              Evaluation& run) {
  const std::optional<Number> term = run.term_of_sum(value);
  if (!term) return;
  if (term->is_integer() || is_first) {
    state.sum.add(*term);
  } else if (term->type == Number::Type::kDouble) {
    (state.values += 'f').append(to_bytes(term->real).data(), sizeof(double));
  } else {
    (state.values += 'd')
        .append(to_bytes(term->decimal.bits).data(), sizeof(Decimal128));
  }
}

void merge_terms(AccumulatorState& state, const AccumulatorStateView& later,
                 bool is_first, Evaluation& /*run*/) {
  state.sum.append(later.sum);
  if (!is_first) {
    state.values += later.values;
    return;
  }
  Reader in(later.values);
  for (char type = 0; in.read(type);) {
    if (double real = 0; type == 'f' && in.read(real)) {
      state.sum.add(Number::of(real));
    } else if (Decimal128 decimal; in.read(decimal.bits)) {
      state.sum.add(Number::of(decimal));
    }
  }
}

Node total_of_state(AccumulatorState& state, const AccumulatorCall& /*call*/,
                    Evaluation& run) {
  return run.make(state.sum.total());
}

Node mean_of_state(AccumulatorState& state, const AccumulatorCall& /*call*/,
                   Evaluation& run) {
  return state.sum.count() == 0 ? null_value() : run.make(state.sum.mean());
}

// Says whether `value` takes the place of the one that is kept.
using Replaces = bool (*)(const Node& kept, const Node& value, Evaluation&);

bool never(const Node& /*kept*/, const Node& /*value*/, Evaluation& /*run*/) {
  return false;
}
bool always(const Node& /*kept*/, const Node& /*value*/, Evaluation& /*run*/) {
  return true;
}

template <bool WantsGreatest>
bool is_more_extreme(const Node& kept, const Node& value, Evaluation& run) {
  if (is_nullish(value) || is_nullish(kept)) return !is_nullish(value);
  return std::is_lt(WantsGreatest ? run.compare(kept, value)
                                  : run.compare(value, kept));
}

template <Replaces Rule>
void choose_value(AccumulatorState& state, const Node& value, bool /*is_first*/,
                  Evaluation& run) {
  // Every value is validated, kept or not. Which ones a thread keeps depends on
  // the batches, and whether there is an error must not.
  const Node valid = run.validated(is_missing(value) ? null_value() : value);
  if (!valid.ok() ||
      (!state.values.empty() && !Rule(restore(state.values), valid, run))) {
    return;
  }
  state.values.clear();
  save(valid, state.values);
}

template <Replaces Rule>
void merge_choice(AccumulatorState& state, const AccumulatorStateView& later,
                  bool /*is_first*/, Evaluation& run) {
  if (!later.values.empty() &&
      (state.values.empty() ||
       Rule(restore(state.values), restore(later.values), run))) {
    state.values = later.values;
  }
}

Node chosen_value(AccumulatorState& state, const AccumulatorCall& /*call*/,
                  Evaluation& /*run*/) {
  return state.values.empty() ? null_value() : restore(state.values);
}

Node chosen_extreme(AccumulatorState& state, const AccumulatorCall& call,
                    Evaluation& run) {
  const Node value = chosen_value(state, call, run);
  return is_nullish(value) ? null_value() : value;
}

// A set of values that lie in a string, as save() has written them. It holds
// only their offsets, and makes their order keys again whenever it needs them.
class SetOfSaved {
 public:
  explicit SetOfSaved(const std::string& values)
      : values_(values), offsets_(0, Hash{this}, Equal{this}) {}
  SetOfSaved(const SetOfSaved&) = delete;
  SetOfSaved& operator=(const SetOfSaved&) = delete;
  ~SetOfSaved() = default;

  void reserve(size_t count) { offsets_.reserve(count); }
  // Returns false if the set has an equal value.
  bool insert(size_t offset) {
    return offsets_.insert(static_cast<uint32_t>(offset)).second;
  }

 private:
  struct Hash {
    size_t operator()(uint32_t offset) const {
      return absl::Hash<std::string_view>()(set->key_at(offset, set->key_));
    }
    SetOfSaved* set;
  };
  struct Equal {
    bool operator()(uint32_t a, uint32_t b) const {
      return set->key_at(a, set->key_) == set->key_at(b, set->other_key_);
    }
    SetOfSaved* set;
  };

  std::string_view key_at(size_t offset, OrderKey& key) const {
    key.clear();
    // The values have been validated, so they have keys.
    std::ignore = key.append(restore(std::string_view(values_).substr(offset)));
    return key.bytes();
  }

  const std::string& values_;
  OrderKey key_;
  OrderKey other_key_;
  absl::flat_hash_set<uint32_t, Hash, Equal> offsets_;
};

// Keeps the first of each set of equal values, in place. It gives up once those
// take more than `limit`, which is at most kLargestValue.
void drop_duplicates(AccumulatorState& state, size_t limit) {
  ABSL_ASSERT(limit <= kLargestValue);
  if (state.distinct_size == state.values.size()) return;
  size_t count = 0;
  for (std::string_view rest = state.values; !rest.empty(); ++count) {
    restore_next(rest);
  }
  SetOfSaved seen(state.values);
  seen.reserve(count);
  size_t kept = 0;
  for (std::string_view rest = state.values; !rest.empty() && kept <= limit;) {
    const char* const start = rest.data();
    restore_next(rest);
    const auto size = static_cast<size_t>(rest.data() - start);
    std::memmove(&state.values[kept], start, size);
    if (seen.insert(kept)) kept += size;
  }
  state.values.resize(kept);
  state.distinct_size = kept;
}

// Duplicates are dropped once the values have doubled, which takes linear time
// in all and needs no set for each group. Near the limit they are dropped
// sooner, so that a set that is too large is refused soon after it has become
// so.
template <bool IsSet>
void bound_values(AccumulatorState& state, Evaluation& run) {
  constexpr size_t kSlack = 2048;
  const size_t limit = run.options().max_value_size;
  if (IsSet &&
      state.values.size() >
          std::min(2 * state.distinct_size, limit + limit / 4) + kSlack) {
    drop_duplicates(state, limit);
  }
  if ((IsSet ? state.distinct_size : state.values.size()) > limit) {
    run.charge_for_value(state.values.size());
  }
}

template <bool IsSet>
void collect_value(AccumulatorState& state, const Node& value,
                   bool /*is_first*/, Evaluation& run) {
  run.save_validated(value, state.values);
  bound_values<IsSet>(state, run);
}

template <bool IsSet>
void merge_values(AccumulatorState& state, const AccumulatorStateView& later,
                  bool /*is_first*/, Evaluation& run) {
  state.values += later.values;
  bound_values<IsSet>(state, run);
}

template <bool IsSet>
Node array_of_values(AccumulatorState& state, const AccumulatorCall& /*call*/,
                     Evaluation& run) {
  if (IsSet) drop_duplicates(state, run.options().max_value_size);
  bound_values<IsSet>(state, run);
  state.distinct_size = 0;
  return run.composer.make_array_of_saved(std::exchange(state.values, {}));
}

template <bool IsSet>
void collect_elements(AccumulatorState& state, const Node& value, bool is_first,
                      Evaluation& run) {
  if (is_missing(value)) return;
  if (!is_array(value.kind())) {
    run.refuse_type(kTakesArrays, value);
    return;
  }
  for (Children each(value, run); each.next();) {
    collect_value<IsSet>(state, each.load(), is_first, run);
  }
}

// The state of $mergeObjects has a key and a value in turn.
MemberList members_in(std::string_view saved) {
  MemberList members;
  while (!saved.empty()) {
    const Node key = restore_next(saved);
    members.set(key.bytes(), restore_next(saved));
  }
  return members;
}

// Drops the values that later ones have replaced, once they have doubled.
void bound_members(AccumulatorState& state, Evaluation& run) {
  constexpr size_t kSlack = 512;
  if (state.values.size() <= 2 * state.distinct_size + kSlack) return;
  std::string kept;
  const MemberList members = members_in(state.values);
  for (const auto& [key, value] : members.members()) {
    save(Node::of(Kind::kText, key), kept);
    save(value, kept);
  }
  state.distinct_size = kept.size();
  state.values = std::move(kept);
  run.may_hold(state.distinct_size);
}

void collect_members(AccumulatorState& state, const Node& value,
                     bool /*is_first*/, Evaluation& run) {
  if (is_nullish(value)) return;
  if (!is_object(value.kind())) {
    run.refuse_type("$mergeObjects takes objects", value);
    return;
  }
  for (Children each(value, run); each.next();) {
    const Node valid = run.validated(each.load());
    if (!valid.ok()) return;
    save(Node::of(Kind::kText, each.key()), state.values);
    save(valid, state.values);
  }
  bound_members(state, run);
}

void merge_members(AccumulatorState& state, const AccumulatorStateView& later,
                   bool /*is_first*/, Evaluation& run) {
  state.values += later.values;
  bound_members(state, run);
}

Node object_of_members(AccumulatorState& state, const AccumulatorCall& /*call*/,
                       Evaluation& run) {
  return members_in(state.values).make_object(run);
}

// clang-format off
constexpr auto kAccumulators = std::to_array<Accumulator>({
    {"$sum", add_term, merge_terms, total_of_state, /*collects=*/false, /*sums=*/true},
    {"$avg", add_term, merge_terms, mean_of_state, /*collects=*/false, /*sums=*/true},
    {"$min", choose_value<is_more_extreme<false>>, merge_choice<is_more_extreme<false>>, chosen_extreme},
    {"$max", choose_value<is_more_extreme<true>>, merge_choice<is_more_extreme<true>>, chosen_extreme},
    {"$first", choose_value<never>, merge_choice<never>, chosen_value},
    {"$last", choose_value<always>, merge_choice<always>, chosen_value},
    {"$push", collect_value<false>, merge_values<false>, array_of_values<false>, /*collects=*/true},
    {"$addToSet", collect_value<true>, merge_values<true>, array_of_values<true>, /*collects=*/true},
    {"$concatArrays", collect_elements<false>, merge_values<false>, array_of_values<false>, /*collects=*/true},
    {"$setUnion", collect_elements<true>, merge_values<true>, array_of_values<true>, /*collects=*/true},
    {"$mergeObjects", collect_members, merge_members, object_of_members, /*collects=*/true},
});
// clang-format on

std::array<std::span<const Accumulator>, 3> accumulator_families() {
  return {kAccumulators, choosing_accumulators(), statistical_accumulators()};
}

const Accumulator* find_accumulator(std::string_view name) {
  for (const std::span<const Accumulator> family : accumulator_families()) {
    const auto row = std::ranges::find(family, name, &Accumulator::name);
    if (row != family.end()) return &*row;
  }
  return nullptr;
}

}  // namespace

std::vector<std::string_view> accumulator_names() {
  std::vector<std::string_view> names;
  for (const std::span<const Accumulator> family : accumulator_families()) {
    for (const Accumulator& row : family) names.push_back(row.name);
  }
  return names;
}

AccumulatorCall counting_call() {
  return {find_accumulator("$sum"),
          constant_expression(
              Node::of(Kind::kInt32, {"\1\0\0\0", sizeof(int32_t)}))};
}

AccumulatorCall parse_accumulator(const Term& member, const Expression* id,
                                  Compiler& compiler) {
  if (member.key == "$count") {
    compiler.expect(member.is_object() && member.children.empty(), member,
                    "{}");
    return counting_call();
  }
  AccumulatorCall call{find_accumulator(member.key)};
  if (call.accumulator == nullptr) {
    compiler.fail_at_key(member, why_not(member.key, "an accumulator"));
    return counting_call();
  }
  for (const char* const name :
       {"$min", "$max", "$addToSet", "$setUnion", "$minN", "$maxN"}) {
    if (member.key == name) compiler.note_comparison_of_text();
  }
  compiler.expect(id == nullptr || !member.is_array(), member,
                  "one expression in $group, and no array");
  if (call.accumulator->parse != nullptr) {
    call.accumulator->parse(member, id, compiler, call);
  } else {
    call.argument = parse_expression(member, compiler);
  }
  return call;
}

}  // namespace docpeek::internal::mongo

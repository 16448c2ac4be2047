#include "src/query/mongo/stages/accumulators.h"

#include <algorithm>
#include <compare>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "src/query/mongo/values/saved_value.h"

namespace docpeek::internal::mongo {
namespace {

DOCPEEK_OUTLINE void add_any_term(Tally& tally, const Node& value,
                                  bool is_first, Evaluation& run) {
  const std::optional<Number> term = run.term_of_sum(value);
  if (!term) return;
  if (term->is_integer() || is_first) {
    tally.sum.add(*term);
  } else if (term->type == Number::Type::kDouble) {
    (tally.values += 'f').append(to_bytes(term->real).data(), sizeof(double));
  } else {
    (tally.values += 'd')
        .append(to_bytes(term->decimal.bits).data(), sizeof(Decimal128));
  }
}

void add_term(Tally& tally, const Node& value, bool is_first, Evaluation& run) {
  if (value.kind() == Kind::kInt32) {
    tally.sum.add(Number::whole(value.load<int32_t>()));
  } else {
    add_any_term(tally, value, is_first, run);
  }
}

void merge_terms(Tally& tally, const TallyView& later, bool is_first,
                 Evaluation& /*run*/) {
  tally.sum.append(later.sum);
  if (!is_first) {
    tally.values += later.values;
    return;
  }
  Reader in(later.values);
  for (char type = 0; in.read(type);) {
    if (double real = 0; type == 'f' && in.read(real)) {
      tally.sum.add(Number::of(real));
    } else if (Decimal128 decimal; in.read(decimal.bits)) {
      tally.sum.add(Number::of(decimal));
    }
  }
}

Node total_of_tally(Tally& tally, Evaluation& run) {
  return run.make(tally.sum.total());
}

Node mean_of_tally(Tally& tally, Evaluation& run) {
  return tally.sum.count() == 0 ? null_value() : run.make(tally.sum.mean());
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
void choose_value(Tally& tally, const Node& value, bool /*is_first*/,
                  Evaluation& run) {
  // Every value is vetted, since which are kept for a while depends on the
  // batches.
  const Node sound = run.vetted(is_missing(value) ? null_value() : value);
  if (!sound.ok() ||
      (!tally.values.empty() && !Rule(restore(tally.values), sound, run))) {
    return;
  }
  tally.values.clear();
  save(sound, tally.values);
}

template <Replaces Rule>
void merge_choice(Tally& tally, const TallyView& later, bool /*is_first*/,
                  Evaluation& run) {
  if (!later.values.empty() &&
      (tally.values.empty() ||
       Rule(restore(tally.values), restore(later.values), run))) {
    tally.values = later.values;
  }
}

Node chosen_value(Tally& tally, Evaluation& /*run*/) {
  return tally.values.empty() ? null_value() : restore(tally.values);
}

Node chosen_extreme(Tally& tally, Evaluation& run) {
  const Node value = chosen_value(tally, run);
  return is_nullish(value) ? null_value() : value;
}

// Keeps the first of each set of equal values.
void drop_duplicates(Tally& tally) {
  absl::flat_hash_set<std::string> seen;
  std::string distinct;
  OrderKey key;
  for (std::string_view rest = tally.values; !rest.empty();) {
    const char* const start = rest.data();
    key.clear();
    // The values have proved sound, so they have keys.
    if (!key.append(restore_next(rest)).ok() ||
        seen.emplace(key.bytes()).second) {
      distinct.append(start, rest.data());
    }
  }
  tally.values = std::move(distinct);
  tally.distinct_size = tally.values.size();
}

// Duplicates are dropped once the values have doubled, which takes linear time
// in all and needs no set for each group.
template <bool IsSet>
void bound_values(Tally& tally, Evaluation& run) {
  constexpr size_t kSlack = 2048;
  if (IsSet && tally.values.size() > 2 * tally.distinct_size + kSlack) {
    drop_duplicates(tally);
  }
  if ((IsSet ? tally.distinct_size : tally.values.size()) >
      run.options().max_value_size) {
    run.admit(tally.values.size());
  }
}

template <bool IsSet>
void collect_value(Tally& tally, const Node& value, bool /*is_first*/,
                   Evaluation& run) {
  run.keep(value, tally.values);
  bound_values<IsSet>(tally, run);
}

template <bool IsSet>
void merge_values(Tally& tally, const TallyView& later, bool /*is_first*/,
                  Evaluation& run) {
  tally.values += later.values;
  bound_values<IsSet>(tally, run);
}

template <bool IsSet>
Node array_of_values(Tally& tally, Evaluation& run) {
  if (IsSet) drop_duplicates(tally);
  bound_values<IsSet>(tally, run);
  const size_t start = run.composer.begin();
  for (std::string_view rest = tally.values; !rest.empty();) {
    run.composer.add(restore_next(rest));
  }
  return run.composer.make_array(start);
}

// clang-format off
constexpr auto kAccumulators = std::to_array<Accumulator>({
    {"$sum", add_term, merge_terms, total_of_tally},
    {"$avg", add_term, merge_terms, mean_of_tally},
    {"$min", choose_value<is_more_extreme<false>>, merge_choice<is_more_extreme<false>>, chosen_extreme},
    {"$max", choose_value<is_more_extreme<true>>, merge_choice<is_more_extreme<true>>, chosen_extreme},
    {"$first", choose_value<never>, merge_choice<never>, chosen_value},
    {"$last", choose_value<always>, merge_choice<always>, chosen_value},
    {"$push", collect_value<false>, merge_values<false>, array_of_values<false>},
    {"$addToSet", collect_value<true>, merge_values<true>, array_of_values<true>},
});
// clang-format on

}  // namespace

const Accumulator* find_accumulator(std::string_view name) {
  const auto* const row =
      std::ranges::find(kAccumulators, name, &Accumulator::name);
  return row == kAccumulators.end() ? nullptr : row;
}

}  // namespace docpeek::internal::mongo

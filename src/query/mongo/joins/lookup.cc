#include "src/query/mongo/joins/lookup.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "absl/functional/function_ref.h"
#include "docpeek/internal/base/load.h"
#include "docpeek/internal/wire/node.h"
#include "src/core/lookup/key_index.h"
#include "src/core/value/order_key.h"
#include "src/query/mongo/expressions/variables.h"
#include "src/query/mongo/joins/join_keys.h"
#include "src/query/mongo/joins/join_table.h"
#include "src/query/mongo/joins/table_plan.h"
#include "src/query/mongo/stages/stage.h"
#include "src/query/mongo/stages/stage_list.h"
#include "src/query/mongo/values/saved_value.h"
#include "src/spill/row_sorter.h"
#include "src/spill/spool.h"

namespace docpeek::internal::mongo {
namespace {

// Gives the documents that may match one, and returns false if that has ended
// early.
using Candidates = absl::FunctionRef<bool(TakeSaved)>;

// Looks each document up as it comes.
class LookupStage : public ReadingStage {
 public:
  LookupStage(const Setup& setup, const LookupSpec& spec)
      : ReadingStage(setup),
        spec_(spec),
        needed_(setup.needed),
        weight_(setup.plan.weight),
        site_{setup.resources, setup.memory / 4, no_layouts_, setup.allowance},
        table_(*setup.resources.tables.at(spec.table.get())),
        prober_(table_),
        results_(setup.temporary_directory(), site_.memory),
        is_reusable_(std::ranges::none_of(
            spec.stages.plans(),
            [](const auto& plan) { return holds_state(*plan); })) {}

  bool push(const Node& document, StageContext& run) override {
    enter(document, run);
    std::optional<Bindings> bindings(std::in_place, spec_.variables, run);
    const bool has_keys = find_keys(run);
    const auto candidates = [&](TakeSaved take) {
      const auto pass_on = [&](uint64_t /*number*/, std::string_view saved) {
        return take(saved);
      };
      if (has_keys && keys_.count() != 1) {
        return for_each_of_many_keys(take, run);
      }
      std::string_view rest = keys_.bytes();
      const bool is_whole =
          has_keys ? prober_.for_each(JoinTable::Keys::next(rest), pass_on)
                   : prober_.for_all(pass_on);
      if (!is_whole) run.check(prober_.status());
      return is_whole;
    };
    return run.ok() && join(document, candidates, bindings, run);
  }

 protected:
  // Sets `keys_`, and returns false if any document may match.
  bool find_keys(StageContext& run) {
    if (table_.documents() == 0 &&
        spec_.keys.sort == KeyRule::Sort::kExpressions) {
      return false;
    }
    if (!spec_.keys.find_keys(run, scratch_, keys_)) return false;
    if (table_.has_empty_key()) keys_.add("");
    return true;
  }

  // Passes the document on with its matches. `bindings` are the variables of
  // `let`, which end before that.
  bool join(const Node& document, Candidates candidates,
            std::optional<Bindings>& bindings, StageContext& run) {
    const auto admitted = [&](TakeSaved take) {
      bool is_first = true;
      return candidates([&](std::string_view saved) {
        make_current(run);
        return admit_pair(saved, std::exchange(is_first, false), weight_,
                          allowance(), run) &&
               take(saved);
      });
    };
    if (spec_.stages.plans().empty()) {
      bindings.reset();
      return emit(JoinedRow{document, spec_.as.steps, needed_, admitted}, run);
    }
    results_.clear();
    if (!pipeline_ || !is_reusable_) {
      pipeline_.emplace(spec_.stages, end_, site_);
    }
    admitted([&](std::string_view saved) {
      return pipeline_->push(restore(saved), run);
    });
    if (!pipeline_->finish(run)) return false;
    bindings.reset();
    make_current(run);
    const auto results = [&](TakeSaved take) {
      return for_each_saved(results_, take, run);
    };
    return emit(JoinedRow{document, spec_.as.steps, needed_, results}, run);
  }

  const LookupSpec& spec() const { return spec_; }
  const JoinTable::Keys& keys() const { return keys_; }
  JoinTable::Prober& prober() { return prober_; }

 private:
  // Gives each match once, in the order of the collection. A document is a pair
  // once for each key that finds it.
  bool for_each_of_many_keys(TakeSaved take, StageContext& run) {
    RowSorter matches(UINT64_MAX, site_.memory,
                      site_.resources.options.temporary_directory);
    absl::flat_hash_set<std::string_view> keys;
    absl::flat_hash_set<uint64_t> found;
    for (std::string_view rest = keys_.bytes(); !rest.empty();) {
      const std::string_view key = JoinTable::Keys::next(rest);
      if (!keys.insert(key).second) continue;
      prober_.for_each(key, [&](uint64_t number, std::string_view saved) {
        if (!found.empty() && !count_pair(allowance(), run)) return false;
        if (!found.insert(number).second) return true;
        scratch_.clear();
        scratch_.put_word(number);
        return run.may_hold(2 * sizeof(number) * found.size()) &&
               run.check(matches.add({scratch_.bytes(), saved}));
      });
      if (!run.check(prober_.status()) || run.has_failed()) return false;
    }
    // These are counted again as they are taken.
    if (!found.empty()) allowance().pairs += found.size() - 1;
    bool goes_on = true;
    return run.check(matches.drain([&](const Row& match) {
      return goes_on = take(match.payload);
    })) && goes_on;
  }

  const LookupSpec& spec_;
  const KeyIndex* needed_;
  size_t weight_;
  size_t no_layouts_ = 0;
  Site site_;  // Of the inner pipeline.
  const JoinTable& table_;
  JoinTable::Prober prober_;
  OrderKey scratch_;
  JoinTable::Keys keys_;

  Spool results_;  // Of the inner pipeline, for one document.
  SavingStage end_{[this](std::string_view saved, StageContext& run) {
    results_.append({{}, saved});
    return run.check(results_.status());
  }};
  bool is_reusable_;
  std::optional<InnerPipeline> pipeline_;
};

// For a table that is in a file. It holds the documents back, looks their keys
// up in the order of that file, and sorts the matches back into their order.
class SpilledLookupStage final : public LookupStage {
 public:
  SpilledLookupStage(const Setup& setup, const LookupSpec& spec)
      : LookupStage(setup, spec),
        kept_(setup.kept),
        documents_(setup.temporary_directory(),
                   std::min(setup.memory, Spool::kBlockSize)),
        probes_(UINT64_MAX, setup.memory, setup.temporary_directory()),
        matches_(UINT64_MAX, setup.memory, setup.temporary_directory()),
        candidates_(setup.temporary_directory(), setup.memory / 4) {}

  bool push(const Node& document, StageContext& run) override {
    enter(document, run);
    const Bindings bindings(spec().variables, run);
    const bool is_sorted = find_keys(run) && keys().count() <= kMostKeys;
    const Node kept = run.with_known_end(needed_part(document, kept_, run));
    if (!run.ok() || !run.charge_for_value(kept.size())) return false;
    place_.clear();
    place_.put_word(count_++);
    for (std::string_view rest = is_sorted ? keys().bytes() : "";
         !rest.empty();) {
      JoinTable::file_key(JoinTable::Keys::next(rest), bytes_);
      if (!run.check(probes_.add({bytes_, place_.bytes()}))) return false;
    }
    bytes_.clear();
    save(kept, bytes_);
    documents_.append({is_sorted ? "" : kByItself, bytes_});
    return run.check(documents_.status());
  }

  void finish(StageContext& run) override {
    make_current(run);
    if (!find_matches(run)) return;
    Spool::Reader documents(documents_);
    uint64_t next = 0;
    // Joins the documents before the one at `place`. The first of them has the
    // candidates that have been gathered.
    const auto join_until = [&](uint64_t place) {
      for (; next < place; ++next) {
        if (!documents.next() || !join_stored(documents.row(), run)) {
          return false;
        }
        candidates_.clear();
      }
      return true;
    };
    bool goes_on = true;
    std::string last;
    run.check(matches_.drain([&](const Row& match) {
      goes_on = join_until(byteswap(load<uint64_t>(match.key.data())));
      if (goes_on && match.key != last) candidates_.append({{}, match.payload});
      last = match.key;
      return goes_on;
    }));
    if (goes_on && !run.has_failed()) join_until(count_);
    run.check(documents.status());
  }

 private:
  // Marks a document that is looked up by itself when its turn comes. One with
  // many keys is, since each of them could copy the same match.
  static constexpr std::string_view kByItself = "*";
  static constexpr size_t kMostKeys = 16;

  // A match's key is its document's place, and then its own number.
  bool find_matches(StageContext& run) {
    // The pairs are counted as they are taken, but must not fill the disk
    // first.
    Allowance ahead = {.pairs =
                           allowance().pairs +
                           std::min(count_, UINT64_MAX - allowance().pairs)};

    run.check(probes_.drain([&](const Row& probe) {
      return prober().for_each(
          probe.key.substr(sizeof(uint64_t)),
          [&](uint64_t number, std::string_view saved) {
            bytes_.assign(probe.payload)
                .append(to_bytes(byteswap(number)).data(), sizeof(number));
            return count_pair(ahead, run) &&
                   run.check(matches_.add({bytes_, saved}));
          });
    }));
    return run.check(prober().status()) && !run.has_failed();
  }

  bool join_stored(const Row& stored, StageContext& run) {
    begin_result(run);
    const Node document = restore(stored.payload);
    if (stored.key == kByItself) return LookupStage::push(document, run);
    enter(document, run);
    std::optional<Bindings> bindings(std::in_place, spec().variables, run);
    const auto candidates = [&](TakeSaved take) {
      return for_each_saved(candidates_, take, run);
    };
    return join(document, candidates, bindings, run);
  }

  const KeyIndex* kept_;
  Spool documents_;
  uint64_t count_ = 0;
  RowSorter probes_;  // Each has a file_key(), and its document's place.
  RowSorter matches_;
  Spool candidates_;  // Of the document that is next.
  OrderKey place_;
  std::string bytes_;
};

}  // namespace

std::unique_ptr<Stage> make_lookup(const Setup& setup, const LookupSpec& spec) {
  // So few lookups are quicker one by one. And the variables of a document that
  // is held back are computed twice, which must give the same.
  constexpr uint64_t kFew = 10'000;
  if (setup.may_wait && setup.limit > kFew && !setup.plan.reads.is_random &&
      spec.keys.sort != KeyRule::Sort::kNone &&
      setup.resources.tables.at(spec.table.get())->is_in_file()) {
    return std::make_unique<SpilledLookupStage>(setup, spec);
  }
  return std::make_unique<LookupStage>(setup, spec);
}

}  // namespace docpeek::internal::mongo

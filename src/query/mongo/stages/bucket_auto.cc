// $bucketAuto: groups of about the same size. One stage finds their boundaries,
// and passes each document on with its bucket in a variable. A $group follows.

#include <algorithm>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "docpeek/internal/wire/node.h"
#include "src/core/lookup/key_index.h"
#include "src/query/mongo/expressions/expression.h"
#include "src/query/mongo/expressions/variables.h"
#include "src/query/mongo/parse/compiler.h"
#include "src/query/mongo/parse/term.h"
#include "src/query/mongo/stages/granularity.h"
#include "src/query/mongo/stages/stage.h"
#include "src/query/mongo/values/decimal.h"
#include "src/query/mongo/values/number.h"
#include "src/query/mongo/values/saved_value.h"
#include "src/query/mongo/values/types.h"
#include "src/spill/row_sorter.h"
#include "src/spill/spool.h"

namespace docpeek::internal::mongo {
namespace {

struct AutoBuckets {
  Expression value;
  uint64_t count = 0;
  std::optional<Granularity> granularity = std::nullopt;
};

// The values are as save() writes them.
struct Bucket {
  std::string min;
  std::string max;
  std::string last_key;  // The order key of its greatest value.
  uint64_t size = 0;
};

// Deals sorted values out to buckets.
class BucketCutter {
 public:
  BucketCutter(const AutoBuckets& spec, uint64_t values, StageContext& run)
      : spec_(spec),
        run_(run),
        share_(std::max<uint64_t>(
            1, (2 * values + spec.count) / (2 * spec.count))) {}

  bool add(const Row& value) {
    run_.arena().rewind(run_.floor);
    if (buckets_.empty() || ends_before(value)) begin_bucket(value);
    Bucket& bucket = buckets_.back();
    // The boundary above is that of a bucket's own share.
    if (++bucket.size <= share_ || buckets_.size() == spec_.count) {
      bucket.max = value.payload;
    }
    bucket.last_key = value.key;
    return run_.ok();
  }

  std::vector<Bucket> finish() && {
    if (spec_.granularity && !buckets_.empty()) {
      buckets_.back().max =
          saved(spec_.granularity->above(number_in(buckets_.back().max)));
    }
    return std::move(buckets_);
  }

 private:
  static Number number_in(std::string_view value) {
    return Number::of(restore(value)).value_or(Number());
  }

  std::string saved(const Number& number) {
    std::string bytes;
    save(run_.make(number), bytes);
    return bytes;
  }

  bool ends_before(const Row& value) {
    const Bucket& bucket = buckets_.back();
    if (bucket.size < share_ || buckets_.size() == spec_.count ||
        value.key == bucket.last_key) {
      return false;
    }
    return !spec_.granularity ||
           std::is_lteq(compare(spec_.granularity->above(number_in(bucket.max)),
                                number_in(value.payload)));
  }

  void begin_bucket(const Row& value) {
    std::string min(value.payload);
    if (spec_.granularity) {
      const Number top =
          buckets_.empty() ? Number() : number_in(buckets_.back().max);
      min = saved(top.is_zero() ? spec_.granularity->below(number_in(min))
                                : spec_.granularity->above(top));
    }
    if (!buckets_.empty()) buckets_.back().max = min;
    run_.may_hold(size_ += sizeof(Bucket) + 2 * min.size() + value.key.size());
    buckets_.push_back({std::move(min), {}, {}});
  }

  const AutoBuckets& spec_;
  StageContext& run_;
  uint64_t share_;  // How many values a bucket gets, unless some are equal.
  std::vector<Bucket> buckets_;
  size_t size_ = 0;
};

class AutoBucketStage final : public ReadingStage {
 public:
  AutoBucketStage(const Setup& setup, const AutoBuckets& spec)
      : ReadingStage(setup),
        spec_(spec),
        needed_(setup.needed),
        values_(UINT64_MAX, setup.memory / 2, setup.temporary_directory()),
        documents_(setup.temporary_directory(), setup.memory / 2) {}

  bool push(const Node& document, StageContext& run) override {
    enter(document, run);
    const Node value = or_null(evaluate(spec_.value, run));
    if (spec_.granularity &&
        !std::is_gteq(
            compare(Number::of(value).value_or(Number::whole(-1)), Number()))) {
      run.refuse_type("with a granularity, the values must be numbers from 0",
                      value);
    }
    if (spec_.granularity && spec_.granularity->is_powers_of_two() &&
        value.kind() == Kind::kDecimal128 && !decimal::has_functions()) {
      run.refuse(decimal::kLacksFunctions);
    }
    saved_value_.clear();
    saved_document_.clear();
    if (!run.save_validated(value, saved_value_) ||
        !run.save_validated(needed_part(document, needed_, run),
                            saved_document_)) {
      return false;
    }
    const std::string_view key = run.key_of(value);
    ++count_;
    documents_.append({key, saved_document_});
    return run.check(values_.add({key, saved_value_})) &&
           run.check(documents_.status());
  }

  void finish(StageContext& run) override {
    make_current(run);
    BucketCutter cutter(spec_, count_, run);
    if (!run.check(values_.drain(
            [&](const Row& value) { return cutter.add(value); })) ||
        !run.ok()) {
      return;
    }
    const std::vector<Bucket> buckets = std::move(cutter).finish();
    Spool::Reader reader(documents_);
    while (reader.next()) {
      begin_result(run);
      const Bucket& bucket = *std::ranges::lower_bound(
          buckets, reader.row().key, {}, &Bucket::last_key);
      allowance().grant_within(bucket.min.size() + bucket.max.size(), run);
      const size_t start = run.composer.begin();
      run.composer.add("min", restore(bucket.min));
      run.composer.add("max", restore(bucket.max));
      const Bindings bindings({run.composer.make_object(start)}, run);
      if (!emit(restore(reader.row().payload), run)) break;
    }
    run.check(reader.status());
  }

 private:
  const AutoBuckets& spec_;
  const KeyIndex* needed_;
  RowSorter values_;
  Spool documents_;  // Each under the key of its value.
  uint64_t count_ = 0;
  std::string saved_value_;
  std::string saved_document_;
};

}  // namespace

void expand_bucket_auto(const Term& spec, Compiler& compiler, AddStage add) {
  const auto parts = named_arguments(
      spec, "groupBy buckets granularity output", 2,
      "$bucketAuto takes {groupBy, buckets, granularity, output}", compiler);
  if (!compiler.ok()) return;
  const Term& by = *parts[0];
  compiler.expect(by.text().starts_with('$') || by.begins_with_operator(), by,
                  "a path such as '$price', or an operator");
  const int32_t count = exact_int32(parts[1]->value).value_or(0);
  compiler.expect(count > 0, *parts[1], "a 32-bit integer above 0");
  AutoBuckets buckets{parse_expression(by, compiler),
                      static_cast<uint64_t>(count)};
  if (parts[2] != nullptr) {
    buckets.granularity = Granularity::named(parts[2]->text());
    compiler.expect(buckets.granularity.has_value(), *parts[2],
                    "R5, R10, R20, R40, R80, 1-2-5, E6, E12, E24, E48, E96, "
                    "E192 or POWERSOF2");
  }
  add({.role = StagePlan::Role::kGathers,
       .make = maker_of<AutoBucketStage>(std::move(buckets))});

  // No user's variable can have this name.
  compiler.variables().emplace_back("the bucket");
  const bool has_output = parts[3] != nullptr && !(parts[3]->is_object() &&
                                                   parts[3]->children.empty());
  add(plan_group_by(
      parse_reference(compiler.text_term("", "$$the bucket", spec), compiler),
      has_output ? parts[3] : nullptr, compiler));
  compiler.variables().pop_back();
}

}  // namespace docpeek::internal::mongo

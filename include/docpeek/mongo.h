// MongoDB's filters and pipelines on the raw bytes of any format.
//
//   absl::StatusOr<mongo::Filter> filter =
//       mongo::Filter::parse("{state: 'NY', pop: {$gt: 50000}}");
//   if (filter->matches(record).value_or(false)) use(record);
//
//   absl::StatusOr<mongo::Pipeline> pipeline =
//       mongo::Pipeline::parse("[{$sortByCount: '$state'}]");
//   absl::Status status = pipeline->run(records, [](AnyView result) {
//     std::cout << result << '\n';  // With to_json.h.
//     return absl::OkStatus();
//   });
//
// Every parse() takes JSON, Extended JSON or the shell's syntax, a view or a
// Value. Its error is kInvalidArgument, and names the column or the path. What
// is not supported is such an error. docs/queries.md lists that.

#ifndef DOCPEEK_MONGO_H_
#define DOCPEEK_MONGO_H_

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <ranges>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/bson/values.h"
#include "docpeek/json_mode.h"
#include "docpeek/query.h"
#include "docpeek/result.h"
#include "docpeek/stop.h"
#include "docpeek/view.h"

namespace docpeek {

class Value;

namespace internal::mongo {
struct Access;
struct FilterPlan;
struct StagePlan;
class LaneState;
class Matcher;
class SharedStages;
enum class Verdict : uint8_t { kNo, kYes, kFailed };

// Calls Parsed::parse() on a view of a Value. Only a program that has a Value
// instantiates it, so this layer does not need that one.
template <class Parsed, class V, class... Rest>
absl::StatusOr<Parsed> parse_value(const V& query, const Rest&... rest) {
  const absl::StatusOr<std::string> bytes =
      encode<Beve>(query, {.write = {.mode = JsonMode::kCanonical}});
  if (!bytes.ok()) return bytes.status();
  return Parsed::parse(BeveView(*bytes), rest...);
}
}  // namespace internal::mongo

namespace mongo {

// The longest text of a query, in bytes, and the most values that it may hold.
inline constexpr size_t kMaxLength = size_t{16} << 20;
inline constexpr size_t kMaxValues = size_t{1} << 20;
// How deep a query may nest, and how many parts a dotted path may have.
inline constexpr size_t kMaxNesting = 200;
inline constexpr size_t kMaxStages = 1000;

// Takes a result, which lasts for the call. An error ends the run.
using TakeResult = std::function<absl::Status(AnyView)>;

// Supplies the collections that $lookup and its kin name. It gives each
// document of one to `take`, up to the first status that is not OK, which it
// returns. It returns false if there is no such collection; that one is empty.
// One run makes one call at a time, and may ask for a name more than once.
using CollectionProvider = std::function<absl::StatusOr<bool>(
    const std::string& name, const TakeResult& take)>;

// The bounds of a run, and what else it depends on. To exceed any bound but
// `memory` is an error.
struct Options {
  // How many bytes $sort, $group, joins and the like hold before they spill to
  // temporary files.
  size_t memory = size_t{256} << 20;
  // Where those files go. By default that is $TMPDIR, or else /tmp. They have
  // no names, so none is left behind, however the process ends.
  std::string temporary_directory = {};
  // The most bytes of a computed value, or of a record that is sorted. It is
  // capped at 1 GiB. The values computed from one record may take four times as
  // much together.
  size_t max_value_size = size_t{64} << 20;
  // Bounds the work on each record. The stages after a $sort or a $group share
  // `base_steps`, and `steps_per_byte` for each byte of the input.
  QueryBudget budget = {};
  // What to do with text that is not UTF-8, where it becomes part of a result.
  InvalidUtf8 invalid_utf8 = InvalidUtf8::kError;
  // How many pairs of documents joins may try. See docs/queries.md.
  uint64_t max_pairs = 100'000'000;
  // The time of $$NOW and new Date(). By default it is that of parse().
  std::optional<DateTime> now = std::nullopt;
  // Decides what $rand, $sample and $sampleRate draw. By default parse() picks
  // one, so all runs of one compiled query draw the same.
  std::optional<uint64_t> seed = std::nullopt;
  // A join fails without this, unless it runs in a Dataset (dataset.h).
  CollectionProvider collections = nullptr;
};

// A compiled condition on a record, such as {state: "NY"}.
//
// Like a Finder, a filter remembers the layout of earlier records, so give each
// thread its own copy. Copies share the compiled form.
class Filter {
 public:
  static absl::StatusOr<Filter> parse(std::string_view text,
                                      const Options& options = {});
  // The filter keeps no pointer into `query`.
  static absl::StatusOr<Filter> parse(const AnyView& query,
                                      const Options& options = {});
  template <std::same_as<Value> V>
  static absl::StatusOr<Filter> parse(const V& query,
                                      const Options& options = {}) {
    return internal::mongo::parse_value<Filter>(query, options);
  }

  Filter(const Filter& other);
  Filter& operator=(const Filter& other);
  Filter(Filter&& other) noexcept;
  Filter& operator=(Filter&& other) noexcept;
  ~Filter();

  // Returns whether the condition holds for `record`. A record that is no
  // object has no fields. Damage on the way, an exceeded limit and an operand
  // that $expr cannot take are errors. It reads the record only until the
  // answer is known.
  template <class F>
  Result<bool> matches(const View<F>& record) {
    using enum internal::mongo::Verdict;
    const auto verdict = test(internal::NodeAccess::node(record));
    if (verdict == kFailed) [[unlikely]] {
      return last_error();
    }
    return verdict == kYes;
  }

  // Whether it may compare text. It does so by bytes, where a server goes
  // by the collection's default collation.
  bool compares_text() const;

 private:
  friend internal::mongo::Access;

  Filter(std::shared_ptr<const internal::mongo::FilterPlan> plan,
         const Options& options);

  internal::mongo::Verdict test(const internal::Node& record);
  Error last_error() const;

  std::unique_ptr<internal::mongo::Matcher> matcher_;
};

// The compiled projection of a find, such as {name: 1, tags: {$slice: 3}}. It
// is immutable, and is used through Pipeline::find().
class Projection {
 public:
  // Keeps the whole record.
  Projection() = default;
  static absl::StatusOr<Projection> parse(std::string_view text);
  static absl::StatusOr<Projection> parse(const AnyView& query);
  // Of the options, only `now` and `seed` matter here.
  static absl::StatusOr<Projection> parse(std::string_view text,
                                          const Options& options);
  static absl::StatusOr<Projection> parse(const AnyView& query,
                                          const Options& options);
  template <std::same_as<Value> V>
  static absl::StatusOr<Projection> parse(const V& query,
                                          const Options& options = {}) {
    return internal::mongo::parse_value<Projection>(query, options);
  }

 private:
  friend internal::mongo::Access;
  std::shared_ptr<const internal::mongo::StagePlan> stage_;
};

// The compiled order of a find, such as {pop: -1}. It is immutable, and is used
// through Pipeline::find().
class Sort {
 public:
  // Keeps the order of the input.
  Sort() = default;
  static absl::StatusOr<Sort> parse(std::string_view text);
  static absl::StatusOr<Sort> parse(const AnyView& query);
  template <std::same_as<Value> V>
  static absl::StatusOr<Sort> parse(const V& query) {
    return internal::mongo::parse_value<Sort>(query);
  }

 private:
  friend internal::mongo::Access;
  std::shared_ptr<const internal::mongo::StagePlan> stage_;
};

// The parts of a find. They apply in the order filter, sort, skip, limit,
// projection.
struct Find {
  std::optional<Filter> filter = std::nullopt;
  Projection projection = {};
  Sort sort = {};
  uint64_t skip = 0;
  std::optional<uint64_t> limit = std::nullopt;
};

// A compiled aggregation pipeline, or a find. It is immutable, cheap to copy
// and safe to share between threads.
//
// A result is the record itself where no stage has changed it. A computed
// result is BSON, unless it holds a container or a number of another format as
// it was stored.
class Pipeline {
 public:
  // Parses an array of stages, or one stage by itself.
  static absl::StatusOr<Pipeline> parse(std::string_view text,
                                        const Options& options = {});
  static absl::StatusOr<Pipeline> parse(const AnyView& query,
                                        const Options& options = {});
  template <std::same_as<Value> V>
  static absl::StatusOr<Pipeline> parse(const V& query,
                                        const Options& options = {}) {
    return internal::mongo::parse_value<Pipeline>(query, options);
  }
  static Pipeline find(const Find& parts, const Options& options = {});
  // Gives {_id: VALUE} for each value that the dotted path `field` has in the
  // records that pass the filter, in order. Of an array, each element counts.
  static absl::StatusOr<Pipeline> distinct(
      std::string_view field,
      const std::optional<Filter>& filter = std::nullopt,
      const Options& options = {});

  // Returns a pipeline that ends after `count` results.
  Pipeline with_limit(uint64_t count) const;

  // Whether there is a stage such as $sort or $group, so that every result
  // waits for the end of the input.
  bool is_blocking() const;
  // False if it begins with $documents, and so looks at no record.
  bool needs_input() const;
  // Whether it may compare, sort or group text. It does so by bytes,
  // where a server goes by the collection's default collation.
  bool compares_text() const;
  // Returns the top-level keys that a result may have, or nullopt if the stages
  // alone do not tell.
  std::optional<std::vector<std::string>> result_keys() const;

  // Runs over a range of views, such as Records or an array's elements(), and
  // gives each result to `take`. An error names the record and the stage.
  template <std::ranges::input_range Views>
    requires std::convertible_to<std::ranges::range_reference_t<Views>, AnyView>
  absl::Status run(Views&& records, TakeResult take) const;

  // Runs over an Input (io.h) on up to `threads` threads. The results are the
  // same for any number. They come in order and one at a time, on any of them.
  // What `take` throws is thrown again on the caller's thread.
  //
  // This needs no Dataset (dataset.h), which also reads several files, takes
  // tables apart and can skip bad records.
  template <class Input>
    requires requires { typename Input::Work; }
  absl::Status run(Input& input, TakeResult take, size_t threads = 1) const;

 private:
  friend internal::mongo::Access;

  Pipeline() = default;

  std::vector<std::shared_ptr<const internal::mongo::StagePlan>> stages_;
  Options options_;
};

// A command as it is typed in mongosh, such as db.orders.find({}).limit(5). It
// is parsed, and no JavaScript runs. docs/queries.md lists what it may be.
struct ShellCommand {
  static absl::StatusOr<ShellCommand> parse(std::string_view text,
                                            const Options& options = {});

  std::string database;    // Empty unless the command names one.
  std::string collection;  // Empty for db.aggregate().
  Pipeline pipeline;
  // True for a count and for distinct. The pipeline then has exactly one
  // result, whose member "value" is the number or the array.
  bool gives_one_value = false;
  bool is_pretty = false;
};

// One run of a pipeline, for a program that supplies the records itself: from
// several files, say, or on its own threads. Each thread adds records to its
// own Lane, and then one thread calls finish().
class Execution {
 public:
  // `take` gets the results in order and one at a time.
  Execution(const Pipeline& pipeline, TakeResult take);
  Execution(const Execution&) = delete;
  Execution& operator=(const Execution&) = delete;
  ~Execution();

  // Reads the collections that the pipeline joins. Call it to have that done on
  // this thread. Otherwise the first Lane does it, and any error comes later.
  absl::Status start();

  // One thread's part of an Execution, which must outlive it. Threads work on
  // consecutive batches of records, and take turns to pass their results on, in
  // the order of the batches.
  class Lane {
   public:
    // `wait_for_turn` returns once every earlier batch has been flushed, as
    // Batch::wait_for_turn() does, or returns false to give up. One lane by
    // itself needs none.
    //
    // If `take_here` is set, it gets the results that come about while this
    // lane works, perhaps before its turn, in place of the Execution's `take`.
    explicit Lane(Execution& execution,
                  std::function<bool()> wait_for_turn = nullptr,
                  TakeResult take_here = nullptr);
    Lane(Lane&& other) noexcept;
    Lane& operator=(Lane&& other) noexcept;
    ~Lane();

    // Adds a record, which need not outlive the call. Returns Stop::kEnough
    // once no more records are wanted, and Stop::kScanEnded if `wait_for_turn`
    // has given up. After any other error the run has failed.
    absl::Status add(const AnyView& record);
    // Ends a batch. Call it after the batch's last add(), even one that failed.
    absl::Status flush();

   private:
    std::unique_ptr<internal::mongo::LaneState> state_;
  };

  // Gives the results that had to wait for the end of the input. Call it once,
  // after the last flush().
  absl::Status finish();

 private:
  friend Pipeline;

  // Puts "record N: " in front of an error's message.
  static absl::Status name_record(uint64_t number, const absl::Status& error);
  // Calls finish() if the input ended normally or at a limit, and otherwise
  // returns `status`, which says how it ended.
  absl::Status conclude(const absl::Status& status);

  std::unique_ptr<internal::mongo::SharedStages> shared_;
};

template <std::ranges::input_range Views>
  requires std::convertible_to<std::ranges::range_reference_t<Views>, AnyView>
absl::Status Pipeline::run(Views&& records, TakeResult take) const {
  Execution execution(*this, std::move(take));
  if (absl::Status status = execution.start(); !status.ok()) return status;
  Execution::Lane lane(execution);
  absl::Status status;
  uint64_t number = 0;
  for (const AnyView record : records) {
    ++number;
    status = lane.add(record);
    if (!status.ok()) break;
  }
  absl::Status flushed = lane.flush();
  flushed.Update(Execution::name_record(number, status));
  return execution.conclude(flushed);
}

template <class Input>
  requires requires { typename Input::Work; }
absl::Status Pipeline::run(Input& input, TakeResult take,
                           size_t threads) const {
  Execution execution(*this, std::move(take));
  if (absl::Status status = execution.start(); !status.ok()) return status;
  // Each thread's lane, and how that waits for the turn of the batch at hand.
  threads = std::clamp<size_t>(threads, 1, Input::kMaxThreads);
  std::vector<std::optional<Execution::Lane>> lanes(threads);
  std::vector<std::function<bool()>> waits(threads);
  const auto work = [&](auto& batch, size_t thread) {
    std::optional<Execution::Lane>& lane = lanes[thread];
    waits[thread] = [&batch] { return batch.wait_for_turn(); };
    if (!lane) lane.emplace(execution, std::ref(waits[thread]));
    const absl::Status status = batch.for_each([&](AnyView record, size_t i) {
      absl::Status added = lane->add(record);
      return added.ok() ? added : batch.name_record(i, added);
    });
    absl::Status flushed = lane->flush();
    flushed.Update(status);
    return flushed;
  };
  return execution.conclude(input.scan(threads, work));
}

}  // namespace mongo
}  // namespace docpeek

#endif  // DOCPEEK_MONGO_H_

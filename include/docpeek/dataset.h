// Dataset: the records of files, or the answer to a question about them, to be
// read as often as you like and on all threads.
//
//   absl::StatusOr<Dataset> orders = Dataset::open("orders.bson");
//   Dataset large = orders->with(*mongo::Pipeline::parse("{$match: {n: 1}}"));
//   absl::StatusOr<uint64_t> count = large.count();
//
// A dataset gives its values to your consumers (consumer.h), or can be pulled
// from, in chunks that own their bytes. The command, arrow.h and the Python
// package are built on it. See docs/datasets.md.

#ifndef DOCPEEK_DATASET_H_
#define DOCPEEK_DATASET_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/consumer.h"
#include "docpeek/io.h"
#include "docpeek/limits.h"
#include "docpeek/mongo.h"
#include "docpeek/path.h"
#include "docpeek/query.h"
#include "docpeek/schema.h"
#include "docpeek/view.h"

namespace docpeek {

namespace internal::dataset {
class Chunker;
struct Plan;
template <class T>
class Producer;
}  // namespace internal::dataset

struct DatasetOptions {
  // `on_notice` is not used, and `should_stop` only by Dataset::run().
  InputOptions input = {};
  size_t threads = 0;  // 0 is one for each core. kMaxThreads caps it.
  // Validates each record, and passes over the bad ones; a note counts them. A
  // record on which the filter or the query fails is bad too.
  // InputOptions::recover implies it.
  bool skip_invalid = false;

  // Both functions are called only on a thread that has called the dataset, and
  // during that call. Dataset::run() tells its Collector instead.
  //
  // Is asked at least 20 times a second during a wait. False ends the pass with
  // Stop::kInterrupted.
  std::function<bool(const Progress&)> on_wait = nullptr;
  // Takes what the user should be told: each Notice of the input, and why a
  // question has applied to no record. Damage has the code kDataLoss.
  std::function<void(const absl::Status&)> on_note = nullptr;

  Limits limits = {};  // What `skip_invalid` holds each record to.

  // Lets a filter read only the records that an index beside a file picks (see
  // docs/indexes.md), and only those buckets of a time series whose bounds it
  // may meet. That changes no answer.
  bool use_indexes = true;

  // The bounds, the time and the seed for the pipeline of a dump's view. Its
  // `collections` are not used.
  mongo::Options view_options = {};
};

// Copies of consecutive values. They keep the offsets that they had.
class Chunk {
 public:
  std::span<const AnyView> values() const { return values_; }
  // The bytes that the chunk holds.
  size_t size() const { return size_ + values_.size() * sizeof(AnyView); }

 private:
  friend internal::dataset::Chunker;

  std::vector<AnyView> values_;
  std::vector<std::vector<char>> blocks_;
  size_t size_ = 0;
};

// A dataset is immutable, cheap to copy and safe to share between threads. Each
// pass opens the files anew, one at a time. A pipe can be read only once; a
// second pass is kFailedPrecondition. An exception on a thread of a pass, such
// as std::bad_alloc, is thrown again on the thread that waits for the pass.
class Dataset {
 public:
  class Reader;

  // Opens all that Input::open() does, and gives the same errors. It also opens
  // a view in a dump, whose records are the results of its pipeline.
  static absl::StatusOr<Dataset> open(std::string path,
                                      DatasetOptions options = {});
  // Opens one or more files as one collection, in this order. Each has its own
  // format. If there are several, a pipe is opened only when a pass reaches it.
  static absl::StatusOr<Dataset> open_all(std::vector<std::string> paths,
                                          DatasetOptions options = {});
  // Returns the dataset of open_all() without trying any file. A pass reports
  // one that cannot be opened, after the values of those before it.
  static Dataset deferred(std::vector<std::string> paths,
                          DatasetOptions options = {});

  // Each of these returns the dataset with one part set or replaced. The parts
  // apply in the order of these declarations.

  // Makes a record of each element of a record that is an array of objects. A
  // pipeline implies it, and takes any top-level array of JSON text apart.
  Dataset with_rows_of_tables() const;
  // Keeps the records that pass the filter, of either language.
  Dataset with(Filter filter) const;
  Dataset with(mongo::Filter filter) const;
  // Gives the pipeline's results.
  Dataset with(mongo::Pipeline pipeline) const;
  // Gives the matches in each record or result, of a query or else of a path.
  // The path may be a pattern (pattern.h).
  Dataset with(Query query) const;
  Dataset with_path(Path path) const;
  // Gives each value in an object that says where it is from, such as
  // {"ns": "shop.orders", "document": {...}}. "ns" is there for a dump, and
  // "file" before it unless the dump is the only file. A match of a query or a
  // path is called "value". A pass fails with kFailedPrecondition if a pipeline
  // has results that wait for the end of the input, as those of a sort do.
  Dataset with_origin() const;

  // Ends after `count` values. A pass then has one thread, and works on no
  // record after the last that it needs.
  Dataset with_limit(uint64_t count) const;
  // Supplies a collection for the pipeline's joins. One that is not supplied
  // so, or by mongo::Options::collections, is looked for in the same dump or
  // beside the files; see docs/queries.md.
  Dataset with_collection(std::string name, Dataset documents) const;
  // Changes no answer, but adds a note for each path that no value has.
  Dataset expecting(std::vector<Path> paths) const;

  bool can_be_read_again() const;

  // Makes a pass, and gives each value to one of the collector's consumers. The
  // caller's thread is one of those that work.
  PassResult run(Collector& collector) const;

  absl::StatusOr<uint64_t> count() const;
  absl::StatusOr<Schema> schema() const;
  // Begins a pass on other threads, which keep a few chunks ahead of the
  // reader.
  Reader read() const;

 private:
  friend internal::dataset::Plan;

  explicit Dataset(std::shared_ptr<const internal::dataset::Plan> plan)
      : plan_(std::move(plan)) {}

  std::shared_ptr<const internal::dataset::Plan> plan_;
};

// One pass over a Dataset. Destroying the reader ends the pass. One thread at a
// time may use it.
class Dataset::Reader {
 public:
  Reader(Reader&& other) noexcept;
  Reader& operator=(Reader&& other) noexcept;
  ~Reader();

  // Returns the next chunk, which is not empty, or null after the last. An
  // error comes after all the values before it, and then again and again.
  absl::StatusOr<std::unique_ptr<const Chunk>> next();

 private:
  friend Dataset;
  using Producer = internal::dataset::Producer<std::unique_ptr<const Chunk>>;

  explicit Reader(std::unique_ptr<Producer> producer);

  std::unique_ptr<Producer> producer_;
};

// Returns a consumer that does nothing, for a pass that is only to count.
std::unique_ptr<Consumer> make_idle_consumer();

// Returns a consumer that adds its values to `schema`, as Dataset::schema()
// does. The consumers of a pass may share the schema, which must outlive them.
std::unique_ptr<Consumer> make_schema_consumer(Schema& schema);

}  // namespace docpeek

#endif  // DOCPEEK_DATASET_H_

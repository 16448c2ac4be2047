// Dataset: the records of a file, or the answer to a question about them, to be
// read as often as you like and on all threads.
//
//   absl::StatusOr<Dataset> orders = Dataset::open("orders.bson");
//   Dataset large = orders->with(*mongo::Pipeline::parse("{$match: {n: 1}}"));
//   absl::StatusOr<uint64_t> count = large.count();
//
// An Input (io.h) calls your code with records that last for the call. A
// dataset can also be pulled from, in chunks that own their bytes. arrow.h and
// the Python package are built on it.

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
#include "docpeek/io.h"
#include "docpeek/mongo.h"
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

// How far a pass over a Dataset has come.
struct Progress {
  uint64_t records = 0;  // Of the input, and not of the answer.
  std::optional<double> fraction = std::nullopt;  // As Input::progress().
};

struct DatasetOptions {
  // `on_notice` and `should_stop` are not used; see the two functions below.
  InputOptions input = {};
  size_t threads = 0;  // 0 is one for each core. At most 32 are used.
  // Validates each record, and passes over the bad ones; a note counts them.
  // InputOptions::recover implies it.
  bool skip_invalid = false;

  // Both functions are called only on a thread that has called the dataset, and
  // during that call.
  //
  // Is asked at least 20 times a second during a wait. False ends the pass with
  // Stop::kInterrupted.
  std::function<bool(const Progress&)> on_wait = nullptr;
  // Takes what the user should be told: each Notice of the input, and why a
  // question has applied to no record. Damage has the code kDataLoss.
  std::function<void(const absl::Status&)> on_note = nullptr;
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
// pass opens the file anew. A pipe can be read only once; a second pass is
// kFailedPrecondition. An exception on a thread of a pass, such as
// std::bad_alloc, is thrown again on the thread that waits for the pass.
class Dataset {
 public:
  class Reader;

  // Opens all that Input::open() does, and gives the same errors.
  static absl::StatusOr<Dataset> open(std::string path,
                                      DatasetOptions options = {});

  // Each of these returns the dataset with one part set or replaced. The parts
  // apply in the order of these declarations.

  // Makes a record of each element of a record that is an array of objects. A
  // pipeline implies it, and takes any top-level array of JSON text apart.
  Dataset with_rows_of_tables() const;
  // Keeps the records that pass the filter.
  Dataset with(Filter filter) const;
  // Gives the pipeline's results.
  Dataset with(mongo::Pipeline pipeline) const;
  // Gives the query's matches in each record or result.
  Dataset with(Query query) const;
  // Changes no answer, but adds a note for each path that no value has.
  Dataset expecting(std::vector<Path> paths) const;

  bool can_be_read_again() const;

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

}  // namespace docpeek

#endif  // DOCPEEK_DATASET_H_

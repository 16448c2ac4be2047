// Consumer and Collector: your code at the end of a pass over a Dataset.
//
//   class Adder : public docpeek::Consumer {  // One for each thread.
//    public:
//     explicit Adder(double& total) : total_(total) {}
//     absl::Status take(const AnyView& order, const Place&) override {
//       part_ += order["total"].get<double>().value_or(0);
//       return absl::OkStatus();
//     }
//     absl::Status commit() override {  // One at a time, in file order.
//       total_ += std::exchange(part_, 0);
//       return absl::OkStatus();
//     }
//     ...
//   };
//
// A Collector makes the consumers of one pass, and is told of each file.
// Dataset::run() takes one. See docs/datasets.md.

#ifndef DOCPEEK_CONSUMER_H_
#define DOCPEEK_CONSUMER_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "docpeek/error.h"
#include "docpeek/io.h"
#include "docpeek/stop.h"
#include "docpeek/view.h"

namespace docpeek {

namespace internal::dataset {
class Worker;
}  // namespace internal::dataset

// How far a pass over a Dataset has come.
struct Progress {
  uint64_t records = 0;  // Of the input, and not of the answer.
  // As Input::progress(). Of several files, each has an equal share.
  std::optional<double> fraction = std::nullopt;
};

// The file that a pass has open.
struct InputFile {
  std::string_view path;    // As it was given.
  std::string_view format;  // As Input::format_name().
  const Input& input;
};

// What came of reading one file.
struct FileResult {
  // OK, an error, or Stop::kEnough if the answer needs no more records.
  absl::Status status = {};
  bool was_read_to_end = false;
  uint64_t records = 0;
  // For a collector that counts: Input::note_on_count(), unless the question or
  // a bad record would make that note misleading.
  absl::Status note_on_count = {};
};

// What came of a pass. After an error the counts are of what came before it.
struct [[nodiscard]] PassResult {
  absl::Status status = {};  // OK if the consumers have had the whole answer.
  // Of the input: also the bad ones, and those that an index has ruled out.
  uint64_t records = 0;
  uint64_t values = 0;  // Of the answer.
  // Those that were skipped. Without DatasetOptions::skip_invalid, it is not 0
  // only if `status` is about a bad record.
  uint64_t bad_records = 0;
  // Why a part of the question has applied to no record; see diagnosis.h.
  std::vector<absl::Status> notes = {};
};

// What the consumers of a Collector can do without. Each makes some passes
// faster.
struct ConsumerTraits {
  // They read nothing of a Batch's records but the values that they are given.
  // So of JSON text, only the members that the question reads are converted.
  bool ignores_records = false;
  // They do not even read those values, as in a count.
  bool ignores_values = false;
  // The results that a pipeline gives after the last file may go to several new
  // consumers, on several threads. Those commit in the order of the results.
  bool shares_results = false;
};

// What one thread does with the values of the answer. It gathers those of a
// batch by itself, and publishes them in commit().
class Consumer {
 public:
  // Where a value has come from.
  struct Place {
    // The record is batch->records()[index]. The batch is null for a result of
    // a pipeline.
    const Batch* batch = nullptr;
    size_t index = 0;
    bool is_first = true;    // Of the values of its record or result.
    bool is_repeat = false;  // See repeat_record().
  };

  Consumer() = default;
  Consumer(const Consumer&) = delete;
  Consumer& operator=(const Consumer&) = delete;
  virtual ~Consumer() = default;

  // Comes before the values of each batch. The results that a pipeline gives
  // after the last file belong to no batch, and go to a consumer of their own,
  // or with ConsumerTraits::shares_results to several.
  virtual void begin_batch(const InputFile& /*file*/, const Batch& /*batch*/) {}

  // Takes a value, which lasts until the batch's commit() has returned, or only
  // for the call if `place.batch` is null. An error ends the pass, and gets the
  // record's name in front. Stop::kEnough ends it with no error.
  virtual absl::Status take(const AnyView& value, const Place& place) = 0;

  // Publishes what has been taken. It comes at the end of each batch, also
  // after an error in it. The threads' calls come one at a time, in file order.
  // If an earlier batch has ended the scan, the consumer is destroyed without
  // one.
  virtual absl::Status commit() { return absl::OkStatus(); }

  // Takes back the values of the record at hand, which has proved bad after its
  // first take(). A consumer that can do so says so in can_drop_record(), and
  // spares DatasetOptions::skip_invalid a trial run of each JSONPath query.
  virtual void drop_record() {}
  virtual bool can_drop_record() const { return false; }

  // Is told of a record that DatasetOptions::skip_invalid passes over, which
  // Batch::explain() can describe. Returns whether it counts as a value.
  virtual bool take_bad_record(const Error& /*error*/, const Place& /*place*/) {
    return false;
  }

  // Waits until the earlier batches have been committed. From then on this
  // thread may use what the threads share. Returns false if the scan has ended
  // before this batch.
  bool wait_for_turn() {
    if (batch_ != nullptr) return batch_->wait_for_turn();
    return !wait_for_earlier_results_ || wait_for_earlier_results_();
  }

 protected:
  // Returns what take() should return for a value that is damaged, or that the
  // output cannot hold. Its record is then a bad one.
  absl::Status reject(const Error& error) {
    rejection_ = error;
    return error.status();
  }

  // In take(): commits now, for a consumer that holds too much to wait for the
  // batch's end. take() should return the status.
  absl::Status commit_early() {
    return wait_for_turn() ? commit() : stopped(Stop::kScanEnded);
  }

  // In take(): asks for the values of the record at hand once more, if it
  // proves sound. So output that is too long to hold back can first be tried,
  // and then written.
  void repeat_record() { wants_repeat_ = true; }

 private:
  friend internal::dataset::Worker;

  Batch* batch_ = nullptr;
  std::function<bool()> wait_for_earlier_results_;
  Error rejection_;
  bool wants_repeat_ = false;
};

// Makes the consumers of one pass, and has what they share. No two of its
// functions run at once, and none during a Consumer::commit(). on_notice() and
// on_progress() run on any thread of the pass, and the rest on the caller's.
class Collector {
 public:
  Collector() = default;
  Collector(const Collector&) = delete;
  Collector& operator=(const Collector&) = delete;
  virtual ~Collector() = default;

  // The pass destroys the consumers before it returns.
  virtual std::unique_ptr<Consumer> make_consumer() = 0;
  // Is asked once, before the first file.
  virtual ConsumerTraits traits() const { return {}; }

  // Comes once a file is open. An error ends the pass.
  virtual absl::Status begin_file(const InputFile& /*file*/) {
    return absl::OkStatus();
  }
  // Whether the first consumer must have all the values of this file.
  virtual bool needs_one_thread(const InputFile& /*file*/) const {
    return false;
  }

  // One of these two ends each file. OK goes on to the next file, even after an
  // error.
  virtual absl::Status end_file(const InputFile& /*file*/,
                                const FileResult& result) {
    return result.status;
  }
  virtual absl::Status on_open_error(const absl::Status& error) {
    return error;
  }

  // Takes each Notice of the input that bears on the question.
  virtual void on_notice(const Notice& /*notice*/) {}
  // Comes after each batch.
  virtual void on_progress(const Progress& /*progress*/) {}
};

}  // namespace docpeek

#endif  // DOCPEEK_CONSUMER_H_

// OtherCollections: finds and reads what the joins of one pass ask for.

#ifndef DOCPEEK_SRC_DATASET_OTHER_COLLECTIONS_H_
#define DOCPEEK_SRC_DATASET_OTHER_COLLECTIONS_H_

#include <functional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/consumer.h"
#include "docpeek/mongo.h"
#include "src/dataset/file_opener.h"
#include "src/dataset/plan.h"
#include "src/io/sources/source.h"

namespace docpeek::internal::dataset {

// A collection comes from the first of these that has it: those of
// Dataset::with_collection(), the pipeline's own, and the plan's files. A dump
// gives the collection of that name in the same database, and any other file
// the one of that name beside it.
class OtherCollections {
 public:
  // All three must outlive it.
  OtherCollections(const Plan& plan, Collector& collector,
                   const std::function<bool()>& should_stop)
      : plan_(plan), collector_(collector), should_stop_(should_stop) {}

  // Returns the pipeline with these for its collections.
  docpeek::mongo::Pipeline supplied_to(
      const docpeek::mongo::Pipeline& pipeline);
  // Is told of each file that the pass opens. Only so is a pipe known to be a
  // dump.
  void take_note_of(const FileOpener& file, const Input& input) {
    has_piped_dump_ = has_piped_dump_ ||
                      (file.is_pipe() &&
                       io::InputAccess::source_of(input).catalog() != nullptr);
  }
  // One for each collection that was not found.
  const std::vector<absl::Status>& notes() const { return notes_; }

 private:
  using TakeResult = docpeek::mongo::TakeResult;

  absl::StatusOr<bool> read(const std::string& name, const TakeResult& take);
  absl::StatusOr<bool> read_from_files(const std::string& name,
                                       const TakeResult& take);
  absl::Status read_plan(Plan plan, const TakeResult& take);

  const Plan& plan_;
  Collector& collector_;
  const std::function<bool()>& should_stop_;
  docpeek::mongo::CollectionProvider of_pipeline_;
  bool has_piped_dump_ = false;
  std::vector<absl::Status> notes_;
};

}  // namespace docpeek::internal::dataset

#endif  // DOCPEEK_SRC_DATASET_OTHER_COLLECTIONS_H_

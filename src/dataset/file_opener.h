// FileOpener: opens one file of a Dataset for each pass, or a pipe for one.

#ifndef DOCPEEK_SRC_DATASET_FILE_OPENER_H_
#define DOCPEEK_SRC_DATASET_FILE_OPENER_H_

#include <functional>
#include <memory>
#include <string>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/io.h"

namespace docpeek::internal::dataset {

// What a pass puts in place of the two functions of InputOptions. Either may be
// null.
struct InputCallbacks {
  std::function<bool()> should_stop = nullptr;
  std::function<void(const Notice&)> on_notice = nullptr;
};

// Any number of threads may call open() at once.
class FileOpener {
 public:
  explicit FileOpener(std::string path);

  const std::string& path() const { return path_; }
  // True for all that exists and is neither a regular file nor a folder.
  bool is_pipe() const { return pipe_ != nullptr; }
  bool is_same_pipe_as(const FileOpener& other) const;

  // Returns the error that open() would. Opening a pipe takes bytes from it, so
  // that is kept open for the pass. Call it at most once, and before open().
  absl::Status try_open(const InputOptions& options,
                        std::function<bool()> should_stop) const;

  // A view opens as the collection under it. For a pipe, any call after the
  // first gives kFailedPrecondition.
  absl::StatusOr<Input> open(const InputOptions& options,
                             InputCallbacks callbacks) const;

 private:
  struct Pipe;

  std::string path_;
  std::shared_ptr<Pipe> pipe_;
};

}  // namespace docpeek::internal::dataset

#endif  // DOCPEEK_SRC_DATASET_FILE_OPENER_H_

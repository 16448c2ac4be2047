#include "src/dataset/file_opener.h"

#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <system_error>
#include <utility>

#include "absl/base/macros.h"
#include "absl/base/thread_annotations.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "src/io/input_access.h"
#include "src/platform/file.h"
#include "src/platform/mutex.h"

namespace docpeek::internal::dataset {
namespace {

absl::StatusOr<Input> open_input(const std::string& path, InputOptions options,
                                 InputCallbacks callbacks) {
  options.should_stop = std::move(callbacks.should_stop);
  options.on_notice = std::move(callbacks.on_notice);
  return io::InputAccess::open(path, options);
}

}  // namespace

struct FileOpener::Pipe {
  Mutex mutex;
  bool was_taken ABSL_GUARDED_BY(mutex) = false;
  // What try_open() has opened.
  std::optional<Input> input ABSL_GUARDED_BY(mutex);
};

FileOpener::FileOpener(std::string path) : path_(std::move(path)) {
  std::error_code ignored;
  const std::filesystem::file_status about =
      std::filesystem::status(path_, ignored);
  if (path_ == "-" || is_other(about)) pipe_ = std::make_shared<Pipe>();
}

bool FileOpener::is_same_pipe_as(const FileOpener& other) const {
  if (!is_pipe() || !other.is_pipe()) return false;
  const std::optional<FileStatus> own = input_status(path_);
  const std::optional<FileStatus> others = input_status(other.path_);
  return own && others && own->is_same_file_as(*others);
}

absl::Status FileOpener::try_open(const InputOptions& options,
                                  std::function<bool()> should_stop) const {
  absl::StatusOr<Input> input =
      open_input(path_, options, {std::move(should_stop)});
  if (!input.ok() || !is_pipe()) return input.status();
  const MutexLock lock(pipe_->mutex);
  ABSL_ASSERT(!pipe_->was_taken && !pipe_->input);
  pipe_->input = *std::move(input);
  return absl::OkStatus();
}

absl::StatusOr<Input> FileOpener::open(const InputOptions& options,
                                       InputCallbacks callbacks) const {
  if (is_pipe()) {
    const MutexLock lock(pipe_->mutex);
    if (std::exchange(pipe_->was_taken, true)) {
      return absl::FailedPreconditionError(
          (path_ == "-" ? "standard input" : path_) +
          " can be read only once, and has been");
    }
    if (pipe_->input) {
      io::InputAccess::set_callbacks(*pipe_->input,
                                     std::move(callbacks.should_stop),
                                     std::move(callbacks.on_notice));
      return *std::exchange(pipe_->input, std::nullopt);
    }
  }
  return open_input(path_, options, std::move(callbacks));
}

}  // namespace docpeek::internal::dataset

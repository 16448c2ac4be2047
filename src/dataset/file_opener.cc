#include "src/dataset/file_opener.h"

#include <sys/stat.h>
#include <unistd.h>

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
#include "src/core/mutex.h"

namespace docpeek::internal::dataset {
namespace {

absl::StatusOr<Input> open_input(const std::string& path, InputOptions options,
                                 InputCallbacks callbacks) {
  options.should_stop = std::move(callbacks.should_stop);
  options.on_notice = std::move(callbacks.on_notice);
  return Input::open(path, options);
}

// Returns callbacks that call whichever are in `current` at the time.
InputCallbacks forward_to(const std::shared_ptr<InputCallbacks>& current) {
  return {[current] { return current->should_stop && current->should_stop(); },
          [current](const Notice& notice) {
            if (current->on_notice) current->on_notice(notice);
          }};
}

}  // namespace

struct FileOpener::Pipe {
  Mutex mutex;
  bool was_taken ABSL_GUARDED_BY(mutex) = false;
  // What try_open() has opened, and where that input finds its callbacks.
  std::optional<Input> input ABSL_GUARDED_BY(mutex);
  std::shared_ptr<InputCallbacks> callbacks ABSL_GUARDED_BY(mutex);
};

FileOpener::FileOpener(std::string path) : path_(std::move(path)) {
  std::error_code ignored;
  const std::filesystem::file_status about =
      std::filesystem::status(path_, ignored);
  if (path_ == "-" || is_other(about)) pipe_ = std::make_shared<Pipe>();
}

bool FileOpener::is_same_pipe_as(const FileOpener& other) const {
  const auto identity = [](const std::string& path) {
    struct stat about = {};
    const int failed =
        path == "-" ? fstat(STDIN_FILENO, &about) : stat(path.c_str(), &about);
    return failed != 0 ? std::nullopt
                       : std::optional(std::pair(about.st_dev, about.st_ino));
  };
  return is_pipe() && other.is_pipe() && identity(path_) &&
         identity(path_) == identity(other.path_);
}

absl::Status FileOpener::try_open(const InputOptions& options,
                                  std::function<bool()> should_stop) const {
  const auto callbacks =
      std::make_shared<InputCallbacks>(InputCallbacks{std::move(should_stop)});
  absl::StatusOr<Input> input =
      open_input(path_, options, forward_to(callbacks));
  if (!input.ok() || !is_pipe()) return input.status();
  const MutexLock lock(pipe_->mutex);
  ABSL_ASSERT(!pipe_->was_taken && !pipe_->input);
  pipe_->input = *std::move(input);
  pipe_->callbacks = callbacks;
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
      *std::exchange(pipe_->callbacks, nullptr) = std::move(callbacks);
      return *std::exchange(pipe_->input, std::nullopt);
    }
  }
  return open_input(path_, options, std::move(callbacks));
}

}  // namespace docpeek::internal::dataset

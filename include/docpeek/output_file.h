// Files that are replaced whole, or not at all.
//
//   auto file = docpeek::OutputFile::open("a.bson");
//   if (!file.ok()) return file.status();
//   if (absl::Status status = file->write(bytes); !status.ok()) return status;
//   return file->commit();

#ifndef DOCPEEK_OUTPUT_FILE_H_
#define DOCPEEK_OUTPUT_FILE_H_

#include <memory>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "absl/status/statusor.h"

namespace docpeek {

namespace internal {
class TemporaryFile;
}  // namespace internal

// A file that is being written. The bytes go to a temporary file beside the
// path, which commit() renames, so an error or a kill leaves the old file as it
// was. A link is followed, and an existing file's owner and mode are kept. A
// device, a pipe or an open descriptor such as /dev/fd/3 cannot be replaced,
// and is written directly.
class OutputFile {
 public:
  // Starts to write the file at `path`, which need not exist. An error names
  // the path and the system's reason.
  static absl::StatusOr<OutputFile> open(std::string_view path);

  // Writes directly to the process's standard output, and never closes it.
  static OutputFile standard_output();

  OutputFile(OutputFile&& other) noexcept;
  OutputFile& operator=(OutputFile&& other) noexcept;
  // Discards the temporary file unless commit() has succeeded.
  ~OutputFile();

  // Writes all of `bytes`, with no buffer of its own. A pipe that its reader
  // has closed is Stop::kReaderGone (stop.h), in a process that ignores
  // SIGPIPE.
  absl::Status write(std::string_view bytes);

  // Syncs the temporary file, renames it to the path, and syncs the folder. If
  // a write has failed, it returns that write's error instead. Write nothing
  // more afterwards.
  absl::Status commit();

  // The file descriptor, for asking isatty() and the like. Do not close it.
  int descriptor() const { return descriptor_; }

 private:
  OutputFile();
  void swap(OutputFile& other) noexcept;
  void open_descriptor();

  int descriptor_ = -1;
  bool owns_descriptor_ = true;
  std::string name_;    // The file's name in error messages.
  std::string target_;  // The path to replace; empty if there is none.
  // What replaces `target_`. If it is set, it owns the descriptor.
  std::unique_ptr<internal::TemporaryFile> temporary_;
  absl::Status first_error_;
};

// Whether `output` exists, and is the file `input` or lies in the folder
// `input`.
// "-" stands for standard output and for standard input.
bool would_overwrite_input(std::string_view output, std::string_view input);

// Replaces the file at `path` with `bytes`, whole or not at all, through an
// OutputFile.
absl::Status replace_file(std::string_view path, std::string_view bytes);

}  // namespace docpeek

#endif  // DOCPEEK_OUTPUT_FILE_H_

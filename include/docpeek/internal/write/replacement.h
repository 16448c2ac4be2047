// Replacement: a file that is written whole, or not at all.

#ifndef DOCPEEK_INTERNAL_WRITE_REPLACEMENT_H_
#define DOCPEEK_INTERNAL_WRITE_REPLACEMENT_H_

#include <string>
#include <string_view>

#include "absl/status/status.h"

namespace docpeek::internal {

// The bytes go to a temporary file beside the path, unless that is a device or
// a pipe. A link is followed, and an existing file's owner and mode are kept.
class Replacement {
 public:
  Replacement() = default;
  Replacement(const Replacement&) = delete;
  Replacement& operator=(const Replacement&) = delete;
  ~Replacement();

  absl::Status open(const std::string& path);
  int descriptor() const { return descriptor_; }
  // Without this call, the path stays as it was.
  absl::Status commit();

 private:
  bool create_temporary(unsigned mode);
  std::string next_temporary_name();
  absl::Status last_error() const;

  int descriptor_ = -1;
  std::string path_;
  std::string target_;     // Empty if nothing is to be replaced.
  std::string temporary_;  // Empty while the file has no name.
  int names_tried_ = 0;
};

// Writes all of `bytes`. A closed pipe is kCancelled. Any other error's message
// begins "cannot write to NAME".
absl::Status write_all(int descriptor, std::string_view bytes,
                       std::string_view name);

absl::Status replace_file(std::string_view path, std::string_view bytes);

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_WRITE_REPLACEMENT_H_

#include "src/cli/input.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <sys/types.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstddef>
#include <string>
#include <utility>

#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "src/cli/lost_pages.h"

namespace docpeek::cli {

Input::~Input() {
  survive_lost_pages({});
  if (descriptor_ >= 0) close(descriptor_);
}

absl::Status Input::open(const std::string& name) {
  descriptor_ = name == "-" ? dup(STDIN_FILENO)
                            : ::open(name.c_str(), O_RDONLY | O_CLOEXEC);
  struct stat about{};
  if (descriptor_ < 0 || fstat(descriptor_, &about) != 0) {
    return absl::ErrnoToStatus(errno, "cannot open");
  }
  // Standard input may be a file that someone has begun to read.
  if (!S_ISREG(about.st_mode) || lseek(descriptor_, 0, SEEK_CUR) != 0) {
    return absl::OkStatus();
  }

  absl::StatusOr<MappedFile> file = MappedFile::from_descriptor(descriptor_);
  if (!file.ok()) return file.status();
  file_ = *std::move(file);
  survive_lost_pages(file_.bytes());
  mapped_size_ = static_cast<size_t>(about.st_size);
  lseek(descriptor_, 0, SEEK_END);  // As if it had been read.
  window_ = file_.bytes();
  complete_ = true;
  return absl::OkStatus();
}

absl::Status Input::intact() const {
  struct stat about{};
  if (mapped_size_ > 0 && fstat(descriptor_, &about) == 0 &&
      std::cmp_less(about.st_size, mapped_size_)) {
    return absl::DataLossError(absl::StrCat("the file shrank from ",
                                            mapped_size_, " to ", about.st_size,
                                            " bytes while it was read"));
  }
  return lost_a_page()
             ? absl::DataLossError("a part of the file could not be read")
             : absl::OkStatus();
}

void Input::consume(size_t size) {
  window_.remove_prefix(size);
  offset_ += size;
}

absl::Status Input::fill(size_t size) {
  if (complete_) return absl::OkStatus();
  buffer_.erase(0, buffer_.size() - window_.size());
  int failure = 0;
  std::array<char, size_t{64} << 10> chunk;
  while (!complete_ && failure == 0 && buffer_.size() < size) {
    const ssize_t got = read(descriptor_, chunk.data(), chunk.size());
    if (got >= 0) {
      buffer_.append(chunk.data(), static_cast<size_t>(got));
      complete_ = got == 0;
    } else if (errno != EINTR) {
      failure = errno;
    }
  }
  window_ = buffer_;
  return failure == 0 ? absl::OkStatus()
                      : absl::ErrnoToStatus(failure, "cannot read");
}

absl::Status Input::extend() {
  constexpr int kLog2BytesPerMillisecond = 18;
  const size_t size = window_.size();
  const int pause = static_cast<int>(size >> kLog2BytesPerMillisecond);
  pollfd more{.fd = descriptor_, .events = POLLIN, .revents = 0};
  absl::Status status;
  do {
    status = fill(window_.size() + 1);
  } while (status.ok() && !complete_ && window_.size() < 2 * size &&
           poll(&more, 1, pause) > 0);
  return status;
}

}  // namespace docpeek::cli

// FileBlock: a piece of a file, copied into one thread's own buffer.
//
// A scan of small records touches every page of a mapping, and pays for each
// with a fault and with waits for memory. A copy costs less: threads make
// theirs side by side, and then find the bytes in their own caches.

#ifndef DOCPEEK_SRC_IO_BYTES_FILE_BLOCK_H_
#define DOCPEEK_SRC_IO_BYTES_FILE_BLOCK_H_

#include <algorithm>
#include <array>
#include <cstddef>
#include <memory>
#include <span>
#include <string_view>
#include <utility>

#include "absl/base/macros.h"

namespace docpeek::internal::io {

// A file that can be read at any offset, by several threads at once.
class BlockFile {
 public:
  virtual ~BlockFile() = default;
  // Returns how many bytes it has put in `out`. They are fewer after an error.
  virtual size_t read_at(size_t offset, std::span<char> out) const = 0;
  virtual int descriptor() const = 0;
};

class FileBlock {
 public:
  // Blocks begin at multiples of this, and stay in the second-level cache.
  static constexpr size_t kSize = size_t{256} << 10;

  // Chooses the block at `begin`, in a file that is read up to `file_end`.
  void assign(std::shared_ptr<const BlockFile> file, size_t begin,
              size_t file_end) {
    ABSL_ASSERT(file != nullptr && begin % kSize == 0 && begin < file_end);
    file_ = std::move(file);
    begin_ = begin;
    if (!buffer_) buffer_ = std::make_unique<Buffer>();
    size_ = std::min(buffer_->bytes.size(), file_end - begin);
  }
  void clear() { file_ = nullptr; }

  // Copies the bytes, if a block has been chosen.
  void load() {
    if (file_) size_ = file_->read_at(begin_, {buffer_->bytes.data(), size_});
  }

  bool is_of(const BlockFile* file) const {
    return file != nullptr && file_.get() == file;
  }
  size_t begin() const { return begin_; }
  size_t end() const { return begin_ + kSize; }

  // The copied bytes from `offset` in the file on, which is not before begin().
  std::string_view bytes_from(size_t offset) const {
    ABSL_ASSERT(file_ != nullptr && offset >= begin_);
    return std::string_view(buffer_->bytes.data(), size_)
        .substr(std::min(offset - begin_, size_));
  }

 private:
  // The record that begins last in the block will most likely end within this.
  static constexpr size_t kOverhang = size_t{16} << 10;

  // It is aligned as the file's pages are. Where malloc() would put it, 16
  // bytes into a page, some AMD CPUs take four times as long to fill it.
  struct alignas(4096) Buffer {
    std::array<char, kSize + kOverhang> bytes;
  };

  std::shared_ptr<const BlockFile> file_;
  size_t begin_ = 0;
  size_t size_ = 0;
  std::unique_ptr<Buffer> buffer_;
};

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_BYTES_FILE_BLOCK_H_

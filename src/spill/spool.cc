#include "src/spill/spool.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "docpeek/internal/base/load.h"
#include "src/platform/file.h"
#include "src/platform/paths.h"
#include "src/write/write_all.h"

namespace docpeek::internal {
namespace {

// A row is stored as the sizes of its key and its payload, and then the two.
constexpr size_t kRowHeader = 2 * sizeof(uint64_t);

}  // namespace

void Spool::append(const Row& row) {
  const size_t size = kRowHeader + row.key.size() + row.payload.size();
  if (blocks_.empty()) {
    blocks_.push_back({end_, {}});
  } else if (const size_t used = blocks_.back().bytes.size();
             used > 0 && used + size > kBlockSize) {
    blocks_.emplace_back(Block{end_, {}})
        .bytes.reserve(std::max(size, kBlockSize));
  }
  std::string& bytes = blocks_.back().bytes;
  for (const uint64_t part : {row.key.size(), row.payload.size()}) {
    bytes.append(to_bytes(part).data(), sizeof(part));
  }
  bytes.append(row.key).append(row.payload);
  end_ += size;
  // Once there is a file, there is no point in holding much back.
  if (end_ - written_ >
      (has_spilled() ? std::min(memory_, kBlockSize) : memory_)) {
    write_out();
  }
}

void Spool::write_out() {
  const std::string directory =
      directory_.empty() ? temporary_folder() : directory_;
  const std::string name = "a temporary file in " + directory;
  if (!file_ && status_.ok()) {
    file_ = TemporaryFile::create(directory + "/docpeek-",
                                  TemporaryFile::Named::kNever);
    if (!file_) status_ = cannot_write(name);
  }
  for (const Block& block : blocks_) {
    if (status_.ok()) {
      status_ = write_all(file_->descriptor(), block.bytes, name);
    }
  }
  written_ = end_;
  blocks_.resize(1);
  blocks_[0].start = end_;
  blocks_[0].bytes.clear();
}

void Spool::clear() {
  file_.reset();
  written_ = end_ = 0;
  blocks_.resize(1);
  blocks_[0].start = 0;
  blocks_[0].bytes.clear();
}

// Returns at least `least` bytes, or none after an error.
std::string_view Spool::Reader::bytes_from_position(size_t least) {
  if (position_ >= spool_->written_) {
    const Block& block = *std::prev(std::ranges::upper_bound(
        spool_->blocks_, position_, {}, &Block::start));
    return std::string_view(block.bytes)
        .substr(static_cast<size_t>(position_ - block.start));
  }
  if (position_ < buffer_start_ ||
      position_ + least > buffer_start_ + buffer_.size()) {
    buffer_start_ = position_;
    buffer_.resize(static_cast<size_t>(std::min<uint64_t>(
        std::max(least, block_), spool_->written_ - position_)));
    const size_t filled =
        read_file_at(spool_->file_->descriptor(), position_, buffer_)
            .value_or(0);
    has_failed_ = filled < std::max(least, buffer_.size());
    if (has_failed_) return {};
  }
  return std::string_view(buffer_).substr(
      static_cast<size_t>(position_ - buffer_start_));
}

bool Spool::Reader::next() {
  if (position_ >= std::min(end_, spool_->end_) || has_failed_ ||
      !spool_->status_.ok()) {
    return false;
  }
  std::string_view bytes = bytes_from_position(kRowHeader);
  if (has_failed_) return false;
  const auto key_size = static_cast<size_t>(load<uint64_t>(bytes.data()));
  const auto payload_size =
      static_cast<size_t>(load<uint64_t>(bytes.data() + sizeof(uint64_t)));
  const size_t size = kRowHeader + key_size + payload_size;
  if (bytes.size() < size) bytes = bytes_from_position(size);
  if (has_failed_) return false;
  row_ = {bytes.substr(kRowHeader, key_size),
          bytes.substr(kRowHeader + key_size, payload_size)};
  position_ += size;
  return true;
}

absl::Status Spool::Reader::status() const {
  return has_failed_
             ? absl::UnavailableError("cannot read a temporary file back")
             : spool_->status_;
}

}  // namespace docpeek::internal

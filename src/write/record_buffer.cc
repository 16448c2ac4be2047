#include "src/write/record_buffer.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <functional>
#include <ranges>
#include <span>
#include <string_view>
#include <utility>

#include "absl/strings/str_cat.h"

namespace docpeek::internal {
namespace {

constexpr size_t kSpareRoom = 96;
constexpr size_t kMaxUsualRoom = 16384;

// Returns the bytes of padding whose count lies at `offset` in the file.
DOCPEEK_OUTLINE RecordBuffer::Field padding_at(size_t offset,
                                               RecordBuffer::Padding padding) {
  const size_t count =
      RecordBuffer::gap(offset + 1 + padding.distance, padding.alignment);
  RecordBuffer::Field field{{}, static_cast<uint8_t>(1 + count)};
  field.bytes.fill(padding.fill);
  field.bytes[0] = static_cast<char>(count << padding.count_shift);
  return field;
}

}  // namespace

void RecordBuffer::resize(size_t size) {
  std::span<char> memory = destination_.memory_;
  if (is_staged_) {
    if (size > staged_.size()) staged_.resize(size);
    memory = staged_;
  } else if (destination_.container_ != nullptr) {
    memory = destination_.resize_(destination_.container_, size);
  }
  data_ = memory.data();
  capacity_ = memory.size();
}

bool RecordBuffer::overlaps_rest_of_span(std::string_view bytes) const {
  const std::span<const char> rest = destination_.memory_.subspan(
      std::min(total_, destination_.memory_.size()));
  const std::less<> is_before;
  return !rest.empty() && !bytes.empty() &&
         is_before(bytes.data(), rest.data() + rest.size()) &&
         is_before(rest.data(), bytes.data() + bytes.size());
}

void RecordBuffer::begin_record() {
  const bool grows = can_grow();
  const size_t held =
      grows ? destination_
                  .resize_(destination_.container_, Destination::kSameSize)
                  .size()
            : 0;
  is_staged_ = held > 0;
  size_ = record_start_ = grows ? 0 : total_;
  resize(usual_room_);
  first_offset_ =
      next_offset_ ? *next_offset_ - size_ : destination_offset_ + held;
  has_padding_ = false;
  growth_ = 0;
  patches_.clear();
  is_open_ = true;
}

// Makes room for `size` more bytes, or returns false if the destination cannot
// grow. Growing fills with zeros, so the spare room is in proportion to the
// record, and not to the whole destination.
bool RecordBuffer::grow(size_t size) {
  if (!can_grow()) return false;
  resize(size_ + size + std::max(kSpareRoom, (size_ - record_start_) / 2));
  return true;
}

void RecordBuffer::cancel() {
  if (std::exchange(is_open_, false)) resize(record_start_);
}

void RecordBuffer::apply_patches() {
  std::ranges::sort(patches_.items(), {}, &Patch::at);
  size_t shift = 0;
  for (Patch& patch : patches_.items()) {
    if (patch.padding.alignment != 0) [[unlikely]] {
      patch.field = padding_at(first_offset_ + patch.at + shift, patch.padding);
    }
    shift += size_t{patch.field.size} - patch.width;
  }
  const bool fits = has_room(shift);
  size_t end = std::exchange(size_, size_ + shift);
  if (!fits) return;
  for (const Patch& patch : std::views::reverse(patches_.items())) {
    const size_t after = patch.at + patch.width;
    if (shift != 0 && end != after) {
      std::memmove(data_ + after + shift, data_ + after, end - after);
    }
    shift -= size_t{patch.field.size} - patch.width;
    copy_bytes(data_ + patch.at + shift, patch.field.view());
    end = patch.at;
  }
}

absl::Status RecordBuffer::finish_record() {
  if (!patches_.empty()) apply_patches();
  const size_t needed = size_ - record_start_;
  if (size_ > capacity_ && !destination_.only_counts_) {
    cancel();
    return absl::ResourceExhaustedError(
        absl::StrCat("the span is full: the record needs ", needed,
                     " bytes, and ", capacity_ - record_start_, " are left"));
  }
  is_open_ = false;
  if (is_staged_) {
    const size_t held =
        destination_.resize_(destination_.container_, Destination::kSameSize)
            .size();
    std::copy_n(
        data_, size_,
        destination_.resize_(destination_.container_, held + size_).data() +
            held);
  } else {
    resize(size_);
  }
  total_ += needed;
  if (is_one_file_) next_offset_ = first_offset_ + size_;
  usual_room_ = std::max(std::min(needed, kMaxUsualRoom) + kSpareRoom,
                         usual_room_ - usual_room_ / 16);
  return absl::OkStatus();
}

}  // namespace docpeek::internal

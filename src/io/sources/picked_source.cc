// The Source for those records of a plain file that an index has picked.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "docpeek/records.h"
#include "src/io/sources/source.h"

namespace docpeek::internal::io {
namespace {

using Places = std::span<const RecordPlace>;

// The records are copied, since a fault in the mapping would read far more of
// the disk than a record. Only one that is larger than a batch stays there.
struct PickedDetails final : BatchDetails {
  std::vector<char> copies = std::vector<char>(BatchData::kMaxBytes);
};

size_t extent_of(Places run) {
  return static_cast<size_t>(run.back().end() - run.front().offset);
}

class PickedSource final : public Source {
 public:
  PickedSource(std::unique_ptr<Window> window, Format format,
               std::vector<RecordPlace> places)
      : window_(std::move(window)),
        file_(window_->block_file()),
        mapped_(window_->bytes()),
        format_(format),
        places_(std::move(places)),
        left_(places_) {}

  std::string_view format_name() const override { return to_string(format_); }
  bool at_end() const override { return left_.empty() && fault_.ok(); }
  bool is_plain_file() const override { return true; }

  absl::StatusOr<bool> next(BatchData& batch) override {
    if (!fault_.ok()) return fault_;
    if (left_.empty()) return false;
    std::span<char> room(batch.details_as<PickedDetails>().copies);
    size_t end = window_->offset();
    while (!left_.empty() && fault_.ok() &&
           batch.records.size() < batch.max_records) {
      const Places run =
          next_run(room.size(), batch.max_records - batch.records.size());
      const auto begin = static_cast<size_t>(run[0].offset);
      const size_t size = extent_of(run);
      if (size <= room.size()) {
        add(run, {room.data(), file_->read_at(begin, room.first(size))}, batch);
        room = room.subspan(size);
      } else if (batch.records.empty()) {
        add(run, mapped_.substr(begin, size), batch);
      } else {
        break;
      }
      end = begin + size;
      left_ = left_.subspan(run.size());
    }
    batch.take(*window_, end - window_->offset());
    batch.size = BatchData::kMaxBytes - room.size();
    return true;
  }

 private:
  // Returns the next place, and those that lie so close after it that one call
  // should read them all.
  Places next_run(size_t room, size_t most) const {
    constexpr uint64_t kLargestGap = 2048;
    size_t count = 1;
    while (count < std::min(left_.size(), most) &&
           left_[count].offset - left_[count - 1].end() <= kLargestGap &&
           extent_of(left_.first(count + 1)) <= room) {
      ++count;
    }
    return left_.first(count);
  }

  // `bytes` begin where the run does. They are too few after a failed read.
  void add(Places run, std::string_view bytes, BatchData& batch) {
    for (const RecordPlace& place : run) {
      const auto from = static_cast<size_t>(place.offset - run[0].offset);
      const AnyRecords records(format_,
                               bytes.substr(std::min(from, bytes.size()),
                                            static_cast<size_t>(place.size)),
                               static_cast<size_t>(place.offset));
      const auto first = records.begin();
      const AnyView record = first != records.end() ? *first : AnyView();
      if (record.byte_size() != place.size) {
        fault_ = with_prefix(
            absl::StrCat("record ", place.number),
            data_loss_at("malformed", place.offset,
                         ": the record that the index lists is not there, so "
                         "one of the two files is damaged"));
        return;
      }
      batch.records.push_back(record);
      batch.numbers.push_back(place.number);
    }
  }

  std::unique_ptr<Window> window_;
  std::shared_ptr<const BlockFile> file_;
  std::string_view mapped_;
  Format format_;
  std::vector<RecordPlace> places_;
  Places left_;
  absl::Status fault_;  // It comes after the records before it.
};

}  // namespace

std::unique_ptr<Source> picked_source(std::unique_ptr<Window>& window,
                                      Format format, const std::string& path,
                                      const Picker& picker) {
  const std::shared_ptr<const BlockFile> file = window->block_file();
  if (!file) return nullptr;
  std::optional<std::vector<RecordPlace>> places =
      picker(path, {file->descriptor(), format, window->bytes().size()});
  if (!places) return nullptr;
  return std::make_unique<PickedSource>(std::move(window), format,
                                        *std::move(places));
}

}  // namespace docpeek::internal::io

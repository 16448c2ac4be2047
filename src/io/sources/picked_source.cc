// The Source for those records of a plain file that an index has picked.

#include <algorithm>
#include <any>
#include <cstddef>
#include <cstdint>
#include <memory>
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

// The records are copied, since a fault in a mapping would read far more of the
// disk than a record. A large one stays in the mapping.
struct PickedDetails final : BatchDetails {
  std::string copies;
  // For each place: its bytes, which are fewer if they could not be read.
  std::vector<std::string_view> bytes;
};

class PickedSource final : public Source {
 public:
  PickedSource(std::unique_ptr<Window> window, Format format,
               std::vector<RecordPlace> places)
      : window_(std::move(window)),
        file_(window_->block_file()),
        mapped_(window_->bytes()),
        format_(format),
        places_(std::move(places)),
        unplanned_(places_) {}

  std::string_view format_name() const override { return to_string(format_); }
  bool at_end() const override { return given_ == places_.size(); }
  bool is_plain_file() const override { return true; }

  void plan(BatchData& batch) override {
    size_t count = 0;
    for (uint64_t size = 0;
         count < std::min(unplanned_.size(), batch.max_records) &&
         size < BatchData::kMaxBytes;
         ++count) {
      size += unplanned_[count].size;
    }
    batch.plan = unplanned_.first(count);
    unplanned_ = unplanned_.subspan(count);
  }

  // Records that lie close together are read with one call.
  void load(BatchData& batch) override {
    auto& details = batch.details_as<PickedDetails>();
    details.bytes.clear();
    size_t size = 0;
    for_each_run(planned(batch), [&](Places run) {
      if (is_copied(run[0])) size += extent(run);
    });
    details.copies.resize(size);
    std::span<char> room(details.copies);
    for_each_run(planned(batch), [&](Places run) {
      const auto begin = static_cast<size_t>(run[0].offset);
      std::string_view read = mapped_.substr(begin, extent(run));
      if (is_copied(run[0])) {
        read = {room.data(), file_->read_at(begin, room.first(extent(run)))};
        room = room.subspan(extent(run));
      }
      for (const RecordPlace& place : run) {
        const auto from = static_cast<size_t>(place.offset) - begin;
        details.bytes.push_back(read.substr(std::min(from, read.size()),
                                            static_cast<size_t>(place.size)));
      }
    });
  }

  absl::StatusOr<bool> next(BatchData& batch) override {
    if (!fault_.ok()) return fault_;
    const Places places = planned(batch);
    if (places.empty()) return false;
    const auto& details = batch.details_as<PickedDetails>();
    for (size_t i = 0; i < places.size() && fault_.ok(); ++i) {
      fault_ = add(places[i], details.bytes[i], batch);
    }
    given_ += batch.records.size();
    batch.take(*window_,
               static_cast<size_t>(places.back().end()) - window_->offset());
    batch.size = details.copies.size();
    return true;
  }

 private:
  static Places planned(const BatchData& batch) {
    const auto* const places = std::any_cast<Places>(&batch.plan);
    return places != nullptr ? *places : Places();
  }

  static bool is_copied(const RecordPlace& place) {
    return place.size <= BatchData::kMaxBytes;
  }
  static size_t extent(Places run) {
    return static_cast<size_t>(run.back().end() - run.front().offset);
  }

  // Cuts the places into runs of copied records, and single large ones.
  template <class Use>
  static void for_each_run(Places places, const Use& use) {
    constexpr uint64_t kLargestGap = 2048;
    while (!places.empty()) {
      size_t count = 1;
      while (count < places.size() && is_copied(places[0]) &&
             is_copied(places[count]) &&
             places[count].offset - places[count - 1].end() <= kLargestGap) {
        ++count;
      }
      use(places.first(count));
      places = places.subspan(count);
    }
  }

  absl::Status add(const RecordPlace& place, std::string_view bytes,
                   BatchData& batch) const {
    const AnyRecords records(format_, bytes, static_cast<size_t>(place.offset));
    const auto first = records.begin();
    const AnyView record = first != records.end() ? *first : AnyView();
    if (record.byte_size() != place.size) {
      return with_prefix(
          absl::StrCat("record ", place.number),
          data_loss_at("malformed", place.offset,
                       ": the record that the index lists is not there, so one "
                       "of the two files is damaged"));
    }
    batch.records.push_back(record);
    batch.numbers.push_back(place.number);
    return absl::OkStatus();
  }

  std::unique_ptr<Window> window_;
  std::shared_ptr<const BlockFile> file_;
  std::string_view mapped_;
  Format format_;
  std::vector<RecordPlace> places_;
  Places unplanned_;
  size_t given_ = 0;
  absl::Status fault_;  // It comes after the records before it.
};

}  // namespace

std::unique_ptr<Source> picked_source(std::unique_ptr<Window> window,
                                      Format format,
                                      std::vector<RecordPlace> places) {
  return std::make_unique<PickedSource>(std::move(window), format,
                                        std::move(places));
}

}  // namespace docpeek::internal::io

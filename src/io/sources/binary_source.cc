// The Source for records that lie back to back in one of the binary formats.

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "src/io/detect/detect.h"
#include "src/io/recover/rescuer.h"
#include "src/io/sources/block_planner.h"
#include "src/io/sources/framing.h"
#include "src/io/sources/source.h"
#include "src/io/sources/zero_runs.h"

namespace docpeek::internal::io {
namespace {

class BinarySource final : public Source {
 public:
  BinarySource(std::unique_ptr<Window> window, std::optional<Format> format,
               const InputOptions& options, Diagnose diagnose)
      : window_(std::move(window)),
        format_(format),
        size_limit_(record_size_limit(options, window_->is_streamed())),
        diagnose_(std::move(diagnose)) {
    if (options.recover && format) {
      packing_ = foreign_packing(window_->bytes());
      rescuer_ = format == Format::kBson
                     ? bson_rescuer(*window_, size_limit_, /*is_archive=*/false)
                     : delimiter_rescuer(*window_, *format, size_limit_);
    }
  }

  std::string_view format_name() const override {
    return format_ ? to_string(*format_) : "";
  }
  bool at_end() const override {
    return window_->is_complete() && window_->bytes().empty();
  }
  bool is_plain_file() const override { return !window_->is_streamed(); }

  std::unique_ptr<Source> pick_with(const Picker& picker,
                                    const std::string& path) override {
    if (!format_ || path.empty()) return nullptr;
    return picked_source(window_, *format_, path, picker);
  }

  void plan(BatchData& batch) override { blocks_.plan(*window_, batch); }

  absl::StatusOr<bool> next(BatchData& batch) override {
    if (!rescuer_) return frame(batch, BatchData::kMaxRecords);
    batch.watch = window_->watch();
    if (!rescuer_->at_end()) {
      if (const size_t count = rescuer_->count_records(); count > 0) {
        return frame(batch, count);
      }
      batch.notice = rescuer_->skip_damage().notice;
      return true;
    }
    const absl::Status& end = window_->end_status();
    if (!end.ok() && !absl::IsDataLoss(end)) return end;
    if (records_ == 0 && !packing_.empty()) {
      return absl::InvalidArgumentError(
          "it has no records to recover, and seems to be " +
          std::string(packing_));
    }
    if (end.ok() || std::exchange(has_reported_end_, true)) return false;
    batch.notice = {std::string(end.message()), /*is_damage=*/true};
    return true;
  }

 private:
  absl::StatusOr<bool> frame(BatchData& batch, size_t max_records) {
    const Format format = format_.value_or(Format());
    const bool is_from_block =
        blocks_.has_planned(batch) &&
        frame_block(*window_, format, size_limit_, batch);
    absl::Status status =
        is_from_block
            ? absl::OkStatus()
            : frame_records(*window_, format, size_limit_, batch, max_records);
    if (records_ == 0 && !rescuer_) {
      blocks_.start_if_it_pays(*window_, batch);
    }
    batch.first_number = records_ + 1;
    records_ += batch.records.size();
    if (is_from_block || !batch.records.empty()) {
      if (format_ != Format::kBson) zeros_.add(batch.records);
      return true;
    }
    if (status.ok()) return notice_zeros(batch);
    if (status == window_->end_status()) return offer_recovery(status);
    return diagnose_(
        with_prefix(absl::StrCat("record ", records_ + 1), status));
  }

  bool notice_zeros(BatchData& batch) {
    std::string note = std::exchange(zeros_, {}).describe();
    if (note.empty()) return false;
    batch.notice = {std::move(note)};
    return true;
  }

  std::unique_ptr<Window> window_;
  std::optional<Format> format_;  // Empty only for empty input.
  size_t size_limit_;
  Diagnose diagnose_;
  std::unique_ptr<Rescuer> rescuer_;  // Null unless the options ask for it.
  std::string_view packing_;  // What foreign_packing() says, for a rescuer.
  BlockPlanner blocks_;
  uint64_t records_ = 0;
  ZeroRuns zeros_;
  bool has_reported_end_ = false;
};

}  // namespace

std::unique_ptr<Source> binary_source(std::unique_ptr<Window> window,
                                      std::optional<Format> format,
                                      const InputOptions& options,
                                      Diagnose diagnose) {
  return std::make_unique<BinarySource>(std::move(window), format, options,
                                        std::move(diagnose));
}

}  // namespace docpeek::internal::io

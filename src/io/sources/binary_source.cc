// The Source for records that lie back to back in one of the binary formats.

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "absl/strings/str_cat.h"
#include "src/io/recover/rescuer.h"
#include "src/io/sources/framing.h"
#include "src/io/sources/source.h"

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

  absl::StatusOr<bool> next(BatchData& batch) override {
    if (!rescuer_) return frame(batch, BatchData::kMostRecords);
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
    if (end.ok() || std::exchange(has_told_of_end_, true)) return false;
    batch.notice = {std::string(end.message()), /*is_damage=*/true};
    return true;
  }

 private:
  absl::StatusOr<bool> frame(BatchData& batch, size_t most_records) {
    absl::Status status = frame_records(*window_, format_.value_or(Format()),
                                        size_limit_, batch, most_records);
    batch.first_number = records_ + 1;
    records_ += batch.records.size();
    if (!batch.records.empty()) {
      count_final_zeros(batch);
      return true;
    }
    if (status.ok()) return notice_padding(batch);
    if (status == window_->end_status()) return offer_recovery(status);
    return diagnose_(
        with_prefix(absl::StrCat("record ", records_ + 1), status));
  }

  // In JSONB and BEVE, a zero byte is a null record.
  void count_final_zeros(const BatchData& batch) {
    const std::string_view bytes(window_->bytes().data() - batch.size,
                                 batch.size);
    size_t zeros = 0;
    while (zeros < batch.records.size() &&
           bytes[bytes.size() - 1 - zeros] == 0 &&
           batch.records[batch.records.size() - 1 - zeros].is_null()) {
      ++zeros;
    }
    final_zeros_ = zeros + (zeros == bytes.size() ? final_zeros_ : 0);
  }

  bool notice_padding(BatchData& batch) {
    constexpr uint64_t kFewestZeros = 8;
    if (final_zeros_ < kFewestZeros) return false;
    batch.notice = {
        absl::StrCat("the last ", std::exchange(final_zeros_, 0),
                     " nulls are zero bytes, and look like padding")};
    return true;
  }

  std::unique_ptr<Window> window_;
  std::optional<Format> format_;  // Empty only for empty input.
  size_t size_limit_;
  Diagnose diagnose_;
  std::unique_ptr<Rescuer> rescuer_;  // Null unless the options ask for it.
  uint64_t records_ = 0;
  uint64_t final_zeros_ = 0;
  bool has_told_of_end_ = false;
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

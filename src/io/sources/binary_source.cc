// The Source for records that lie back to back in one of the binary formats.

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string_view>
#include <utility>

#include "absl/strings/str_cat.h"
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
        diagnose_(std::move(diagnose)) {}

  std::string_view format_name() const override {
    return format_ ? to_string(*format_) : "";
  }
  bool at_end() const override {
    return window_->is_complete() && window_->bytes().empty();
  }
  bool is_plain_file() const override { return !window_->is_streamed(); }

  absl::StatusOr<bool> next(BatchData& batch) override {
    absl::Status status =
        frame_records(*window_, format_.value_or(Format()), size_limit_, batch);
    batch.first_number = records_ + 1;
    records_ += batch.records.size();
    if (status.ok()) return !batch.records.empty();
    if (at_end()) return status;
    return diagnose_(
        with_prefix(absl::StrCat("record ", records_ + 1), status));
  }

 private:
  std::unique_ptr<Window> window_;
  std::optional<Format> format_;  // Empty only for empty input.
  size_t size_limit_;
  Diagnose diagnose_;
  uint64_t records_ = 0;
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

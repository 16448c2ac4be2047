// The Source for JSON texts that follow one another, or, with `unwrap_array`,
// for the elements of top-level arrays.

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string_view>
#include <utility>

#include "absl/strings/str_cat.h"
#include "src/io/sources/json_framer.h"
#include "src/io/sources/source.h"
#include "src/json/parse/rewrite.h"

namespace docpeek::internal::io {
namespace {

JsonFramer::Unwraps arrays_to_unwrap(const InputOptions& options) {
  return options.unwrap_array ||
                 (options.unwrap_array_if_json && !options.range)
             ? JsonFramer::Unwraps::kAll
             : JsonFramer::Unwraps::kNone;
}

class JsonSource final : public Source {
 public:
  JsonSource(std::unique_ptr<Window> window, const InputOptions& options)
      : window_(std::move(window)),
        options_(options),
        size_limit_(record_size_limit(options, window_->is_streamed())),
        framer_(options.lenient, options.invalid_utf8,
                arrays_to_unwrap(options)) {}

  std::string_view format_name() const override { return "json"; }
  bool at_end() const override {
    return window_->is_complete() && window_->bytes().empty() &&
           !framer_.is_in_array();
  }
  bool is_plain_file() const override {
    return !window_->is_streamed() && !options_.unwrap_array;
  }

  bool unwrap_tables() override {
    framer_.unwrap_tables();
    return true;
  }
  bool was_one_json_array() const override {
    return records_ == 1 && is_first_an_array_ && at_end() && !options_.range;
  }

  absl::StatusOr<bool> next(BatchData& batch) override {
    while (true) {
      frame(batch);
      if (!batch.records.empty()) return true;
      if (batch.size > 0) continue;
      batch.keep_alive = nullptr;
      if (window_->is_complete()) break;
      if (window_->bytes().size() > size_limit_) {
        return here(past_size_limit(size_limit_));
      }
      window_->extend(size_limit_);
    }
    if (!window_->end_status().ok()) return window_->end_status();
    return false;
  }

 private:
  // Prefixes an error with the number of the next record, and with the line and
  // column at which the window starts.
  absl::Status here(const absl::Status& error) const {
    return with_prefix(absl::StrCat("record ", records_ + 1),
                       with_prefix(position_.to_string(), error));
  }

  void frame(BatchData& batch) {
    const std::string_view bytes = window_->bytes();
    const bool is_all = window_->is_complete() && window_->end_status().ok();
    batch.first_number = records_ + 1;
    batch.text_start = bytes.data();
    batch.text_position = position_;
    Reader in(bytes);
    while (bytes.size() - in.remaining() < BatchData::kMostBytes &&
           batch.records.size() < batch.most_records) {
      const std::optional<JsonFramer::Record> record = framer_.next(in, is_all);
      if (!record) break;
      const auto start =
          static_cast<size_t>(record->text.data() - bytes.data());
      add(*record, window_->offset() + start, batch);
    }
    // A scan that stops here should know whether any record is left.
    if (is_all) framer_.skip_space(in, is_all);
    const std::string_view taken(bytes.data(), in.pos());
    position_ = position_.after(
        taken.substr(window_->offset() == 0 && taken.starts_with(kUtf8Mark)
                         ? kUtf8Mark.size()
                         : 0));
    if (window_->offset() == 0 && taken.starts_with(kUtf8Mark)) {
      batch.text_start += kUtf8Mark.size();
    }
    batch.take(*window_, taken.size());
  }

  void add(const JsonFramer::Record& record, size_t offset, BatchData& batch) {
    if (record.text.size() <= size_limit_) {
      batch.texts.push_back(
          {batch.records.size(), record.text, offset, record.fault});
    }
    // parse_texts() replaces this placeholder, unless the text is too large and
    // so was not added to `texts`.
    batch.records.push_back(failed_record(kPastMaxRecordSize, offset));
    if (++records_ == 1) {
      is_first_an_array_ =
          record.text.starts_with('[') && !framer_.has_unwrapped();
    }
  }

  std::unique_ptr<Window> window_;
  const InputOptions& options_;
  size_t size_limit_;
  JsonFramer framer_;
  TextPosition position_;  // The line and column at which the window starts.
  uint64_t records_ = 0;
  bool is_first_an_array_ = false;
};

}  // namespace

std::unique_ptr<Source> json_source(std::unique_ptr<Window> window,
                                    const InputOptions& options) {
  return std::make_unique<JsonSource>(std::move(window), options);
}

}  // namespace docpeek::internal::io

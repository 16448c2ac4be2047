// The Source for JSON texts that follow one another, or, with `unwrap_array`,
// for the elements of top-level arrays.

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string_view>
#include <utility>

#include "absl/strings/str_cat.h"
#include "src/io/expand/unwrapping.h"
#include "src/io/sources/json_framer.h"
#include "src/io/sources/json_texts.h"
#include "src/io/sources/source.h"
#include "src/json/parse/rewrite.h"

namespace docpeek::internal::io {
namespace {

struct JsonFileDetails final : BatchDetails {
  void clear() override { found.clear(); }
  const JsonTexts* texts() const override { return &found; }

  JsonTexts found;
};

class JsonSource final : public Source {
 public:
  JsonSource(std::unique_ptr<Window> window, const InputOptions& options)
      : window_(std::move(window)),
        options_(options),
        size_limit_(record_size_limit(options, window_->is_streamed())),
        framer_(options.lenient, options.invalid_utf8,
                Unwrapping::choose(options, std::nullopt, /*is_json_text=*/true)
                    .json_arrays) {}

  std::string_view format_name() const override { return "json"; }
  bool at_end() const override {
    return window_->is_complete() && window_->bytes().empty() &&
           !framer_.is_in_array();
  }
  bool is_plain_file() const override {
    return !window_->is_streamed() && !options_.unwrap_array;
  }

  bool is_json_text() const override { return true; }
  void unwrap_json_arrays(JsonFramer::Unwraps arrays) override {
    framer_.set_unwraps(arrays);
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
    JsonTexts& texts = batch.details_as<JsonFileDetails>().found;
    Reader in(bytes);
    while (bytes.size() - in.remaining() < BatchData::kMaxBytes &&
           batch.records.size() < batch.max_records) {
      const std::optional<JsonFramer::Record> record = framer_.next(in, is_all);
      if (!record) break;
      const auto start =
          static_cast<size_t>(record->text.data() - bytes.data());
      add(*record, window_->offset() + start, texts, batch);
    }
    // A scan that stops here should know whether any record is left.
    if (is_all) framer_.skip_space(in, is_all);
    const std::string_view taken(bytes.data(), in.pos());
    // A byte order mark at the start of the file takes up no column.
    const std::string_view counted =
        taken.substr(window_->offset() == 0 && taken.starts_with(kUtf8Mark)
                         ? kUtf8Mark.size()
                         : 0);
    texts.set_start(counted.data(), position_);
    position_ = position_.after(counted);
    batch.take(*window_, taken.size());
  }

  void add(const JsonFramer::Record& record, size_t offset, JsonTexts& texts,
           BatchData& batch) {
    if (record.text.size() <= size_limit_) {
      texts.add({batch.records.size(), record.text, offset, record.fault});
    }
    // The JSON expander replaces this placeholder, unless the text is too large
    // and so was not added to `texts`.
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

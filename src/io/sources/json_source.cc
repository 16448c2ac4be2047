// The Source for JSON texts that follow one another, or, with `unwrap_array`,
// for the elements of top-level arrays.
//
// In a file of JSON Lines, each thread copies a block and parses the lines in
// it that are one object each. Whether such a line is a record depends on what
// came before, which only the serial step knows. That step reads no text but
// what lies between those lines.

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
#include "src/io/expand/unwrapping.h"
#include "src/io/sources/block_planner.h"
#include "src/io/sources/json_framer.h"
#include "src/io/sources/json_lines.h"
#include "src/io/sources/json_texts.h"
#include "src/io/sources/source.h"
#include "src/json/parse/key_filter.h"
#include "src/json/parse/quick_parser.h"
#include "src/json/parse/rewrite.h"

namespace docpeek::internal::io {
namespace {

struct JsonFileDetails final : BatchDetails {
  void clear() override {
    found.clear();
    lines.clear();
  }
  const JsonTexts* texts() const override { return &found; }

  JsonTexts found;
  std::vector<ObjectLine> lines;  // In the batch's block.
  LineParser parser;              // Owns their JSONB.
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

  void read_only_keys(const std::vector<std::string>& keys) override {
    kept_.emplace(keys);
  }

  void plan(BatchData& batch) override { blocks_.plan(*window_, batch); }

  void load(BatchData& batch) override {
    if (!blocks_.has_planned(batch)) return;
    FileBlock& block = batch.block;
    block.load();
    auto& details = batch.details_as<JsonFileDetails>();
    const std::string_view text = block.bytes_from(block.begin());
    // Text that is to become a given format is left to the expander.
    LineParser* const parser = options_.json_as ? nullptr : &details.parser;
    if (parser != nullptr) parser->start(text, kept());
    find_object_lines(text, block.begin(), block.end(), parser, details.lines);
  }

  absl::StatusOr<bool> next(BatchData& batch) override {
    if (blocks_.has_planned(batch) &&
        window_->offset() >= batch.block.begin()) {
      frame(batch, &batch.block);
      return true;
    }
    while (true) {
      frame(batch, /*block=*/nullptr);
      if (!batch.records.empty()) {
        if (batch.first_number == 1 && has_lines()) {
          blocks_.start_if_it_pays(*window_, batch);
        }
        return true;
      }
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
  // A Diagnosis looks among all the keys of so many records for one that a
  // question may have misspelled.
  static constexpr uint64_t kWholeRecords = 200;

  const KeyFilter* kept() const { return kept_ ? &*kept_ : nullptr; }

  // Prefixes an error with the number of the next record, and with the line and
  // column at which the window starts.
  absl::Status here(const absl::Status& error) const {
    return with_prefix(absl::StrCat("record ", records_ + 1),
                       with_prefix(position_.to_string(), error));
  }

  // Takes the records that begin in the block, or a batch of the usual size if
  // that is null.
  void frame(BatchData& batch, const FileBlock* block) {
    const std::string_view bytes = window_->bytes();
    const size_t start = window_->offset();
    const bool is_all = window_->is_complete() && window_->end_status().ok();
    const size_t end =
        block != nullptr ? block->end() : start + BatchData::kMaxBytes;
    const size_t max_records = block != nullptr ? SIZE_MAX : batch.max_records;
    batch.first_number = records_ + 1;
    auto& details = batch.details_as<JsonFileDetails>();
    std::span<const ObjectLine> lines = details.lines;
    // A byte order mark at the start of the file takes up no column.
    const size_t mark =
        start == 0 && bytes.starts_with(kUtf8Mark) ? kUtf8Mark.size() : 0;
    const char* counted_to = bytes.data() + mark;
    details.found.set_start(counted_to, start + mark, position_);

    Reader in(bytes);
    const auto offset_of = [&](const char* byte) {
      return start + static_cast<size_t>(byte - bytes.data());
    };
    const auto count_lines = [&] {
      if (counted_to >= in.pos()) return;
      position_ = position_.after({counted_to, in.pos()});
    };
    while (offset_of(in.pos()) < end && batch.records.size() < max_records) {
      const size_t offset = offset_of(in.pos());
      while (!lines.empty() && lines[0].offset < offset) {
        lines = lines.subspan(1);
      }
      if (!lines.empty() && lines[0].offset == offset &&
          framer_.trusts_lines()) {
        count_lines();
        add({lines[0].object}, offset, lines[0].jsonb, batch, details.found);
        framer_.pass_line(in, lines[0].size);
        position_ = {position_.line + 1, 1};
        counted_to = in.pos();
        if (lines[0].precedes_object) continue;
      } else if (const auto record = framer_.next(in, is_all)) {
        add(*record, offset_of(record->text.data()), /*jsonb=*/{}, batch,
            details.found);
      } else {
        break;
      }
      // This leads to the next line, and a scan that stops here should know
      // whether any record is left.
      if (is_all) framer_.skip_space(in, is_all);
    }
    count_lines();
    batch.take(*window_, offset_of(in.pos()) - start);
  }

  // Whether the first batch, which has been framed, looks like JSON Lines.
  bool has_lines() const {
    const uint64_t lines = position_.line - 1;
    return framer_.trusts_lines() && !framer_.has_unwrapped() &&
           !is_first_an_array_ && lines <= 2 * records_ &&
           records_ <= 2 * lines;
  }

  void add(const JsonFramer::Record& record, size_t offset,
           std::string_view jsonb, BatchData& batch, JsonTexts& texts) {
    if (record.text.size() <= size_limit_) {
      const bool stays_whole = records_ < kWholeRecords;
      texts.add({batch.records.size(), record.text, offset, record.fault,
                 stays_whole ? nullptr : kept(),
                 stays_whole ? std::string_view() : jsonb});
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
  std::optional<KeyFilter> kept_;
  TextPosition position_;  // The line and column at which the window starts.
  BlockPlanner blocks_;
  uint64_t records_ = 0;
  bool is_first_an_array_ = false;
};

}  // namespace

std::unique_ptr<Source> json_source(std::unique_ptr<Window> window,
                                    const InputOptions& options) {
  return std::make_unique<JsonSource>(std::move(window), options);
}

}  // namespace docpeek::internal::io

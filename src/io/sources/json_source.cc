// The Source for JSON texts that follow one another, or, with `unwrap_array`,
// for the elements of top-level arrays.

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string_view>
#include <tuple>
#include <utility>

#include "absl/strings/str_cat.h"
#include "src/io/sources/json_extent.h"
#include "src/io/sources/source.h"
#include "src/json/parse/rewrite.h"

namespace docpeek::internal::io {
namespace {

constexpr Cause kOpenArray{ErrorCode::kTruncated, "the array does not end"};
// Never reported: it makes the source read on.
constexpr Cause kNeedsMore{ErrorCode::kTruncated, "the comment may go on"};

class JsonSource final : public Source {
 public:
  JsonSource(std::unique_ptr<Window> window, const InputOptions& options)
      : window_(std::move(window)),
        options_(options),
        size_limit_(record_size_limit(options, window_->is_streamed())) {}

  std::string_view format_name() const override { return "json"; }
  bool at_end() const override {
    return window_->is_complete() && window_->bytes().empty();
  }
  bool is_plain_file() const override {
    return !window_->is_streamed() && !options_.unwrap_array;
  }

  absl::StatusOr<bool> next(BatchData& batch) override {
    while (true) {
      const Cause* const cause = frame(batch);
      if (!batch.records.empty()) return true;
      if (cause != nullptr) return here(argument_error(cause->at(0)));
      if (batch.size > 0) continue;
      batch.keep_alive = nullptr;
      if (window_->is_complete()) break;
      if (window_->bytes().size() > size_limit_) {
        return here(past_size_limit(size_limit_));
      }
      window_->extend(size_limit_);
    }
    if (!window_->end_status().ok()) return window_->end_status();
    if (place_ != Place::kOutside) {
      return here(argument_error(kOpenArray.at(0)));
    }
    return false;
  }

 private:
  // Where the reader stands in a top-level array that is being unwrapped.
  enum class Place : uint8_t {
    kOutside,
    kAfterBracket,
    kAfterComma,
    kAfterElement
  };

  // Prefixes an error with the number of the next record, and with the line and
  // column at which the window starts.
  absl::Status here(const absl::Status& error) const {
    return with_prefix(absl::StrCat("record ", records_ + 1),
                       with_prefix(position_.to_string(), error));
  }

  // Skips spaces, and in lenient text comments and Markdown fences too. Returns
  // false if it has to stop, because more input may continue one of those.
  bool skip_space(Reader& in, bool is_all) const {
    while (in.take_while(is_json_space), options_.lenient && !in.empty()) {
      Reader ahead = in;
      const Comment comment = skip_comment(ahead);
      const bool is_found = comment != Comment::kNone ||
                            (place_ == Place::kOutside && skip_fence(ahead));
      if (!is_all && (ahead.empty() || in.rest() == "/")) return false;
      if (!is_found || comment == Comment::kOpen) break;
      in = ahead;
    }
    return true;
  }

  // Skips the spaces, byte order marks and array punctuation between records.
  // Returns what is wrong there, kNeedsMore, or null.
  const Cause* skip_punctuation(Reader& in, bool is_all) {
    while (true) {
      if (!skip_space(in, is_all)) return &kNeedsMore;
      if (in.empty()) break;
      if (place_ == Place::kOutside) {
        // Concatenated files may each begin with a byte order mark.
        if (in.skip_if(kUtf8Mark)) continue;
        const bool unwraps = options_.unwrap_array ||
                             (options_.unwrap_array_if_json && !options_.range);
        if (!unwraps || !in.skip_if('[')) break;
        place_ = Place::kAfterBracket;
      } else if (in.rest().starts_with(']')) {
        if (place_ == Place::kAfterComma && !options_.lenient) {
          return &kLastComma;
        }
        in.skip_if(']');
        place_ = Place::kOutside;
      } else if (place_ != Place::kAfterElement) {
        break;
      } else if (in.skip_if(',')) {
        place_ = Place::kAfterComma;
      } else {
        return why_no_comma(in.rest(), is_all);
      }
    }
    return nullptr;
  }

  const Cause* why_no_comma(std::string_view rest, bool is_all) const {
    if (!is_all && rest == "/") return &kNeedsMore;
    return Lexer(rest, options_.lenient, options_.invalid_utf8)
        .unexpected(kAfterElement)
        .cause;
  }

  const Cause* frame(BatchData& batch) {
    const std::string_view bytes = window_->bytes();
    const bool is_all = window_->is_complete() && window_->end_status().ok();
    batch.first_number = records_ + 1;
    batch.text_start = bytes.data();
    batch.text_position = position_;
    Reader in(bytes);
    const Cause* cause = nullptr;
    while ((cause = skip_punctuation(in, is_all)) == nullptr && !in.empty()) {
      const size_t used = bytes.size() - in.remaining();
      if (used >= BatchData::kMostBytes ||
          batch.records.size() == BatchData::kMostRecords) {
        break;
      }
      const std::optional<size_t> extent = json_extent(
          in.rest(), {options_.lenient, place_ != Place::kOutside, is_all});
      if (!extent) break;
      add(in.rest().substr(0, *extent), window_->offset() + used, batch);
      std::ignore = in.skip(*extent);
    }
    const std::string_view taken(bytes.data(), in.pos());
    position_ = position_.after(
        taken.substr(window_->offset() == 0 && taken.starts_with(kUtf8Mark)
                         ? kUtf8Mark.size()
                         : 0));
    if (window_->offset() == 0 && taken.starts_with(kUtf8Mark)) {
      batch.text_start += kUtf8Mark.size();
    }
    batch.take(*window_, taken.size());
    return cause == &kNeedsMore ? nullptr : cause;
  }

  void add(std::string_view text, size_t offset, BatchData& batch) {
    if (text.size() <= size_limit_) {
      batch.texts.push_back({batch.records.size(), text, offset});
    }
    // parse_texts() replaces this placeholder, unless the text is too large and
    // so was not added to `texts`.
    batch.records.push_back(failed_record(kPastMaxRecordSize, offset));
    ++records_;
    if (place_ != Place::kOutside) place_ = Place::kAfterElement;
  }

  std::unique_ptr<Window> window_;
  const InputOptions& options_;
  size_t size_limit_;
  Place place_ = Place::kOutside;
  TextPosition position_;  // The line and column at which the window starts.
  uint64_t records_ = 0;
};

}  // namespace

std::unique_ptr<Source> json_source(std::unique_ptr<Window> window,
                                    const InputOptions& options) {
  return std::make_unique<JsonSource>(std::move(window), options);
}

}  // namespace docpeek::internal::io

// BuilderFor: the implementation of Builder for one format.

#ifndef DOCPEEK_SRC_WRITE_BUILDER_FOR_H_
#define DOCPEEK_SRC_WRITE_BUILDER_FOR_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

#include "absl/strings/str_cat.h"
#include "docpeek/internal/base/compose_status.h"
#include "docpeek/internal/lookup/short_path.h"
#include "docpeek/internal/write/builder.h"
#include "docpeek/validate.h"
#include "src/write/transcode_visitor.h"
#include "src/write/value_writer.h"

namespace docpeek::internal {

inline constexpr Cause kInOwnSpan{
    ErrorCode::kOutOfRange, "the value lies in the span that is being written"};

// The Builder that writes with the encoder `E`. It checks that a Writer's calls
// come in an order that makes one whole value, and keeps the first error until
// finish().
template <Encoder E>
class BuilderFor final : public Builder {
 public:
  BuilderFor(Destination destination, const WriteOptions& options)
      : options_(options),
        buffer_(destination, options.first_offset),
        values_(buffer_, options),
        transcoder_(values_, options_, buffer_.can_grow()),
        normalizer_(options.invalid_utf8) {}

  void begin(Kind container, Kind children) override {
    if (!expect_value()) return;
    check(values_.begin(container, children));
    open_.push() = container;
    next_ = is_array(container) ? Next::kElement : Next::kKey;
  }

  void end(bool is_array) override {
    if (!expect(next_ == (is_array ? Next::kElement : Next::kKey),
                is_array ? "end_array()" : "end_object()")) {
      return;
    }
    check(open_.top() == Kind::kCodeWithScope ? values_.end_code_with_scope()
                                              : values_.encoder().end());
    open_.pop();
    after_value();
  }

  void key(const Node& key) override {
    if (!expect(next_ == Next::kKey, "a key") || !check_no_overlap(key)) return;
    if (!key.ok()) {
      fail(status_with_offset(key.error()));
      return;
    }
    std::string_view text;
    const Fault fault = normalizer_.text(key, false, text);
    check(fault ? fault.cause : values_.encoder().key(text));
    next_ = Next::kValue;
  }

  void value(const Node& value) override {
    if (!check_no_overlap(value) || !expect_value()) return;
    if (is_container(value.kind())) {
      const Error error = transcoder_.run(value, {});
      if (!error.ok()) fail(argument_error(error));
    } else if (std::string_view text; is_string(value.kind())) {
      const Fault fault = normalizer_.text(value, false, text);
      check(fault ? fault.cause : values_.encoder().text(text));
    } else {
      Node normal = value;
      const Fault fault =
          has_fixed_width(value.kind()) ? Fault() : normalizer_.scalar(normal);
      check(fault ? fault.cause : values_.scalar(normal));
    }
    after_value();
  }

  void aligned_member(const Node& name, const Node& number) override {
    if (!expect(next_ == Next::kKey, "a key") || !check_no_overlap(name)) {
      return;
    }
    std::string_view text;
    const Fault fault = normalizer_.text(name, false, text);
    check(fault ? fault.cause
                : values_.encoder().filler(std::string("_pad_").append(text),
                                           text, number.kind()));
    key(name);
    value(number);
  }

  Error embed(const Node& value, const EmbedOptions& source) override {
    if (!check_no_overlap(value)) return value.error(kInOwnSpan);
    if (!expect_value()) return {};
    return after_view(value, transcoder_.run(value, source));
  }

  void code_with_scope(std::string_view source, const Node& scope) override {
    if (check_no_overlap(Node::of(Kind::kText, source)) &&
        check_no_overlap(scope) && expect_value()) {
      after_view(scope, transcoder_.code_with_scope(source, scope));
    }
  }

  void begin_scope(std::string_view source) override {
    if (!expect_value()) return;
    const Fault fault =
        normalizer_.text(Node::of(Kind::kText, source), false, source);
    check(fault ? fault.cause : values_.begin_code_with_scope(source));
    open_.push() = Kind::kCodeWithScope;
    next_ = Next::kKey;
  }

  void copy_children(const Cursor& first, const char* end,
                     uint64_t count) override {
    if (!expect(next_ == Next::kKey || next_ == Next::kElement, "children")) {
      return;
    }
    const Error error = values_.encoder().copy_children(first, end, count);
    if (!error.ok()) fail(status_with_offset(error));
  }

  void reserve(size_t size) override {
    if (status_.ok()) buffer_.reserve(size);
  }

  Format format() const override { return E::kFormat; }
  const WriteOptions& options() const override { return options_; }

  void fail(absl::Status status) override { status_.Update(std::move(status)); }
  void locate_error(const Path& path) override {
    status_ = with_prefix(short_path(path), status_);
  }
  const absl::Status& status() const override { return status_; }
  size_t size() const override { return buffer_.total(); }
  void write_as_one_file() override { buffer_.write_as_one_file(); }
  void set_next_offset(size_t offset) override {
    buffer_.set_next_offset(offset);
  }
  bool has_padding() const override { return buffer_.has_padding(); }

  absl::Status finish() override {
    if (expect(next_ == Next::kFinish, "finish()")) {
      status_ = buffer_.finish_record();
    }
    buffer_.cancel();
    next_ = Next::kRoot;
    open_.clear();
    return std::exchange(status_, absl::OkStatus());
  }

 private:
  enum class Next : uint8_t { kRoot, kValue, kElement, kKey, kFinish };

  bool expect(bool is_in_order, const char* what) {
    constexpr std::array<const char*, 5> kExpected = {
        "a value", "the member's value", "a value or end_array()",
        "a key or end_object()", "finish()"};
    if (status_.ok() && !is_in_order) {
      fail(absl::FailedPreconditionError(
          absl::StrCat("the writer expected ",
                       kExpected[static_cast<size_t>(next_)], ", not ", what)));
    }
    return status_.ok();
  }

  // Fails if writing could overwrite `value` while it is being read.
  bool check_no_overlap(const Node& value) {
    if (!value.ok() || !buffer_.may_overwrite(value.bytes())) return true;
    check(&kInOwnSpan);
    return false;
  }

  bool expect_value() {
    if (!expect(next_ <= Next::kElement, "a value")) return false;
    if (next_ == Next::kRoot) {
      buffer_.begin_record();
      values_.encoder().begin_record();
    }
    return true;
  }

  void after_value() {
    if (open_.empty()) {
      next_ = Next::kFinish;
    } else {
      next_ = is_array(open_.top()) ? Next::kElement : Next::kKey;
    }
  }

  Error after_view(const Node& value, const Error& error) {
    after_value();
    if (!error.ok()) {
      fail(status_with_path(NodeAccess::wrap<AnyView>(value), error));
    }
    return error;
  }

  void check(const Cause* cause) {
    if (cause != nullptr) fail(argument_error(cause->at(0)));
  }

  WriteOptions options_;
  RecordBuffer buffer_;
  ValueWriter<E> values_;
  TranscodeVisitor<E> transcoder_;
  Normalizer normalizer_;
  Next next_ = Next::kRoot;
  Stack<Kind> open_;  // The kind of each open container.
  absl::Status status_;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_WRITE_BUILDER_FOR_H_

#include "docpeek/internal/record_stream/framer.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <list>
#include <memory>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/base/macros.h"
#include "docpeek/internal/value/check.h"
#include "docpeek/validate.h"
#include "src/record_stream/gauge.h"

namespace docpeek::internal {
namespace {

// Copied bytes of the stream.
struct Copy {
  std::vector<char> bytes;
  size_t offset = 0;  // Where they begin in the stream.
  size_t read = 0;    // How many of them next() has passed.

  std::string_view view() const { return {bytes.data(), bytes.size()}; }
};

// The unread part of the stream is, in this order:
//
//   waiting_   copies of whole records
//   ahead_     the first unread record that lies in the caller's piece
//   piece_     the rest of that piece
//   partial_   the copied start of a record, or failure_
//
// The framer looks one record ahead. So the end of a piece has been copied by
// the time that its last whole record is handed out.
template <WireFormat F>
class FramerFor final : public Framer {
 public:
  explicit FramerFor(const Limits& limits)
      : limits_(limits),
        validates_(limits.max_depth < kMaxDepth ||
                   limits.max_string_size != Limits::kUnlimited ||
                   limits.max_container_size != Limits::kUnlimited),
        gauge_(limits.max_record_size) {}

  void feed(std::string_view piece) override {
    lent_.clear();
    copy_unread_records();
    if (failure_) return;
    piece_ = Reader(piece);
    fed_ += piece.size();
    if (!partial_.bytes.empty()) extend_partial();
    look_ahead();
  }

  bool next(Node& record) override {
    if (!waiting_.empty()) {
      record = take_waiting();
    } else if (ahead_) {
      record = *ahead_;
      look_ahead();
    } else if (failure_ && !std::exchange(has_reported_, true)) {
      cause_ = {failure_->code, failure_->reason, failure_->option};
      record = Node::of_fault(Origin(nullptr, failure_->offset), F::kFormat,
                              {&cause_, nullptr});
    } else {
      return false;
    }
    return true;
  }

  Error finish() override {
    copy_unread_records();
    if (!partial_.bytes.empty()) end_partial();
    return failure_.value_or(Error());
  }

  size_t buffered() const override {
    return waiting_size_ + partial_.bytes.size();
  }

 private:
  // Reads the first record of `bytes`, which have one and begin at `offset` in
  // the stream, and drops it from them.
  static Node take_record(std::string_view& bytes, size_t offset) {
    Cursor cursor =
        Cursor::over(Reader(bytes), Origin(bytes.data(), offset), F::kFormat);
    Node record = cursor.fail({&kNoValue, bytes.data()});
    Navigator<F>::next_record(cursor, record);
    bytes = cursor.in.rest();
    return record;
  }

  size_t piece_offset() const { return fed_ - piece_.remaining(); }

  // Sets ahead_ to the next whole record of the piece. If there is none, the
  // rest of the piece goes to partial_.
  void look_ahead() {
    ahead_.reset();
    F::skip_separators(piece_);
    if (piece_.empty()) return;
    std::string_view rest = piece_.rest().substr(0, limits_.max_record_size);
    const Node record = take_record(rest, piece_offset());
    if (record.ok()) {
      piece_.resume_at(rest.data());
      if (accept(record)) ahead_ = record;
      return;
    }
    partial_.offset = piece_offset();
    gauge_.reset();
    extend_partial();
  }

  // Moves bytes from the piece to partial_, until the record is whole or
  // refused, or the piece is used up. It takes none past the record's end.
  void extend_partial() {
    while (const std::optional<uint64_t> least =
               gauge_.least_size(partial_.view())) {
      if (*least > limits_.max_record_size) {
        fail(kRecordTooLarge.at(partial_.offset));
        return;
      }
      if (piece_.empty()) return;
      ABSL_ASSERT(*least > partial_.bytes.size());
      const std::string_view more =
          piece_.rest().substr(0, *least - partial_.bytes.size());
      partial_.bytes.insert(partial_.bytes.end(), more.begin(), more.end());
      piece_.resume_at(more.data() + more.size());
    }
    end_partial();
  }

  // Makes a waiting record of partial_, or the stream's error.
  void end_partial() {
    std::string_view bytes = partial_.view();
    if (accept(take_record(bytes, partial_.offset))) {
      ABSL_ASSERT(bytes.empty());
      add_waiting(std::exchange(partial_, {}));
    }
  }

  // Ends the stream unless `record` is ok and within the limits.
  bool accept(const Node& record) {
    if (record.ok() && !validates_) return true;
    const Result<void> valid =
        validate_except_utf8(NodeAccess::wrap<AnyView>(record), limits_);
    if (!valid) fail(valid.error());
    return valid.ok();
  }

  void fail(const Error& error) {
    failure_ = error;
    partial_ = {};
    piece_.resume_at(piece_.end());
  }

  // Copies all that is still needed of the piece.
  void copy_unread_records() {
    if (!ahead_) return;
    const char* const start = ahead_->start();
    const size_t offset = ahead_->origin.offset_of(start);
    const char* end = start;
    for (; ahead_; look_ahead()) end = piece_.pos();
    add_waiting({std::vector<char>(start, end), offset});
  }

  void add_waiting(Copy records) {
    waiting_size_ += records.bytes.size();
    waiting_.push_back(std::move(records));
  }

  Node take_waiting() {
    Copy& first = waiting_.front();
    std::string_view rest = first.view().substr(first.read);
    waiting_size_ -= rest.size();
    const Node record = take_record(rest, first.offset + first.read);
    waiting_size_ += rest.size();
    first.read = first.bytes.size() - rest.size();
    if (rest.empty()) lent_.splice(lent_.end(), waiting_, waiting_.begin());
    return record;
  }

  Limits limits_;
  bool validates_;
  Gauge<F> gauge_;  // Measures partial_.
  size_t fed_ = 0;

  std::list<Copy> lent_;  // Read already, and kept for their views.
  std::list<Copy> waiting_;
  size_t waiting_size_ = 0;
  std::optional<Node> ahead_;
  Reader piece_{nullptr, nullptr};
  Copy partial_;

  std::optional<Error> failure_;
  bool has_reported_ = false;
  Cause cause_{};  // What the view of failure_ points to.
};

}  // namespace

std::unique_ptr<Framer> Framer::make(Format format, const Limits& limits) {
  return dispatch(format, [&]<class F>(F) -> std::unique_ptr<Framer> {
    return std::make_unique<FramerFor<F>>(limits);
  });
}

}  // namespace docpeek::internal

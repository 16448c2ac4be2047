// CellWriter: writes cells straight into their line.

#ifndef DOCPEEK_SRC_CSV_CELL_WRITER_H_
#define DOCPEEK_SRC_CSV_CELL_WRITER_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "docpeek/internal/lookup/walk.h"
#include "docpeek/internal/value/text_scanner.h"
#include "src/csv/cell_formatter.h"
#include "src/csv/line.h"
#include "src/json/print/print_visitor.h"

namespace docpeek::internal {

// The quick twin of CellFormatter::format(), to which it leaves rare values and
// all errors. fuzz/csv.cc holds the two equal.
class CellWriter {
 public:
  CellWriter(const CellFormatter& formatter, Line& line)
      : formatter_(formatter),
        line_(line),
        printer_(line.out(), formatter.for_containers(), TextScanner()) {}

  // Comes before the cells of each record, which must be ok().
  void begin_record(const Node& record) {
    scanner_ = TextScanner(record.bytes());
  }

  // Appends the cell for `value`, which may be an error. After an error the
  // line is as it was.
  Error write(const Node& value);

  // Appends the cell for a value of format F, and returns true. If it cannot do
  // so quickly, it appends nothing.
  template <WireFormat F>
  DOCPEEK_INLINE bool try_write(const Node& value) {
    if (!is_container(value.kind())) return try_scalar(value);
    if (may_be_wrapper<F>(value)) return try_wrapper<F>(value.copy());
    return try_container<F>(value.copy());
  }

  // Where the container ends that try_write() has last written.
  const char* end_of_container() const { return printer_.end; }

 private:
  struct JsonCellVisitor : PrintVisitor<Quotes::kDoubled> {
    using PrintVisitor::PrintVisitor;
    void ends_at(const char* at) { end = at; }
    const char* end = nullptr;
  };

  // Whether ordinary text has a separator. A block past its end is readable.
  DOCPEEK_INLINE static bool has_separator(const char* text, size_t size) {
    const auto bits = [](const char* block) DOCPEEK_INLINE_LAMBDA {
      return simd::equal_bits(block, ",,,,,,,,,,,,,,,,") |
             simd::equal_bits(block, ";;;;;;;;;;;;;;;;");
    };
    for (; size > kBlockSize; text += kBlockSize, size -= kBlockSize) {
      if (bits(text) != 0) return true;
    }
    return (bits(text) & ((1U << size) - 1)) != 0;
  }

  DOCPEEK_INLINE bool try_scalar(const Node& value) {
    if (value.kind() == Kind::kNull) return true;
    char* const out = line_.out().reserve();
    char* end = nullptr;
    if (is_string(value.kind())) {
      end = copy_bare_text(value.bytes(), out);
    } else if (is_bool(value.kind())) {
      end = write_constant(value.kind(), out);
    } else if (value.kind() == Kind::kObjectId) {
      end = write_object_id(out, value.bytes());
    } else {
      end = write_number(value, scanner_, out);
    }
    if (end == nullptr) return try_other_scalar(value.copy());
    line_.out().advance_to(end);
    return true;
  }

  // Copies text that is its own cell, and returns the end. Otherwise returns
  // null.
  DOCPEEK_INLINE char* copy_bare_text(std::string_view text, char* out) const {
    constexpr size_t kLongest = OutputBuffer::kMaxReserved - kBlockSize;
    const bool is_bare =
        !text.empty() && text.size() <= kLongest &&
        scanner_.copy_ordinary_prefix(text, out) == text.size() &&
        !has_separator(out, text.size()) && !looks_like_formula(text);
    return is_bare ? out + text.size() : nullptr;
  }

  template <WireFormat F>
  DOCPEEK_OUTLINE bool try_wrapper(const Node& object) {
    // Only the plain twin looks at what follows a root.
    if (object.framing() == Framing::kOpenEndedDocument) return false;
    if (ObjectId id; const char* const end = read_wrapped_id<F>(object, id)) {
      printer_.end = end;
      return try_scalar(Node::of(Kind::kObjectId, Bytes(id.bytes).chars()));
    }
    const Node value = printer_.wrapper_reader().resolve(object);
    if (value.kind() == Kind::kObject) return try_container<F>(object);
    const Skipped end = F::end_of(object);
    printer_.end = end.at;
    return !end.fault() && try_scalar(value);
  }

  template <WireFormat F>
  DOCPEEK_INLINE bool try_container(const Node& container) {
    const size_t start = open_quotes();
    printer_.restart(scanner_);
    if (!walk_as<F>(container, printer_).ok()) {
      line_.truncate(start);
      return false;
    }
    close_quotes(start);
    return true;
  }

  bool try_other_scalar(const Node& value);
  bool try_text(const Node& text);

  // Most cells that are not bare need quotes, so the first is written before
  // that is known. Returns its position.
  size_t open_quotes() {
    const size_t start = line_.size();
    line_.out().put('"');
    return start;
  }
  // Writes the second quote, or takes back the one at `start`.
  void close_quotes(size_t start) {
    if (needs_quotes(line_.from(start + 1))) {
      line_.out().put('"');
    } else {
      line_.erase(start);
    }
  }

  const CellFormatter& formatter_;
  Line& line_;
  TextScanner scanner_;
  JsonCellVisitor printer_;
  NumberText number_;
  std::string cell_;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_CSV_CELL_WRITER_H_

#include "src/csv/cell_writer.h"

#include <cstddef>
#include <cstdint>

#include "src/core/value/date_text.h"
#include "src/json/extended/digits.h"
#include "src/json/print/escape.h"

namespace docpeek::internal {

Error CellWriter::write(const Node& value) {
  if (dispatch(value.format(),
               [&]<class F>(F) { return try_write<F>(value); })) {
    return {};
  }
  const Error error =
      formatter_.format(NodeAccess::wrap<AnyView>(value), cell_);
  if (error.ok()) line_.out().put(cell_);
  return error;
}

DOCPEEK_OUTLINE bool CellWriter::try_other_scalar(const Node& value) {
  if (is_string(value.kind())) return try_text(value);
  OutputBuffer& out = line_.out();
  if (value.kind() == Kind::kDateTime) {
    const DateTime time{value.load<int64_t>()};
    if (!has_relaxed_date_text(time)) return false;
    out.advance_to(write_date(out.reserve(), time.milliseconds));
    return true;
  }
  const bool is_spelled =
      (value.kind() == Kind::kFloat64 ||
       (is_integer(value.kind()) && has_fixed_width(value.kind()))) &&
      !number_.spell(value) && number_.is_finite();
  if (is_spelled) out.put(number_.text());
  return is_spelled;
}

bool CellWriter::try_text(const Node& text) {
  const ToJsonOptions& options = formatter_.for_containers();
  const size_t start = open_quotes();
  if (write_text(text.bytes(), text.kind(), options.lone_string,
                 options.invalid_utf8, line_.out(), scanner_,
                 Quotes::kDoubled)) {
    line_.truncate(start);
    return false;
  }
  if (formatter_.needs_apostrophe(line_.from(start + 1))) {
    line_.insert(start + 1, '\'');
  }
  close_quotes(start);
  return true;
}

}  // namespace docpeek::internal

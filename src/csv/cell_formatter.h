// Spells values and names as the cells of CSV, each in a string of its own.

#ifndef DOCPEEK_SRC_CSV_CELL_FORMATTER_H_
#define DOCPEEK_SRC_CSV_CELL_FORMATTER_H_

#include <cstdint>
#include <string>
#include <string_view>

#include "docpeek/csv.h"
#include "docpeek/to_json.h"

namespace docpeek::internal {

// Some spreadsheets look for a formula after leading spaces.
inline bool looks_like_formula(std::string_view text) {
  for (const char c : text) {
    if (c != ' ' && c != '\n') {
      return c == '=' || c == '+' || c == '-' || c == '@' || c == '\t' ||
             c == '\r';
    }
  }
  return false;
}

// Whether a cell with this text must be quoted. Empty text must, to differ from
// no value. A spreadsheet may take a semicolon or a tab for the separator.
inline bool needs_quotes(std::string_view text) {
  for (const char c : text) {
    if (c == '"' || c == ',' || c == ';' || c == '\r' || c == '\n' ||
        c == '\t') {
      return true;
    }
  }
  return text.empty();
}

class CellFormatter {
 public:
  explicit CellFormatter(const CsvOptions& options);

  // Overwrites `cell` with the text of `value`. An absent value gives an empty
  // cell, and no error.
  Error format(const AnyView& value, std::string& cell) const;

  // Overwrites `cell` with what a pattern selects in `record`: a JSON array if
  // it has [*], and otherwise the one value. No match gives an empty cell.
  Error format_matches(AnyView record, const Path& pattern,
                       std::string& cell) const;

  // Returns the header cell for a column's name. Bytes that are not UTF-8
  // become U+FFFD.
  std::string heading(std::string_view name) const;

  // Whether text gets a ' in front, so that no spreadsheet runs it.
  bool needs_apostrophe(std::string_view text) const {
    if (allow_formulas_ || !looks_like_formula(text)) return false;
    ++apostrophes_;
    return true;
  }
  // How often that has been so.
  uint64_t apostrophes() const { return apostrophes_; }

  const ToJsonOptions& for_containers() const { return for_containers_; }

 private:
  // Puts ' before text that a spreadsheet would run as a formula, and adds the
  // quotes that the cell needs.
  void protect(std::string& cell, bool is_text) const;

  ToJsonOptions for_containers_;
  ToJsonOptions for_scalars_;
  bool allow_formulas_;
  mutable uint64_t apostrophes_ = 0;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_CSV_CELL_FORMATTER_H_

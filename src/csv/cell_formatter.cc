#include "src/csv/cell_formatter.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <string_view>

#include "docpeek/pattern.h"
#include "src/core/lookup/pattern_steps.h"

namespace docpeek::internal {

namespace {

// Puts quotes around the cell, and doubles those in it.
void put_in_quotes(std::string& cell) {
  size_t from = cell.size();
  cell.append(2 + static_cast<size_t>(std::ranges::count(cell, '"')), '"');
  char* const text = cell.data();
  for (size_t to = cell.size() - 1; from > 0;) {
    const char c = text[--from];
    text[--to] = c;
    if (c == '"') text[--to] = c;
  }
  text[0] = '"';
}

}  // namespace

CellFormatter::CellFormatter(const CsvOptions& options)
    : for_containers_{.mode = options.mode,
                      .invalid_utf8 = options.invalid_utf8,
                      .lone_string = options.for_terminal ? Escaping::kControls
                                                          : Escaping::kNone,
                      .uuid_as_text = options.uuid_as_text,
                      .legacy_uuids = options.legacy_uuids},
      for_scalars_(for_containers_),
      allow_formulas_(options.allow_formulas) {
  for_scalars_.mode = JsonMode::kPlain;
}

Error CellFormatter::format(const AnyView& value, std::string& cell) const {
  cell.clear();
  const Type type = value.logical_type();
  if (type == Type::kNull || type == Type::kUndefined ||
      value.error().is_absent()) {
    return {};
  }
  const bool is_container = type == Type::kObject || type == Type::kArray;
  const bool is_number = type == Type::kInteger || type == Type::kFloat ||
                         type == Type::kDecimal128;
  const Result<void> done =
      append_json(value, cell, is_container ? for_containers_ : for_scalars_);
  // Plain JSON prints NaN and the infinities as null, which would read as no
  // value at all.
  if (is_number && cell == "null") {
    const double special = value.get<double>().value_or(0);
    cell = special < 0 ? "-Infinity" : "Infinity";
    if (std::isnan(special)) cell = "NaN";
  }
  protect(cell, /*is_text=*/!is_number || cell == "-Infinity");
  return done.error();
}

Error CellFormatter::format_matches(AnyView record, const Path& pattern,
                                    std::string& cell) const {
  cell.clear();
  const bool is_list = std::ranges::any_of(pattern.steps(), is_each_element);
  ToJsonOptions as_element = for_containers_;
  as_element.lone_string = Escaping::kJson;
  Error error;
  const Result<void> done = for_each_at(record, pattern, [&](AnyView match) {
    if (is_list) cell += cell.empty() ? '[' : ',';
    error = is_list ? append_json(match, cell, as_element).error()
                    : format(match, cell);
    return error.ok();
  });
  if (is_list && !cell.empty()) protect(cell += ']', /*is_text=*/true);
  return done ? error : done.error();
}

std::string CellFormatter::heading(std::string_view name) const {
  std::string cell = escape_text(name, for_scalars_.lone_string);
  protect(cell, /*is_text=*/true);
  return cell;
}

void CellFormatter::protect(std::string& cell, bool is_text) const {
  if (is_text && needs_apostrophe(cell)) cell.insert(0, 1, '\'');
  if (needs_quotes(cell)) put_in_quotes(cell);
}

}  // namespace docpeek::internal

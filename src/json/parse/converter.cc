#include "src/json/parse/converter.h"

#include <string_view>

#include "docpeek/internal/lookup/short_path.h"
#include "docpeek/validate.h"

namespace docpeek::internal {

absl::StatusOr<JsonConverter::Converted> JsonConverter::convert(
    std::string_view text, absl::FunctionRef<TextPosition()> start) {
  if (text.starts_with(kUtf8Mark)) text.remove_prefix(kUtf8Mark.size());
  if (const auto bson =
          to_ == Format::kBson ? parser_.try_bson(text) : std::nullopt) {
    return Converted{*bson, Format::kBson};
  }
  if (const Error error = parser_.parse(text); !error.ok()) {
    return json_error(error, start().after(text.substr(0, error.offset)));
  }
  const Converted as_parsed{parser_.bytes(), Format::kJsonb};
  const bool has_work =
      keeps_wrappers_ ? parser_.has_number_wrappers() : parser_.has_wrappers();
  if (!has_work && to_.value_or(Format::kJsonb) == Format::kJsonb) {
    return as_parsed;
  }

  bytes_.clear();
  const JsonbView value(parser_.bytes());
  const bool is_member = !to_ && value.is_array();
  if (is_member) {
    builder_->begin(Kind::kObject, Kind::kError);
    builder_->key(Node::of(Kind::kText, ""));
  }
  Error error = builder_->embed(
      NodeAccess::node(value),
      {.is_json = true, .lenient = lenient_, .keeps_digits = !to_});
  if (is_member) builder_->end(/*is_array=*/false);
  if (builder_->finish().ok()) {
    return Converted{bytes_, to_.value_or(Format::kBson), is_member};
  }
  if (!to_ && error.code != ErrorCode::kMalformed) return as_parsed;

  if (error.code == ErrorCode::kWrongType && value.is_array()) {
    error.option = OptionId::kUnwrapArray;
  }
  return json_error(
      error,
      start().after(text.substr(0, parser_.offset_in_text(text, error.offset))),
      short_path(path_at(value, error.offset)));
}

}  // namespace docpeek::internal

#include "src/json/parse/converter.h"

#include <string_view>

#include "docpeek/internal/lookup/short_path.h"
#include "docpeek/validate.h"
#include "src/json/parse/wrapper_check.h"

namespace docpeek::internal {

bool JsonConverter::is_finished_as_parsed() const {
  if (to_ != Format::kJsonb) return !to_;
  return is_plain_ ? !parser_.has_wrappers() : !parser_.has_number_wrappers();
}

absl::StatusOr<std::string_view> JsonConverter::convert(
    std::string_view text, absl::FunctionRef<TextPosition()> start) {
  if (text.starts_with(kUtf8Mark)) text.remove_prefix(kUtf8Mark.size());
  if (const auto bson =
          to_ == Format::kBson ? parser_.try_bson(text) : std::nullopt) {
    return *bson;
  }
  if (const Error error = parser_.parse(text); !error.ok()) {
    if (parser_.has_run_out_of_memory()) return out_of_memory();
    return json_error(error, start().after(text.substr(0, error.offset)));
  }
  const JsonbView value(parser_.bytes());
  const CheckedWrappers checked =
      parser_.has_wrappers() ? check_wrappers(NodeAccess::node(value), lenient_)
                             : CheckedWrappers();
  Error error = checked.error;
  if (error.ok()) {
    if (!checked.has_old_spelling && is_finished_as_parsed()) {
      return parser_.bytes();
    }
    bytes_.clear();
    error = builder_->embed(
        NodeAccess::node(value),
        {.is_json = true, .lenient = lenient_, .keeps_wrappers = !to_});
    if (builder_->finish().ok()) return bytes_;
  }
  if (error.code == ErrorCode::kWrongType && value.is_array()) {
    error.option = OptionId::kUnwrapArray;
  }
  return json_error(
      error,
      start().after(text.substr(0, parser_.offset_in_text(text, error.offset))),
      short_path(path_at(value, error.offset)));
}

}  // namespace docpeek::internal

#include "src/json/parse/converter.h"

#include <cstddef>
#include <string_view>

#include "docpeek/internal/lookup/short_path.h"
#include "docpeek/validate.h"
#include "src/json/parse/plain_copy.h"
#include "src/json/parse/wrapper_check.h"

namespace docpeek::internal {

bool JsonConverter::is_finished_as_parsed() const {
  if (to_ != Format::kJsonb) return !to_;
  return writes_plain_ ? !parser_.has_wrappers()
                       : !parser_.has_number_wrappers();
}

absl::StatusOr<std::string_view> JsonConverter::convert(
    std::string_view text, absl::FunctionRef<TextPosition()> start,
    const KeyFilter* kept) {
  if (reads_plain_ && lenient_) {
    return absl::InvalidArgumentError(
        "FromJsonOptions::plain cannot be combined with lenient");
  }
  if (text.starts_with(kUtf8Mark)) text.remove_prefix(kUtf8Mark.size());
  const bool is_checked = parser_.try_quickly(text, to_ ? nullptr : kept);
  if (is_checked && !to_) {
    is_as_parsed_ = true;
    return parser_.bytes();
  }
  if (const Error error = is_checked ? Error() : parser_.parse(text);
      !error.ok()) {
    if (parser_.has_run_out_of_memory()) return out_of_memory();
    return json_error(error, start().after(text.substr(0, error.offset)));
  }
  if (reads_plain_ && parser_.has_wrappers()) return convert_plain(text, start);
  const Node value = NodeAccess::node(JsonbView(parser_.bytes()));
  const CheckedWrappers checked = parser_.has_wrappers() && !is_checked
                                      ? check_wrappers(value, lenient_)
                                      : CheckedWrappers();
  if (!checked.error.ok()) {
    const absl::Status status = locate(checked.error, text, start());
    return suggests_plain_ && !lenient_ && hints_of(status).empty()
               ? with_hint(status, {OptionId::kPlain})
               : status;
  }
  is_as_parsed_ = !checked.has_old_spelling && is_finished_as_parsed();
  if (is_as_parsed_) return parser_.bytes();
  bytes_.clear();
  const Error error = builder_->embed(
      value, {.is_json = true, .lenient = lenient_, .keeps_wrappers = !to_});
  if (builder_->finish().ok()) return bytes_;
  return locate(error, text, start());
}

absl::StatusOr<std::string_view> JsonConverter::convert_plain(
    std::string_view text, absl::FunctionRef<TextPosition()> start) {
  is_as_parsed_ = format() == Format::kJsonb;
  if (is_as_parsed_) return parser_.bytes();
  bytes_.clear();
  const Error error =
      copy_as_plain(NodeAccess::node(JsonbView(parser_.bytes())), *builder_);
  const absl::Status status = builder_->finish();
  if (status.ok()) return bytes_;
  const bool has_reason =
      !error.ok() && error.reason != kRefusedByBuilder.reason;
  return locate(error, text, start(), has_reason ? absl::OkStatus() : status);
}

absl::Status JsonConverter::locate(Error error, std::string_view text,
                                   TextPosition start,
                                   const absl::Status& why) const {
  const JsonbView value(parser_.bytes());
  if (error.code == ErrorCode::kWrongType && value.is_array()) {
    error.option = OptionId::kUnwrapArray;
  }
  return json_error(
      why.ok() ? argument_error(error) : why,
      start.after(text.substr(0, parser_.offset_in_text(text, error.offset))),
      short_path(path_at(value, error.offset)));
}

TextPosition JsonConverter::position_of(std::string_view text, const Path& path,
                                        size_t offset) const {
  if (text.starts_with(kUtf8Mark)) text.remove_prefix(kUtf8Mark.size());
  if (!is_as_parsed_) {
    // Respelling has moved the values. A missing one is blamed on its object.
    const JsonbView found = JsonbView(parser_.bytes()).at(path);
    offset = found.ok() ? found.offset() : found.error().offset;
  }
  return TextPosition().after(
      text.substr(0, parser_.offset_in_text(text, offset)));
}

}  // namespace docpeek::internal

#include "docpeek/internal/structs/error_with_path.h"

#include <cstddef>
#include <string>
#include <string_view>
#include <utility>

#include "absl/strings/str_cat.h"
#include "docpeek/bson/values.h"
#include "docpeek/internal/base/compose_status.h"
#include "docpeek/internal/lookup/short_path.h"
#include "docpeek/key.h"
#include "src/json/extended/number_text.h"

namespace docpeek::internal::structs {

bool ErrorWithPath::set(Error error, std::string detail) {
  error_ = error;
  detail_ = std::move(detail);
  return false;
}

bool ErrorWithPath::set(Node value, const Cause& cause) {
  return set(value.mismatch_error(cause));
}

bool ErrorWithPath::set_out_of_range(Node number, Error error,
                                     const char* type) {
  constexpr size_t kLongest = 50;
  NumberText spelled;
  std::string text = "the number";
  if (number.kind() == Kind::kDecimal128) {
    text = Getter<Decimal128>::get(number)->to_string();
  } else if (is_number(number.kind()) && !spelled.spell(number) &&
             spelled.text().size() <= kLongest) {
    text = spelled.text();
  }
  return set(error, absl::StrCat(text, " does not fit ", type));
}

bool ErrorWithPath::in_member(std::string_view key) {
  steps_.push_back(Path::Step::member(std::string(key)));
  return false;
}

bool ErrorWithPath::in_member(Node key) {
  std::string scratch;
  return key.ok() &&
         in_member(
             NodeAccess::wrap<Key>(key).text(scratch).value_or(key.bytes()));
}

bool ErrorWithPath::in_element(size_t index) {
  steps_.push_back(Path::Step::element(index));
  return false;
}

absl::Status ErrorWithPath::status() const {
  const absl::Status error(
      error_.status().code(),
      absl::StrCat(reason(), " (", as_absl(to_string(error_.code)), " at byte ",
                   error_.offset, ")"));
  return with_prefix(short_path(path()), with_offset(error, error_.offset));
}

}  // namespace docpeek::internal::structs

#include "docpeek/format.h"

#include <optional>
#include <ostream>
#include <string_view>

#include "absl/strings/match.h"
#include "docpeek/internal/lookup/any_format.h"
#include "docpeek/internal/value/text.h"

namespace docpeek {

std::string_view to_string(Format format) {
  return internal::dispatch(format, []<class F>(F) { return F::kName; });
}

std::ostream& operator<<(std::ostream& out, Format format) {
  return out << to_string(format);
}

std::optional<Format> parse_format(std::string_view name) {
  for (const Format format : kAllFormats) {
    if (absl::EqualsIgnoreCase(internal::as_absl(name),
                               internal::as_absl(to_string(format)))) {
      return format;
    }
  }
  return std::nullopt;
}

}  // namespace docpeek

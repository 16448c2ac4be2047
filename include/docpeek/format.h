// The formats by name, for choosing one at run time.
//
// The types Bson, Jsonb and Beve choose one at compile time, as in View<Bson>
// and Records<Beve>. AnyFormat in their place takes a Format as an argument.
// They come with view.h, and are only for use as template arguments.

#ifndef DOCPEEK_FORMAT_H_
#define DOCPEEK_FORMAT_H_

#include <array>
#include <cstdint>
#include <iosfwd>
#include <optional>
#include <string_view>

#include "docpeek/internal/base/stringify.h"

namespace docpeek {

// The one list of formats. It calls `X(Name)` for each, where Name is the
// format's type and kName its enumerator. Dispatch, explicit instantiations,
// file formats and the tests all expand it.
#define DOCPEEK_FOR_EACH_FORMAT(X) X(Bson) X(Jsonb) X(Beve)

// A binary format, as a value: kBson, kJsonb or kBeve.
enum class Format : uint8_t {
#define DOCPEEK_ENUMERATOR(Name) k##Name,
  DOCPEEK_FOR_EACH_FORMAT(DOCPEEK_ENUMERATOR)
#undef DOCPEEK_ENUMERATOR
};

// Every Format, in the order of the enumerators.
inline constexpr std::array kAllFormats = {
#define DOCPEEK_ELEMENT(Name) Format::k##Name,
    DOCPEEK_FOR_EACH_FORMAT(DOCPEEK_ELEMENT)
#undef DOCPEEK_ELEMENT
};

// Returns "bson", "jsonb" or "beve", which is also the usual file extension.
std::string_view to_string(Format format);
std::ostream& operator<<(std::ostream& out, Format format);
template <>
inline constexpr bool internal::kIsFormatted<Format> = true;

// Returns the format called "bson", "jsonb" or "beve", ignoring case, or
// nullopt for any other name.
std::optional<Format> parse_format(std::string_view name);

}  // namespace docpeek

#endif  // DOCPEEK_FORMAT_H_

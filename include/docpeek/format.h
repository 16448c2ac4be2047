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

namespace docpeek {

enum class Format : uint8_t { kBson, kJsonb, kBeve };

inline constexpr std::array kAllFormats = {Format::kBson, Format::kJsonb,
                                           Format::kBeve};

// "bson", "jsonb" or "beve", which is also the usual file extension.
std::string_view to_string(Format format);
std::ostream& operator<<(std::ostream& out, Format format);

// The reverse, ignoring case.
std::optional<Format> parse_format(std::string_view name);

}  // namespace docpeek

#endif  // DOCPEEK_FORMAT_H_

// The version of docpeek. The packages and `docpeek --version` take it from
// here.

#ifndef DOCPEEK_VERSION_H_
#define DOCPEEK_VERSION_H_

#include <string_view>

namespace docpeek {

inline constexpr std::string_view kVersion = "1.2.0";

}  // namespace docpeek

#endif  // DOCPEEK_VERSION_H_

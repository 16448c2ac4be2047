// The fuzz target json_quick, for tests that need to know how it came out.

#ifndef DOCPEEK_FUZZ_JSON_QUICK_H_
#define DOCPEEK_FUZZ_JSON_QUICK_H_

#include <string_view>

namespace docpeek::fuzz {

// Aborts unless the quick ways to read `text` agree with the plain ones.
// Returns whether a QuickParser accepts it.
bool is_parsed_quickly(std::string_view text);

}  // namespace docpeek::fuzz

#endif  // DOCPEEK_FUZZ_JSON_QUICK_H_

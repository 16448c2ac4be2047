// Finds where a JSON value ends by its brackets and quotes, without parsing it.

#ifndef DOCPEEK_SRC_IO_SOURCES_JSON_EXTENT_H_
#define DOCPEEK_SRC_IO_SOURCES_JSON_EXTENT_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

namespace docpeek::internal::io {

inline constexpr std::string_view kJsonSpace = " \t\r\n";

// What json_extent() needs to know of the text's syntax and surroundings.
struct JsonContext {
  bool is_lenient = false;
  bool is_in_array = false;
  bool is_all = false;  // Nothing follows the text.
};

struct JsonExtent {
  // Signs that brackets and quotes do not tell where the value ends.
  enum class Damage : uint8_t {
    kNone,
    // A line ends in a string, or the next begins with what cannot follow it,
    // or the text ends, or it begins with a key.
    kAtLineEnd,
    // A bracket or a quote is out of place. This is looked for only in the
    // elements of strict text, which may have no lines to go by.
    kInLine,
  };

  size_t size = 0;  // After damage, how much was read to find that.
  Damage damage = Damage::kNone;
};

// The extent of the value that `text` begins with, or nullopt if it may go on
// past the end. `text` is not empty and begins with no space. The value may be
// bad even with no damage; outside an array, a line that begins with no value
// is taken for one.
std::optional<JsonExtent> json_extent(std::string_view text,
                                      JsonContext context);

// Whether the word is a number, true, false or null.
bool is_json_word(std::string_view word);

inline size_t size_without_final_space(std::string_view text) {
  return text.find_last_not_of(kJsonSpace) + 1;
}

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_SOURCES_JSON_EXTENT_H_

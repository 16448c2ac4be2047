// Unwrapping: which arrays of an input give way to their elements. This is the
// one place that decides what a record is.

#ifndef DOCPEEK_SRC_IO_EXPAND_UNWRAPPING_H_
#define DOCPEEK_SRC_IO_EXPAND_UNWRAPPING_H_

#include <optional>

#include "docpeek/io.h"
#include "src/io/sources/json_framer.h"

namespace docpeek::internal::io {

// At most one of the two members has an effect, so an array is taken apart to
// one level only.
struct Unwrapping {
  // `asked` is what Input::unwrap() was given, if it was called.
  static Unwrapping choose(const InputOptions& options,
                           std::optional<Unwrap> asked, bool is_json_text) {
    using enum JsonFramer::Unwraps;
    if (!is_json_text) return {.expands_tables = asked.has_value()};
    const bool wants_all =
        options.unwrap_array_if_json || asked == Unwrap::kTablesAndJsonArrays;
    if (options.unwrap_array || (wants_all && !options.range)) return {kAll};
    return {asked ? kTables : kNone};
  }

  // In a file of JSON text the framer cuts the arrays, so that a huge one
  // streams, and a bad element costs no other. Each element is then a stored
  // record, with a number of its own.
  JsonFramer::Unwraps json_arrays = JsonFramer::Unwraps::kNone;
  // In any other input a table is one stored record, which an Expander opens.
  bool expands_tables = false;
};

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_EXPAND_UNWRAPPING_H_

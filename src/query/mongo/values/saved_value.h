// Saves a value as bytes, so that it can outlive its record or wait in a
// temporary file. The bytes mean something only to the same process.

#ifndef DOCPEEK_SRC_QUERY_MONGO_VALUES_SAVED_VALUE_H_
#define DOCPEEK_SRC_QUERY_MONGO_VALUES_SAVED_VALUE_H_

#include <cstddef>
#include <string>
#include <string_view>

#include "docpeek/internal/wire/node.h"

namespace docpeek::internal::mongo {

// The most bytes that a saved value may have.
inline constexpr size_t kLargestValue = size_t{1} << 30;

// Appends `value` to `out`. It must be ok(), not open-ended, and no larger than
// kLargestValue.
void save(const Node& value, std::string& out);

// Returns the first value in `saved`, which it points into, and moves past it.
Node restore_next(std::string_view& saved);

inline Node restore(std::string_view saved) { return restore_next(saved); }

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_VALUES_SAVED_VALUE_H_

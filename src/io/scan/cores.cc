#include <cstddef>

#include "docpeek/io.h"
#include "src/platform/process.h"

namespace docpeek {

size_t count_cores() { return internal::count_usable_cores(); }

}  // namespace docpeek

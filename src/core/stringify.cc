#include "docpeek/internal/base/stringify.h"

#include <ostream>
#include <sstream>
#include <string>
#include <utility>

namespace docpeek::internal {

std::string streamed(const void* value,
                     void (*print)(std::ostream&, const void*)) {
  std::ostringstream out;
  print(out, value);
  return std::move(out).str();
}

}  // namespace docpeek::internal

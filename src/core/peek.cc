#include "docpeek/peek.h"

#include <cstddef>

namespace docpeek {

Result<Header> peek(Format format, Bytes bytes, size_t offset) {
  return internal::Navigator<AnyFormat>::peek(
      internal::cursor_at(bytes.chars(), offset, format));
}

Result<Located<AnyFormat>> open_at(Format format, Bytes bytes, size_t offset) {
  return internal::locate<AnyFormat>(
      internal::cursor_at(bytes.chars(), offset, format));
}

}  // namespace docpeek

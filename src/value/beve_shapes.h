// Decides which of BEVE's compact encodings a container in a Value can take.
// One that was read as a typed array, a complex number or a matrix may have
// been changed since, so its children are checked.

#ifndef DOCPEEK_SRC_VALUE_BEVE_SHAPES_H_
#define DOCPEEK_SRC_VALUE_BEVE_SHAPES_H_

#include "docpeek/internal/wire/kind.h"
#include "docpeek/internal/write/builder.h"
#include "docpeek/value.h"

namespace docpeek::internal {

// Writes `container` whole, as the packed array or the matrix that it was read
// as. Returns false, with nothing written, if it is neither or no longer fits.
bool write_as_read(const Value& container, Builder& out);

// Returns what Builder::begin() takes as the kind of a container's children:
// that of its integer keys or its uniform elements, or kError.
Kind kind_of_children(const Value& container);

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_VALUE_BEVE_SHAPES_H_

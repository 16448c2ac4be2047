// It compiles with -Werror only if docpeek's own warning flags do not reach its
// users.

#include <cstddef>

#include "docpeek/docpeek.h"

int narrow(size_t wide, int unused) { return wide; }

// diff(), patch() and merge_patch(), on views or on plain Python values.

#ifndef DOCPEEK_PYTHON_NATIVE_PATCHES_H_
#define DOCPEEK_PYTHON_NATIVE_PATCHES_H_

#include "python/native/runtime.h"

namespace docpeek::python {

void define_patches(nb::module_& module);

}  // namespace docpeek::python

#endif  // DOCPEEK_PYTHON_NATIVE_PATCHES_H_

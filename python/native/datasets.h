// The native half of docpeek.open(): a Dataset, its iterator and its Arrow
// stream. docpeek/_dataset.py has the public half.

#ifndef DOCPEEK_PYTHON_NATIVE_DATASETS_H_
#define DOCPEEK_PYTHON_NATIVE_DATASETS_H_

#include "python/native/runtime.h"

namespace docpeek::python {

void define_datasets(nb::module_& module);

}  // namespace docpeek::python

#endif  // DOCPEEK_PYTHON_NATIVE_DATASETS_H_

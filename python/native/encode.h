// From Python values to bytes.

#ifndef DOCPEEK_PYTHON_NATIVE_ENCODE_H_
#define DOCPEEK_PYTHON_NATIVE_ENCODE_H_

#include <string>

#include "docpeek/format.h"
#include "python/native/runtime.h"

namespace docpeek::python {

// Returns `value` as one record.
std::string encode(nb::handle value, Format format);

}  // namespace docpeek::python

#endif  // DOCPEEK_PYTHON_NATIVE_ENCODE_H_

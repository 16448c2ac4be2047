// From views to plain Python values.

#ifndef DOCPEEK_PYTHON_NATIVE_DECODE_H_
#define DOCPEEK_PYTHON_NATIVE_DECODE_H_

#include "docpeek/json_mode.h"
#include "docpeek/view.h"
#include "python/native/runtime.h"

namespace docpeek::python {

// Returns `value` as dicts, lists and scalars, equal to PyMongo's.
nb::object decode(const AnyView& value, InvalidUtf8 invalid_utf8);
nb::object decode_key(const Key& key, InvalidUtf8 invalid_utf8);

// Call this once, when the module is imported.
void start_decoding();

}  // namespace docpeek::python

#endif  // DOCPEEK_PYTHON_NATIVE_DECODE_H_

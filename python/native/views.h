// Object and Array: lazy views as Python's Mapping and Sequence.

#ifndef DOCPEEK_PYTHON_NATIVE_VIEWS_H_
#define DOCPEEK_PYTHON_NATIVE_VIEWS_H_

#include <complex>
#include <cstdint>
#include <memory>
#include <tuple>

#include "docpeek/json_mode.h"
#include "docpeek/view.h"
#include "python/native/runtime.h"

namespace docpeek::python {

// What the views into one buffer share: its owner, and how its text is decoded.
struct SharedBuffer {
  nb::object owner;  // Keeps the bytes alive.
  InvalidUtf8 invalid_utf8 = InvalidUtf8::kError;
};

// Returns an Object, an Array, or a decoded scalar. An error is thrown.
nb::object to_python(const AnyView& value, const SharedBuffer& shared);

// Returns the view in an Object or an Array, or null for anything else.
const AnyView* view_in(nb::handle object);

// Returns a Python object that owns `value`.
template <class T>
nb::object owner_of(std::unique_ptr<T> value) {
  nb::capsule owner(
      value.get(), [](void* owned) noexcept { delete static_cast<T*>(owned); });
  std::ignore = value.release();
  return owner;
}

// Returns the C++ value in an instance of T's class. Object.__new__(Object)
// makes one that has none.
template <class T>
T& value_in(PyObject* self) {
  if (!nb::inst_ready(self)) {
    throw nb::type_error("the object was not made by docpeek");
  }
  return *nb::inst_ptr<T>(self);
}

// Calls `use(T(), code)` for each type of a typed array's elements, with its
// code in the buffer protocol, until one call returns true.
template <class Use>
bool for_some_element_type(const Use& use) {
  return use(double(), "d") || use(float(), "f") || use(int64_t(), "q") ||
         use(int32_t(), "i") || use(int16_t(), "h") || use(int8_t(), "b") ||
         use(uint64_t(), "Q") || use(uint32_t(), "I") || use(uint16_t(), "H") ||
         use(uint8_t(), "B") || use(std::complex<double>(), "Zd") ||
         use(std::complex<float>(), "Zf");
}

void define_views(nb::module_& module);

}  // namespace docpeek::python

#endif  // DOCPEEK_PYTHON_NATIVE_VIEWS_H_

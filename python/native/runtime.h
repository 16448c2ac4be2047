// What all parts of the module need from the interpreter: errors, calls of the
// package's Python code, and waiting without the GIL.

#ifndef DOCPEEK_PYTHON_NATIVE_RUNTIME_H_
#define DOCPEEK_PYTHON_NATIVE_RUNTIME_H_

#include <algorithm>
#include <array>
#include <span>
#include <string_view>
#include <type_traits>
#include <utility>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/dataset.h"
#include "docpeek/view.h"
#include <nanobind/nanobind.h>

namespace docpeek::python {

namespace nb = nanobind;

// Returns an attribute of docpeek._bridge.
nb::object bridge(const char* name);

// Each of these throws the Python exception for an error.
[[noreturn]] void raise(const absl::Status& error);
// The message begins with the path from `root` to the error.
[[noreturn]] void raise(const AnyView& root, const Error& error);

template <class T>
T value_of(absl::StatusOr<T> outcome) {
  if (!outcome.ok()) raise(outcome.status());
  return *std::move(outcome);
}

// Returns what a parser has made, or throws a QueryError.
[[noreturn]] void raise_query_error(const absl::Status& error);
template <class T>
T parsed(absl::StatusOr<T> outcome) {
  if (!outcome.ok()) raise_query_error(outcome.status());
  return *std::move(outcome);
}

// Takes over the result of a call of Python's C API, or throws its error.
inline nb::object checked(PyObject* made) {
  if (made == nullptr) throw nb::python_error();
  return nb::steal(made);
}

// Calls Python code, which may give up the GIL. Use these and not a handle's
// operator(), so that a daemon thread cannot abort the process as Python exits.
nb::object call_with(nb::handle function, std::span<PyObject* const> arguments);
template <class... Arguments>
nb::object call(nb::handle function, const Arguments&... arguments) {
  const std::array<nb::object, sizeof...(Arguments)> held = {
      nb::cast(arguments)...};
  std::array<PyObject*, sizeof...(Arguments)> pointers{};
  std::ranges::transform(held, pointers.begin(), &nb::handle::ptr);
  return call_with(function, pointers);
}

// Returns a str, with U+FFFD for what is not UTF-8.
nb::object any_text(std::string_view bytes);
// The text lasts as long as the str. A lone surrogate is an error.
std::string_view utf8_of(nb::handle text);

// Sets the Python error for the C++ exception that is being handled.
void translate_exception() noexcept;

// Runs the body of a type's slot, which no exception may leave.
template <class Body, class T = std::invoke_result_t<Body>>
T in_slot(std::type_identity_t<T> failure, const Body& body) noexcept {
  try {
    return body();
  } catch (...) {
    translate_exception();
    return failure;
  }
}

// Runs `work` without the GIL, which the caller must hold. The work may reach
// Python only through the hooks below. Afterwards, this throws any exception
// that a signal's handler has raised, or else issues the notes as warnings.
void without_gil(absl::FunctionRef<void()> work);

// A dataset's hooks. They may run inside without_gil(), or while another
// library reads an Arrow stream. check_signals() returns false once a signal's
// handler has raised, as it does at Ctrl-C.
bool check_signals();
void take_note(const absl::Status& note);

// Call this once, when the module is imported.
void start_runtime();

}  // namespace docpeek::python

#endif  // DOCPEEK_PYTHON_NATIVE_RUNTIME_H_

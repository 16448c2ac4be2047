// Writes the library's errors and notes with the options' names in Python.

#ifndef DOCPEEK_PYTHON_NATIVE_MESSAGES_H_
#define DOCPEEK_PYTHON_NATIVE_MESSAGES_H_

#include <string>

#include "absl/status/status.h"
#include <nanobind/nanobind.h>

namespace docpeek::python {

// Returns the message, safe to print on a terminal. It names options as
// keywords, or as the flags that were given to use_flags(). It needs no GIL.
std::string message_of(const absl::Status& status);

// Defines OptionId and use_flags().
void define_messages(nanobind::module_& module);

}  // namespace docpeek::python

#endif  // DOCPEEK_PYTHON_NATIVE_MESSAGES_H_

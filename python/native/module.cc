// docpeek._native. It uses only the library's public headers.

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "docpeek/validate.h"
#include "docpeek/version.h"
#include "python/native/datasets.h"
#include "python/native/decode.h"
#include "python/native/encode.h"
#include "python/native/messages.h"
#include "python/native/patches.h"
#include "python/native/views.h"

namespace docpeek::python {
namespace {

// Holds an object's buffer. Until it is released, a bytearray cannot be resized
// and an mmap cannot be closed.
class HeldBuffer {
 public:
  explicit HeldBuffer(nb::handle exporter) {
    if (PyObject_GetBuffer(exporter.ptr(), &buffer_, PyBUF_SIMPLE) != 0) {
      throw nb::python_error();
    }
  }
  HeldBuffer(const HeldBuffer&) = delete;
  HeldBuffer& operator=(const HeldBuffer&) = delete;
  // A view may be of a view, and so on. A loop releases such a chain, for which
  // recursion would need a stack as deep.
  ~HeldBuffer() {
    thread_local std::vector<Py_buffer>* waiting = nullptr;
    if (waiting != nullptr) {
      waiting->push_back(buffer_);
      return;
    }
    std::vector<Py_buffer> later;
    waiting = &later;
    PyBuffer_Release(&buffer_);
    while (!later.empty()) {
      buffer_ = later.back();
      later.pop_back();
      PyBuffer_Release(&buffer_);
    }
    waiting = nullptr;
  }

  std::string_view bytes() const {
    return {static_cast<const char*>(buffer_.buf),
            static_cast<size_t>(buffer_.len)};
  }

 private:
  Py_buffer buffer_{};
};

nb::object view_of(nb::handle exporter, Format format,
                   InvalidUtf8 invalid_utf8) {
  auto buffer = std::make_unique<HeldBuffer>(exporter);
  const AnyView root(format, buffer->bytes());
  return to_python(root, {owner_of(std::move(buffer)), invalid_utf8});
}

nb::object load(nb::handle exporter, Format format, InvalidUtf8 invalid_utf8) {
  const HeldBuffer buffer(exporter);
  return decode(AnyView(format, buffer.bytes()), invalid_utf8);
}

nb::bytes dump(nb::handle value, Format format) {
  const std::string bytes = encode(value, format);
  return nb::bytes(bytes.data(), bytes.size());
}

void define_module(nb::module_& module) {
  // A daemon thread may hold views while Python exits, which is no leak.
  nb::set_leak_warnings(false);
  start_runtime();
  start_decoding();
  module.attr("version") = any_text(kVersion);
  nb::enum_<Format> formats(module, "Format");
  for (const Format format : kAllFormats) {
    formats.value(std::string(to_string(format)).c_str(), format);
  }
  nb::enum_<InvalidUtf8>(module, "InvalidUtf8")
      .value("error", InvalidUtf8::kError)
      .value("replace", InvalidUtf8::kReplace);
  nb::enum_<JsonMode>(module, "JsonMode")
      .value("relaxed", JsonMode::kRelaxed)
      .value("canonical", JsonMode::kCanonical)
      .value("plain", JsonMode::kPlain);
  nb::enum_<UuidOrder>(module, "UuidOrder")
      .value("csharp", UuidOrder::kCsharp)
      .value("java", UuidOrder::kJava)
      .value("python", UuidOrder::kPython);
  define_messages(module);
  define_views(module);
  define_datasets(module);
  define_patches(module);
  module.def("view", view_of);
  module.def("loads", load);
  module.def("dumps", dump, nb::arg().none(), nb::arg());
}

}  // namespace
}  // namespace docpeek::python

// NOLINTNEXTLINE(*): the macro is nanobind's.
NB_MODULE(_native, module) { docpeek::python::define_module(module); }

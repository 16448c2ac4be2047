// Lookups and iteration are slots of the types, and not bound methods, because
// calling a method costs more than a lookup does.

#include "python/native/views.h"

#include <algorithm>
#include <bit>
#include <complex>
#include <cstddef>
#include <iterator>
#include <memory>
#include <optional>
#include <ranges>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "docpeek/bson/values.h"
#include "docpeek/query.h"
#include "docpeek/to_json.h"
#include "docpeek/typed_array.h"
#include "docpeek/validate.h"
#include "docpeek/writer.h"
#include "python/native/decode.h"
#include <nanobind/stl/optional.h>

namespace docpeek::python {
namespace {

struct OwnedView {
  AnyView view;
  SharedBuffer shared;
};

struct Object : OwnedView {};

struct Array : OwnedView {
  // For a BSON vector, the bytes of its binary value.
  std::string_view vector_bytes = {};
  // The elements, once a far one has been asked for.
  std::vector<AnyView> index = {};
};

// Goes through the elements of an Array, or the members of an Object.
template <class Range>
struct ChildIterator {
  std::ranges::iterator_t<Range> next;
  std::ranges::sentinel_t<Range> end;
  OwnedView parent;
};
using Elements = ChildIterator<decltype(AnyView().elements())>;
struct Members : ChildIterator<decltype(AnyView().members())> {
  bool has_keys;
  bool has_values;
};

template <class T>
nb::handle class_of;  // Set once, and never released.

template <class T>
nb::object instance(T value) {
  nb::object made = nb::inst_alloc(class_of<T>);
  new (nb::inst_ptr<T>(made)) T(std::move(value));
  nb::inst_mark_ready(made);
  return made;
}

// Returns a child of `parent`, or throws the damage.
nb::object child_of(const OwnedView& parent, const AnyView& child) {
  if (!child.ok()) raise(parent.view, child.error());
  return to_python(child, parent.shared);
}

// Returns the member, or nullopt if there is none.
std::optional<AnyView> member_of(const Object& object, PyObject* key) {
  if (!PyUnicode_Check(key)) return std::nullopt;
  Py_ssize_t size = 0;
  const char* const text = PyUnicode_AsUTF8AndSize(key, &size);
  if (text == nullptr) {  // It has a lone surrogate.
    PyErr_Clear();
    return std::nullopt;
  }
  const AnyView value =
      object.view[std::string_view(text, static_cast<size_t>(size))];
  if (value.ok()) return value;
  if (!value.error().is_absent()) raise(object.view, value.error());
  return std::nullopt;
}

AnyView required_member(const Object& object, PyObject* key) {
  if (const std::optional<AnyView> value = member_of(object, key)) {
    return *value;
  }
  PyErr_SetObject(PyExc_KeyError, nb::make_tuple(nb::handle(key)).ptr());
  throw nb::python_error();
}

// The elements of a typed array, for the buffer protocol.
struct Numbers {
  const char* format = nullptr;  // Null for any other array.
  size_t width = 0;
  std::string_view bytes;
};

Numbers numbers_in(const Array& array) {
  Numbers numbers;
  for_some_element_type([&]<class T>(T, const char* format) {
    const Result<UnalignedSpan<T>> span = array.view.get<UnalignedSpan<T>>();
    if (!span) return false;
    // The numbers come last, after any count and padding.
    const std::string_view all = array.vector_bytes.empty()
                                     ? array.view.raw().value_or(Raw()).payload
                                     : array.vector_bytes;
    const size_t size = span->size() * sizeof(T);
    if (size <= all.size()) {
      numbers = {format, sizeof(T), all.substr(all.size() - size)};
    }
    return true;
  });
  return numbers;
}

size_t size_of(const OwnedView& held) {
  const Result<size_t> size = held.view.size();
  if (!size) raise(held.view, size.error());
  return *size;
}

size_t size_of_array(const Array& array) {
  return array.index.empty() ? size_of(array) : array.index.size();
}

// Whether finding an element takes a step for each one before it.
bool is_linear(const Array& array) {
  return numbers_in(array).format == nullptr && array.view[0].byte_size().ok();
}

AnyView element_of(Array& array, Py_ssize_t position) {
  constexpr Py_ssize_t kNear = 32;
  if ((position > kNear || position < 0) && array.index.empty() &&
      is_linear(array)) {
    // Damage ends the index, and is reported by whoever asks for that far.
    std::ranges::copy(array.view.elements(), std::back_inserter(array.index));
    if (!array.index.empty() && !array.index.back().ok()) array.index = {};
  }
  if (position < 0) position += static_cast<Py_ssize_t>(size_of_array(array));
  const auto place = static_cast<size_t>(position);
  AnyView element = place < array.index.size() ? array.index[place] : AnyView();
  if (position >= 0 && array.index.empty()) element = array.view[place];
  if (element.ok() || !element.error().is_absent()) return element;
  PyErr_SetString(PyExc_IndexError, "the array has no such element");
  throw nb::python_error();
}

PyObject* object_subscript(PyObject* self, PyObject* key) {
  return in_slot(nullptr, [&] {
    const auto& object = value_in<Object>(self);
    return to_python(required_member(object, key), object.shared)
        .release()
        .ptr();
  });
}

int object_contains(PyObject* self, PyObject* key) {
  return in_slot(
      -1, [&] { return member_of(value_in<Object>(self), key) ? 1 : 0; });
}

Py_ssize_t object_length(PyObject* self) {
  return in_slot(-1, [&] {
    return static_cast<Py_ssize_t>(size_of(value_in<Object>(self)));
  });
}

Py_ssize_t array_length(PyObject* self) {
  return in_slot(-1, [&] {
    return static_cast<Py_ssize_t>(size_of_array(value_in<Array>(self)));
  });
}

PyObject* array_item(PyObject* self, Py_ssize_t position) {
  return in_slot(nullptr, [&] {
    auto& array = value_in<Array>(self);
    return child_of(array, element_of(array, position)).release().ptr();
  });
}

PyObject* array_subscript(PyObject* self, PyObject* index) {
  if (PySlice_Check(index)) {
    return in_slot(nullptr, [&] {
      return call(bridge("slice_of"), nb::handle(self), nb::handle(index))
          .release()
          .ptr();
    });
  }
  const Py_ssize_t position = PyNumber_AsSsize_t(index, PyExc_IndexError);
  return position == -1 && PyErr_Occurred() != nullptr
             ? nullptr
             : array_item(self, position);
}

int array_buffer(PyObject* self, Py_buffer* buffer, int flags) {
  buffer->obj = nullptr;
  return in_slot(-1, [&] {
    const Numbers numbers = numbers_in(value_in<Array>(self));
    if (numbers.format == nullptr ||
        std::endian::native != std::endian::little) {
      PyErr_SetString(PyExc_BufferError,
                      "only a typed array of numbers has a buffer");
      return -1;
    }
    auto count =
        std::make_unique<Py_ssize_t>(numbers.bytes.size() / numbers.width);
    if (PyBuffer_FillInfo(buffer, self, const_cast<char*>(numbers.bytes.data()),
                          static_cast<Py_ssize_t>(numbers.bytes.size()),
                          /*readonly=*/1, flags) != 0) {
      return -1;
    }
    if (buffer->shape != nullptr && buffer->format != nullptr) {
      buffer->format = const_cast<char*>(numbers.format);
      buffer->itemsize = static_cast<Py_ssize_t>(numbers.width);
      buffer->internal = buffer->shape = count.release();
    }
    return 0;
  });
}

void release_array_buffer(PyObject* /*self*/, Py_buffer* buffer) {
  delete static_cast<Py_ssize_t*>(buffer->internal);
}

PyObject* next_element(PyObject* self) {
  return in_slot(nullptr, [&]() -> PyObject* {
    auto& cursor = value_in<Elements>(self);
    if (cursor.next == cursor.end) return nullptr;
    const AnyView element = *cursor.next;
    ++cursor.next;
    return child_of(cursor.parent, element).release().ptr();
  });
}

PyObject* next_member(PyObject* self) {
  return in_slot(nullptr, [&]() -> PyObject* {
    auto& cursor = value_in<Members>(self);
    if (cursor.next == cursor.end) return nullptr;
    const auto [key, value] = *cursor.next;
    ++cursor.next;
    const OwnedView& parent = cursor.parent;
    if (!value.ok()) raise(parent.view, value.error());
    if (!cursor.has_keys) return child_of(parent, value).release().ptr();
    nb::object name = decode_key(key, parent.shared.invalid_utf8);
    if (!name.is_valid()) {
      raise(parent.view, {ErrorCode::kInvalidUtf8, value.offset(),
                          "the key is not UTF-8", OptionId::kInvalidUtf8});
    }
    if (cursor.has_values) name = nb::make_tuple(name, child_of(parent, value));
    return name.release().ptr();
  });
}

nb::object members_of(const Object& object, bool has_keys, bool has_values) {
  const auto all = object.view.members();
  return instance(
      Members{{all.begin(), all.end(), object}, has_keys, has_values});
}

nb::object json_of(const OwnedView& held, JsonMode mode, bool pretty,
                   std::optional<UuidOrder> legacy_uuids) {
  std::string text;
  const Result<void> printed =
      append_json(held.view, text,
                  {.mode = mode,
                   .pretty = pretty,
                   .invalid_utf8 = held.shared.invalid_utf8,
                   .legacy_uuids = legacy_uuids});
  if (!printed) raise(held.view, printed.error());
  return any_text(text);
}

// Returns the start of the JSON, for repr().
nb::object preview_of(const OwnedView& held) {
  constexpr size_t kLongest = 200;
  std::string text;
  const Result<void> printed =
      JsonPrinter({.invalid_utf8 = InvalidUtf8::kReplace})
          .print(held.view, [&](std::string_view piece) {
            text += piece.substr(0, kLongest + 1);
            return text.size() <= kLongest;
          });
  if (!printed) return any_text(printed.error().message());
  return any_text(text.size() > kLongest ? text.substr(0, kLongest) + "..."
                                         : text);
}

nb::list matches_in(const OwnedView& held, const nb::str& text) {
  const Result<std::vector<AnyView>> found =
      parsed(Query::parse(utf8_of(text))).select(held.view);
  if (!found) raise(held.view, found.error());
  nb::list matches;
  for (const AnyView& match : *found) {
    matches.append(to_python(match, held.shared));
  }
  return matches;
}

nb::object vector_of(const OwnedView& parent, AnyView binary) {
  if (binary.is_array()) return to_python(binary, parent.shared);
  SharedBuffer shared = parent.shared;
  if (binary.is_object() && binary.logical_type() == Type::kBinary) {
    // A wrapper has the bytes only in base64.
    auto bytes = std::make_unique<std::string>();
    const absl::Status written = Writer<Bson>(*bytes)
                                     .begin_object()
                                     .member("v", binary)
                                     .end_object()
                                     .finish();
    if (!written.ok()) raise(written);
    binary = BsonView(*bytes)["v"];
    shared.owner = owner_of(std::move(bytes));
  }
  const AnyView elements = binary.as_vector();
  if (!elements.ok()) raise(parent.view, elements.error());
  return instance(
      Array{{elements, shared}, binary.get<Binary>().value_or(Binary()).bytes});
}

template <class F>
PyType_Slot slot(int id, F* function) {
  return {id, reinterpret_cast<void*>(function)};
}

template <class T>
nb::class_<T> define_class(nb::module_& module, const char* name,
                           const char* doc, std::vector<PyType_Slot> slots) {
  slots.push_back({0, nullptr});
  nb::class_<T> defined(module, name, nb::type_slots(slots.data()),
                        nb::is_final(), doc);
  class_of<T> = defined;
  return defined;
}

// Adds what an Object and an Array both have.
template <class T>
void define_view_methods(nb::class_<T>& view) {
  view.def(
          "decode",
          [](const T& self) {
            return decode(self.view, self.shared.invalid_utf8);
          },
          "Returns all of the value as dicts, lists and scalars.")
      .def(
          "validate",
          [](const T& self) {
            if (const Result<void> valid = validate(self.view); !valid) {
              raise(self.view, valid.error());
            }
          },
          "Checks all of the value, and raises DataError at the first fault.")
      .def(
          "select",
          [](const T& self, const nb::str& query) {
            return matches_in(self, query);
          },
          nb::arg("query"),
          "Returns the matches of a JSONPath query, such as $..name.")
      .def(
          "_json",
          [](const T& self, JsonMode mode, bool pretty,
             std::optional<UuidOrder> legacy_uuids) {
            return json_of(self, mode, pretty, legacy_uuids);
          },
          nb::arg(), nb::arg(), nb::arg().none())
      .def("_preview", [](const T& self) { return preview_of(self); })
      .def_prop_ro(
          "offset", [](const T& self) { return self.view.offset(); },
          "Where the value begins in its buffer or file.")
      .def_prop_ro(
          "format",
          [](const T& self) { return any_text(to_string(self.view.format())); },
          R"("bson", "jsonb" or "beve".)");
}

}  // namespace

nb::object to_python(const AnyView& value, const SharedBuffer& shared) {
  if (value.is_array()) return instance(Array{{value, shared}});
  if (value.is_object() && (value.format() == Format::kBson ||
                            value.logical_type() == Type::kObject)) {
    return instance(Object{{value, shared}});
  }
  return decode(value, shared.invalid_utf8);
}

const AnyView* view_in(nb::handle object) {
  if (object.type().is(class_of<Object>)) {
    return &value_in<Object>(object.ptr()).view;
  }
  if (object.type().is(class_of<Array>)) {
    return &value_in<Array>(object.ptr()).view;
  }
  return nullptr;
}

void define_views(nb::module_& module) {
  constexpr const char* kVectorDoc =
      "Returns the BSON vector (binary subtype 9) at this place as an Array, "
      "which NumPy reads without a copy.";
  define_class<Elements>(module, "_Elements", "",
                         {slot(Py_tp_iter, PyObject_SelfIter),
                          slot(Py_tp_iternext, next_element)});
  define_class<Members>(
      module, "_Members", "",
      {slot(Py_tp_iter, PyObject_SelfIter), slot(Py_tp_iternext, next_member)});

  auto object = define_class<Object>(
      module, "Object",
      "A read-only Mapping that reads its members where they lie.",
      {slot(Py_mp_subscript, object_subscript),
       slot(Py_mp_length, object_length),
       slot(Py_sq_contains, object_contains)});
  define_view_methods(object);
  object
      .def("__iter__",
           [](const Object& self) { return members_of(self, true, false); })
      .def("_values",
           [](const Object& self) { return members_of(self, false, true); })
      .def("_items",
           [](const Object& self) { return members_of(self, true, true); })
      .def(
          "get",
          [](const Object& self, nb::handle key, const nb::object& fallback) {
            const std::optional<AnyView> value = member_of(self, key.ptr());
            return value ? to_python(*value, self.shared) : fallback;
          },
          nb::arg("key").none(), nb::arg("default").none() = nb::none(),
          "Returns the member, or the default if there is none. Damage still "
          "raises.")
      .def(
          "vector",
          [](const Object& self, nb::handle key) {
            return vector_of(self, required_member(self, key.ptr()));
          },
          nb::arg("key"), kVectorDoc);

  auto array = define_class<Array>(
      module, "Array",
      "A read-only Sequence that reads its elements where they lie.",
      {slot(Py_mp_subscript, array_subscript), slot(Py_sq_item, array_item),
       slot(Py_sq_length, array_length), slot(Py_bf_getbuffer, array_buffer),
       slot(Py_bf_releasebuffer, release_array_buffer)});
  define_view_methods(array);
  array
      .def("__iter__",
           [](const Array& self) {
             const auto all = self.view.elements();
             return instance(Elements{all.begin(), all.end(), self});
           })
      .def(
          "vector",
          [](Array& self, Py_ssize_t index) {
            return vector_of(self, element_of(self, index));
          },
          nb::arg("index"), kVectorDoc);
}

}  // namespace docpeek::python

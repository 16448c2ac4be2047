#include "python/native/encode.h"

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/cleanup/cleanup.h"
#include "absl/status/status.h"
#include "docpeek/from_json.h"
#include "docpeek/limits.h"
#include "docpeek/writer.h"
#include "python/native/views.h"

namespace docpeek::python {

namespace {

std::string_view bytes_in(nb::handle bytes) {
  char* data = nullptr;
  Py_ssize_t size = 0;
  if (PyBytes_AsStringAndSize(bytes.ptr(), &data, &size) != 0) {
    throw nb::python_error();
  }
  return {data, static_cast<size_t>(size)};
}

// Describing a value may call encode() again, as for the scope of a Code. That
// call goes on from this depth, so that the stack stays bounded.
thread_local size_t first_depth = 0;

// Writes the plain types itself, and asks _bridge.describe() what any other is.
class Encoder {
 public:
  Encoder(Format format, std::string& bytes) : out_(format, bytes) {}

  absl::Status finish() { return out_.finish(); }

  // Python code may run meanwhile and change a container, so each child is
  // held.
  void put(nb::handle value, size_t depth) {
    // The writer has a lower limit, but a description may nest without it.
    if (depth > kMaxDepth + 1) {
      out_.fail(absl::InvalidArgumentError(
          "the value nests too deep, or holds itself"));
    }
    if (!out_.status().ok()) return;
    if (PyDict_CheckExact(value.ptr())) {
      put_dict(value, depth);
    } else if (PyList_CheckExact(value.ptr())) {
      out_.begin_array();
      for (Py_ssize_t i = 0; i < PyList_Size(value.ptr()) && out_.status().ok();
           ++i) {
        put(nb::borrow(PyList_GetItem(value.ptr(), i)), depth + 1);
      }
      out_.end_array();
    } else if (const nb::object plain = put_leaf(value, depth);
               plain.is_valid()) {
      put(plain,
          PyDict_CheckExact(plain.ptr()) || PyList_CheckExact(plain.ptr())
              ? depth
              : depth + 1);
    }
  }

 private:
  void put_dict(nb::handle dict, size_t depth) {
    out_.begin_object();
    PyObject* key = nullptr;
    PyObject* value = nullptr;
    for (Py_ssize_t next = 0;
         out_.status().ok() &&
         PyDict_Next(dict.ptr(), &next, &key, &value) != 0;) {
      if (!PyUnicode_Check(key)) throw nb::type_error("a key must be a str");
      const nb::object child = nb::borrow(value);
      out_.key(utf8_of(key));
      put(child, depth + 1);
    }
    out_.end_object();
  }

  // Returns null, or a value of a plain type that is to be written instead.
  [[gnu::noinline]] nb::object put_leaf(nb::handle value, size_t depth) {
    if (PyUnicode_CheckExact(value.ptr())) {
      out_.value(utf8_of(value));
    } else if (PyLong_CheckExact(value.ptr())) {
      put_integer(value);
    } else if (PyFloat_CheckExact(value.ptr())) {
      out_.value(PyFloat_AsDouble(value.ptr()));
    } else if (value.is_none()) {
      out_.value(nullptr);
    } else if (PyBool_Check(value.ptr())) {
      out_.value(value.is(Py_True));
    } else if (const AnyView* const view = view_in(value)) {
      out_.value(*view);
    } else {
      const absl::Cleanup restore =
          [outer = std::exchange(first_depth, depth + 1)] {
            first_depth = outer;
          };
      return put_described(nb::cast<nb::tuple>(call(describe_, value)));
    }
    return {};
  }

  void put_integer(nb::handle value) {
    int overflow = 0;
    const int64_t number = PyLong_AsLongLongAndOverflow(value.ptr(), &overflow);
    if (overflow != 0) {
      const std::string wide =
          value_of(from_json<Jsonb>(utf8_of(nb::str(value))));
      out_.value(JsonbView(wide));
    } else if (std::in_range<int32_t>(number)) {
      out_.value(static_cast<int32_t>(number));
    } else {
      out_.value(number);
    }
  }

  nb::object put_described(const nb::tuple& parts) {
    const nb::object name = parts[0];
    const std::string_view sort = utf8_of(name);
    nb::object first = parts[1];
    const nb::object second = parts[2];
    if (sort == "plain") return first;
    if (sort == "int64") {
      out_.value(nb::cast<int64_t>(first));
    } else if (sort == "datetime") {
      out_.value(DateTime{nb::cast<int64_t>(first)});
    } else if (sort == "object_id") {
      out_.value(value_of(ObjectId::parse(utf8_of(first))));
    } else if (sort == "binary") {
      out_.value(Binary{nb::cast<uint8_t>(second), bytes_in(first)});
    } else if (sort == "decimal_bits") {
      out_.value(Decimal128{absl::MakeUint128(nb::cast<uint64_t>(first),
                                              nb::cast<uint64_t>(second))});
    } else if (sort == "decimal_text") {
      out_.value(value_of(Decimal128::parse(utf8_of(first))));
    } else if (sort == "timestamp") {
      out_.value(
          Timestamp{nb::cast<uint32_t>(first), nb::cast<uint32_t>(second)});
    } else if (sort == "regex") {
      out_.value(Regex{utf8_of(first), utf8_of(second)});
    } else if (sort == "code") {
      out_.value(Code{utf8_of(first)});
    } else if (sort == "code_with_scope") {
      out_.value(CodeWithScope{utf8_of(first), BsonView(bytes_in(second))});
    } else if (sort == "min_key") {
      out_.value(MinKey());
    } else if (sort == "max_key") {
      out_.value(MaxKey());
    } else {
      put_numbers(bytes_in(first), utf8_of(second));
    }
    return {};
  }

  void put_numbers(std::string_view bytes, std::string_view format) {
    const bool is_known =
        for_some_element_type([&]<class T>(T, std::string_view code) {
          if (code != format) return false;
          std::vector<T> numbers(bytes.size() / sizeof(T));
          bytes.copy(reinterpret_cast<char*>(numbers.data()),
                     numbers.size() * sizeof(T));
          out_.value(numbers);
          return true;
        });
    if (!is_known) throw nb::type_error("no typed array has such elements");
  }

  AnyWriter out_;
  nb::object describe_ = bridge("describe");
};

}  // namespace

std::string encode(nb::handle value, Format format) {
  std::string bytes;
  Encoder encoder(format, bytes);
  encoder.put(value, first_depth);
  if (const absl::Status status = encoder.finish(); !status.ok()) raise(status);
  return bytes;
}

}  // namespace docpeek::python

#include "python/native/decode.h"

#ifndef Py_LIMITED_API
#include <datetime.h>
#endif

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

#include "absl/container/inlined_vector.h"
#include "absl/hash/hash.h"
#include "absl/numeric/int128.h"
#include "absl/time/civil_time.h"
#include "absl/time/time.h"
#include "docpeek/bson/values.h"
#include "docpeek/to_json.h"
#include "docpeek/validate.h"
#include "docpeek/walk.h"

namespace docpeek::python {
namespace {

// Leaves the decoder, for decode() to word.
struct BadValue {
  Error error;
};

template <class T>
T read(const AnyView& value) {
  Result<T> outcome = value.get<T>();
  if (!outcome.ok()) throw BadValue{outcome.error()};
  return *std::move(outcome);
}

// The classes of BSON's commonest types. They are never released.
struct Classes {
  nb::handle object_id = bridge("ObjectId").release();
  nb::handle int64 = bridge("Int64").release();
  nb::handle decimal = bridge("make_decimal128").release();
  nb::handle binary = bridge("Binary").release();
  nb::handle datetime =
      nb::object(nb::module_::import_("datetime").attr("datetime")).release();
};

const Classes* classes = nullptr;

nb::bytes bytes_of(std::string_view bytes) {
  return nb::bytes(bytes.data(), bytes.size());
}

// Returns null, with no Python error, if the text is not UTF-8.
nb::object try_text(std::string_view text, InvalidUtf8 invalid_utf8) {
  PyObject* const made = PyUnicode_DecodeUTF8(
      text.data(), static_cast<Py_ssize_t>(text.size()),
      invalid_utf8 == InvalidUtf8::kReplace ? "replace" : nullptr);
  if (made != nullptr ||
      PyErr_ExceptionMatches(PyExc_UnicodeDecodeError) == 0) {
    return checked(made);
  }
  PyErr_Clear();
  return {};
}

Error bad_text_at(size_t offset) {
  return {ErrorCode::kInvalidUtf8, offset, "the text is not UTF-8",
          OptionId::kInvalidUtf8};
}

nb::object text_in(const AnyView& value, std::string_view text,
                   InvalidUtf8 invalid_utf8) {
  if (nb::object made = try_text(text, invalid_utf8); made.is_valid()) {
    return made;
  }
  const Error error = validate(value).error();
  throw BadValue{error.ok() ? bad_text_at(value.offset()) : error};
}

nb::object integer_of(const AnyView& value) {
  if (const Result<int64_t> narrow = value.get<int64_t>()) {
    nb::object number = checked(PyLong_FromLongLong(*narrow));
    // Only BSON chooses between two widths whatever the value.
    const bool is_long =
        value.format() == Format::kBson && value.byte_size() == sizeof(int64_t);
    return is_long ? call(classes->int64, number) : number;
  }
  std::string digits;
  if (const Result<void> printed =
          append_json(value, digits, {.mode = JsonMode::kPlain});
      !printed) {
    throw BadValue{printed.error()};
  }
  return checked(PyLong_FromString(digits.c_str(), nullptr, 10));
}

nb::object time_of(DateTime time) {
  constexpr int kLastYear = 9999;
  const absl::TimeZone::CivilInfo civil =
      absl::UTCTimeZone().At(absl::FromUnixMillis(time.milliseconds));
  const absl::CivilSecond& at = civil.cs;
  if (at.year() < 1 || at.year() > kLastYear) {
    return call(bridge("DatetimeMS"), time.milliseconds);
  }
  const auto year = static_cast<int>(at.year());
  const auto micros =
      static_cast<int>(absl::ToInt64Microseconds(civil.subsecond));
#ifdef Py_LIMITED_API  // The stable ABI has no datetime.
  return call(classes->datetime, year, at.month(), at.day(), at.hour(),
              at.minute(), at.second(), micros);
#else
  return checked(PyDateTime_FromDateAndTime(
      year, at.month(), at.day(), at.hour(), at.minute(), at.second(), micros));
#endif
}

nb::object id_of(const ObjectId& id) {
  return call(classes->object_id, bytes_of(Bytes(id.bytes).chars()));
}

nb::object rare_scalar_of(const AnyView& value, InvalidUtf8 invalid_utf8) {
  const auto text = [&](std::string_view bytes) {
    return text_in(value, bytes, invalid_utf8);
  };
  switch (value.type()) {
    case Type::kDecimal128: {
      const absl::uint128 bits = read<Decimal128>(value).bits;
      return call(classes->decimal, absl::Uint128High64(bits),
                  absl::Uint128Low64(bits));
    }
    case Type::kBinary: {
      const auto [subtype, bytes] = read<Binary>(value);
      return subtype == 0
                 ? bytes_of(bytes)
                 : call(classes->binary, bytes_of(bytes), int{subtype});
    }
    case Type::kTimestamp: {
      const auto [seconds, increment] = read<Timestamp>(value);
      return call(bridge("Timestamp"), seconds, increment);
    }
    case Type::kRegex: {
      const auto [pattern, options] = read<Regex>(value);
      return call(bridge("make_regex"), text(pattern), text(options));
    }
    case Type::kCode:
      return call(bridge("Code"), text(read<Code>(value).source));
    case Type::kSymbol:
      return text(read<std::string_view>(value));
    case Type::kDbPointer: {
      const auto [collection, id] = read<DbPointer>(value);
      return call(bridge("DBRef"), text(collection), id_of(id));
    }
    case Type::kMinKey:
      return call(bridge("MinKey"));
    case Type::kMaxKey:
      return call(bridge("MaxKey"));
    default:
      return nb::none();  // Null, or BSON's undefined.
  }
}

// `value` is no container, no wrapper, and no code with a scope.
nb::object scalar_of(const AnyView& value, InvalidUtf8 invalid_utf8) {
  if (value.is_string()) {
    if (const Result<std::string_view> text = value.get<std::string_view>()) {
      return text_in(value, *text, invalid_utf8);
    }
    return text_in(value, read<Text>(value), invalid_utf8);
  }
  if (value.is_integer()) return integer_of(value);
  if (value.is_float()) return checked(PyFloat_FromDouble(read<double>(value)));
  if (value.is_null()) return nb::none();
  if (value.is_bool()) return nb::bool_(read<bool>(value));
  if (value.type() == Type::kObjectId) return id_of(read<ObjectId>(value));
  if (value.type() == Type::kDateTime) return time_of(read<DateTime>(value));
  return rare_scalar_of(value, invalid_utf8);
}

// Records repeat their keys, so the str of a short key is kept, with the
// hash that a dict has computed. The GIL guards the table.
nb::object name_of(std::string_view key, InvalidUtf8 invalid_utf8) {
  constexpr size_t kLongestKept = 64;
  static std::array<PyObject*, 2048> kept{};
  if (key.size() > kLongestKept) return try_text(key, invalid_utf8);
  PyObject*& slot = kept[absl::Hash<std::string_view>()(key) % kept.size()];
  if (slot != nullptr && key == utf8_of(slot)) return nb::borrow(slot);
  nb::object name = try_text(key, invalid_utf8);
  if (name.is_valid()) {
    Py_XDECREF(std::exchange(slot, name.inc_ref().ptr()));
  }
  return name;
}

// Builds the Python value as a walk shows its parts.
class Builder final : public Visitor {
 public:
  explicit Builder(InvalidUtf8 invalid_utf8) : invalid_utf8_(invalid_utf8) {}

  bool scalar(const AnyView& value) override {
    return add(scalar_of(value, invalid_utf8_));
  }

  bool begin(const AnyView& container) override {
    open_.push_back(
        {checked(container.is_array() ? PyList_New(0) : PyDict_New())});
    return true;
  }

  bool begin_scope(std::string_view code) override {
    open_.push_back(
        {.container = nb::dict(), .code = try_text(code, invalid_utf8_)});
    return open_.back().code.is_valid();
  }

  bool key(const Key& name) override {
    const Result<std::string_view> text = name.text(scratch_);
    if (!text.ok()) throw BadValue{text.error()};
    Open& object = open_.back();
    object.may_be_reference = object.may_be_reference || *text == "$ref";
    object.key = name_of(*text, invalid_utf8_);
    return object.key.is_valid();
  }

  bool end() override {
    Open done = std::move(open_.back());
    open_.pop_back();
    if (done.code.is_valid()) {
      return add(call(bridge("Code"), done.code, done.container));
    }
    if (done.may_be_reference && !open_.empty()) {
      return add(call(bridge("as_reference"), done.container));
    }
    return add(std::move(done.container));
  }

  // Returns null if the walk was ended by text that is not UTF-8.
  nb::object result() && { return std::move(result_); }

 private:
  // A list or a dict that is being filled.
  struct Open {
    nb::object container;
    nb::object key = {};   // Of the member whose value comes next.
    nb::object code = {};  // Whose scope the dict is.
    bool may_be_reference = false;
  };

  bool add(nb::object value) {
    if (open_.empty()) {
      result_ = std::move(value);
      return true;
    }
    const Open& parent = open_.back();
    const int failed = parent.key.is_valid()
                           ? PyDict_SetItem(parent.container.ptr(),
                                            parent.key.ptr(), value.ptr())
                           : PyList_Append(parent.container.ptr(), value.ptr());
    if (failed != 0) throw nb::python_error();
    return true;
  }

  InvalidUtf8 invalid_utf8_;
  absl::InlinedVector<Open, 8> open_;
  nb::object result_;
  std::string scratch_;
};

}  // namespace

nb::object decode(const AnyView& value, InvalidUtf8 invalid_utf8) {
  try {
    if (value.is_string() || value.is_number()) {
      return scalar_of(value, invalid_utf8);
    }
    Builder builder(invalid_utf8);
    if (const Result<void> done = walk(value, builder); !done) {
      throw BadValue{done.error()};
    }
    if (nb::object result = std::move(builder).result(); result.is_valid()) {
      return result;
    }
    const Error error = validate(value).error();
    throw BadValue{error.ok() ? bad_text_at(value.offset()) : error};
  } catch (const BadValue& bad) {
    raise(value, bad.error);
  }
}

nb::object decode_key(const Key& key, InvalidUtf8 invalid_utf8) {
  std::string scratch;
  const Result<std::string_view> text = key.text(scratch);
  if (!text.ok()) raise(AnyView(), text.error());
  return name_of(*text, invalid_utf8);
}

void start_decoding() {
#ifndef Py_LIMITED_API
  PyDateTime_IMPORT;
  if (PyDateTimeAPI == nullptr) throw nb::python_error();
#endif
  classes = new Classes();
}

}  // namespace docpeek::python

#include "fuzz/accessors.h"

#include <chrono>
#include <cmath>
#include <complex>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "fuzz/target.h"

namespace docpeek::fuzz {
namespace {

// Lookups are linear, so only the first few children are looked up again.
constexpr size_t kLookups = 6;

class Accessors {
 public:
  Accessors(AnyView value, std::string_view buffer)
      : value_(value), buffer_(buffer) {}

  Reading run() {
    note(value_.error());
    FUZZ_CHECK(value_.offset() <= buffer_.size());
    FUZZ_CHECK(value_.ok() == (value_.type() != Type::kNone));
    numbers();
    text();
    special_types();
    if (const auto raw = noted(value_.raw())) inside(raw->payload);
    if (const auto size = noted(value_.byte_size())) {
      FUZZ_CHECK(value_.offset() + *size <= buffer_.size());
    }
    own_bytes();
    elements();
    members();
    return reading_;
  }

 private:
  void note(const Error& error) {
    FUZZ_CHECK(error.offset <= buffer_.size());
    const bool lone_surrogate = error.code == ErrorCode::kInvalidUtf8 &&
                                value_.format() == Format::kJsonb;
    if (is_damage(error) && !lone_surrogate) reading_.damaged = true;
  }

  template <class T>
  T noted(T result) {
    note(result.error());
    return result;
  }

  template <class T>
  Result<T> get() {
    return noted(value_.get<T>());
  }

  void inside(std::string_view part) const {
    FUZZ_CHECK(part.data() >= buffer_.data() &&
               part.data() + part.size() <= buffer_.data() + buffer_.size());
  }

  // The bytes open by themselves, and as the same type but for a BSON array.
  void own_bytes() {
    const auto bytes = noted(value_.bytes());
    if (!bytes) return;
    inside(*bytes);
    const AnyView alone(value_.format(), *bytes);
    const bool is_bson = value_.format() == Format::kBson;
    FUZZ_CHECK(alone.type() == (is_bson ? Type::kObject : value_.type()));
    FUZZ_CHECK(alone.bytes() == bytes);
  }

  void numbers() {
    FUZZ_CHECK(get<bool>().ok() == value_.is_bool());
    const auto narrow = get<uint8_t>();
    const auto usual = get<int64_t>();
    const auto wide = get<absl::int128>();
    const auto real = get<double>();
    const auto single = get<float>();
    if (narrow) FUZZ_CHECK(usual && *usual == *narrow);
    if (usual) FUZZ_CHECK(wide && *wide == *usual);
    if (usual) FUZZ_CHECK(real && *real == static_cast<double>(*usual));
    if (single) FUZZ_CHECK(real && std::isnan(*real) == std::isnan(*single));
    if (real || get<absl::uint128>()) FUZZ_CHECK(value_.is_number());
  }

  void text() {
    std::string scratch;
    const auto decoded = noted(value_.get_text(scratch));
    const auto copy = get<std::string>();
    const auto size = noted(value_.size());
    FUZZ_CHECK(copy.error() == decoded.error());
    TextStore store;
    FUZZ_CHECK(value_.get_text(store) == decoded);
    if (decoded) FUZZ_CHECK(*copy == *decoded && *size == decoded->size());
    if (const auto view = get<std::string_view>()) {
      FUZZ_CHECK(*view == *decoded);
    }
  }

  template <class T>
  void typed_array() {
    const auto unaligned = get<UnalignedSpan<T>>();
    if (unaligned) FUZZ_CHECK(unaligned->to_vector().size() == *value_.size());
    const auto span = get<std::span<const T>>();
    if (span && !span->empty()) {
      inside({reinterpret_cast<const char*>(span->data()), span->size_bytes()});
    }
  }

  void special_types() {
    if (const auto id = get<ObjectId>()) {
      FUZZ_CHECK(*ObjectId::parse(id->to_string()) == *id);
    }
    if (const auto id = get<Uuid>()) {
      FUZZ_CHECK(*Uuid::parse(id->to_string()) == *id);
    }
    if (const auto decimal = get<Decimal128>()) {
      FUZZ_CHECK(!decimal->to_string().empty());
    }
    FUZZ_CHECK(get<DateTime>().ok() == get<absl::Time>().ok());
    FUZZ_CHECK(get<Timestamp>().ok() == (value_.type() == Type::kTimestamp));
    if (get<std::chrono::system_clock::time_point>()) {
      FUZZ_CHECK(value_.type() == Type::kDateTime);
    }
    if (const auto binary = get<Binary>()) inside(binary->bytes);
    if (const auto regex = get<Regex>()) inside(regex->options);
    if (const auto code = get<Code>()) inside(code->source);
    if (const auto pointer = get<DbPointer>()) inside(pointer->collection);
    if (const auto code = get<CodeWithScope>()) {
      reading_.children.emplace_back(code->scope);
    }
    if (const auto vector = noted(value_.as_vector()); vector.ok()) {
      reading_.children.push_back(vector);
    }
    if (const auto matrix = get<Matrix>()) {
      FUZZ_CHECK(matrix->values.is_array());
    }
    if (const auto variant = get<Variant>()) FUZZ_CHECK(variant->value.ok());
    if (get<std::complex<double>>()) FUZZ_CHECK(*value_.size() == 2);
    typed_array<uint8_t>();
    typed_array<int16_t>();
    typed_array<double>();
    typed_array<std::complex<float>>();
  }

  void elements() {
    size_t count = 0;
    for (const AnyView element : value_.elements()) {
      if (!noted(element).ok()) return;
      if (count < kLookups) FUZZ_CHECK(same(value_[count], element));
      reading_.children.push_back(element);
      ++count;
    }
    FUZZ_CHECK(*value_.size() == count);
    FUZZ_CHECK(value_[count].error().code == ErrorCode::kNotFound);
  }

  void members() {
    size_t count = 0;
    std::string scratch;
    for (const auto [key, child] : value_.members()) {
      if (!noted(child).ok()) return;
      const auto name = noted(key.text(scratch));
      if (name && count < kLookups) {
        FUZZ_CHECK(key == *name);
        const AnyView found = noted(value_[*name]);
        FUZZ_CHECK(same(value_[key], found));
        FUZZ_CHECK(found.offset() <= child.offset());
        FUZZ_CHECK(found.ok() || is_damage(found.error()));
      }
      reading_.children.push_back(child);
      ++count;
    }
    FUZZ_CHECK(*value_.size() == count);
    note(value_.contains("7").error());
    note(value_[7].error());
  }

  AnyView value_;
  std::string_view buffer_;
  Reading reading_;
};

}  // namespace

Reading read_everything(AnyView value, std::string_view buffer) {
  return Accessors(value, buffer).run();
}

}  // namespace docpeek::fuzz

// A set() either fails and changes nothing, or changes only the value's bytes,
// keeps its type and the document's validity, and reads back as what was set.

#include "docpeek/mutable_view.h"

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <random>
#include <string>
#include <string_view>
#include <vector>

#include "fuzz/target.h"
#include "src/formats/jsonb/strict.h"
#include "tests/support/encode.h"

namespace docpeek::fuzz::mutable_view_target {
namespace {

constexpr size_t kMostValues = 48;

// Lists `root` and its descendants, parents first.
std::vector<AnyMutableView> values_in(const AnyMutableView& root) {
  std::vector<AnyMutableView> values = {root};
  for (size_t i = 0; i < values.size(); ++i) {
    const AnyMutableView parent = values[i];
    const auto add = [&](const AnyMutableView& child) {
      if (child.ok() && values.size() < kMostValues) values.push_back(child);
      return values.size() < kMostValues;
    };
    add(parent.as_vector());
    for (const AnyMutableView element : parent.elements()) {
      if (!add(element)) break;
    }
    for (const auto [key, member] : parent.members()) {
      if (!add(member)) break;
    }
  }
  return values;
}

class Document {
 public:
  Document(Format format, std::string_view bytes)
      : format_(format),
        memory_(bytes.begin(), bytes.end()),
        is_valid_(validate(view())),
        is_strict_(is_valid_ && is_strict()) {}

  // The first record. A root with trailing bytes would equal nothing.
  AnyMutableView root() { return AnyMutableView::open_at(format_, memory_, 0); }

  template <class T>
  void try_set(const AnyMutableView& place, const T& value) {
    const std::vector<char> before = memory_;
    const Type type = place.view().logical_type();
    const size_t start = place.view().offset();
    const Result<size_t> size = place.view().byte_size();
    if (!place.set(value)) {
      FUZZ_CHECK(memory_ == before);
      return;
    }
    FUZZ_CHECK(place.view() == value);
    FUZZ_CHECK(place.view().logical_type() == type);
    FUZZ_CHECK(place.view().byte_size() == size);
    // Only an element of a bool array has no size.
    const size_t end = start + size.value_or(size_t{1});
    const std::string_view was = Bytes(before).chars();
    const std::string_view is = Bytes(memory_).chars();
    FUZZ_CHECK(was.substr(0, start) == is.substr(0, start));
    FUZZ_CHECK(was.substr(end) == is.substr(end));
    FUZZ_CHECK(!is_valid_ || validate(view()));
    FUZZ_CHECK(!is_strict_ || is_strict());
  }

 private:
  AnyView view() const { return {format_, memory_}; }
  bool is_strict() const {
    return format_ == Format::kJsonb &&
           internal::is_strict_jsonb(internal::NodeAccess::node(view()));
  }

  Format format_;
  std::vector<char> memory_;
  bool is_valid_;
  bool is_strict_;
};

void try_numbers(Document& document, const AnyMutableView& place,
                 std::mt19937_64& random) {
  const uint64_t bits = random();
  const int64_t integer = static_cast<int64_t>(bits) >> random() % 64;
  const auto small = static_cast<int16_t>(integer);
  document.try_set(place, integer);
  document.try_set(place, absl::int128(integer) * absl::int128(bits >> 1));
  document.try_set(place, std::bit_cast<double>(bits));
  document.try_set(place, std::bit_cast<float>(static_cast<uint32_t>(bits)));
  document.try_set(place, small / 8.0);
  document.try_set(place, small % 100 / 1000.0);
  document.try_set(place, small % 10 * 1e9);
  document.try_set(place, Decimal128{absl::MakeUint128(bits, random())});
  document.try_set(place, *Decimal128::parse(std::to_string(small) + "e-1"));
  document.try_set(place, DateTime{integer});
  document.try_set(place, DateTime{int64_t{small} * 100});
}

void run(Format format, std::string_view bytes) {
  std::mt19937_64 random(std::hash<std::string_view>()(bytes));
  Document document(format, bytes);
  const std::vector<AnyMutableView> values = values_in(document.root());
  for (const AnyMutableView& place : values) {
    if (!place.ok() || place.view().is_array()) continue;
    const uint64_t bits = random();
    try_numbers(document, place, random);
    document.try_set(place, bits % 2 == 0);
    document.try_set(place, ObjectId{{static_cast<uint8_t>(bits)}});
    document.try_set(place, Uuid{{1, static_cast<uint8_t>(bits)}});
    const size_t size = place.view().size().value_or(size_t{0});
    for (size_t shorter = 0; shorter <= std::min<size_t>(size, 8); ++shorter) {
      document.try_set(place,
                       bytes.substr(random() % bytes.size(), size - shorter));
      document.try_set(place, std::string(size - shorter, "x\"\1"[bits % 3]));
    }
  }
  // The views that were made before the changes agree with fresh ones.
  FUZZ_CHECK(std::ranges::equal(
      values, values_in(document.root()),
      [](const AnyMutableView& a, const AnyMutableView& b) {
        return same(a.view(), b.view()) && a.view().size() == b.view().size() &&
               a.view().raw().value_or(Raw()).payload ==
                   b.view().raw().value_or(Raw()).payload;
      }));
}

Seeds seeds(Format format) {
  Seeds all = documents(format);
  all.resize(24);
  for (
      const char* const text : {
          R"({"a":{"$oid":"65f1a2b3c4d5e6f708192a3b"},"b":{"$numberInt":"12"}})",
          R"({"a":{"$numberLong":"1234567890"},"b":{"$numberDouble":"-1.25"}})",
          R"({"a":{"$numberDecimal":"1234.5678"},"b":123456789,"c":0.015625})",
          R"({"a":{"$date":"2024-03-13T12:57:20.501Z"}})",
          R"({"a":{"$date":{"$numberLong":"-1710334640501"}}})",
          R"({"a":{"$uuid":"00112233-4455-6677-8899-aabbccddeeff"}})",
          R"({"a":{"$binary":{"base64":"ABEiM0RVZneImaq7zN3u/w==","subType":"04"}}})",
      }) {
    all.push_back(test::encode(format, text));
  }
  return all;
}

const Register mutable_view("mutable_view", run, seeds);

}  // namespace
}  // namespace docpeek::fuzz::mutable_view_target

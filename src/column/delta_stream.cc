#include "src/column/delta_stream.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <ranges>
#include <string_view>

#include "absl/base/macros.h"
#include "absl/numeric/int128.h"
#include "docpeek/internal/base/load.h"

namespace docpeek::internal::column {
namespace {

constexpr std::array<double, DeltaStream::kScales> kFactors = {0,   1,   10,
                                                               100, 1e4, 1e8};

// The bytes of an ObjectId that make its number, lowest first. They alternate
// between its counter and its time, and the other five stay as they are.
constexpr std::array<size_t, 7> kCountingBytes = {11, 3, 10, 2, 9, 1, 0};

constexpr size_t kBinaryHead = bson::kLengthSize + 1;
constexpr size_t kWideSize = sizeof(absl::uint128);

absl::uint128 lowest_last(std::string_view bytes) {
  absl::uint128 number = 0;
  for (const char byte : bytes) {
    number = number << 8 | static_cast<uint8_t>(byte);
  }
  return number;
}

absl::uint128 lowest_first(std::string_view bytes) {
  absl::uint128 number = 0;
  for (const char byte : std::views::reverse(bytes)) {
    number = number << 8 | static_cast<uint8_t>(byte);
  }
  return number;
}

// Returns what the first difference after a value is added to. That is zero for
// text or binary that no number can stand for.
absl::uint128 number_of(Cell value) {
  const std::string_view bytes = value.bytes;
  switch (value.type) {
    case bson::kInt32:
      return static_cast<uint64_t>(int64_t{load<int32_t>(bytes.data())});
    case bson::kBool:
    case bson::kInt64:
    case bson::kDateTime:
    case bson::kTimestamp:
    case bson::kDecimal128:
      return lowest_first(bytes);
    case bson::kObjectId: {
      uint64_t number = 0;
      for (const size_t at : std::views::reverse(kCountingBytes)) {
        number = number << 8 | static_cast<uint8_t>(bytes[at]);
      }
      return number;
    }
    case bson::kBinary:
      return bytes.size() <= kBinaryHead + kWideSize
                 ? lowest_first(bytes.substr(kBinaryHead))
                 : 0;
    case bson::kString:
    case bson::kCode: {
      const std::string_view text =
          bytes.substr(bson::kLengthSize, bytes.size() - bson::kLengthSize - 1);
      return text.size() <= kWideSize && !text.starts_with('\0')
                 ? lowest_last(text)
                 : 0;
    }
    default:
      return 0;
  }
}

double unscaled(uint64_t number, size_t scale) {
  return static_cast<double>(static_cast<int64_t>(number)) / kFactors[scale];
}

template <class T>
void put(char* out, T number) {
  std::ranges::copy(to_bytes(number), out);
}

}  // namespace

void DeltaStream::restart(Cell value) {
  slots_ = {};
  type_ = value.type;
  stored_ = value.bytes.data();
  size_ = value.bytes.size();
  const absl::uint128 number = number_of(value);
  number_ = absl::Uint128Low64(number);
  high_ = absl::Uint128High64(number);
  step_ = 0;
}

bool DeltaStream::resume(std::string_view words, size_t scale) {
  ABSL_ASSERT(scale < kScales);
  slots_.resume(words);
  scale_ = static_cast<uint8_t>(scale);
  if (type_ != bson::kDouble) return scale == 0;

  const auto bits = load<uint64_t>(last().bytes.data());
  number_ = bits;
  if (scale == 0) return true;
  constexpr double kLargestExact = 0x1p53;
  const double scaled = std::bit_cast<double>(bits) * kFactors[scale];
  if (std::isnan(scaled) || std::fabs(scaled) > kLargestExact) return false;
  number_ = static_cast<uint64_t>(std::llround(scaled));
  return std::bit_cast<uint64_t>(unscaled(number_, scale)) == bits;
}

void DeltaStream::copy_stored() {
  ABSL_ASSERT(size_ <= computed_.size());
  if (stored_ != nullptr) std::memcpy(computed_.data(), stored_, size_);
  stored_ = nullptr;
}

bool DeltaStream::add_difference() {
  const auto difference = slots_.difference<uint64_t>();
  char* const out = computed_.data();
  switch (type_) {
    case bson::kDouble:
      number_ += difference;
      put(out, scale_ == 0
                   ? number_
                   : std::bit_cast<uint64_t>(unscaled(number_, scale_)));
      break;
    case bson::kInt32:
      put(out, static_cast<uint32_t>(number_ += difference));
      break;
    case bson::kInt64:
      put(out, number_ += difference);
      break;
    case bson::kBool:
      number_ += difference;
      *out = number_ != 0 ? 1 : 0;
      break;
    case bson::kDateTime:
    case bson::kTimestamp:
      step_ += difference;
      put(out, number_ += step_);
      break;
    case bson::kObjectId:
      step_ += difference;
      number_ += step_;
      copy_stored();
      for (size_t i = 0; i < kCountingBytes.size(); ++i) {
        out[kCountingBytes[i]] = static_cast<char>(number_ >> 8 * i);
      }
      break;
    default:
      return add_wide_difference();
  }
  stored_ = nullptr;
  return true;
}

bool DeltaStream::add_wide_difference() {
  const absl::uint128 sum =
      absl::MakeUint128(high_, number_) + slots_.difference<absl::uint128>();
  number_ = absl::Uint128Low64(sum);
  high_ = absl::Uint128High64(sum);
  std::array<char, kWideSize> bytes{};
  put(bytes.data(), number_);
  put(bytes.data() + sizeof(number_), high_);

  char* const out = computed_.data();
  if (type_ == bson::kDecimal128) {
    std::ranges::copy(bytes, out);
  } else if (type_ == bson::kBinary && size_ <= kLongest) {
    copy_stored();
    std::memcpy(out + kBinaryHead, bytes.data(), size_ - kBinaryHead);
  } else if (type_ == bson::kString || type_ == bson::kCode) {
    std::string_view text(bytes.data(), bytes.size());
    text = text.substr(0, text.find_last_not_of('\0') + 1);
    put(out, static_cast<uint32_t>(text.size() + 1));
    *std::ranges::reverse_copy(text, out + bson::kLengthSize).out = '\0';
    size_ = bson::kLengthSize + text.size() + 1;
  } else {
    return false;
  }
  stored_ = nullptr;
  return true;
}

}  // namespace docpeek::internal::column

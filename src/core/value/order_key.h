// Order keys: a value as bytes that sort as compare_rounded() does. Equal
// values have the same key, and no key begins with another, so keys can be
// joined. fuzz/order_key.cc holds the two orders equal.
//
// Index files store these keys, so a change to them needs a new kIndexVersion.

#ifndef DOCPEEK_SRC_CORE_VALUE_ORDER_KEY_H_
#define DOCPEEK_SRC_CORE_VALUE_ORDER_KEY_H_

#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "absl/base/macros.h"
#include "docpeek/internal/base/load.h"
#include "docpeek/internal/value/order.h"
#include "docpeek/internal/wire/node.h"
#include "src/core/value/rank.h"
#include "src/core/value/text_words.h"

namespace docpeek::internal {

class OrderKey;

// Compares as compare_values() does, but takes a float in text for the nearest
// double. That is the order that the values have in MongoDB.
Order compare_rounded(const Node& a, const Node& b);

// What a key takes a float in text for: the nearest double, as
// compare_rounded() does, or what it is to compare_values().
enum class FloatText : uint8_t { kRounded, kExact };

// The plain twin of OrderKey::append(), for a value of any kind. It stops short
// once `out` has more than `max_size` bytes. It is in order.cc, beside the
// comparison.
Error append_any_order_key(Node value, OrderKey& out,
                           FloatText floats = FloatText::kRounded,
                           size_t max_size = SIZE_MAX);

// Returns bytes that are above `key`, and below every higher key.
inline std::string key_after(std::string_view key) {
  return std::string(key) + '\xFF';
}

// A buffer in which the keys of one or more values are joined.
class OrderKey {
 public:
  std::string_view bytes() const { return {buffer_.data(), size_}; }
  size_t size() const { return size_; }
  void clear() { size_ = 0; }
  void truncate(size_t size) {
    ABSL_ASSERT(size <= size_);
    size_ = size;
  }

  // Appends the key of a value. Fails only on damage.
  DOCPEEK_INLINE Error append(const Node& value) {
    if (is_literal_text(value.kind())) {
      put_rank(Rank::kText);
      put_text(value.bytes());
    } else if (value.kind() == Kind::kInt32) {
      put_rank(Rank::kNumber);
      put_double(value.load<int32_t>(), kExact);
    } else if (value.kind() == Kind::kNull) {
      put_rank(Rank::kNull);
    } else if (!append_if_common(value.copy())) {
      return append_any_order_key(value.copy(), *this);
    }
    return {};
  }

  // Appends a key that sorts as compare_values() does, or stops short once
  // there are more than `max_size` bytes.
  Error append_exact(const Node& value, size_t max_size);

  // Reverses the order of what has been appended since the size was `start`.
  void invert_from(size_t start) {
    ABSL_ASSERT(start <= size_);
    for (char& byte : std::span(buffer_.data() + start, size_ - start)) {
      byte = static_cast<char>(~byte);
    }
  }

  void put_byte(char byte) { *extend(1) = byte; }
  void put_rank(Rank rank) { put_byte(static_cast<char>(rank)); }

  void put_word(uint64_t word) {
    const auto bytes = to_bytes(byteswap(word));
    std::memcpy(extend(sizeof(word)), bytes.data(), sizeof(word));
  }

  // Text ends in 00 00, and a NUL inside it becomes 00 01.
  DOCPEEK_INLINE void put_text(std::string_view text) {
    char* out = room_for(2 * text.size() + 2);
    if (has_nul_byte(text)) {
      for (const char c : text) {
        *out++ = c;
        if (c == '\0') [[unlikely]] {
          *out++ = '\1';
        }
      }
    } else {
      copy_bytes(out, text);
      out += text.size();
    }
    *out++ = '\0';
    *out++ = '\0';
    size_ = static_cast<size_t>(out - buffer_.data());
  }

  // Writes a sound number as the nearest double, and a byte that says whether
  // the number is below, at or above that double. Unless it is that double, its
  // exact digits follow.
  void put_number(const Node& number);

 private:
  enum Side : char { kBelow, kExact, kAbove };
  static constexpr uint64_t kSignBit = uint64_t{1} << 63;

  // Appends the key of a double, a small integer, a date or an ObjectId.
  // Returns false, and appends nothing, for any other value.
  bool append_if_common(Node value);

  // `value` is not NaN.
  void put_double(double value, Side side) {
    ABSL_ASSERT(!std::isnan(value));
    const auto bits = std::bit_cast<uint64_t>(value == 0 ? 0.0 : value);
    put_word(value < 0 ? ~bits : bits | kSignBit);
    *extend(1) = side;
  }

  char* room_for(size_t bytes) {
    if (buffer_.size() - size_ < bytes) [[unlikely]] {
      buffer_.resize(2 * size_ + bytes);
    }
    return buffer_.data() + size_;
  }
  char* extend(size_t bytes) {
    char* const out = room_for(bytes);
    size_ += bytes;
    return out;
  }

  std::vector<char> buffer_;
  size_t size_ = 0;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_CORE_VALUE_ORDER_KEY_H_

#include "src/io/bytes/utf16.h"

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <utility>

#include "docpeek/internal/value/utf8.h"
#include "src/io/bytes/converting_stream.h"

namespace docpeek::internal::io {

namespace {

class Utf16 final : public ConvertingStream {
 public:
  Utf16(std::unique_ptr<Window> in, bool is_big_endian)
      : ConvertingStream(std::move(in), "UTF-16"),
        is_big_endian_(is_big_endian) {}

 protected:
  Step convert(std::string_view in, std::span<char> out) override {
    Reader reader(in);
    for (uint16_t unit = 0;
         pending_.size() < out.size() && reader.read(unit);) {
      add(is_big_endian_ ? static_cast<uint16_t>(unit << 8 | unit >> 8) : unit);
    }
    const size_t produced = pending_.copy(out.data(), out.size());
    pending_.erase(0, produced);
    return {in.size() - reader.remaining(), produced};
  }

  bool may_end_here() const override { return high_ == 0; }

 private:
  static constexpr char32_t kHigh = 0xD800;
  static constexpr char32_t kLow = 0xDC00;
  static constexpr char32_t kPayload = 0x3FF;

  void add(char32_t unit) {
    const char32_t high = std::exchange(high_, 0);
    if (high != 0 && (unit & ~kPayload) == kLow) {
      pending_ +=
          Utf8Character(0x10000 + ((high & kPayload) << 10 | (unit & kPayload)))
              .text();
      return;
    }
    if (high != 0) pending_ += '\xFF';
    if ((unit & ~kPayload) == kHigh) {
      high_ = unit;
    } else {
      pending_ += is_surrogate(unit) ? "\xFF" : Utf8Character(unit).text();
    }
  }

  bool is_big_endian_;
  char32_t high_ = 0;
  std::string pending_;
};

}  // namespace

std::unique_ptr<Window> from_utf16(std::unique_ptr<Window> text,
                                   bool is_big_endian) {
  return Window::over(std::make_unique<Utf16>(std::move(text), is_big_endian));
}

}  // namespace docpeek::internal::io

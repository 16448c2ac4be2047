#include "src/core/crc64.h"

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <utility>

#include "docpeek/internal/base/reader.h"

namespace docpeek::internal {
namespace {

// kCrcTables[n][b] is the effect of byte b followed by n zeros.
constexpr auto kCrcTables = [] {
  constexpr uint64_t kPolynomial = 0xC96C5795D7870F42;  // ECMA-182, reflected.
  std::array<std::array<uint64_t, 256>, 8> tables{};
  for (size_t byte = 0; byte < 256; ++byte) {
    uint64_t crc = byte;
    for (auto& table : tables) {
      for (int bit = 0; bit < 8; ++bit) {
        crc = crc >> 1 ^ ((crc & 1) != 0 ? kPolynomial : 0);
      }
      table[byte] = crc;
    }
  }
  return tables;
}();

}  // namespace

uint64_t extend_crc64(uint64_t crc, std::string_view bytes) {
  crc = ~crc;
  Reader in(bytes);
  for (uint64_t word = 0; in.read(word);) {
    word ^= std::exchange(crc, 0);
    for (size_t i = 0; i < 8; ++i) {
      crc ^= kCrcTables[7 - i][word >> (8 * i) & 0xFF];
    }
  }
  for (uint8_t byte = 0; in.read(byte);) {
    crc = crc >> 8 ^ kCrcTables[0][(crc ^ byte) & 0xFF];
  }
  return ~crc;
}

}  // namespace docpeek::internal

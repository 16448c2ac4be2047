#include "src/query/mongo/values/md5.h"

#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>

#include "docpeek/internal/base/load.h"

namespace docpeek::internal::mongo {
namespace {

constexpr size_t kMd5Block = 64;
using Md5State = std::array<uint32_t, 4>;

void add_md5_block(const char* block, Md5State& state) {
  static const auto all_sines = [] {
    std::array<uint32_t, kMd5Block> sines{};
    for (size_t i = 0; i < sines.size(); ++i) {
      sines[i] = static_cast<uint32_t>(
          std::fabs(std::sin(static_cast<double>(i + 1))) * 0x1p32);
    }
    return sines;
  }();
  constexpr std::array<int, 16> kTurns = {7, 12, 17, 22, 5, 9,  14, 20,
                                          4, 11, 16, 23, 6, 10, 15, 21};
  auto [a, b, c, d] = state;
  for (size_t i = 0; i < all_sines.size(); ++i) {
    const size_t round = i / 16;
    const std::array mixed = {(b & c) | (~b & d), (d & b) | (~d & c), b ^ c ^ d,
                              c ^ (b | ~d)};
    const std::array word = {i, 5 * i + 1, 3 * i + 5, 7 * i};
    const uint32_t sum =
        a + mixed[round] + all_sines[i] +
        load<uint32_t>(block + word[round] % 16 * sizeof(uint32_t));
    a = std::exchange(d, std::exchange(c, b));
    b += std::rotl(sum, kTurns[round * 4 + i % 4]);
  }
  state = {state[0] + a, state[1] + b, state[2] + c, state[3] + d};
}

}  // namespace

uint64_t start_of_md5(std::string message) {
  const uint64_t bits = uint64_t{8} * message.size();
  message += '\x80';
  message.resize((message.size() + sizeof(bits) + kMd5Block - 1) / kMd5Block *
                     kMd5Block -
                 sizeof(bits));
  message.append(to_bytes(bits).data(), sizeof(bits));
  Md5State state = {0x67452301, 0xEFCDAB89, 0x98BADCFE, 0x10325476};
  for (size_t at = 0; at < message.size(); at += kMd5Block) {
    add_md5_block(&message[at], state);
  }
  return uint64_t{state[1]} << 32 | state[0];
}

}  // namespace docpeek::internal::mongo

// Reads one field from each BSON message on a stream, such as a socket. The
// sender is not trusted, not even with a message's length.
//
//   network_field < examples/sample.bson

#include <cstddef>
#include <cstdint>
#include <iostream>
#include <string>

#include "docpeek/docpeek.h"

namespace {

constexpr size_t kLengthSize = 4;
constexpr size_t kLargestMessage = 1 << 20;

bool receive(std::string& buffer, size_t size) {
  const size_t have = buffer.size();
  buffer.resize(size);
  return static_cast<bool>(
      std::cin.read(&buffer[have], static_cast<std::streamsize>(size - have)));
}

}  // namespace

int main() {
  for (std::string message; std::cin.peek() != EOF; message.clear()) {
    if (!receive(message, kLengthSize)) return 1;
    const auto header = docpeek::peek<docpeek::Bson>(message);
    if (!header || *header->byte_size > kLargestMessage ||
        !receive(message, *header->byte_size)) {
      std::cerr << "bad framing\n";
      return 1;
    }
    const auto visits = docpeek::BsonView(message)["visits"].get<uint32_t>();
    if (visits) {
      std::cout << *visits << '\n';
    } else {
      std::cerr << visits.error() << '\n';
    }
  }
}

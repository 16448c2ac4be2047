// Reads one field from each BSON message on a stream, such as a socket. The
// sender is not trusted, not even with a message's length.
//
//   network_field < examples/sample.bson

#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <iostream>
#include <optional>

#include "docpeek/docpeek.h"
#include "docpeek/record_stream.h"

int main() {
  docpeek::RecordStream<docpeek::Bson> stream({.max_record_size = 1 << 20});
  std::array<char, 4096> buffer;
  for (bool is_sound = true; is_sound;) {
    const ssize_t size = read(STDIN_FILENO, buffer.data(), buffer.size());
    if (size == 0) break;
    if (size < 0) {
      if (errno == EINTR) continue;
      std::perror("cannot read");
      return 1;
    }
    stream.feed(docpeek::Bytes(buffer.data(), static_cast<size_t>(size)));
    while (const std::optional<docpeek::BsonView> message = stream.next()) {
      is_sound = message->ok();
      if (const auto visits = (*message)["visits"].get<uint32_t>()) {
        std::cout << *visits << '\n';
      } else if (is_sound) {
        std::cerr << visits.error() << '\n';
      }
    }
  }
  // This has the error that ended the loop, or tells of a cut-off message.
  if (const docpeek::Result<void> done = stream.finish(); !done) {
    std::cerr << "bad framing: " << done.error() << '\n';
    return 1;
  }
}

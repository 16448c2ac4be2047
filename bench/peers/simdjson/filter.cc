// Answers "filter" of bench/pipelines/questions.py with simdjson's parse_many,
// which builds every record's tree, on one thread.
//
// Usage: filter ORDERS.jsonl|--version

#include <fcntl.h>
#include <sys/mman.h>

#include <cstddef>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <iostream>
#include <string_view>

#include "simdjson.h"

namespace {

// Maps the file before the padding that simdjson needs, which saves copying it.
// Returns null if that fails.
const char* map_with_padding(const char* path, size_t size) {
  void* const room = mmap(nullptr, size + simdjson::SIMDJSON_PADDING, PROT_READ,
                          MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  const int file = open(path, O_RDONLY);
  if (room == MAP_FAILED || file < 0 ||
      mmap(room, size, PROT_READ, MAP_PRIVATE | MAP_FIXED, file, 0) != room) {
    return nullptr;
  }
  return static_cast<const char*>(room);
}

}  // namespace

// NOLINTNEXTLINE(bugprone-exception-escape): a damaged order ends the run.
int main(int argc, char** argv) {
  if (argc != 2) {
    std::cerr << "Usage: filter ORDERS.jsonl|--version\n";
    return EXIT_FAILURE;
  }
  if (std::string_view(argv[1]) == "--version") {
    std::cout << simdjson::SIMDJSON_VERSION_MAJOR << '.'
              << simdjson::SIMDJSON_VERSION_MINOR << '.'
              << simdjson::SIMDJSON_VERSION_REVISION << '\n';
    return EXIT_SUCCESS;
  }
  const size_t size = std::filesystem::file_size(argv[1]);
  const char* const text = map_with_padding(argv[1], size);
  if (text == nullptr) {
    std::perror(argv[1]);
    return EXIT_FAILURE;
  }
  simdjson::dom::parser parser;
#ifdef SIMDJSON_THREADS_ENABLED
  parser.threaded = false;
#endif
  simdjson::dom::document_stream orders =
      parser.parse_many(text, size, simdjson::dom::DEFAULT_BATCH_SIZE);
  size_t count = 0;
  for (const simdjson::dom::element order : orders) {
    if (order["status"].get_string().value() == "paid" &&
        order["total"].get_double().value() > 1500) {
      ++count;
    }
  }
  std::cout << R"({"n":)" << count << "}\n";
}

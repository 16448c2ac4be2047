// Prints a field of each record of a BSON file, with the core alone.

#include <cstdint>
#include <iostream>

#include "docpeek/docpeek.h"
#include "docpeek/mapped_file.h"

int main(int /*argc*/, char** argv) {
  const docpeek::MappedFile file = docpeek::MappedFile::open(argv[1]).value();
  for (const docpeek::BsonView record :
       docpeek::Records<docpeek::Bson>(file.bytes())) {
    std::cout << record["visits"].get<int64_t>().value() << '\n';
  }
}

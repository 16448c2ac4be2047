// Looks records up by a number, in an index that is built on the first run.
//
//   indexed_lookup FILE.bson PATH INDEX_FILE NUMBER

#include <cstdlib>
#include <iostream>

#include "docpeek/file_index.h"

int main(int argc, char** argv) {
  if (argc != 5) {
    std::cerr << "usage: indexed_lookup FILE.bson PATH INDEX_FILE NUMBER\n";
    return 2;
  }
  const auto index = docpeek::FileIndex<docpeek::Bson>::open_or_build(
      argv[1], argv[2], argv[3]);
  if (!index.ok()) {
    std::cerr << index.status().message() << '\n';
    return 1;
  }
  const double wanted = std::strtod(argv[4], nullptr);
  std::cout << "equal: "
            << index->find(wanted)["user"]["name"].get<docpeek::Text>() << '\n';
  for (const docpeek::BsonView record : index->range({.lt = wanted})) {
    if (!record.ok()) {
      std::cerr << record.error() << '\n';
      return 1;
    }
    std::cout << "below: " << record["user"]["name"].get<docpeek::Text>()
              << '\n';
  }
}

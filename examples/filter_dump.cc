// Prints where the records that pass a filter lie in a mapped dump, of any
// size.
//
//   filter_dump examples/sample.bson '@.user.active == true'

#include <iostream>

#include "docpeek/docpeek.h"
#include "docpeek/query.h"

namespace {

absl::Status run(const char* path, const char* expression) {
  const auto file =
      docpeek::MappedFile::open(path, {.access = docpeek::Access::kSequential});
  if (!file.ok()) return file.status();
  absl::StatusOr<docpeek::Filter> filter = docpeek::Filter::parse(expression);
  if (!filter.ok()) return filter.status();

  for (const docpeek::BsonView record :
       docpeek::Records<docpeek::Bson>(file->bytes())) {
    const docpeek::Result<bool> passes = filter->matches(record);
    if (!passes.ok()) return passes.status();
    if (*passes) std::cout << "byte " << record.offset() << '\n';
  }
  return absl::OkStatus();
}

}  // namespace

int main(int argc, char** argv) {
  const absl::Status status =
      argc == 3 ? run(argv[1], argv[2])
                : absl::InvalidArgumentError("usage: filter_dump FILE FILTER");
  if (!status.ok()) std::cerr << status.message() << '\n';
  return status.ok() ? 0 : 1;
}

// Opens the two datasets of a comparison, and settles what is compared.

#ifndef DOCPEEK_SRC_BACKUP_DIFF_SIDES_H_
#define DOCPEEK_SRC_BACKUP_DIFF_SIDES_H_

#include <array>
#include <map>
#include <optional>
#include <set>
#include <string>

#include "absl/status/statusor.h"
#include "docpeek/dataset.h"
#include "src/dataset/plan.h"
#include "src/io/sources/catalog.h"

namespace docpeek::internal::backup {

struct DescribedCollection {
  io::Catalog::Kind kind;
  io::DumpMetadata metadata;
};

struct Side {
  dataset::Plan plan;
  // The first file. It is not set for a dump that lacks the one collection.
  std::optional<Input> input = std::nullopt;
  bool is_dump = false;
  // Those of a dump that are compared, by the names that the server showed.
  std::map<std::string, DescribedCollection> collections = {};
};

struct Sides {
  std::array<Side, 2> each;
  // If all the documents of a side are one collection, what that is called.
  std::optional<std::string> only_name = std::nullopt;
  std::set<std::string> time_series = {};  // Those that give measurements.
};

absl::StatusOr<Sides> open_sides(const Dataset& before, const Dataset& after);

}  // namespace docpeek::internal::backup

#endif  // DOCPEEK_SRC_BACKUP_DIFF_SIDES_H_

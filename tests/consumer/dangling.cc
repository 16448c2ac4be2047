// Clang must warn of each line that is marked, and of no other.

#include <string>
#include <string_view>
#include <vector>

#include "docpeek/docpeek.h"
#include "docpeek/value.h"

using docpeek::Bson;
using docpeek::BsonView;
using docpeek::MappedFile;
using docpeek::Records;

// clang-format off
BsonView view_of_local() {
  const std::vector<char> bytes(5);
  return BsonView(bytes);  // dangles
}

size_t count(const std::string& path, const std::string& kept) {
  size_t total = 0;
  for (const auto doc : Records<Bson>(MappedFile::open(path)->bytes())) total += doc.offset();  // dangles
  const BsonView first(MappedFile::open(path)->bytes());  // dangles
  const std::string_view text = first.get<docpeek::Text>().value();  // dangles
  const BsonView record = *docpeek::MappedRecords<Bson>(path).begin();  // dangles
  const std::string_view stored = docpeek::TextStore().keep(kept);  // dangles
  for (const auto& step : docpeek::Path::parse(kept).value().steps()) total += step.key.size();  // dangles
  for (const auto& each : first.get<docpeek::Value>()->elements()) total += each.size();  // dangles

  const absl::StatusOr<MappedFile> file = MappedFile::open(path);
  for (const auto doc : Records<Bson>(file->bytes())) total += doc.offset();
  for (const auto doc : docpeek::MappedRecords<Bson>(path)) total += doc.offset();
  for (const auto& each : first.get<docpeek::Value>().value().elements()) total += each.size();
  const auto index = docpeek::Index<Bson>::build(docpeek::MappedRecords<Bson>(path));
  const auto start = docpeek::MappedRecords<Bson>(path).begin();
  const BsonView second(std::string_view{kept}.substr(1));
  const BsonView third = BsonView(kept)["a"];
  return total + text.size() + second.offset() + third.offset();
}
// clang-format on

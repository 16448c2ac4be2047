// index_order: an index of any records gives them in the order of compare(),
// and finds the first with each value.
//
// index_damage: a damaged index gives the right answer or an error. One whose
// checksums have been forged may hide records, but gives no wrong one.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "docpeek/records.h"
#include "fuzz/indexes.h"
#include "fuzz/target.h"
#include "src/dataset/indexes/candidates.h"
#include "src/file_index/indexed_file.h"
#include "tests/support/encode.h"

namespace docpeek::fuzz::file_index_target {
namespace {

namespace stored = internal::file_index;
using internal::NodeAccess;
using File = std::shared_ptr<const stored::IndexedFile>;

const Path& path() {
  static const Path a = *Path::parse("a");
  return a;
}

File open(std::string_view index, std::string_view records) {
  absl::StatusOr<stored::StoredIndex> opened = stored::StoredIndex::over(index);
  if (!opened.ok()) return nullptr;
  return std::make_shared<const stored::IndexedFile>(
      stored::IndexedFile{*std::move(opened), path(), records});
}

stored::EncodedKey key_of(const AnyView& record) {
  return stored::EncodedKey::of(NodeAccess::node(record["a"]));
}

AnyView find_like(const File& file, const AnyView& record) {
  return NodeAccess::wrap<AnyView>(find_record(*file, key_of(record)));
}

std::vector<AnyView> results_of(const stored::Search& search) {
  std::vector<AnyView> all;
  stored::TreeCursor cursor;
  internal::Node record{};
  for (bool has = search.first(cursor, record); has;
       has = search.next(cursor, record)) {
    all.push_back(NodeAccess::wrap<AnyView>(record));
  }
  return all;
}

bool is_lower(const AnyView& a, const AnyView& b) {
  return std::is_lt(compare(a["a"], b["a"]));
}

bool is_same_record(const AnyView& a, const AnyView& b) {
  return a.ok() && a.offset() == b.offset();
}

std::vector<AnyView> sorted_records(Format format, std::string_view bytes) {
  std::vector<AnyView> all;
  for (const AnyView record : AnyRecords(format, bytes)) {
    if (record["a"].ok()) all.push_back(record);
  }
  std::ranges::sort(all, [](const AnyView& a, const AnyView& b) {
    return is_lower(a, b) || (!is_lower(b, a) && a.offset() < b.offset());
  });
  return all;
}

void check_order(Format format, std::string_view bytes) {
  const std::optional<std::string> index = index_of(format, bytes, path());
  if (!index) return;
  const File file = open(*index, bytes);
  const std::vector<AnyView> sorted = sorted_records(format, bytes);
  FUZZ_CHECK(std::ranges::equal(results_of(stored::Search(file)), sorted,
                                is_same_record));
  for (size_t i = 0; i < sorted.size(); i += 1 + sorted.size() / 8) {
    const auto equal = std::ranges::equal_range(sorted, sorted[i], is_lower);
    FUZZ_CHECK(is_same_record(find_like(file, sorted[i]), equal.front()));
    stored::Search above(file);
    above.keep_from(key_of(sorted[i]), /*with_equal=*/false);
    FUZZ_CHECK(
        std::cmp_equal(results_of(above).size(), sorted.end() - equal.end()));
    stored::Search up_to(file);
    up_to.keep_up_to(key_of(sorted[i]), /*with_equal=*/true);
    FUZZ_CHECK(
        std::cmp_equal(results_of(up_to).size(), equal.end() - sorted.begin()));
  }
}

Seeds order_seeds(Format format) {
  const Seeds each = documents(format);
  Seeds all(4);
  for (size_t i = 0; i < each.size(); ++i) all[i % all.size()] += each[i];
  return all;
}

// Records with keys so long that the tree has several pages, and that some are
// cut.
struct Sample {
  static const Sample& get() {
    static const Sample sample;
    return sample;
  }

  Sample() {
    for (size_t i = 0; i < 100; ++i) {
      const std::string padding(140, 'x');
      records += test::encode(
          Format::kBson, i % 4 == 0
                             ? absl::StrCat(R"({"a":")", padding, i, "\"}")
                             : absl::StrCat(R"({"a":")", i, padding, "\"}"));
    }
    index = index_of(Format::kBson, records, path()).value_or("");
    sorted = sorted_records(Format::kBson, records);
  }

  std::string records;
  std::string index;
  std::vector<AnyView> sorted;
};

void forge_checksums(std::string& index) {
  uint64_t seed = 0;
  for (size_t at = 0; at < index.size(); at += stored::kPageSize) {
    std::string page = index.substr(at, stored::kPageContentSize);
    stored::seal_page(page, seed + at / stored::kPageSize);
    if (at == 0) seed = stored::stored_checksum(page);
    index.replace(at, stored::kPageSize, page);
  }
}

// The first byte says whether to forge. Each further three are a place in the
// index and its new byte.
void check_damage(std::string_view input) {
  if (input.empty()) return;
  const Sample& sample = Sample::get();
  const bool is_forged = (input[0] & 1) != 0;
  std::string bytes = sample.index;
  for (size_t i = 1; i + 3 <= input.size(); i += 3) {
    bytes[internal::load<uint16_t>(&input[i]) % bytes.size()] = input[i + 2];
  }
  if (is_forged) forge_checksums(bytes);
  const ExactBytes index(bytes);
  const ExactBytes records(sample.records);
  const File file = open(index.view(), records.view());
  if (file == nullptr) return;

  for (size_t i = 0; i < sample.sorted.size(); i += 9) {
    const AnyView& wanted = sample.sorted[i];
    const AnyView found = find_like(file, wanted);
    FUZZ_CHECK(found.ok() ? found["a"] == wanted["a"]
                          : is_forged || is_damage(found.error()));
  }
  stored::Search search(file);
  search.keep_from(key_of(sample.sorted[10]), /*with_equal=*/true);
  search.keep_up_to(key_of(sample.sorted[90]), /*with_equal=*/false);
  const std::vector<AnyView> results = results_of(search);
  for (const AnyView& record : results) {
    FUZZ_CHECK(record.ok() ? !is_lower(record, sample.sorted[10]) &&
                                 is_lower(record, sample.sorted[90])
                           : &record == &results.back());
  }
  FUZZ_CHECK(is_forged || results.size() == 80 ||
             (!results.empty() && !results.back().ok()));
  const auto places = internal::dataset::find_candidates(
      file->index, {path(), {{"", "\xFF"}}}, sample.sorted.size());
  FUZZ_CHECK(is_forged || !places.ok() ||
             places->value_or(std::vector<internal::RecordPlace>()).size() ==
                 sample.sorted.size());
}

// Changes to each field of each page.
Seeds damage_seeds() {
  Seeds all = {"0"};
  for (size_t page = 0; page < Sample::get().index.size();
       page += stored::kPageSize) {
    for (const size_t at : {0U, 1U, 3U, 4U, 5U, 6U, 8U, 20U, 77U, 140U}) {
      const std::string change = test::little_endian(page + at, 2) + '\x81';
      all.push_back((at == 20 ? "0" : "1") + change);
    }
  }
  return all;
}

const Register index_order("index_order", check_order, order_seeds);
const Register index_damage("index_damage", check_damage, damage_seeds);

}  // namespace
}  // namespace docpeek::fuzz::file_index_target

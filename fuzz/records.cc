// Checks that records cover their buffer without gaps, and that a Finder or a
// Projection, which remember earlier records, answer as a plain lookup does.

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "fuzz/target.h"

namespace docpeek::fuzz::records_target {
namespace {

const std::vector<Path>& paths() {
  static const std::vector<Path> all = [] {
    std::vector<Path> parsed;
    for (const char* text :
         {"a", "b", "c.a", "a.b.c", "b[1]", "a.0", "a[0]", R"(a["0"])",
          "b.value", R"([""])", "a key past one block.b", "", "a"}) {
      parsed.push_back(*Path::parse(text));
    }
    return parsed;
  }();
  return all;
}

std::vector<AnyView> check_framing(Format format, std::string_view bytes) {
  std::vector<AnyView> records;
  size_t end = 0;
  for (const AnyView record : AnyRecords(format, bytes)) {
    FUZZ_CHECK(records.empty() || records.back().ok());
    records.push_back(record);
    const auto located = open_at(format, bytes, end);
    FUZZ_CHECK(located.error() == record.error());
    if (!record.ok()) continue;
    end += located->byte_size;
    FUZZ_CHECK(end == record.offset() + *record.byte_size());
    // A record that is cut short must be kTruncated, since more bytes could
    // complete it.
    const ExactBytes cut(
        bytes.substr(record.offset(), *record.byte_size() - 1));
    FUZZ_CHECK(open_at(format, cut.view(), 0).error().code ==
               ErrorCode::kTruncated);
  }
  if (records.empty() || records.back().ok()) {
    FUZZ_CHECK(bytes.find_first_not_of('\6', end) == std::string_view::npos);
  }
  return records;
}

void run(Format format, std::string_view bytes) {
  const std::vector<AnyView> records = check_framing(format, bytes);
  Projection projection(paths());
  for (const AnyView record : records) {
    FUZZ_CHECK(
        std::ranges::equal(projection.find(record), paths(), same, {},
                           [&](const Path& path) { return record.at(path); }));
  }
  for (const Path& path : paths()) {
    // A finder learns from the first record that it sees.
    Finder finder(path);
    for (const AnyView record : records) {
      FUZZ_CHECK(same(finder.find(record), record.at(path)));
    }
  }
}

// Each seed holds a record twice, so that a mutation makes one copy differ a
// little from the record before it.
Seeds seeds(Format format) {
  Seeds all = documents(format);
  for (size_t i = 0; i + 1 < all.size(); ++i) all[i] += all[i] + all[i + 1];
  return all;
}

const Register records("records", run, seeds);

}  // namespace
}  // namespace docpeek::fuzz::records_target

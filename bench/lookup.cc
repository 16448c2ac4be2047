// Reads one string from every record of three data sets, with docpeek and with
// libbson. Each reader starts from a record's bytes, so opening is timed too.
//
// Usage: lookup DATA_FOLDER [Google Benchmark's flags]

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <deque>
#include <iostream>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "bench/ratios.h"
#include "benchmark/benchmark.h"
#include "bson/bson.h"
#include "docpeek/docpeek.h"

namespace docpeek::bench {
namespace {

using Texts = std::vector<std::string_view>;

[[noreturn]] void fail(const std::string& why) {
  std::cerr << "bench: " << why << '\n';
  std::exit(EXIT_FAILURE);
}

std::string_view libbson_lookup(std::string_view record, const char* path) {
  bson_iter_t iterator;
  bson_iter_t found;
  if (!bson_iter_init_from_data(&iterator,
                                reinterpret_cast<const uint8_t*>(record.data()),
                                record.size()) ||
      !bson_iter_find_descendant(&iterator, path, &found) ||
      !BSON_ITER_HOLDS_UTF8(&found)) {
    return {};
  }
  uint32_t size = 0;
  const char* const text = bson_iter_utf8(&found, &size);
  return {text, size};
}

template <class F>
std::string_view text_of(const View<F>& value) {
  return value.template get<std::string_view>().value_or("");
}

// Flattened, so that it is the loop a user would write, whatever lambdas carry
// the lookup here.
template <class Lookup>
[[gnu::flatten]] size_t total_size(const Texts& records, Lookup& lookup) {
  size_t total = 0;
  for (const std::string_view record : records) total += lookup(record).size();
  return total;
}

class Suite {
 public:
  explicit Suite(std::string folder) : folder_(std::move(folder)) {}

  // `chain` does with [] what `path` says.
  template <class Chain>
  void add_set(const std::string& set, const char* path, Chain chain) {
    const Texts records = split<Bson>(set);
    const auto peer = [path](std::string_view record) {
      return libbson_lookup(record, path);
    };
    expected_.clear();
    for (const std::string_view record : records) {
      expected_.push_back(peer(record));
      if (expected_.back().empty()) fail(set + " has a record with no " + path);
    }
    add("libbson", set, records, peer);
    add_docpeek<Bson>(set, path, chain);
    add_docpeek<Jsonb>(set, path, chain);
    add_docpeek<Beve>(set, path, chain);
  }

  const std::vector<Job>& jobs() const { return jobs_; }

 private:
  template <class F>
  Texts split(const std::string& set) {
    absl::StatusOr<MappedFile> file =
        MappedFile::open(folder_ + "/" + set + "." + std::string(F::kName));
    if (!file.ok()) fail(std::string(file.status().message()));
    const std::string_view bytes =
        files_.emplace_back(*std::move(file)).bytes();
    Texts records;
    for (const View<F> record : Records<F>(bytes)) {
      if (!record.ok()) fail(set + ": " + record.error().message());
      records.push_back(bytes.substr(record.offset(), *record.byte_size()));
    }
    return records;
  }

  template <class F, class Chain>
  void add_docpeek(const std::string& set, const char* path, Chain chain) {
    const Texts records = split<F>(set);
    const std::string format = absl::AsciiStrToUpper(std::string(F::kName));
    add(format + " doc[a][b]", set, records,
        [chain](std::string_view record) { return chain(View<F>(record)); });
    add(format + " Finder", set, records,
        [finder = Finder(*Path::parse(path))](std::string_view record) mutable {
          return text_of(finder.find(View<F>(record)));
        });
  }

  // Checks every answer against the peer's, then queues the job.
  template <class Lookup>
  void add(const std::string& reader, const std::string& set,
           const Texts& records, Lookup lookup) {
    Texts answers;
    for (const std::string_view record : records) {
      answers.push_back(lookup(record));
    }
    if (answers != expected_) fail(reader + " and libbson disagree on " + set);
    jobs_.push_back({reader, set, records.size(), [lookup, records]() mutable {
                       return total_size(records, lookup);
                     }});
  }

  std::string folder_;
  std::deque<MappedFile> files_;
  Texts expected_;
  std::vector<Job> jobs_;
};

void run(const char* folder) {
  Suite suite(folder);
  suite.add_set("statuses", "user.screen_name", [](const auto& doc) {
    return text_of(doc["user"]["screen_name"]);
  });
  suite.add_set("quakes", "properties.title", [](const auto& doc) {
    return text_of(doc["properties"]["title"]);
  });
  suite.add_set("zips", "state",
                [](const auto& doc) { return text_of(doc["state"]); });
  std::cout << "Every answer equals that of libbson " << bson_get_version()
            << ".\n"
            << std::flush;
  print_ratios(suite.jobs());
}

}  // namespace
}  // namespace docpeek::bench

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  if (argc != 2) {
    docpeek::bench::fail("usage: lookup DATA_FOLDER [--benchmark_...]");
  }
  docpeek::bench::run(argv[1]);
}

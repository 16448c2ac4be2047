// Lookups by the peers that Bazel does not build. Each is a shared library from
// bench/peers, which scripts/bench builds and names in DOCPEEK_BENCH_PEERS. It
// gets BSON, or JSON text if its name ends in "on JSON".

#include <dlfcn.h>

#include <algorithm>
#include <cstddef>
#include <cstdlib>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/strings/str_split.h"
#include "bench/libbson_peer.h"
#include "bench/suites.h"

namespace docpeek::bench {
namespace {

// A record or a text, as the peers take and give one.
struct Slice {
  const char* data;
  size_t size;
};

// Looks up the string at a dotted path in each record, and returns their total
// size. Unless `texts` is null, it also stores each string there.
using Pass = size_t (*)(const Slice* records, size_t count, const char* path,
                        Slice* texts);

void add_peer(Pass pass, const std::string& name, const std::string& table,
              const DataSet& set, Jobs& jobs) {
  std::vector<Slice> records;
  for (const std::string_view record :
       name.ends_with("on JSON") ? set.json : set.in(Format::kBson)) {
    records.push_back({record.data(), record.size()});
  }
  std::vector<Slice> texts(records.size());
  pass(records.data(), records.size(), set.path.c_str(), texts.data());
  const auto is_right = [&](std::string_view record, Slice text) {
    return libbson::text_at(record, set.path.c_str()) ==
           std::string_view(text.data, text.size);
  };
  require(std::ranges::equal(set.in(Format::kBson), texts, is_right),
          name + " on " + set.name);
  jobs.push_back({table, name, set.name, records.size(), [=, path = set.path] {
                    return pass(records.data(), records.size(), path.c_str(),
                                nullptr);
                  }});
}

}  // namespace

void add_loaded_peers(const std::string& table, const DataSet& set,
                      Jobs& jobs) {
  const char* const peers = std::getenv("DOCPEEK_BENCH_PEERS");
  for (const absl::string_view peer :
       absl::StrSplit(peers != nullptr ? peers : "", '\n', absl::SkipEmpty())) {
    const std::pair<std::string, std::string> parts =
        absl::StrSplit(peer, absl::MaxSplits('=', 1));
    // A peer's simdjson must not call the one that docpeek is linked with.
    void* const library =
        dlopen(parts.second.c_str(), RTLD_NOW | RTLD_DEEPBIND);
    void* const pass =
        library != nullptr ? dlsym(library, "lookup_pass") : nullptr;
    require(pass != nullptr, parts.second);
    add_peer(reinterpret_cast<Pass>(pass), parts.first, table, set, jobs);
  }
}

}  // namespace docpeek::bench

// Reads one string from every record. Each reader starts from the record's
// bytes, so opening is timed too.

#include <algorithm>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "bench/libbson_peer.h"
#include "bench/suites.h"
#include "nlohmann/json.hpp"
#include "tests/support/sqlite_peer.h"

namespace docpeek::bench {
namespace {

class Lookups {
 public:
  // A table is called by its format and `title`.
  Lookups(const DataSet& set, Jobs& jobs, std::string title = " lookup")
      : set_(set), jobs_(jobs), title_(std::move(title)) {
    for (const std::string_view record : set.in(Format::kBson)) {
      expected_.emplace_back(libbson::text_at(record, set.path.c_str()));
      require(!expected_.back().empty(), set.path);
    }
  }

  // `chain` does with [] what the set's path says.
  template <class Chain>
  void add_all(Chain chain) {
    add(Format::kBson, "libbson", set_.in(Format::kBson),
        [path = set_.path](std::string_view record) {
          return libbson::text_at(record, path.c_str());
        });
    if (test::SqlitePeer::available()) {
      add(Format::kJsonb, "SQLite", set_.in(Format::kJsonb),
          [sqlite = std::make_shared<test::SqlitePeer>(
               "SELECT jsonb_extract(?, '$." + set_.path + "')")](
              std::string_view record) {
            return sqlite->of_blob(record).value_or("");
          });
    }
    for_each_format([&]<class F>(F) {
      add(F::kFormat, "`doc[a][b]`", set_.in(F::kFormat),
          [chain](std::string_view record) {
            return text_of(chain(View<F>(record)));
          });
      add(F::kFormat, "the same on an `AnyView`", set_.in(F::kFormat),
          [chain, format = F::kFormat](std::string_view record) {
            return text_of(chain(AnyView(format, record)));
          });
      add(F::kFormat, "`Finder`", set_.in(F::kFormat),
          [finder = Finder(*Path::parse(set_.path))](
              std::string_view record) mutable {
            return text_of(finder.find(View<F>(record)));
          });
    });
    add_loaded_peers(title_of(Format::kBson) + title_, set_, jobs_);
    // nlohmann cannot read an ObjectId, and would take minutes on a large set.
    if (set_.name == "zips" || set_.json.size() > 100'000) return;
    add(Format::kBson, "nlohmann `from_bson`", set_.in(Format::kBson),
        [chain](std::string_view record) DOCPEEK_OUTLINE {
          const nlohmann::json doc = nlohmann::json::from_bson(record);
          return chain(doc).template get<std::string>();
        });
  }

 private:
  template <class Lookup>
  void add(Format format, const std::string& reader, const Texts& records,
           Lookup lookup) {
    require(std::ranges::equal(records, expected_, {}, std::ref(lookup)),
            reader + " on " + set_.name);
    jobs_.push_back(job_over(title_of(format) + title_, reader, set_.name,
                             records,
                             [lookup](std::string_view record) mutable {
                               return lookup(record).size();
                             }));
  }

  const DataSet& set_;
  Jobs& jobs_;
  std::string title_;
  std::vector<std::string> expected_;
};

constexpr auto kTitle = [](auto&& doc) -> decltype(auto) {
  return doc["properties"]["title"];
};

}  // namespace

void add_distinct_records(const DataSet& like_quakes, Jobs& jobs) {
  size_t bytes = 0;
  for (const std::string_view record : like_quakes.in(Format::kBeve)) {
    bytes += record.size();
  }
  require(bytes >= 100'000'000, "the size of the large set");
  Lookups(like_quakes, jobs, " lookup in distinct records").add_all(kTitle);
}

void add_lookups(std::span<const DataSet> sets, Jobs& jobs) {
  Lookups(sets[0], jobs).add_all([](auto&& doc) -> decltype(auto) {
    return doc["user"]["screen_name"];
  });
  Lookups(sets[1], jobs).add_all(kTitle);
  Lookups(sets[2], jobs).add_all([](auto&& doc) -> decltype(auto) {
    return doc["state"];
  });
}

}  // namespace docpeek::bench

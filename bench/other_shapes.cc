// Lookups that the three main sets would not show, and typed arrays.

#include <cstddef>
#include <functional>
#include <numeric>
#include <random>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "bench/libbson_peer.h"
#include "bench/suites.h"
#include "docpeek/to_json.h"
#include "docpeek/writer.h"

namespace docpeek::bench {
namespace {

using Members = std::vector<std::string>;

// The properties of each quake, changed by `change`.
DataSet vary(const DataSet& quakes, const std::string& name,
             const std::string& path,
             const std::function<void(Members&)>& change) {
  std::string lines;
  for (const std::string_view record : quakes.in(Format::kBson)) {
    Members members;
    for (const auto [key, value] : BsonView(record)["properties"].members()) {
      members.push_back(
          absl::StrCat("\"", *key.get<std::string>(), "\":", *to_json(value)));
    }
    change(members);
    absl::StrAppend(&lines, "{", absl::StrJoin(members, ","), "}\n");
  }
  return make_set(name, path, std::move(lines));
}

void add_shape(const DataSet& set, Jobs& jobs,
               const std::string& table = "other BSON lookups") {
  const Path path = *Path::parse(set.path);
  const auto peer =
      [dotted = absl::StrReplaceAll(set.path, {{"[", "."}, {"]", ""}})](
          std::string_view record) {
        size_t type = 0;
        libbson::find(record, dotted.c_str(), [&](const bson_iter_t* found) {
          type = bson_iter_type(found);
        });
        return type;
      };
  Finder finder(path);
  const Texts& records = set.in(Format::kBson);
  for (const std::string_view record : records) {
    const BsonView found = finder.find(BsonView(record));
    require(found.raw().value_or(Raw()).tag == peer(record) &&
                found.offset() == BsonView(record).at(path).offset(),
            set.name);
  }

  jobs.push_back(job_over(table, "libbson", set.name, records, peer));
  jobs.push_back(job_over(table, "`at(path)`", set.name, records,
                          [path](std::string_view record) {
                            return BsonView(record).at(path).offset();
                          }));
  jobs.push_back(job_over(table, "`Finder`", set.name, records,
                          [finder](std::string_view record) mutable {
                            return finder.find(BsonView(record)).offset();
                          }));
}

void add_sums(Jobs& jobs) {
  static const std::vector<double> numbers(100'000, 0.5);
  static std::string bytes;
  require(Writer<Beve>(bytes).value(numbers).finish().ok(), "a typed array");
  const auto add = [&](const std::string& reader, auto sum) {
    require(sum() == 50'000, reader);
    jobs.push_back({"sum of doubles", reader, "BEVE", numbers.size(),
                    [sum] { return static_cast<size_t>(sum()); }});
  };
  add("pointer", [] {
    return std::accumulate(numbers.data(), numbers.data() + numbers.size(),
                           0.0);
  });
  add("`UnalignedSpan`", [] {
    const UnalignedSpan<double> span =
        *BeveView(bytes).get<UnalignedSpan<double>>();
    return std::accumulate(span.begin(), span.end(), 0.0);
  });
  add("`elements()`", [] {
    double sum = 0;
    for (const BeveView element : BeveView(bytes).elements()) {
      sum += element.get<double>().value_or(0);
    }
    return sum;
  });
}

}  // namespace

void add_other_shapes(const DataSet& quakes, const DataSet& citm, Jobs& jobs) {
  std::mt19937 random;
  add_shape(
      vary(quakes, "shuffled", "title",
           [&](Members& members) { std::ranges::shuffle(members, random); }),
      jobs);
  add_shape(vary(quakes, "sparse", "title",
                 [&](Members& members) {
                   std::erase_if(members, [&](const std::string& /*member*/) {
                     return random() % 4 == 0;
                   });
                 }),
            jobs);
  add_shape(vary(quakes, "miss", "absent", [](Members& /*members*/) {}), jobs);
  const std::string prefix = "a_prefix_of_forty_bytes_that_all_share__";
  add_shape(vary(quakes, "long keys", prefix + "title",
                 [&](Members& members) {
                   for (std::string& member : members) member.insert(1, prefix);
                 }),
            jobs);
  add_shape(vary(quakes, "wide", "title",
                 [](Members& members) {
                   for (int i = 0; i < 500; ++i) {
                     members.insert(members.begin(),
                                    absl::StrCat("\"f", i, "\":", i));
                   }
                 }),
            jobs);
  add_shape(citm, jobs);
  add_sums(jobs);
}

void add_copies(std::span<const DataSet> sets, Jobs& jobs) {
  for (DataSet set : sets) {
    Texts& records = set.binary[static_cast<size_t>(Format::kBson)];
    records.assign(records.size(), std::string_view(records.front()));
    add_shape(set, jobs, "copies of one record");
  }
}

}  // namespace docpeek::bench

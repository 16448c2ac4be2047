// What a projection and a filter cost on top of a lookup, in BSON.

#include <algorithm>
#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "absl/strings/str_split.h"
#include "bench/suites.h"
#include "docpeek/query.h"

namespace docpeek::bench {
namespace {

// The last of `fields` lies last in the records, and `chain` looks it up.
template <class Chain>
void add_projection(const DataSet& set, const char* fields, Chain chain,
                    Jobs& jobs) {
  std::vector<Path> paths;
  for (const absl::string_view field : absl::StrSplit(fields, ' ')) {
    paths.push_back(*Path::parse(internal::as_std(field)));
  }
  Projection projection(paths);
  const Texts& records = set.in(Format::kBson);
  for (const std::string_view record : records) {
    const BsonView doc(record);
    require(std::ranges::equal(
                projection.find(doc), paths, {}, &BsonView::offset,
                [&](const Path& path) { return doc.at(path).offset(); }) &&
                chain(doc).ok(),
            fields);
  }
  const std::string table = "8 fields";
  jobs.push_back(job_over(table, "`doc[a][b]` of the last", set.name, records,
                          [chain](std::string_view record) {
                            return chain(BsonView(record)).offset();
                          }));
  jobs.push_back(job_over(table, "`Projection`", set.name, records,
                          [projection](std::string_view record) mutable {
                            size_t total = 0;
                            for (const BsonView value :
                                 projection.find(BsonView(record))) {
                              total += value.offset();
                            }
                            return total;
                          }));
}

void add_filter(const DataSet& set, Jobs& jobs) {
  const Texts& records = set.in(Format::kBson);
  const Path path = *Path::parse(set.path);
  const std::string wanted(text_of(BsonView(records[0]).at(path)));
  Filter filter = *Filter::parse("@." + set.path + " == '" + wanted + "'");
  for (const std::string_view record : records) {
    require(*filter.matches(BsonView(record)) ==
                (text_of(BsonView(record).at(path)) == wanted),
            "a filter");
  }
  const std::string table = "one comparison";
  jobs.push_back(
      job_over(table, "`Finder` alone", set.name, records,
               [finder = Finder(path)](std::string_view record) mutable {
                 return text_of(finder.find(BsonView(record))).size();
               }));
  jobs.push_back(
      job_over(table, "`Filter`", set.name, records,
               [filter](std::string_view record) mutable -> size_t {
                 return filter.matches(BsonView(record)).value_or(false);
               }));
}

}  // namespace

void add_queries(std::span<const DataSet> sets, Jobs& jobs) {
  add_projection(
      sets[0],
      "created_at id text user.id user.screen_name user.followers_count "
      "retweet_count lang",
      [](const BsonView& doc) { return doc["lang"]; }, jobs);
  add_projection(
      sets[1],
      "type properties.mag properties.place properties.time properties.status "
      "properties.sig "
      "properties.magType properties.title",
      [](const BsonView& doc) { return doc["properties"]["title"]; }, jobs);
  add_projection(
      sets[2], "_id city zip loc loc.y loc.x pop state",
      [](const BsonView& doc) { return doc["state"]; }, jobs);
  for (const DataSet& set : sets) add_filter(set, jobs);
}

}  // namespace docpeek::bench

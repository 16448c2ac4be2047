// MongoDB's filters on BSON, beside a bare Finder and libmongoc's matcher.

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "absl/strings/str_cat.h"
#include "bench/suites.h"
#include "docpeek/from_json.h"
#include "docpeek/mongo.h"
#include <mongoc/mongoc.h>

namespace docpeek::bench {

// The matcher is deprecated, and libmongoc 2 has dropped it.
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"

namespace {

auto docpeek_filter(const std::string& query) {
  return [filter = mongo::Filter::parse(query).value()](
             std::string_view record) mutable -> size_t {
    return filter.matches(BsonView(record)).value_or(false);
  };
}

bool open_for_libbson(std::string_view bytes, bson_t& document) {
  return bson_init_static(
      &document, reinterpret_cast<const uint8_t*>(bytes.data()), bytes.size());
}

auto libmongoc_filter(const std::string& query) {
  const std::string bytes = from_json<Bson>(query, {.lenient = true}).value();
  bson_t parsed;
  require(open_for_libbson(bytes, parsed), query);
  const std::shared_ptr<mongoc_matcher_t> matcher(
      mongoc_matcher_new(&parsed, nullptr), mongoc_matcher_destroy);
  require(matcher != nullptr, query);
  return [matcher](std::string_view record) -> size_t {
    bson_t document;
    return open_for_libbson(record, document) &&
           mongoc_matcher_match(matcher.get(), &document);
  };
}

void add_against_libmongoc(const std::string& table, const DataSet& set,
                           const std::string& query, Jobs& jobs) {
  const Texts& records = set.in(Format::kBson);
  auto ours = docpeek_filter(query);
  const auto theirs = libmongoc_filter(query);
  for (const std::string_view record : records) {
    require(ours(record) == theirs(record), query);
  }

  jobs.push_back(job_over(table, "libmongoc", set.name, records, theirs));
  jobs.push_back(job_over(table, "`mongo::Filter`", set.name, records, ours));
}

// Adds rows to the table that bench/queries.cc begins.
void add_against_finder(const DataSet& set, const std::string& equality,
                        Jobs& jobs) {
  std::string many = "{'" + set.path + "': {$in: [";
  for (int i = 0; i < 100'000; ++i) absl::StrAppend(&many, "'value ", i, "',");
  const Texts& records = set.in(Format::kBson);
  jobs.push_back(job_over("one comparison", "`mongo::Filter`", set.name,
                          records, docpeek_filter(equality)));
  jobs.push_back(job_over("one comparison", "`$in` of 100,000", set.name,
                          records, docpeek_filter(many + "]}}")));
}

}  // namespace

void add_mongo_filters(std::span<const DataSet> sets, Jobs& jobs) {
  constexpr std::array kThreeConditions = {
      "{lang: 'ja', 'user.followers_count': {$gt: 100}, retweet_count: {$gte: "
      "1}}",
      "{'properties.status': 'reviewed', 'properties.sig': {$gt: 50}, "
      "'properties.type': {$in: ['earthquake', 'explosion']}}",
      "{state: {$in: ['NY', 'CA']}, pop: {$gt: 5000}, city: {$ne: 'BRONX'}}"};
  for (size_t i = 0; i < sets.size(); ++i) {
    const DataSet& set = sets[i];
    const BsonView first(set.in(Format::kBson)[0]);
    const std::string equality =
        "{'" + set.path + "': '" +
        std::string(text_of(first.at(*Path::parse(set.path)))) + "'}";
    add_against_finder(set, equality, jobs);
    add_against_libmongoc("filter, one condition", set, equality, jobs);
    add_against_libmongoc("filter, three conditions", set, kThreeConditions[i],
                          jobs);
  }
}

}  // namespace docpeek::bench

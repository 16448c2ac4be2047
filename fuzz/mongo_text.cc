// Text is read as a date, as a decimal and as binary, or refused. What has been
// read is written as text that reads back the same. The input is a format of
// $dateFromString, a line break, and the text.

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "docpeek/mongo.h"
#include "docpeek/writer.h"
#include "fuzz/target.h"

namespace docpeek::fuzz::mongo_text_target {
namespace {

// `read` is an expression in $$text, which gives null for bad text, and `write`
// one in $$value.
mongo::Filter fails_round_trip(const std::string& read,
                               const std::string& write) {
  const auto reading = [&](const std::string& text) {
    return "{$let: {vars: {text: " + text + "}, in: " + read + "}}";
  };
  return mongo::Filter::parse(
             "{$expr: {$let: {vars: {value: " + reading("'$text'") +
             "}, in: {$ne: ['$$value', " + reading(write) + "]}}}}")
      .value();
}

std::vector<mongo::Filter> round_trips() {
  const std::string as_text = "{$toString: '$$value'}";
  std::vector<mongo::Filter> all = {
      fails_round_trip("{$toDate: '$$text'}", as_text),
      fails_round_trip("{$toDecimal: '$$text'}", as_text),
      mongo::Filter::parse("{$expr: {$not: {$dateFromString: {dateString: "
                           "'$text', format: '$format', onError: 1}}}}")
          .value()};
  for (const std::string format : {"base64", "base64url", "hex", "utf8"}) {
    all.push_back(fails_round_trip(
        "{$convert: {input: '$$text', to: 'binData', format: '" + format +
            "'}}",
        "{$convert: {input: '$$value', to: 'string', format: '" + format +
            "'}}"));
  }
  return all;
}

void run(std::string_view bytes) {
  const size_t end = std::min(bytes.find('\n'), bytes.size());
  std::string record;
  Writer<Bson> writer(record);
  writer.begin_object().key("format").value(bytes.substr(0, end));
  writer.key("text").value(bytes.substr(std::min(end + 1, bytes.size())));
  if (!writer.end_object().finish().ok()) return;
  static std::vector<mongo::Filter> filters = round_trips();
  for (mongo::Filter& filter : filters) {
    FUZZ_CHECK(!filter.matches(BsonView(record)).value_or(false));
  }
}

Seeds seeds() {
  return {"%Y-%m-%dT%H:%M:%S.%L%z\n2024-02-29T01:02:03.45+05:30",
          "%G-W%V-%u %Z\n2020-W53-7 -90",
          "%b %d %Y %j%%\nsept 1 2020 5%",
          "\n 20240105 10:00 GMT",
          "\n-1.50E+3",
          "\nAQI=",
          "\n00fF"};
}

const Register mongo_text("mongo_text", run, seeds);

}  // namespace

}  // namespace docpeek::fuzz::mongo_text_target

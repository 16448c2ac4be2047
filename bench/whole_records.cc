// Validation, JSON output and JSON input. Every reader may reuse its buffers.

#include <algorithm>
#include <cstddef>
#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "bench/libbson_peer.h"
#include "bench/suites.h"
#include "docpeek/from_json.h"
#include "docpeek/to_json.h"
#include "tests/support/sqlite_peer.h"

namespace docpeek::bench {
namespace {

using test::SqlitePeer;

// Whatever its spacing and its digits, JSON with the same values gives the same
// BSON.
bool has_same_values(std::string_view json, std::string_view expected) {
  const absl::StatusOr<std::string> bson = from_json<Bson>(json);
  return bson.ok() && bson == from_json<Bson>(expected);
}

class WholeRecords {
 public:
  WholeRecords(const DataSet& set, Jobs& jobs) : set_(set), jobs_(jobs) {}

  void add_validation() {
    add_check(Format::kBson, "libbson", libbson::validate);
    if (SqlitePeer::available()) {
      add_check(
          Format::kJsonb, "SQLite, no UTF-8 check",
          [sqlite = statement("json_valid(?, 8)")](std::string_view record) {
            return sqlite->of_blob(record) == "1";
          });
    }
    for_each_format([this]<class F>(F) {
      add_check(F::kFormat, "docpeek", [](std::string_view record) {
        return validate(View<F>(record)).ok();
      });
    });
  }

  void add_output() {
    add_printer(Format::kBson, "libbson",
                [](std::string_view record, const auto& use) {
                  return libbson::to_json(record, use);
                });
    if (SqlitePeer::available()) {
      add_printer(Format::kJsonb, "SQLite",
                  [sqlite = statement("json(?)")](std::string_view record,
                                                  const auto& use) {
                    return use(sqlite->of_blob(record).value_or(""));
                  });
    }
    for_each_format([this]<class F>(F) {
      add_printer(F::kFormat, "docpeek",
                  [text = std::string()](std::string_view record,
                                         const auto& use) mutable {
                    text.clear();
                    return use(append_json(View<F>(record), text).ok()
                                   ? text
                                   : std::string_view());
                  });
    });
  }

  void add_input() {
    add_parser(Format::kBson, "libbson",
               [reader = std::make_shared<libbson::JsonReader>(std::string_view(
                    set_.json.front().begin(), set_.json.back().end()))](
                   std::string_view text) { return reader->parse(text); });
    if (SqlitePeer::available()) {
      add_parser(Format::kJsonb, "SQLite",
                 [sqlite = statement("jsonb(?)")](std::string_view text) {
                   return sqlite->of_text(text).value_or("");
                 });
    }
    for (const Format format : kAllFormats) {
      add_parser(format, "docpeek",
                 [parser = std::make_shared<JsonParser>(format)](
                     std::string_view text) {
                   return parser->parse(text).value_or("");
                 });
    }
  }

 private:
  static std::shared_ptr<SqlitePeer> statement(const std::string& call) {
    return std::make_shared<SqlitePeer>("SELECT " + call);
  }

  template <class Check>
  void add_check(Format format, const std::string& reader, const Check& check) {
    require(std::ranges::all_of(set_.in(format), check),
            reader + " validating " + set_.name);
    jobs_.push_back(job_over(
        title_of(format) + " validation", reader, set_.name, set_.in(format),
        [check](std::string_view record) -> size_t { return check(record); }));
  }

  template <class Print>
  void add_printer(Format format, const std::string& reader, Print print) {
    for (size_t i = 0; i < set_.json.size(); ++i) {
      require(print(set_.in(format)[i],
                    [&](std::string_view json) {
                      return has_same_values(json, set_.json[i]);
                    }),
              reader + " printing " + set_.name);
    }
    jobs_.push_back(job_over(
        title_of(format) + " to JSON", reader, set_.name, set_.in(format),
        [print = std::move(print)](std::string_view record) mutable {
          return print(record,
                       [](std::string_view json) { return json.size(); });
        }));
  }

  template <class Parse>
  void add_parser(Format format, const std::string& reader, Parse parse) {
    for (const std::string_view text : set_.json) {
      const std::string_view bytes = parse(text);
      require(
          has_same_values(to_json(AnyView(format, bytes)).value_or(""), text),
          reader + " parsing " + set_.name);
    }
    jobs_.push_back(job_over("JSON to " + title_of(format), reader, set_.name,
                             set_.json,
                             [parse = std::move(parse)](std::string_view text) {
                               return parse(text).size();
                             }));
  }

  const DataSet& set_;
  Jobs& jobs_;
};

}  // namespace

void add_whole_records(std::span<const DataSet> sets, Jobs& jobs) {
  for (const DataSet& set : sets) {
    WholeRecords suite(set, jobs);
    suite.add_validation();
    suite.add_output();
    suite.add_input();
  }
}

}  // namespace docpeek::bench

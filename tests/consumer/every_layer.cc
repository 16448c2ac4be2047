// Links something from each layer of the installed library.

#include <iostream>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "docpeek/csv.h"
#include "docpeek/dataset_diff.h"
#include "docpeek/edit.h"
#include "docpeek/io.h"
#include "docpeek/mongo.h"
#include "docpeek/query.h"
#include "docpeek/schema.h"
#include "docpeek/structs.h"
#include "docpeek/to_json.h"

struct Counter {
  int visits = 0;
};

int main(int /*argc*/, char** argv) {
  docpeek::Filter filter =
      docpeek::Filter::parse("search(@.user.name, '[hż]')").value();
  // It calls both PCRE2 and the library for decimals.
  docpeek::mongo::Filter is_named =
      docpeek::mongo::Filter::parse(
          "{'user.name': /./, $expr: {$add: [NumberDecimal(1), 1]}}")
          .value();
  docpeek::Schema schema;
  docpeek::CsvWriter csv(
      [](std::string_view piece) {
        std::cout << piece;
        return absl::OkStatus();
      },
      {.columns = {{"name", docpeek::Path::parse("user.name").value()}},
       .header = false});
  const auto print = [&](docpeek::AnyView record) {
    if (filter.matches(record).value() && is_named.matches(record).value()) {
      const std::string bytes =
          docpeek::encode<docpeek::Beve>(record.get<Counter>().value()).value();
      const std::string edited = docpeek::Edit()
                                     .remove("none")
                                     .apply(docpeek::BeveView(bytes))
                                     .value();
      std::cout << docpeek::Value(docpeek::BeveView(edited)) << '\n';
      if (auto added = csv.add(record); !added) return added.status();
    }
    return schema.add(record).status();
  };
  const docpeek::Dataset file = docpeek::Dataset::open(argv[1]).value();
  const auto refuse = [](const docpeek::DatasetChange& /*change*/) {
    return absl::InternalError("a file differs from itself");
  };
  if (!docpeek::diff_datasets(file, file, refuse).status.ok()) return 1;
  return docpeek::Input::open(argv[1]).value().for_each(print).ok() ? 0 : 1;
}

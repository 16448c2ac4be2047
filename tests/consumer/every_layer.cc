// Links something from each layer of the installed library.

#include <iostream>
#include <string>

#include "docpeek/io.h"
#include "docpeek/query.h"
#include "docpeek/structs.h"
#include "docpeek/to_json.h"

struct Counter {
  int visits = 0;
};

int main(int /*argc*/, char** argv) {
  docpeek::Filter filter =
      docpeek::Filter::parse("search(@.user.name, '[hż]')").value();
  const auto print = [&](docpeek::AnyView record) {
    if (filter.matches(record).value()) {
      const std::string bytes =
          docpeek::encode<docpeek::Beve>(record.get<Counter>().value()).value();
      std::cout << docpeek::to_json(docpeek::BeveView(bytes)).value() << '\n';
    }
    return absl::OkStatus();
  };
  return docpeek::Input::open(argv[1]).value().for_each(print).ok() ? 0 : 1;
}

// Usage: dangling_text FILE FORMAT WAY. It prints the first record's user.name.
// AddressSanitizer must report every WAY but "store" and "text".

#include <iostream>
#include <string>
#include <string_view>

#include "docpeek/docpeek.h"

using docpeek::Text;

int main(int /*argc*/, char** argv) {
  const docpeek::MappedRecords<docpeek::AnyFormat> records(
      docpeek::parse_format(argv[2]).value(), argv[1]);
  const docpeek::AnyView record = *records.begin();
  const docpeek::AnyView name = record.at("user.name");
  const std::string_view way = argv[3];

  docpeek::TextStore store;
  const Text kept = name.get<Text>().value();
  std::string_view text = kept;
  if (way == "store") {
    text = *name.get_text(store);
  } else if (way == "star") {
    text = *name.get<Text>();
  } else if (way == "arrow") {
    text = name.get<Text>()->substr(1);
  } else if (way == "local") {
    const Text local = name.get<Text>().value_or("");
    text = local;
  } else if (way == "buffer") {
    // The opposite mistake: the Text lives, and its buffer does not.
    const Text orphan = [&] {
      const std::string copy(*record.bytes());
      return *docpeek::AnyView(record.format(), copy)
                  .at("user.name")
                  .get<Text>();
    }();
    std::cout << orphan;
  } else if (way == "key") {
    text = *record.members().begin()->key.get<Text>();
  }
  std::cout << std::string(text) << '\n';
}

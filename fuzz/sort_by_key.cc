// The radix sort of keys equals a sort by comparisons, and the tests of text by
// words equal those by bytes.

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "fuzz/target.h"
#include "src/core/value/text_words.h"
#include "src/spill/key_order.h"

namespace docpeek::fuzz::sort_by_key_target {
namespace {

// Each pair of bytes makes a key: the first says how much of the key before to
// keep, and the second is added. So keys share long starts, and some are equal.
std::vector<std::string> keys_of(std::string_view bytes) {
  std::vector<std::string> keys;
  for (std::string key; bytes.size() >= 2; bytes.remove_prefix(2)) {
    key.resize(static_cast<unsigned char>(bytes[0]) % 32);
    if (bytes[1] != '\1') key += bytes[1];
    keys.push_back(key);
  }
  return keys;
}

void run(std::string_view bytes) {
  const std::vector<std::string> keys = keys_of(bytes);
  std::vector<internal::SortEntry> entries;
  std::vector<std::pair<std::string_view, const std::string*>> plain;
  for (const std::string& key : keys) {
    entries.push_back({&key});
    plain.emplace_back(key, &key);
    const ExactBytes text(key);
    FUZZ_CHECK(internal::has_nul_byte(text.view()) ==
               (key.find('\0') != std::string::npos));
    FUZZ_CHECK(internal::is_all_ascii(text.view()) ==
               std::ranges::all_of(
                   key, [](unsigned char byte) { return byte < 0x80; }));
  }
  internal::sort_by_key(entries, [](const void* key) -> std::string_view {
    return *static_cast<const std::string*>(key);
  });
  std::ranges::sort(plain);
  for (size_t i = 0; i < keys.size(); ++i) {
    FUZZ_CHECK(entries[i].item == plain[i].second);
  }
}

Seeds seeds() {
  Seeds all = {""};
  for (const size_t values : {size_t{2}, size_t{5}, size_t{251}}) {
    std::string& seed = all.emplace_back();
    for (size_t i = 0; i < 600; ++i) {
      seed += static_cast<char>(i % 7 == 0 ? i * i % 29 : i * 11 % 17);
      seed += static_cast<char>(i * i * 7 / 3 % values);
    }
  }
  return all;
}

const Register sort_by_key("sort_by_key", run, seeds);

}  // namespace
}  // namespace docpeek::fuzz::sort_by_key_target

#include "src/backup/diff/key_log.h"

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"

namespace docpeek::internal::backup {
namespace {

// The keys of rows. A collection's name follows the first.
constexpr std::string_view kKeysOfPairs = "p";
constexpr std::string_view kOtherKeys = "o";

// A Bloom filter that has all the bits of a hash in one word.
class HashFilter {
 public:
  explicit HashFilter(size_t words)
      : words_(std::bit_floor(std::max(words, size_t{1}))) {}

  bool may_have(uint64_t hash) const {
    return (words_[index_of(hash)] & bits_of(hash)) == bits_of(hash);
  }
  void add(uint64_t hash) { words_[index_of(hash)] |= bits_of(hash); }

 private:
  size_t index_of(uint64_t hash) const {
    return static_cast<size_t>(hash & (words_.size() - 1));
  }
  static uint64_t bits_of(uint64_t hash) {
    uint64_t bits = 0;
    for (const int shift : {40, 46, 52, 58})
      bits |= uint64_t{1} << (hash >> shift & 63);
    return bits;
  }

  std::vector<uint64_t> words_;
};

}  // namespace

void KeyLog::add_other(const KeyedDocument& document) {
  hashes_.append(to_bytes(document.hash()).data(), sizeof(uint64_t));
  ++count_;
  if (hashes_.size() >= Spool::kBlockSize) end_hashes();
}

void KeyLog::end_hashes() {
  blocks_.append({kOtherKeys, hashes_});
  hashes_.clear();
}

void KeyLog::end_block(const std::string* next_collection) {
  if (!block_.empty())
    blocks_.append({std::string(kKeysOfPairs) + *collection_, block_});
  block_.clear();
  collection_ = next_collection;
}

absl::Status KeyLog::for_each_suspect(
    absl::FunctionRef<absl::Status(std::string_view, const KeyedDocument&)>
        take) {
  end_block(nullptr);
  end_hashes();
  // With 16 to 32 bits for each key, fewer than one in a hundred are suspects.
  const auto words = static_cast<size_t>(
      std::min<uint64_t>(count_ / 2, memory_ / 4 / sizeof(uint64_t)));
  HashFilter seen(words);
  HashFilter repeated(words / 2);
  const auto count = [&](uint64_t hash) {
    seen.may_have(hash) ? repeated.add(hash) : seen.add(hash);
  };
  Spool::Reader reader(blocks_);
  while (reader.next()) {
    std::string_view rest = reader.row().payload;
    for (; reader.row().key == kOtherKeys && !rest.empty();
         rest.remove_prefix(sizeof(uint64_t)))
      count(load<uint64_t>(rest.data()));
    while (!rest.empty()) count(KeyedDocument::take_key(rest).hash());
  }
  for (reader.seek(0); reader.next();) {
    for (std::string_view rest = reader.row().payload;
         reader.row().key != kOtherKeys && !rest.empty();) {
      const KeyedDocument key = KeyedDocument::take_key(rest);
      if (!repeated.may_have(key.hash())) continue;
      if (absl::Status status =
              take(reader.row().key.substr(kKeysOfPairs.size()), key);
          !status.ok())
        return status;
    }
  }
  return reader.status();
}

}  // namespace docpeek::internal::backup

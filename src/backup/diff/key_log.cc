#include "src/backup/diff/key_log.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "docpeek/internal/base/attributes.h"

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
  void prefetch(uint64_t hash) const {
    DOCPEEK_PREFETCH(&words_[index_of(hash)]);
  }
  void add(uint64_t hash) { words_[index_of(hash)] |= bits_of(hash); }

 private:
  size_t index_of(uint64_t hash) const {
    return static_cast<size_t>(hash & (words_.size() - 1));
  }
  static uint64_t bits_of(uint64_t hash) {
    uint64_t bits = 0;
    for (const int shift : {40, 46, 52, 58}) {
      bits |= uint64_t{1} << (hash >> shift & 63);
    }
    return bits;
  }

  std::vector<uint64_t> words_;
};

// Calls `use(hash, bytes)` for each key of a row, where `bytes` begin with that
// key. The filter's words lie all over the memory, so it has the CPU fetch them
// ahead.
template <class Use>
void for_each_key(const Row& row, const HashFilter& filter, const Use& use) {
  std::array<std::string_view, 32> group;
  for (std::string_view rest = row.payload; !rest.empty();) {
    size_t size = 0;
    for (; size < group.size() && !rest.empty(); ++size) {
      group[size] = rest;
      filter.prefetch(load<uint64_t>(rest.data()));
      if (row.key == kOtherKeys) {
        rest.remove_prefix(sizeof(uint64_t));
      } else {
        KeyedDocument::take_key(rest);
      }
    }
    for (const std::string_view bytes : std::span(group).first(size)) {
      use(load<uint64_t>(bytes.data()), bytes);
    }
  }
}

}  // namespace

void KeyLog::add_other(uint64_t hash) {
  hashes_.append(to_bytes(hash).data(), sizeof(uint64_t));
  ++count_;
  if (hashes_.size() >= Spool::kBlockSize) end_hashes();
}

void KeyLog::end_hashes() {
  blocks_.append({kOtherKeys, hashes_});
  hashes_.clear();
}

void KeyLog::end_block(const std::string* next_collection) {
  if (!block_.empty()) {
    blocks_.append({std::string(kKeysOfPairs) + *collection_, block_});
  }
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
  Spool::Reader reader(blocks_);
  while (reader.next()) {
    for_each_key(reader.row(), seen,
                 [&](uint64_t hash, std::string_view /*bytes*/) {
                   seen.may_have(hash) ? repeated.add(hash) : seen.add(hash);
                 });
  }
  absl::Status status;
  for (reader.seek(0); status.ok() && reader.next();) {
    if (reader.row().key == kOtherKeys) continue;
    for_each_key(
        reader.row(), repeated, [&](uint64_t hash, std::string_view bytes) {
          if (repeated.may_have(hash)) {
            status.Update(take(reader.row().key.substr(kKeysOfPairs.size()),
                               KeyedDocument::take_key(bytes)));
          }
        });
  }
  return status.ok() ? reader.status() : status;
}

}  // namespace docpeek::internal::backup

// JoinTable: the documents of a collection by their keys, in bounded memory.

#ifndef DOCPEEK_SRC_QUERY_MONGO_JOINS_JOIN_TABLE_H_
#define DOCPEEK_SRC_QUERY_MONGO_JOINS_JOIN_TABLE_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "absl/functional/function_ref.h"
#include "absl/hash/hash.h"
#include "absl/status/status.h"
#include "docpeek/internal/base/attributes.h"
#include "docpeek/internal/value/text.h"
#include "src/spill/arena.h"
#include "src/spill/spool.h"

namespace docpeek::internal::mongo {

// A hash table. If it outgrows its memory, its entries are sorted by hash into
// a temporary file, and only the place of every few thousand bytes is kept.
// Keys that are looked up in the order of file_key() then read that file once.
//
// Once it is finished, any number of threads may read it.
class JoinTable {
 public:
  JoinTable(const std::string& directory, size_t memory)
      : directory_(directory),
        memory_(memory),
        documents_(directory, memory),
        entries_(directory, 0) {}

  // Keys in one string: each has its size in front.
  class Keys {
   public:
    void add(std::string_view key) {
      bytes_.append(to_bytes(uint64_t{key.size()}).data(), sizeof(uint64_t))
          .append(key);
      ++count_;
    }
    void clear() {
      bytes_.clear();
      count_ = 0;
    }
    size_t count() const { return count_; }
    std::string_view bytes() const { return bytes_; }

    // Returns the first key in `rest`, which is from bytes(), and moves past
    // it.
    static std::string_view next(std::string_view& rest) {
      const std::string_view key = rest.substr(
          sizeof(uint64_t), static_cast<size_t>(load<uint64_t>(rest.data())));
      rest.remove_prefix(sizeof(uint64_t) + key.size());
      return key;
    }

   private:
    std::string bytes_;
    size_t count_ = 0;
  };

  // Adds a document as save() writes it. It may have any number of keys.
  absl::Status add(const Keys& keys, std::string_view saved);
  // For a while it may take `spare_memory` besides, or its own size again.
  absl::Status finish(size_t spare_memory);

  uint64_t documents() const { return count_; }
  bool is_in_file() const { return is_in_file_; }
  // About how many bytes it holds.
  size_t memory() const;
  // Whether any document has the empty key, which no order key is.
  bool has_empty_key() const { return has_empty_key_; }

  // Sets `out` to the key with its hash in front.
  static void file_key(std::string_view key, std::string& out);

  // Takes a document with a number, which grows in the order of add(). Returns
  // whether it wants another.
  using TakeMatch =
      absl::FunctionRef<bool(uint64_t number, std::string_view saved)>;

  // One thread's way into a finished table.
  class Prober {
   public:
    explicit Prober(const JoinTable& table);

    // Both give documents in order, and return false if `take` has, or after an
    // error.
    bool for_each(std::string_view key, TakeMatch take);
    bool for_all(TakeMatch take);
    absl::Status status() const;

   private:
    bool for_each_in_file(std::string_view key, TakeMatch take);

    const JoinTable& table_;
    Spool::Reader documents_;
    Spool::Reader entries_;
    std::string wanted_;
  };

 private:
  // One document under one key, in memory. The key follows it, and after a
  // document's last link comes the document, so that a lookup meets one place
  // that is not in the cache.
  struct Link {
    std::string_view key() const {
      return {reinterpret_cast<const char*>(this + 1), key_size};
    }

    std::string_view saved;
    uint64_t number;
    size_t key_size;
    Link* next;
    Link* last;  // Of the chain, if this is its first.
  };
  struct KeyHash {
    using is_transparent = void;
    size_t operator()(std::string_view key) const {
      return absl::Hash<absl::string_view>()(as_absl(key));
    }
    size_t operator()(const Link* link) const { return (*this)(link->key()); }
  };
  struct KeyEqual {
    using is_transparent = void;
    bool operator()(const Link* link, std::string_view key) const {
      constexpr size_t kLine = Arena::kAlignment;
      for (const size_t ahead : {kLine, 2 * kLine, 3 * kLine}) {
        const uintptr_t address = reinterpret_cast<uintptr_t>(link) + ahead;
        // NOLINTNEXTLINE(performance-no-int-to-ptr): it may lie past the arena.
        DOCPEEK_PREFETCH(reinterpret_cast<const void*>(address));
      }
      return link->key() == key;
    }
    bool operator()(const Link* a, const Link* b) const {
      return a->key() == b->key();
    }
  };
  // The first entry of a stretch of the file.
  struct Signpost {
    uint64_t hash;
    uint64_t position;
  };

  void index_in_memory();
  absl::Status index_in_file(size_t spare_memory);

  std::string directory_;
  size_t memory_;
  // Each row has a document's keys and the document. Its position is the
  // number.
  Spool documents_;
  uint64_t count_ = 0;
  uint64_t keys_ = 0;
  size_t size_in_memory_ = 0;
  bool has_empty_key_ = false;
  bool is_in_file_ = false;

  // In memory, these take the place of `documents_`.
  Arena bytes_;
  absl::flat_hash_set<Link*, KeyHash, KeyEqual> chains_;
  std::vector<std::string_view> in_order_;

  // Each row has a file_key(), and a number. If that is the document's only
  // key, the document follows.
  Spool entries_;
  std::vector<Signpost> signposts_;
};

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_JOINS_JOIN_TABLE_H_

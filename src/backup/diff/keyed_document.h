// KeyedDocument: a document and its key as bytes, which can wait in memory or
// in a temporary file.
//
//   hash | the key, saved | the document, saved
//
// The hash is that of the order key. Only a document of the old side has one.

#ifndef DOCPEEK_SRC_BACKUP_DIFF_KEYED_DOCUMENT_H_
#define DOCPEEK_SRC_BACKUP_DIFF_KEYED_DOCUMENT_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "absl/hash/hash.h"
#include "docpeek/internal/base/load.h"
#include "docpeek/internal/value/text.h"
#include "docpeek/view.h"
#include "src/core/value/order_key.h"
#include "src/query/mongo/values/saved_value.h"

namespace docpeek::internal::backup {

// Values of each side are in arrays of two, the old first.
inline constexpr size_t kBefore = 0;
inline constexpr size_t kAfter = 1;

inline uint64_t hash_of(std::string_view order_key) {
  return absl::HashOf(as_absl(order_key));
}

class KeyedDocument {
 public:
  // Appends one to `out`, unless damage hides where a value ends.
  static Error append(uint64_t hash, const AnyView& key,
                      const AnyView& document, std::string& out);

  // Takes the first off `bytes`, and points into them.
  static KeyedDocument take(std::string_view& bytes) {
    KeyedDocument taken = take_key(bytes);
    const char* const start = bytes.data();
    taken.document_ = mongo::restore_next(bytes);
    taken.document_bytes_ = {start, bytes.data()};
    return taken;
  }
  static KeyedDocument of(std::string_view bytes) { return take(bytes); }
  // Works as take(), on what key_bytes() has given. The result has no document.
  static KeyedDocument take_key(std::string_view& bytes) {
    KeyedDocument taken;
    const char* const start = bytes.data();
    bytes.remove_prefix(sizeof(uint64_t));
    taken.key_ = mongo::restore_next(bytes);
    taken.key_bytes_ = {start, bytes.data()};
    return taken;
  }

  AnyView key() const { return NodeAccess::wrap<AnyView>(key_); }
  AnyView document() const { return NodeAccess::wrap<AnyView>(document_); }

  std::string_view key_bytes() const { return key_bytes_; }
  // Whether `other` begins with the same key and document.
  bool begins(std::string_view other) const {
    return other.substr(sizeof(uint64_t))
        .starts_with(bytes().substr(sizeof(uint64_t)));
  }
  std::string_view document_bytes() const { return document_bytes_; }
  std::string_view bytes() const {
    return {key_bytes_.data(), key_bytes_.size() + document_bytes_.size()};
  }

  // Sets `out` to bytes that sort by the collection, and then by the key. With
  // `is_its_own_key`, that is all the document's members, in any order.
  Error make_order_key(std::string_view collection, bool is_its_own_key,
                       OrderKey& out) const;

 private:
  Node key_{};
  Node document_{};
  std::string_view key_bytes_;
  std::string_view document_bytes_;
};

}  // namespace docpeek::internal::backup

#endif  // DOCPEEK_SRC_BACKUP_DIFF_KEYED_DOCUMENT_H_

// Finds out which paths occur in many values, and with which types.
//
//   docpeek::Schema schema;
//   for (docpeek::BsonView record : records) {
//     if (auto added = schema.add(record); !added) return added.status();
//   }
//   schema.for_each([](const docpeek::SchemaEntry& entry) {
//     std::cout << entry.path << ' ' << entry.count << '\n';  // $.tags[*] 57
//   });

#ifndef DOCPEEK_SCHEMA_H_
#define DOCPEEK_SCHEMA_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string_view>
#include <vector>

#include "absl/functional/function_ref.h"
#include "docpeek/result.h"
#include "docpeek/type.h"
#include "docpeek/view.h"

namespace docpeek {

namespace internal {
class PathCounts;
}  // namespace internal

// How many values of one type lie at a path.
struct TypeCount {
  Type type = Type::kNone;
  uint64_t count = 0;

  friend bool operator==(const TypeCount&, const TypeCount&) = default;
};

// What has been seen at one path.
struct SchemaEntry {
  // The path in JSONPath, as a Query takes it: $.user.tags[*]. All the elements
  // of an array share one path. Keys keep their bytes, which need not be UTF-8.
  std::string_view path;
  // How many values lie at the path, of all types together.
  uint64_t count = 0;
  // The count for each type that occurs, in the order of Type.
  std::vector<TypeCount> types;
};

// Counts the values at each path, by type, in bounded memory. It keeps no
// pointer into any value. One thread at a time may use it.
class Schema {
 public:
  // An object with more different keys than this is taken for a map from ids,
  // and its members are counted together under `*`.
  static constexpr size_t kMaxKeys = 1000;
  // A member whose key has more bytes than this is counted under `*`, and not
  // under its key.
  static constexpr size_t kLongestKey = 256;
  // The most paths that are kept. Values at further paths are counted only by
  // left_out().
  static constexpr size_t kMaxPaths = 40'000;
  // Other names for kMaxKeys and kMaxPaths.
  static constexpr size_t kMostKeys = kMaxKeys;
  static constexpr size_t kMostPaths = kMaxPaths;

  Schema();
  Schema(Schema&& other) noexcept;
  Schema& operator=(Schema&& other) noexcept;
  ~Schema();

  // Counts a value and all that is in it, in one pass. Damage is an error, and
  // what came before it stays counted; validate() first to avoid that.
  Result<void> add(const AnyView& value);

  // Adds all that `later` has counted, just as if its values had been added
  // here, and returns true. This lets threads count stretches of the input.
  // Near kMaxPaths it cannot be sure of that, so it changes nothing and
  // returns false; add the values themselves then.
  bool merge(const Schema& later);

  // Calls `use` for each path. Parents come before their children, and keys in
  // the order in which they were first seen. An entry lasts for the call.
  void for_each(absl::FunctionRef<void(const SchemaEntry&)> use) const;

  // Works as for_each(), and also gives the bytes that all the values at the
  // path take as they are stored, with their keys and all that is in them.
  void for_each_with_bytes(
      absl::FunctionRef<void(const SchemaEntry&, uint64_t bytes)> use) const;

  // How many values are in no entry, because there were kMaxPaths already.
  uint64_t left_out() const;

 private:
  std::unique_ptr<internal::PathCounts> paths_;
};

}  // namespace docpeek

#endif  // DOCPEEK_SCHEMA_H_

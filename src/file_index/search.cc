// Lookups in an index. Each record that the index names is held against its
// entry and the question, so that no index can make a wrong one the answer.

#include "docpeek/internal/file_index/search.h"

#include <algorithm>
#include <compare>
#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <utility>

#include "docpeek/internal/base/fault.h"
#include "docpeek/internal/lookup/any_format.h"
#include "docpeek/internal/lookup/follow.h"
#include "src/core/value/order_key.h"
#include "src/file_index/indexed_file.h"
#include "src/file_index/record_keys.h"

namespace docpeek::internal::file_index {
namespace {

// clang-format off
constexpr Cause kNoSuchRecord{ErrorCode::kNotFound, "no record has this key"};
constexpr Cause kDamagedKey = malformed("the value that is looked for is damaged");
constexpr Cause kNotAsIndexed = malformed("the record is not the one that the index lists, so one of the two files has changed");
// clang-format on

// A buffer for one key at a time, so that a lookup allocates nothing.
OrderKey& scratch_key() {
  constexpr size_t kLargestKept = size_t{64} << 10;
  thread_local OrderKey key;
  if (key.size() > kLargestKept) key = {};
  key.clear();
  return key;
}

Format format_of(const IndexedFile& file) {
  return file.index.header.subject.format;
}

// Makes a node of an error that may be about another buffer, or about none.
Node node_of(const IndexedFile& file, const Cause& cause, size_t offset) {
  const char* const nowhere = "";
  return Node::of_fault({nowhere, offset}, format_of(file), {&cause, nowhere});
}

Node node_of(const IndexedFile& file, const Failure& failure) {
  return node_of(file, *failure.cause, failure.offset);
}

// A record that an entry names, and the key that it really has. The key lasts
// until this thread's next use of scratch_key().
struct Listed {
  Node record;
  std::string_view key;
};

Listed open_listed(const IndexedFile& file, const RecordPlace& place) {
  const auto offset = static_cast<size_t>(place.offset);
  if (place.is_within(file.records.size())) {
    const Node record = Navigator<AnyFormat>::open_document(
        cursor_at(file.records.substr(0, static_cast<size_t>(place.end())),
                  offset, format_of(file)));
    const Node value = follow(record, file.path.steps());
    OrderKey& key = scratch_key();
    if (value.ok() && append_value_key(value, key).ok()) {
      return {record, key.bytes()};
    }
  }
  return {node_of(file, kNotAsIndexed, offset), {}};
}

// Returns the record at the cursor, if it has the key of its entry and that is
// not below `low`.
Listed open_entry(const IndexedFile& file, const TreeCursor& cursor,
                  std::string_view low) {
  const RecordPlace place = place_at(cursor);
  const Listed listed = open_listed(file, place);
  if (listed.key >= low &&
      std::is_eq(compare_at(cursor, StoredKey(listed.key)))) {
    return listed;
  }
  return {node_of(file, kNotAsIndexed, static_cast<size_t>(place.offset)), {}};
}

// Where keys are too long for the tree to tell apart, it reads their records.
Failure seek_record(const IndexedFile& file, std::string_view key,
                    const StoredKey& stored, TreeCursor& cursor) {
  Failure unreadable;
  const auto is_below = [&](const RecordPlace& place) {
    const Listed listed = open_listed(file, place);
    if (!listed.record.ok()) {
      unreadable = {&kNotAsIndexed, static_cast<size_t>(place.offset)};
    }
    return listed.key < key;
  };
  const Failure failure = file.index.tree.seek(stored, is_below, cursor);
  return unreadable ? unreadable : failure;
}

// Sets `record` to the one at the cursor, or returns false if the search has
// passed its last.
bool take_record(const Search& search, const Failure& failure,
                 TreeCursor& cursor, Node& record) {
  if (failure) {
    record = node_of(*search.file, failure);
    cursor = {};
    return true;
  }
  if (cursor.at_end() || !may_be_below(cursor, StoredKey(search.high))) {
    return false;
  }
  const Listed listed = open_entry(*search.file, cursor, search.low);
  record = listed.record;
  if (!record.ok()) cursor = {};
  return !record.ok() || listed.key < search.high;
}

}  // namespace

EncodedKey EncodedKey::of(const Node& value) {
  if (!value.ok()) {
    return {.failure = {value.fault().cause, value.error().offset}};
  }
  OrderKey& key = scratch_key();
  const Error error = append_value_key(value, key);
  if (error.ok()) return {std::string(key.bytes())};
  return {.failure = {
              error.code == ErrorCode::kTooLarge ? &kKeyTooLarge : &kDamagedKey,
              error.offset}};
}

Node find_record(const IndexedFile& file, const EncodedKey& key) {
  if (key.failure) return node_of(file, key.failure);
  const StoredKey stored(key.bytes);
  TreeCursor cursor;
  if (const Failure failure = seek_record(file, key.bytes, stored, cursor)) {
    return node_of(file, failure);
  }
  if (!cursor.at_end() && std::is_eq(compare_at(cursor, stored))) {
    const Listed listed = open_entry(file, cursor, key.bytes);
    if (!listed.record.ok() || listed.key == key.bytes) return listed.record;
  }
  return node_of(file, kNoSuchRecord, 0);
}

Search::Search(std::shared_ptr<const IndexedFile> in)
    : file(std::move(in)),
      low(1, static_cast<char>(Section::kValues)),
      high(1, static_cast<char>(Section::kReached)) {}

void Search::keep_from(const EncodedKey& key, bool with_equal) {
  if (!failure) failure = key.failure;
  low = std::max(low, with_equal ? key.bytes : key_after(key.bytes));
}

void Search::keep_up_to(const EncodedKey& key, bool with_equal) {
  if (!failure) failure = key.failure;
  high = std::min(high, with_equal ? key_after(key.bytes) : key.bytes);
}

bool Search::first(TreeCursor& cursor, Node& record) const {
  return take_record(
      *this,
      failure ? failure : seek_record(*file, low, StoredKey(low), cursor),
      cursor, record);
}

bool Search::next(TreeCursor& cursor, Node& record) const {
  return !cursor.at_end() &&
         take_record(*this, file->index.tree.advance(cursor), cursor, record);
}

}  // namespace docpeek::internal::file_index

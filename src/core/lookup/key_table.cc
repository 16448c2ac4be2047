#include "docpeek/internal/lookup/key_table.h"

#include <array>
#include <compare>
#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "absl/base/macros.h"
#include "absl/container/flat_hash_map.h"
#include "docpeek/bson/values.h"
#include "docpeek/internal/value/getter.h"
#include "docpeek/internal/value/order.h"
#include "docpeek/internal/value/wrapper_reader.h"
#include "src/core/value/rank.h"
#include "src/core/value/stored_items.h"

namespace docpeek::internal {
namespace {

Result<std::string> text_of(const Node& stored) {
  WrapperReader reader;
  const Node key = reader.resolve(stored);
  if (key.kind() == Kind::kBinary) {
    const Result<Uuid> id = Getter<Uuid>::get(key);
    return id ? Result<std::string>(id->to_string()) : id.error();
  }
  if (key.kind() == Kind::kObjectId) {
    return Getter<ObjectId>::get(key)->to_string();
  }
  if (!is_integer(key.kind())) return Getter<std::string>::get(key);
  const Result<Integer> integer = to_integer(key);
  if (integer.ok()) return integer->to_string();
  if (integer.error().code == ErrorCode::kOutOfRange) {
    return std::string(key.bytes());
  }
  return integer.error();
}

}  // namespace

struct KeyTable::Entries {
  // A value with its hash, so that a table can grow without reading it again.
  struct HashedValue {
    explicit HashedValue(const Node& value)
        : node(value), hash(hash_value(value)) {}

    bool operator==(const HashedValue& other) const {
      return hash == other.hash &&
             std::is_eq(compare_values(node, other.node).order);
    }

    struct Hash {
      size_t operator()(const HashedValue& value) const { return value.hash; }
    };

    Node node;
    size_t hash;
  };

  absl::flat_hash_map<std::string, size_t> positions;
  absl::flat_hash_map<HashedValue, size_t, HashedValue::Hash> values;
};

KeyTable::Entries& KeyTable::entries() {
  ABSL_ASSERT(entries_.use_count() <= 1);
  if (!entries_) entries_ = std::make_shared<Entries>();
  return *entries_;
}

Error KeyTable::add(Node key, size_t position) {
  Result<std::string> text = text_of(key);
  // As in a lookup, a key with a lone surrogate equals nothing.
  if (text.error().is_absent() ||
      text.error().code == ErrorCode::kInvalidUtf8) {
    return {};
  }
  if (!text.ok()) return text.error();
  entries().positions.try_emplace(*std::move(text), position);
  return {};
}

Error KeyTable::add_value(Node key, size_t position) {
  if (key.ok()) {
    entries().values.try_emplace(Entries::HashedValue(key), position);
  }
  return add(key, position);
}

std::optional<size_t> KeyTable::find(std::string_view key) const {
  if (!entries_) return std::nullopt;
  const auto entry = entries_->positions.find(as_absl(key));
  if (entry == entries_->positions.end()) return std::nullopt;
  return entry->second;
}

std::optional<size_t> KeyTable::find_value(const Node& key) const {
  if (!entries_) return std::nullopt;
  const auto entry = entries_->values.find(Entries::HashedValue(key));
  if (entry == entries_->values.end()) return std::nullopt;
  return entry->second;
}

// An object's keys are all integers or all strings, so their text is enough.
std::optional<size_t> KeyTable::find_member(const Node& object,
                                            const Node& key) const {
  if (object.kind() != Kind::kIntegerKeyedObject) {
    const StoredItems item(key);
    if (rank_of(item.value()) != Rank::kText) return std::nullopt;
    return find(item.text());
  }
  const Result<Integer> number = to_integer(key);
  if (!number.ok()) return std::nullopt;
  std::array<char, Integer::kMaxTextSize> digits{};
  return find({digits.data(), number->write(digits.data())});
}

}  // namespace docpeek::internal

#include "docpeek/internal/lookup/key_table.h"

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
#include "docpeek/internal/value/wrapper_reader.h"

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
  absl::flat_hash_map<std::string, size_t> positions;
};

Error KeyTable::add(Node key, size_t position) {
  ABSL_ASSERT(entries_.use_count() <= 1);
  Result<std::string> text = text_of(key);
  // As in a lookup, a key with a lone surrogate equals nothing.
  if (text.error().is_absent() ||
      text.error().code == ErrorCode::kInvalidUtf8) {
    return {};
  }
  if (!text.ok()) return text.error();
  if (!entries_) entries_ = std::make_shared<Entries>();
  entries_->positions.try_emplace(*std::move(text), position);
  return {};
}

std::optional<size_t> KeyTable::find(std::string_view key) const {
  if (!entries_) return std::nullopt;
  const auto entry = entries_->positions.find(as_absl(key));
  if (entry == entries_->positions.end()) return std::nullopt;
  return entry->second;
}

}  // namespace docpeek::internal

// FieldNames: finds a struct's field by a member's key.

#ifndef DOCPEEK_SRC_ARROW_FIELD_NAMES_H_
#define DOCPEEK_SRC_ARROW_FIELD_NAMES_H_

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "docpeek/internal/base/attributes.h"
#include "docpeek/internal/value/text.h"
#include "docpeek/internal/wire/node.h"

namespace docpeek::internal::arrow {

class FieldNames {
 public:
  static constexpr size_t kAbsent = SIZE_MAX;

  size_t size() const { return names_.size(); }
  const std::string& operator[](size_t index) const { return names_[index]; }

  // Returns false if the name is there already.
  bool add(std::string_view name) {
    if (!positions_.try_emplace(std::string(name), size()).second) return false;
    names_.emplace_back(name);
    return true;
  }

  size_t find(std::string_view name) const {
    const auto entry = positions_.find(as_absl(name));
    return entry == positions_.end() ? kAbsent : entry->second;
  }

  // Whether `key` is spelled like the name at `index`. Keys mostly come in the
  // order of the fields, and this is quicker than find().
  DOCPEEK_INLINE bool is_at(size_t index, const Node& key) const {
    return index < size() && is_literal_text(key.kind()) &&
           key.size() == names_[index].size() &&
           equal_bytes(key.begin, names_[index].data(), key.size());
  }

 private:
  std::vector<std::string> names_;
  absl::flat_hash_map<std::string, size_t> positions_;
};

}  // namespace docpeek::internal::arrow

#endif  // DOCPEEK_SRC_ARROW_FIELD_NAMES_H_

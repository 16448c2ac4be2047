// Implements Schema of docpeek/schema.h, on PathCounts.

#include "docpeek/schema.h"

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string_view>

#include "absl/functional/function_ref.h"
#include "src/schema/path_counts.h"

namespace docpeek {

using internal::PathCounts;

Schema::Schema() : paths_(std::make_unique<PathCounts>()) {}
Schema::Schema(Schema&& other) noexcept = default;
Schema& Schema::operator=(Schema&& other) noexcept = default;
Schema::~Schema() = default;

Result<void> Schema::add(const AnyView& value) { return paths_->add(value); }

void Schema::for_each(absl::FunctionRef<void(const SchemaEntry&)> use) const {
  for_each_with_bytes(
      [&](const SchemaEntry& entry, uint64_t /*bytes*/) { use(entry); });
}

void Schema::for_each_with_bytes(
    absl::FunctionRef<void(const SchemaEntry&, uint64_t)> use) const {
  paths_->for_each([&](std::string_view path, const PathCounts::Counts& counts,
                       uint64_t bytes) {
    SchemaEntry entry;
    entry.path = path;
    for (size_t type = 0; type < counts.size(); ++type) {
      if (counts[type] == 0) continue;
      entry.count += counts[type];
      entry.types.push_back({static_cast<Type>(type), counts[type]});
    }
    if (entry.count > 0) use(entry, bytes);
  });
}

bool Schema::merge(const Schema& later) { return paths_->merge(*later.paths_); }

uint64_t Schema::left_out() const { return paths_->left_out(); }

}  // namespace docpeek

#include "src/backup/diff/sides.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/internal/base/compose_status.h"
#include "src/dataset/view_source.h"
#include "src/io/input_access.h"
#include "src/io/sources/oplog.h"
#include "src/io/sources/source.h"
#include "src/platform/process.h"

namespace docpeek::internal::backup {
namespace {

using io::Catalog;

bool names_one(const Side& side) {
  return !is_collection_pattern(side.plan.options.input.collection);
}

// Opening takes no notice, so it needs no callback but this.
absl::StatusOr<Input> open_first(const Side& side,
                                 const InputOptions& options) {
  return side.plan.files->front().open(options, {options.should_stop});
}

void describe_collections(const io::Source& dump, Side& side) {
  const Catalog& catalog = *dump.catalog();
  const io::Selection& selection = *dump.selection();
  if (!selection.views().empty()) {
    side.collections[selection.views()[0].name] = {
        Catalog::Kind::kView, selection.views()[0].metadata};
    return;
  }
  for (size_t i = 0; i < catalog.size(); ++i) {
    const std::string& name = catalog.name(i);
    if (selection.covers(catalog, i) &&
        (names_one(side) || name != io::kOplogName)) {
      const Catalog::Kind kind =
          selection.unpacks() ? catalog.kind(i) : Catalog::Kind::kCollection;
      side.collections[selection.unpacks() ? catalog.shown_name(i) : name] = {
          kind, catalog.metadata(i)};
    }
  }
}

// A mapping counts against a limit on the address space, and two that fit might
// leave no room for the work.
size_t largest_mapping() {
  return static_cast<size_t>(
      std::min<uint64_t>(address_space_limit() / 8, SIZE_MAX));
}

absl::Status open_side(Side& side) {
  dataset::Plan& plan = side.plan;
  InputOptions& options = plan.options.input;
  if (plan.files->empty()) {
    return absl::InvalidArgumentError("no file is given");
  }
  if (options.collection.empty()) options.collection = "*";
  options.collection_if_dump = options.unwrap_array_if_json = true;
  options.unwrap_array = false;     // The other side may be no JSON.
  options.verify_checksums = true;  // Or damage would pass for a change.
  if (!options.range) {
    options.max_mapped_size =
        std::min(options.max_mapped_size, largest_mapping());
  }
  // One thread pairs the documents up, and more than these cannot feed it
  // faster.
  constexpr size_t kMaxReaders = 4;
  plan.options.threads = std::min(plan.options.threads, kMaxReaders);
  plan.unwraps_tables = plan.omits_notices_of_metadata = true;
  absl::StatusOr<Input> input = open_first(side, options);
  if (!input.ok()) return input.status();
  const io::Source& source = io::InputAccess::source_of(*input);
  side.is_dump = source.catalog() != nullptr;
  if (side.is_dump) describe_collections(source, side);
  // An archive itself would report that only at its end.
  if (side.is_dump && side.collections.empty() && names_one(side)) {
    return with_prefix(io::InputAccess::name_of(*input),
                       source.selection()->check(*source.catalog()));
  }
  input = dataset::with_view(plan, plan.files->front(), *std::move(input));
  if (!input.ok()) return input.status();
  side.input = *std::move(input);
  return absl::OkStatus();
}

// Whether a side that has failed to open is a dump without the other's
// collection.
bool lacks_collection_of(const Side& side, const Side& other) {
  if (!other.input || !other.is_dump || !names_one(other)) return false;
  InputOptions whole = side.plan.options.input;
  whole.collection = "*";
  const absl::StatusOr<Input> input = open_first(side, whole);
  const Catalog* const catalog =
      input.ok() ? io::InputAccess::source_of(*input).catalog() : nullptr;
  if (catalog == nullptr ||
      catalog->look_up(other.collections.begin()->first)) {
    return false;
  }
  // The name may instead be one that several of its databases have.
  return std::ranges::none_of(input->collections(),
                              [&side](const std::string& name) {
                                return name.substr(name.find('.') + 1) ==
                                       side.plan.options.input.collection;
                              });
}

// A dump that stands against a plain file must be down to one collection.
absl::StatusOr<std::string> only_collection_of(const Side& dump) {
  std::vector<std::string> stored;
  for (const auto& [name, collection] : dump.collections) {
    if (names_one(dump) || collection.kind != Catalog::Kind::kView) {
      stored.push_back(name);
    }
  }
  if (stored.size() == 1) return stored[0];
  return with_prefix(
      dump.plan.files->front().path(),
      with_hint(
          absl::FailedPreconditionError(
              "it has several collections, and the other side is no dump"),
          {OptionId::kCollection, std::move(stored)}));
}

absl::Status settle_names(Sides& sides) {
  auto& [before, after] = sides.each;
  const Side& dump =
      after.collections.empty() && before.is_dump ? before : after;
  if (!dump.is_dump) {
    sides.only_name = "";
    return names_one(before) && names_one(after)
               ? io::unsuited(OptionId::kCollection)
               : absl::OkStatus();
  }
  if (before.is_dump && after.is_dump && !names_one(dump)) {
    return absl::OkStatus();
  }
  const absl::StatusOr<std::string> name = only_collection_of(dump);
  if (!name.ok()) return name.status();
  sides.only_name = *name;
  // The two may be in different databases.
  if (before.collections.size() == 1) {
    before.collections = {{*name, before.collections.begin()->second}};
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<Sides> open_sides(const Dataset& before, const Dataset& after) {
  Sides sides{
      {Side{dataset::Plan::of(before)}, Side{dataset::Plan::of(after)}}};
  const std::array opened = {open_side(sides.each[0]),
                             open_side(sides.each[1])};
  for (size_t i = 0; i < opened.size(); ++i) {
    if (opened[i].ok()) continue;
    if (!absl::IsFailedPrecondition(opened[i]) ||
        !lacks_collection_of(sides.each[i], sides.each[1 - i])) {
      return opened[i];
    }
    sides.each[i].is_dump = true;
  }
  if (absl::Status status = settle_names(sides); !status.ok()) return status;
  for (const Side& side : sides.each) {
    for (const auto& [name, collection] : side.collections) {
      if (collection.kind == Catalog::Kind::kTimeSeries) {
        sides.time_series.insert(name);
      }
    }
  }
  return sides;
}

}  // namespace docpeek::internal::backup

// Implements docpeek/collections.h, on a scan and the dump's Catalog.

#include "docpeek/collections.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "docpeek/internal/base/compose_status.h"
#include "docpeek/transcode.h"
#include "src/io/expand/bucket_reader.h"
#include "src/io/input_access.h"
#include "src/io/sources/catalog.h"
#include "src/io/sources/framing.h"
#include "src/io/sources/source.h"

namespace docpeek {
namespace {

using internal::io::Catalog;
using internal::io::DumpMetadata;
using internal::io::SeriesFields;

// What a scan has found of one collection.
struct Totals {
  SeriesFields series;
  std::optional<uint64_t> documents = 0;
  uint64_t bytes = 0;
};

void add_to_totals(const AnyView& record, Totals& totals) {
  totals.bytes += record.byte_size().value_or(0);
  const std::optional<uint64_t> documents =
      totals.series.time.empty()
          ? 1
          : internal::io::count_measurements(record, totals.series);
  totals.documents = totals.documents && documents
                         ? std::optional(*totals.documents + *documents)
                         : std::nullopt;
}

// A part of the metadata that is absent or null is an empty document.
absl::Status append_as_bson(const AnyView& part, std::string& out) {
  const bool is_stated = !part.error().is_absent() && !part.is_null();
  const absl::StatusOr<std::string> bytes =
      transcode<Bson>(is_stated ? part : DumpMetadata::empty_object());
  out += bytes.value_or("");
  return bytes.status();
}

absl::Status read_metadata(const DumpMetadata& metadata, CollectionInfo& info) {
  absl::Status status = append_as_bson(metadata.options(), info.options);
  const AnyView indexes = metadata.indexes();
  if (!indexes.error().is_absent() && !indexes.is_null()) {
    for (const AnyView index : indexes.elements()) {
      status.Update(append_as_bson(index, info.indexes.emplace_back()));
    }
  }
  if (status.ok()) return metadata.fault;
  info.indexes.clear();
  info.options = *transcode<Bson>(DumpMetadata::empty_object());
  return absl::DataLossError(
      absl::StrCat("the metadata of ", info.name, ": ", status.message()));
}

}  // namespace

std::string_view to_string(CollectionKind kind) {
  if (kind == CollectionKind::kView) return "view";
  return kind == CollectionKind::kTimeSeries ? "timeseries" : "collection";
}

absl::StatusOr<std::vector<CollectionInfo>> list_collections(
    std::string_view path, const InputOptions& options) {
  InputOptions whole = options;
  whole.collection.clear();
  whole.all_collections = true;
  whole.on_notice = [&options](const Notice& notice) {
    // The list tells of views, time series and collations itself.
    if (options.on_notice && !notice.is_about_metadata()) {
      options.on_notice(notice);
    }
  };
  absl::StatusOr<Input> input = Input::open(path, whole);
  if (!input.ok()) return input.status();
  const std::string& name = internal::io::InputAccess::name_of(*input);
  const Catalog* const catalog =
      internal::io::InputAccess::source_of(*input).catalog();
  if (catalog == nullptr) {
    return internal::with_prefix(
        name,
        absl::FailedPreconditionError("it is no mongodump archive, directory "
                                      "or tar, and has no collections"));
  }

  std::map<std::string, Totals> found;
  absl::Status status = input->scan(1, [&](Batch& batch, size_t /*thread*/) {
    const auto [entry, is_new] =
        found.try_emplace(std::string(batch.collection()));
    if (const auto position =
            is_new ? catalog->find(entry->first) : std::nullopt) {
      entry->second.series = catalog->metadata(*position).series;
    }
    return batch.for_each(
        [&totals = entry->second](const AnyView& record, size_t /*i*/) {
          add_to_totals(record, totals);
          return absl::OkStatus();
        });
  });
  if (!status.ok()) return status;

  std::vector<CollectionInfo> all;
  all.reserve(catalog->size());
  for (size_t i = 0; i < catalog->size(); ++i) {
    CollectionInfo& info = all.emplace_back(
        CollectionInfo{catalog->shown_name(i), catalog->kind(i)});
    status = read_metadata(catalog->metadata(i), info);
    if (const auto totals = found.find(catalog->name(i));
        totals != found.end() &&
        catalog->documents(i) == Catalog::Documents::kStored) {
      const bool counts_buckets = info.kind == CollectionKind::kTimeSeries &&
                                  totals->second.series.time.empty();
      if (!counts_buckets) info.documents = totals->second.documents;
      info.bytes = totals->second.bytes;
      if (!totals->second.documents) {
        status.Update(absl::DataLossError(
            info.name +
            " has a bucket that does not say how many measurements it has"));
      }
    }
    if (status.ok()) continue;
    status = internal::with_prefix(name, status);
    if (!options.recover) return internal::io::offer_recovery(status);
    whole.on_notice({std::string(status.message()), /*is_damage=*/true});
  }
  std::ranges::sort(all, {}, &CollectionInfo::name);
  return all;
}

}  // namespace docpeek

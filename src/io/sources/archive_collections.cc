#include "src/io/sources/archive_collections.h"

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "docpeek/internal/base/compose_status.h"
#include "docpeek/internal/value/text.h"
#include "src/io/sources/collections.h"
#include "src/io/sources/restore_rules.h"

namespace docpeek::internal::io {
namespace {

// The limit on the total size of the collections' names, each counted as at
// least 64 bytes, and of what is kept of their metadata.
constexpr size_t kMaxNameBytes = size_t{16} << 20;

// The name that a document gives, and the two that it would have as a time
// series.
struct Spellings {
  std::string given;
  std::string plain;
  std::string buckets;
};

absl::StatusOr<Spellings> spellings_of(AnyView document) {
  const Result<std::string> db = document["db"].get<std::string>();
  const Result<std::string> name = document["collection"].get<std::string>();
  if (!db || !name) {
    return data_loss_at("malformed", document.offset(),
                        ": it names no db and collection");
  }
  const std::string plain = name->substr(
      name->starts_with(kBucketsPrefix) ? kBucketsPrefix.size() : 0);
  return Spellings{*db + "." + *name, *db + "." + plain,
                   *db + "." + std::string(kBucketsPrefix) + plain};
}

}  // namespace

void ArchiveCollections::add_header(AnyView header) {
  catalog_.set_header(DumpHeader::of(header));
  if (verifies_) fault_of_header_ = check_dump_header(header);
  const std::pair<absl::string_view, absl::string_view> digits = absl::StrSplit(
      as_absl(header["server_version"].get<std::string_view>().value_or("")),
      '.');
  std::pair<int, int> version;
  has_bucket_names_ = !absl::SimpleAtoi(digits.first, &version.first) ||
                      !absl::SimpleAtoi(digits.second, &version.second) ||
                      version < std::pair(8, 3);
}

absl::Status ArchiveCollections::add_metadata(AnyView metadata) {
  const absl::StatusOr<Spellings> name = spellings_of(metadata);
  if (!name.ok()) return name.status();
  // Older archives state no type, but they have blocks for views too.
  const auto type = metadata["type"].get<std::string_view>().value_or("");
  const bool is_time_series = type == "timeseries";
  const absl::StatusOr<size_t> position = find_or_add(
      is_time_series && has_bucket_names_ ? name->buckets : name->given);
  if (!position.ok()) return position.status();
  progress_[*position].described_as = name->given;
  // The oplog has an empty text.
  const auto text = metadata["metadata"].get<std::string_view>().value_or("");
  DumpMetadata said =
      text.empty()
          ? DumpMetadata()
          : parse_metadata(text.substr(0, kLargestMetadata), verifies_);
  if (verifies_) said.fault.Update(check_archive_entry(metadata));
  said.is_view = said.is_view || type == "view";
  said.is_time_series = said.is_time_series || is_time_series;
  // mongorestore goes by the entry's type alone, and not by the metadata's.
  progress_[*position].has_two_names =
      verifies_ ? is_time_series : said.is_time_series;
  name_bytes_ += said.size();
  metadata_budget_.charge(said);
  said.fault =
      with_prefix("the metadata of " + catalog_.name(*position), said.fault);
  // A view that was dumped with its documents has no `view_on`.
  const Catalog::Documents documents = said.view_on.empty()
                                           ? Catalog::Documents::kStored
                                           : Catalog::Documents::kNone;
  catalog_.describe(*position, documents,
                    [kept = std::move(said)] { return kept; });
  // A view need have no blocks.
  if (type == "view") unfinished_.erase(*position);
  return absl::OkStatus();
}

absl::StatusOr<size_t> ArchiveCollections::add_block(AnyView header) {
  const absl::StatusOr<Spellings> name = spellings_of(header);
  if (!name.ok()) return name.status();
  // The tool's version has a say in the name of a time series too, so its first
  // block overrules what the server's version suggested.
  const std::optional<size_t> other =
      catalog_.find(name->given == name->plain ? name->buckets : name->plain);
  if (other && !catalog_.find(name->given) && !progress_[*other].has_begun &&
      progress_[*other].has_two_names) {
    catalog_.rename(*other, name->given);
  }
  absl::StatusOr<size_t> position = find_or_add(name->given);
  if (position.ok()) progress_[*position].has_begun = true;
  return position;
}

void ArchiveCollections::end(size_t position) {
  (*this)[position].has_ended = true;
  unfinished_.erase(position);
}

std::optional<size_t> ArchiveCollections::only_unfinished() const {
  if (unfinished_.size() != 1) return std::nullopt;
  return *unfinished_.begin();
}

absl::StatusOr<size_t> ArchiveCollections::find_or_add(
    const std::string& name) {
  std::optional<size_t> position = catalog_.find(name);
  if (!position) {
    position = catalog_.add(name);
    progress_.emplace_back();
    unfinished_.insert(*position);
    name_bytes_ += std::max(name.size(), size_t{64});
  }
  if (name_bytes_ > kMaxNameBytes) {
    return absl::ResourceExhaustedError("too many collections");
  }
  return *position;
}

}  // namespace docpeek::internal::io

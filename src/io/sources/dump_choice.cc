#include "src/io/sources/dump_choice.h"

#include <algorithm>
#include <cstddef>
#include <iterator>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "src/io/sources/catalog.h"
#include "src/io/sources/oplog.h"

namespace docpeek::internal::io {
namespace {

// Returns the collections that are wanted, views too, or why none can be read.
// A part of the dump that could not be listed may be the reason.
absl::StatusOr<std::vector<size_t>> find_wanted(const Catalog& catalog,
                                                const Selection& selection,
                                                const Dump& dump,
                                                const InputOptions& options) {
  std::vector<size_t> wanted = selection.positions(catalog);
  if (wanted.empty() && !dump.fault.ok()) return dump.fault;
  const bool is_unnamed = !selection.is_named() && !options.all_collections;
  if ((wanted.empty() || is_unnamed) && !dump.skipped.errors().empty()) {
    return dump.skipped.errors().front();
  }
  if (absl::Status status = selection.check(catalog); !status.ok()) {
    return status;
  }
  return wanted;
}

// mongorestore reads either the gzipped files or the others, and says nothing
// of the rest.
void note_mixed_packing(const Dump& dump, DumpChoice& choice) {
  const DumpFile* gzipped = nullptr;
  const DumpFile* plain = nullptr;
  for (const DumpCollection& collection : choice.collections) {
    const DumpFile& file = dump.files[collection.file];
    if (collection.is_missing || collection.name == kOplogName) continue;
    (file.filename.ends_with(".gz") ? gzipped : plain) = &file;
  }
  if (gzipped == nullptr || plain == nullptr) return;
  choice.notices.push_back({gzipped->path() + " is gzipped and " +
                            plain->path() +
                            " is not, so one run of mongorestore passes over "
                            "one of them"});
}

void report_skipped_folders(const SkippedFolders& skipped,
                            const InputOptions& options, DumpChoice& choice) {
  if (options.collection.empty() || options.collection == "*") {
    std::ranges::copy(skipped.errors(), std::back_inserter(choice.faults));
    std::ranges::move(skipped.notices(), std::back_inserter(choice.notices));
    return;
  }
  for (const absl::Status& error : skipped.errors()) {
    choice.notices.push_back({std::string(error.message())});
  }
}

}  // namespace

absl::StatusOr<DumpChoice> choose_from(const Dump& dump,
                                       const CatalogOfFiles& contents,
                                       const InputOptions& options) {
  using enum Catalog::Documents;
  const Catalog& catalog = contents.catalog;
  const absl::StatusOr<Selection> selection = Selection::make(catalog, options);
  if (!selection.ok()) return dump.fault.ok() ? selection.status() : dump.fault;
  const auto wanted = find_wanted(catalog, *selection, dump, options);
  if (!wanted.ok()) return wanted.status();
  DumpChoice choice{*selection, {}, {}, dump.faults_of_files, {}};
  if (std::optional<Notice> notice = selection->notice(catalog)) {
    choice.notices.push_back(*std::move(notice));
  }
  report_skipped_folders(dump.skipped, options, choice);
  for (const size_t i : *wanted) {
    if (options.verify_dump) {
      std::ranges::move(catalog.restore_faults(i),
                        std::back_inserter(choice.faults));
    }
    if (catalog.documents(i) == kNone) continue;
    choice.collections.push_back(
        {catalog.name(i), contents.files[i], catalog.documents(i) == kLost});
    if (!options.verify_dump) {
      std::ranges::move(selection->notices(catalog, i),
                        std::back_inserter(choice.notices));
    }
  }
  if (options.verify_dump) note_mixed_packing(dump, choice);
  const std::optional<size_t> oplog = catalog.find(std::string(kOplogName));
  if (oplog && catalog.documents(*oplog) == kStored && watches_oplog(options)) {
    choice.oplog = contents.files[*oplog];
  }
  return choice;
}

}  // namespace docpeek::internal::io

#include "src/io/sources/dump_choice.h"

#include <algorithm>
#include <cstddef>
#include <deque>
#include <iterator>
#include <string>
#include <utility>
#include <vector>

#include "src/io/sources/collections.h"
#include "src/io/sources/oplog.h"

namespace docpeek::internal::io {
namespace {

DumpMetadata metadata_of(const DumpCollection& collection, const Dump& dump) {
  return collection.metadata ? dump.files[*collection.metadata].metadata()
                             : DumpMetadata();
}

// Returns the collections that are wanted, views too, or why none can be read.
absl::StatusOr<std::deque<DumpCollection>> find_wanted(
    const std::vector<DumpCollection>& all, const Dump& dump,
    const InputOptions& options) {
  std::deque<DumpCollection> wanted;
  std::vector<std::string> choices;
  for (const DumpCollection& collection : all) {
    if (is_wanted(collection.name, options)) wanted.push_back(collection);
    if (!collection.is_missing && !collection.is_view) {
      choices.push_back(collection.name);
    }
  }
  const auto by_alias =
      std::ranges::find(all, options.collection, &DumpCollection::alias);
  if (wanted.empty() && by_alias != all.end()) wanted.push_back(*by_alias);
  if (wanted.empty() && !dump.fault.ok()) return dump.fault;
  const bool is_unnamed =
      options.collection.empty() && !options.all_collections;
  if ((wanted.empty() || is_unnamed) && !dump.passed.errors().empty()) {
    return dump.passed.errors().front();
  }
  if (wanted.empty() || options.collection.empty()) {
    if (absl::Status status = check_choice(choices, options); !status.ok()) {
      return status;
    }
  }
  if (!wanted.empty() && !options.verify_dump &&
      (is_unnamed || !options.collection.empty()) &&
      std::ranges::all_of(wanted, &DumpCollection::is_view)) {
    return absl::FailedPreconditionError(
        describe_view(wanted[0].name, metadata_of(wanted[0], dump)));
  }
  return wanted;
}

void verify(const DumpCollection& collection, const Dump& dump,
            std::vector<absl::Status>& faults) {
  const DumpFile& file = dump.files[collection.file];
  const DumpMetadata metadata = metadata_of(collection, dump);
  if (absl::Status status = check_names(file, metadata); !status.ok()) {
    faults.push_back(with_prefix(file.path(), status));
  }
  if (!metadata.fault.ok()) {
    faults.push_back(
        with_prefix(dump.files[*collection.metadata].path(), metadata.fault));
  }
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

void tell_of_folders(const PassedFolders& passed, const InputOptions& options,
                     DumpChoice& choice) {
  if (options.collection.empty()) {
    std::ranges::copy(passed.errors(), std::back_inserter(choice.faults));
    std::ranges::move(passed.notices(), std::back_inserter(choice.notices));
    return;
  }
  for (const absl::Status& error : passed.errors()) {
    choice.notices.push_back({std::string(error.message())});
  }
}

}  // namespace

absl::StatusOr<DumpChoice> choose_from(const Dump& dump,
                                       const InputOptions& options) {
  const auto all = collections_of(dump.files, dump.own_name);
  if (!all.ok()) return all.status();
  const auto wanted = find_wanted(*all, dump, options);
  if (!wanted.ok()) return wanted.status();

  DumpChoice choice{{}, {}, dump.faults_of_files, {}};
  tell_of_folders(dump.passed, options, choice);
  for (const DumpCollection& collection : *wanted) {
    if (options.verify_dump) verify(collection, dump, choice.faults);
    if (collection.is_view) continue;
    choice.collections.push_back(collection);
    if (options.verify_dump) continue;
    std::ranges::move(
        notices_about(collection.name, metadata_of(collection, dump)),
        std::back_inserter(choice.notices));
  }
  if (options.verify_dump) note_mixed_packing(dump, choice);
  const auto oplog = std::ranges::find(*all, kOplogName, &DumpCollection::name);
  if (oplog != all->end() && !oplog->is_missing && watches_oplog(options)) {
    choice.oplog = oplog->file;
  }
  return choice;
}

}  // namespace docpeek::internal::io

// Lists the files of a dump directory in a tar, for dump_source(). Which
// collections there are is known only at the end of the tar, so it is read
// twice. A tar whose only member is a mongodump archive opens as that archive.

#include <algorithm>
#include <cerrno>
#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/base/macros.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "src/io/bytes/tar.h"
#include "src/io/bytes/temporary_copy.h"
#include "src/io/detect/detect.h"
#include "src/io/sources/dump_files.h"
#include "src/io/sources/oplog.h"
#include "src/io/sources/source.h"

namespace docpeek::internal::io {
namespace {

// The second pass over a tar, which the files of its dump share.
struct SecondPass {
  Signals signals;  // For the window on a temporary copy.
  std::optional<TarReader> reader;
};

struct ListedMember {
  TarMember member;
  DumpMetadata metadata = {};
  // For an oplog that has been searched.
  std::shared_ptr<const OplogChanges> changes = nullptr;
};

using Steps = std::vector<std::string>;  // Of a path.
using TarListing = std::map<Steps, ListedMember>;

// Lists the members that belong to a dump. As in unpacking, a later one
// replaces an earlier one of the same name.
class TarLister {
 public:
  TarLister(const InputOptions& options, Dump& dump)
      : options_(options), dump_(dump) {}

  // After an error, the listing has the members before it.
  absl::Status read(TarReader reader) {
    constexpr size_t kMaxBytes = size_t{32} << 20;
    while (bytes_ <= kMaxBytes) {
      absl::StatusOr<std::optional<TarMember>> member = reader.next();
      if (!member.ok() || !*member) return member.status();
      Steps steps = absl::StrSplit(std::exchange((*member)->path, {}), '/',
                                   absl::SkipEmpty());
      std::erase(steps, ".");
      if (!steps.empty()) add(std::move(steps), **member, reader);
    }
    return absl::ResourceExhaustedError("the tar file has too many members");
  }

  // The member, if there is just one and it is no file of a dump directory.
  std::optional<TarMember> only_member() const {
    return listing_.empty() && other_members_ == 1 ? last_other_ : std::nullopt;
  }

  // Tells the dump of the folders that have none of its files.
  TarListing finish() {
    for (const auto& [folder, is_of_server] : other_folders_) {
      const std::string path = absl::StrJoin(folder, "/");
      if (is_of_server) {
        Steps settings = folder;
        settings.emplace_back(kServerSettingsFile);
        listing_.erase(settings);
        dump_.skipped.add_data_directory(path);
      } else if (!has_files_in(folder)) {
        dump_.skipped.add_without_dump_files(path);
      }
    }
    return std::move(listing_);
  }

 private:
  void add(Steps steps, const TarMember& member, TarReader& reader) {
    const std::string filename = steps.back();
    const DumpFile::Role role = role_of(filename);
    if (is_prelude(filename) && member.is_plain) {
      charge(steps);
      dump_.add_prelude(absl::StrJoin(steps, "/"),
                        read_prelude(reader.open(member), filename),
                        options_.verify_dump);
    }
    if (role == DumpFile::Role::kNone) {
      if (!is_attributes_file(filename)) {
        ++other_members_;
        last_other_ = member;
      }
      steps.pop_back();
      if (!other_folders_.contains(steps)) charge(steps);
      other_folders_[std::move(steps)] |= is_server_file(filename);
      return;
    }
    ListedMember listed{member};
    if (role == DumpFile::Role::kMetadata) {
      listed.metadata = read_metadata(reader.open(member), filename, options_);
      metadata_budget_.charge(listed.metadata);
    } else if (is_oplog(filename) && watches_oplog(options_)) {
      listed.changes = std::make_shared<OplogChanges>(
          search_oplog(reader.open(member), options_));
      bytes_ += listed.changes->size();
    }
    charge(steps);
    bytes_ += listed.metadata.size();
    listing_[std::move(steps)] = std::move(listed);
  }

  void charge(const Steps& steps) {
    constexpr size_t kBytesPerStep = 64;
    bytes_ += kBytesPerStep;
    for (const std::string& step : steps) bytes_ += kBytesPerStep + step.size();
  }

  bool has_files_in(const Steps& folder) const {
    const auto first = listing_.lower_bound(folder);
    return first != listing_.end() &&
           std::ranges::mismatch(folder, first->first).in1 == folder.end();
  }

  const InputOptions& options_;
  Dump& dump_;
  TarListing listing_;
  // The folders of the other members, and whether each is a data directory.
  std::map<Steps, bool> other_folders_;
  uint64_t other_members_ = 0;
  std::optional<TarMember> last_other_;
  size_t bytes_ = 0;  // About how much memory all this takes.
  MetadataBudget metadata_budget_;
};

DumpFile file_in_tar(const std::shared_ptr<SecondPass>& pass,
                     const ListedMember& listed) {
  const auto open =
      [pass,
       member = listed.member]() -> absl::StatusOr<std::unique_ptr<Window>> {
    if (member.is_plain) return pass->reader->open(member);
    return absl::InvalidArgumentError(
        "it is a link or a sparse file in the tar, which must be unpacked "
        "first");
  };
  return {"", "", open, [metadata = listed.metadata] { return metadata; },
          [changes = listed.changes] {
            return changes ? *changes : OplogChanges();
          }};
}

// Takes the innermost folder that holds all the files for the dump directory.
absl::Status describe_dump(const TarListing& listing,
                           const std::shared_ptr<SecondPass>& pass,
                           Dump& dump) {
  ABSL_ASSERT(!listing.empty());
  const std::vector<std::string>& first = listing.begin()->first;
  const std::vector<std::string>& last = listing.rbegin()->first;
  const auto differs = std::mismatch(first.begin(), first.end() - 1,
                                     last.begin(), last.end() - 1);
  const auto depth = static_cast<size_t>(differs.first - first.begin());
  if (depth > 0) dump.own_name = first[depth - 1];
  std::map<uint64_t, DumpFile> by_offset;
  for (const auto& [steps, listed] : listing) {
    if (steps.size() > depth + 2) {
      return absl::InvalidArgumentError(
          "the tar file holds more than one dump, and must be unpacked first");
    }
    DumpFile& file = by_offset[listed.member.offset] =
        file_in_tar(pass, listed);
    if (steps.size() == depth + 2) file.folder = steps[depth];
    file.filename = steps.back();
  }
  for (auto& entry : by_offset) dump.files.push_back(std::move(entry.second));
  return absl::OkStatus();
}

}  // namespace

SourceOr tar_source(std::unique_ptr<Window> window,
                    std::unique_ptr<Window> again,
                    const InputOptions& options) {
  const auto pass = std::make_shared<SecondPass>();
  Dump dump{.is_sequential = true};
  if (again == nullptr) {
    TemporaryCopy copy;
    if (absl::Status status = copy.fill_from(*window); !status.ok()) {
      return status;
    }
    dump.fault = window->end_status();
    auto mapped =
        Window::open(copy.path(), options.catch_sigbus, pass->signals);
    if (!mapped.ok()) return mapped.status();
    window = *std::move(mapped);
    again = window->from_start();
    if (again == nullptr) {
      return system_error(ENOMEM, "cannot map the tar file");
    }
  }
  TarLister lister(options, dump);
  dump.fault.Update(lister.read(TarReader(std::move(window))));
  const std::optional<TarMember> only = lister.only_member();
  const TarListing listing = lister.finish();
  const bool can_go_on = absl::IsDataLoss(dump.fault) &&
                         (!listing.empty() || (only && options.recover));
  if (!dump.fault.ok() && !can_go_on) return dump.fault;

  again = again->from_start();
  absl::Status status = decompress(again);
  pass->reader.emplace(std::move(again));
  if (only && only->is_plain && status.ok()) {
    std::unique_ptr<Window> member = pass->reader->open(*only, pass);
    if (decompress(member).ok() &&
        container_of(*member) == Container::kArchive) {
      return archive_source(std::move(member), 0, options, dump.fault);
    }
  }
  if (listing.empty()) {
    return dump.fault.ok() ? dump.why_empty("a tar archive") : dump.fault;
  }
  status.Update(describe_dump(listing, pass, dump));
  if (!status.ok()) return status;
  return dump_source(std::move(dump), options, [](size_t /*chosen*/) {});
}

}  // namespace docpeek::internal::io

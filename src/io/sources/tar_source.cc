// Lists the files of a dump directory in a tar, for dump_source(). Which
// collections there are is known only at the end of the tar, so it is read
// twice.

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

#include "absl/strings/str_split.h"
#include "src/io/bytes/tar.h"
#include "src/io/bytes/temporary_copy.h"
#include "src/io/sources/dump_files.h"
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
  DumpMetadata metadata;
};

// By the steps of their paths.
using TarListing = std::map<std::vector<std::string>, ListedMember>;

// Lists the members that belong to a dump. As in unpacking, a later one
// replaces an earlier one of the same name. After an error, the list has those
// before it.
absl::Status list_members(TarReader reader, TarListing& listing) {
  constexpr size_t kMostBytes = size_t{32} << 20;
  constexpr size_t kBytesPerStep = 64;
  for (size_t bytes = 0; bytes <= kMostBytes;) {
    const absl::StatusOr<std::optional<TarMember>> member = reader.next();
    if (!member.ok() || !*member) return member.status();
    ListedMember listed{**member, {}};
    const std::string path = std::exchange(listed.member.path, {});
    const DumpFile::Role role = role_of(path.substr(path.rfind('/') + 1));
    if (role == DumpFile::Role::kNone) continue;
    if (role == DumpFile::Role::kMetadata) {
      listed.metadata = read_metadata(reader.open(listed.member));
    }
    bytes +=
        path.size() + listed.metadata.name.size() +
        kBytesPerStep * static_cast<size_t>(std::ranges::count(path, '/') + 2);
    if (bytes > kMostBytes) break;
    std::vector<std::string> steps =
        absl::StrSplit(path, '/', absl::SkipEmpty());
    std::erase(steps, ".");
    listing[std::move(steps)] = std::move(listed);
  }
  return absl::ResourceExhaustedError("the tar file has too many members");
}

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
  return {"", "", open, [metadata = listed.metadata] { return metadata; }};
}

// Takes the innermost folder that holds all the files for the dump directory.
absl::Status describe_dump(const TarListing& listing,
                           const std::shared_ptr<SecondPass>& pass,
                           Dump& dump) {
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
  TarListing listing;
  dump.fault.Update(list_members(TarReader(std::move(window)), listing));
  if (!dump.fault.ok() && (listing.empty() || !absl::IsDataLoss(dump.fault))) {
    return dump.fault;
  }
  if (listing.empty()) {
    return absl::InvalidArgumentError(
        "it is a tar archive, and no dump: it has no .bson files");
  }
  again = again->from_start();
  absl::Status status = decompress(again);
  pass->reader.emplace(std::move(again));
  status.Update(describe_dump(listing, pass, dump));
  if (!status.ok()) return status;
  return dump_source(std::move(dump), options, [](size_t /*chosen*/) {});
}

}  // namespace docpeek::internal::io

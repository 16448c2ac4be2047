// The files that it reads:
//
//   /proc/self/cgroup      ID:CONTROLLERS:GROUP, a line for each hierarchy
//       version 1          4:cpu,cpuacct:/pod/app
//       version 2          0::/pod/app
//   /proc/self/mountinfo   ID PARENT DEVICE ROOT FOLDER ... - TYPE FROM OPTIONS
//       version 1          33 25 0:28 /pod /cg/cpu rw - cgroup none rw,cpu
//       version 2          30 24 0:26 /pod /cg rw - cgroup2 none rw
//
// A mount shows the group ROOT at FOLDER, so /pod/app is /cg/app in version 2.
// A group's folder has the time that it may use in each period:
//
//       version 1          cpu.cfs_quota_us (or -1) and cpu.cfs_period_us
//       version 2          cpu.max, as "QUOTA PERIOD" or "max PERIOD"

#include "src/platform/cpu_quota.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/strings/escaping.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/strings/string_view.h"
#include "absl/strings/strip.h"

namespace docpeek::internal {
namespace {

constexpr uint64_t kNoQuota = UINT64_MAX;

struct Cgroup {
  bool is_version_1;
  absl::string_view path;
};

bool lists_cpu(absl::string_view controllers) {
  return absl::StrContains(absl::StrCat(",", controllers, ","), ",cpu,");
}

// Returns the group that controls the process's CPU time. Where both versions
// are in use, version 2 has only the controllers that version 1 has not.
std::optional<Cgroup> find_cpu_cgroup(absl::string_view lines) {
  std::optional<Cgroup> found;
  for (const absl::string_view line : absl::StrSplit(lines, '\n')) {
    const std::vector<absl::string_view> fields =
        absl::StrSplit(line, absl::MaxSplits(':', 2));
    if (fields.size() < 3) continue;
    if (lists_cpu(fields[1])) return Cgroup{true, fields[2]};
    if (fields[0] == "0" && fields[1].empty()) found = {false, fields[2]};
  }
  return found;
}

// The folder of a group is `top` followed by `below`.
struct CgroupFolder {
  std::string top;          // Where the highest visible group is mounted.
  absl::string_view below;  // Empty, or begins with a slash.
};

// Returns the group's folder if this line of mountinfo shows it.
std::optional<CgroupFolder> folder_in_mount(absl::string_view line,
                                            const Cgroup& group) {
  constexpr size_t kRoot = 3;
  constexpr size_t kFolder = 4;
  const size_t dash = line.find(" - cgroup");
  if (dash == absl::string_view::npos) return std::nullopt;
  const std::vector<absl::string_view> mount =
      absl::StrSplit(line.substr(0, dash), ' ');
  const std::vector<absl::string_view> system =
      absl::StrSplit(line.substr(dash + 3), ' ');
  const bool has_cpu = group.is_version_1
                           ? system[0] == "cgroup" && lists_cpu(system.back())
                           : system[0] == "cgroup2";
  std::string root;
  CgroupFolder folder{"", absl::StripSuffix(group.path, "/")};
  // The kernel escapes a space or a backslash in a name as C does, in octal.
  if (!has_cpu || mount.size() <= kFolder ||
      !absl::CUnescape(mount[kRoot], &root) ||
      !absl::CUnescape(mount[kFolder], &folder.top) ||
      !absl::ConsumePrefix(&folder.below, absl::StripSuffix(root, "/"))) {
    return std::nullopt;
  }
  // A group outside the process's cgroup namespace has ".." in its path.
  const std::string steps = absl::StrCat(folder.below, "/");
  if (steps[0] != '/' || absl::StrContains(steps, "/../")) return std::nullopt;
  return folder;
}

uint64_t quota_in_folder(const std::string& folder, bool is_version_1,
                         ReadTextFile read) {
  const std::string text = is_version_1
                               ? read(folder + "/cpu.cfs_quota_us") + " " +
                                     read(folder + "/cpu.cfs_period_us")
                               : read(folder + "/cpu.max");
  const std::vector<absl::string_view> words =
      absl::StrSplit(text, absl::ByAnyChar(" \n"), absl::SkipEmpty());
  uint64_t quota = 0;
  uint64_t period = 0;
  if (words.size() != 2 || !absl::SimpleAtoi(words[0], &quota) ||
      !absl::SimpleAtoi(words[1], &period) || quota == 0 || period == 0) {
    return kNoQuota;
  }
  return (quota - 1) / period + 1;
}

}  // namespace

std::optional<uint64_t> cpu_quota(ReadTextFile read) {
  const std::string groups = read("/proc/self/cgroup");
  const std::optional<Cgroup> group = find_cpu_cgroup(groups);
  if (!group) return std::nullopt;
  const std::string mounts = read("/proc/self/mountinfo");
  // Of several mounts, the one that shows the most groups above is taken.
  std::optional<CgroupFolder> folder;
  for (const absl::string_view line : absl::StrSplit(mounts, '\n')) {
    const std::optional<CgroupFolder> shown = folder_in_mount(line, *group);
    if (shown && (!folder || shown->below.size() >= folder->below.size())) {
      folder = shown;
    }
  }
  if (!folder) return std::nullopt;
  uint64_t lowest = kNoQuota;
  for (absl::string_view below = folder->below;;
       below = below.substr(0, below.rfind('/'))) {
    lowest = std::min(lowest, quota_in_folder(absl::StrCat(folder->top, below),
                                              group->is_version_1, read));
    if (below.empty()) break;
  }
  return lowest == kNoQuota ? std::nullopt : std::optional(lowest);
}

}  // namespace docpeek::internal

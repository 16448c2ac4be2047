// Whatever the files of the cgroups hold, a CPU quota is at least one core, and
// it is one core if every group is limited to that.

#include "src/platform/cpu_quota.h"

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/strings/str_split.h"
#include "fuzz/target.h"

namespace docpeek::fuzz::cpu_quota_target {
namespace {

// The input is the list of groups, the list of mounts, and then what each other
// file holds, with a bar between them.
void run(std::string_view bytes) {
  const std::vector<std::string> files =
      absl::StrSplit(std::string(bytes), '|');
  if (files.size() < 3) return;
  const auto read = [&](const std::string& path) {
    if (path == "/proc/self/cgroup") return files[0];
    if (path == "/proc/self/mountinfo") return files[1];
    return files[2 + path.size() % (files.size() - 2)];
  };
  const std::optional<uint64_t> quota = internal::cpu_quota(read);
  if (!quota) return;
  FUZZ_CHECK(*quota >= 1);
  const auto read_one_core = [&](const std::string& path) -> std::string {
    if (path.ends_with("/cpu.max")) return "100 100\n";
    return path.ends_with("_us") ? "100\n" : read(path);
  };
  FUZZ_CHECK(internal::cpu_quota(read_one_core) == 1U);
}

Seeds seeds() {
  return {
      "0::/a/b\n|30 24 0:26 / /c\\040g rw shared:4 - cgroup2 none rw\n"
      "|150000 100000\n|max 100000\n|1 3\n",
      "1:cpuset:/\n4:cpu,cpuacct:/a/b\n0::/\n"
      "|33 25 0:28 /a /cg rw - cgroup none rw,cpu,cpuacct\n|250\n|100\n|-1\n"};
}

const Register quota("cpu_quota", run, seeds);

}  // namespace
}  // namespace docpeek::fuzz::cpu_quota_target

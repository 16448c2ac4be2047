// The files are made up, in the forms that cgroups(7) and proc(5) describe.

#include "src/platform/cpu_quota.h"

#include <cstdint>
#include <map>
#include <optional>
#include <string>

#include "docpeek/io.h"
#include "gtest/gtest.h"

namespace docpeek::test {
namespace {

constexpr const char* kUnifiedMount =
    "22 1 8:1 / / rw - ext4 /dev/sda1 rw\n"
    "30 24 0:26 / /cg rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate\n";

std::optional<uint64_t> quota_of(const std::string& groups,
                                 const std::string& mounts,
                                 std::map<std::string, std::string> files) {
  files["/proc/self/cgroup"] = groups;
  files["/proc/self/mountinfo"] = mounts;
  return internal::cpu_quota(
      [&](const std::string& path) { return files[path]; });
}

std::optional<uint64_t> quota_of_cpu_max(const std::string& text) {
  return quota_of("0::/\n", kUnifiedMount, {{"/cg/cpu.max", text}});
}

TEST(CpuQuota, IsRoundedUp) {
  EXPECT_EQ(quota_of_cpu_max("1000 100000\n"), 1U);
  EXPECT_EQ(quota_of_cpu_max("200000 100000\n"), 2U);
  EXPECT_EQ(quota_of_cpu_max("200001 100000\n"), 3U);
  EXPECT_EQ(quota_of_cpu_max("18446744073709551615 2\n"), uint64_t{1} << 63);
}

TEST(CpuQuota, IsAbsentWithoutASoundLimit) {
  for (const char* text :
       {"max 100000\n", "", "5\n", "0 100\n", "100 0\n", "-1 100\n", "1 2 3"}) {
    EXPECT_EQ(quota_of_cpu_max(text), std::nullopt) << text;
  }
  EXPECT_EQ(quota_of("", kUnifiedMount, {{"/cg/cpu.max", "1 1"}}),
            std::nullopt);
  EXPECT_EQ(quota_of("0::/\n", "", {{"/cg/cpu.max", "1 1"}}), std::nullopt);
}

TEST(CpuQuota, IsTheLowestOfNestedGroups) {
  for (const std::string lowest : {"/cg", "/cg/a", "/cg/a/b:c"}) {
    std::map<std::string, std::string> files = {{"/cg/cpu.max", "max 100\n"},
                                                {"/cg/a/cpu.max", "800 100\n"},
                                                {"/cg/d/cpu.max", "100 100\n"}};
    files[lowest + "/cpu.max"] = "300 100\n";
    EXPECT_EQ(quota_of("0::/a/b:c\n", kUnifiedMount, files), 3U) << lowest;
  }
}

TEST(CpuQuota, ReadsVersion1BesideVersion2) {
  EXPECT_EQ(quota_of("0::/\n5:cpuset:/x\n4:cpu,cpuacct:/a/b\n",
                     std::string(kUnifiedMount) +
                         "33 25 0:28 / /cpu rw - cgroup cgroup rw,cpu,cpuacct\n"
                         "34 25 0:29 / /set rw - cgroup cgroup rw,cpuset\n",
                     {{"/cg/cpu.max", "100 100\n"},
                      {"/cpu/a/b/cpu.cfs_quota_us", "-1\n"},
                      {"/cpu/a/b/cpu.cfs_period_us", "100000\n"},
                      {"/cpu/a/cpu.cfs_quota_us", "350000\n"},
                      {"/cpu/a/cpu.cfs_period_us", "100000\n"}}),
            4U);
}

TEST(CpuQuota, FindsAGroupUnderTheRootOfItsMount) {
  const std::string mount = "30 24 0:26 /pod /c\\040g rw - cgroup2 none rw\n";
  const std::map<std::string, std::string> files = {
      {"/c g/cpu.max", "500 100\n"}, {"/c g/app/cpu.max", "200 100\n"}};
  EXPECT_EQ(quota_of("0::/pod\n", mount, files), 5U);
  EXPECT_EQ(quota_of("0::/pod/app\n", mount, files), 2U);
  EXPECT_EQ(quota_of("0::/pods\n", mount, files), std::nullopt);
  EXPECT_EQ(quota_of("0::/../app\n", kUnifiedMount, {{"/cg/cpu.max", "1 1"}}),
            std::nullopt);
}

TEST(CpuQuota, LeavesAtLeastOneCore) { EXPECT_GE(count_cores(), 1U); }

}  // namespace
}  // namespace docpeek::test

// Whole processes: the command on large cached files, and the compiler.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <fstream>
#include <numeric>
#include <span>
#include <string>
#include <string_view>
#include <utility>

#include "absl/strings/str_cat.h"
#include "bench/suites.h"

namespace docpeek::bench {
namespace {

// NOLINTNEXTLINE(bugprone-command-processor): the jobs are shell commands.
int run_shell(const char* command) { return std::system(command); }

constexpr size_t kFileSize = 1'000'000'000;

Job shell_job(std::string table, std::string row, std::string column,
              size_t items, const std::string& command) {
  return {std::move(table), std::move(row), std::move(column), items,
          [command] {
            require(run_shell(command.c_str()) == 0, command);
            return size_t{0};
          }};
}

// Writes copies of the set to a file of about `size` bytes, and returns how
// many.
size_t write_repeated(const DataSet& set, const std::string& path,
                      size_t size) {
  std::string once;
  for (const std::string_view record : set.in(Format::kBson)) once += record;
  std::ofstream file(path, std::ios::binary);
  for (size_t i = 0; i < size / once.size(); ++i) file << once;
  require(static_cast<bool>(file.flush()), path);
  return size / once.size();
}

// Maps the file, and reads all of it a word at a time.
size_t read_mapping(const std::string& path) {
  const MappedFile file = MappedFile::open(path).value();
  const std::span words(reinterpret_cast<const uint64_t*>(file.bytes().data()),
                        file.size() / sizeof(uint64_t));
  std::array<uint64_t, 4> sums{};
  for (size_t i = 0; i + sums.size() <= words.size(); i += sums.size()) {
    for (size_t lane = 0; lane < sums.size(); ++lane) {
      sums[lane] += words[i + lane];
    }
  }
  return std::accumulate(sums.begin(), sums.end(), uint64_t{0});
}

void add_files(const DataSet& set, const std::string& docpeek,
               const std::string& scratch, Jobs& jobs) {
  const std::string path = scratch + "/" + set.name + ".bson";
  const size_t copies = write_repeated(set, path, kFileSize);
  const Texts& records = set.in(Format::kBson);
  const auto value_in = [path =
                             *Path::parse(set.path)](std::string_view record) {
    return text_of(BsonView(record).at(path));
  };
  const size_t matches = copies * static_cast<size_t>(std::ranges::count(
                                      records, value_in(records[0]), value_in));
  const size_t items = copies * records.size();
  jobs.push_back({"1 GB file", "reading the mapping", set.name, items,
                  [path] { return read_mapping(path); }});
  jobs.push_back(shell_job(
      "1 GB file", "`count --where`, 1 thread", set.name, items,
      absl::StrCat("test ", matches, " = $(", docpeek,
                   " count --threads 1 --where '@.", set.path, " == \"",
                   std::string(value_in(records[0])), "\"' '", path, "')")));
  const auto cat = [&](int threads) {
    return absl::StrCat(docpeek, " cat --threads ", threads, " '", path,
                        "' >/dev/null");
  };
  const std::string table = "`cat` of that file";
  jobs.push_back(shell_job(table, "`--threads 1`", set.name, items, cat(1)));
  jobs.push_back(shell_job(table, "`--threads 2`", set.name, items, cat(2)));
  // Two processes share nothing, so they show the most that a second core gives
  // on this machine.
  jobs.push_back(shell_job(table, "two processes at once", set.name, 2 * items,
                           absl::StrCat(cat(1), " & ", cat(1), " && wait $!")));
}

void add_compiler(const std::string& checkout, const std::string& scratch,
                  Jobs& jobs) {
  const std::string compile =
      "c++ -std=c++20 -O2 -I'" + checkout + "/include' ";
  std::ofstream(scratch + "/lookup.cc") << R"(#include "docpeek/docpeek.h"
std::string_view name(std::string_view bytes) {
  return docpeek::BsonView(bytes)["user"]["name"].get<std::string_view>().value_or("");
})";
  require(
      run_shell(absl::StrCat(compile, "-MM '", scratch,
                             "/lookup.cc' | grep -o '[^ ]*/docpeek/[^ ]*' | ",
                             "xargs grep -hE '^#include (<|\"absl)' | grep "
                             "-v arm_neon | sort -u > '",
                             scratch, "/headers.cc'")
                    .c_str()) == 0,
      "the list of headers");
  for (const auto& [row, file] :
       {std::pair("its Abseil and standard headers", "headers"),
        std::pair("`docpeek.h` and one lookup", "lookup")}) {
    jobs.push_back(shell_job("compiling", row, "-O2", 1,
                             absl::StrCat(compile, "-c -o /dev/null '", scratch,
                                          "/", file, ".cc'")));
  }
}

}  // namespace

void add_processes(std::span<const DataSet> sets, const std::string& checkout,
                   const std::string& scratch, Jobs& jobs) {
  for (const DataSet& set : sets) {
    add_files(set, "'" + checkout + "/bazel-bin/src/cli/docpeek'", scratch,
              jobs);
  }
  add_compiler(checkout, scratch, jobs);
}

}  // namespace docpeek::bench

// Whole processes: the command on large cached files, and the compiler.

#include <algorithm>
#include <cstddef>
#include <cstdlib>
#include <fstream>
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

// A file that has been evicted and read back lies in the page cache in larger
// pieces than one that has just been written.
void read_back(const std::string& path) {
  const std::string quoted = "'" + path + "'";
  require(run_shell(absl::StrCat("sync ", quoted,
                                 " && dd iflag=nocache count=0 status=none if=",
                                 quoted, " && cat ", quoted, " >/dev/null")
                        .c_str()) == 0,
          "reading back " + path);
}

// The jobs on copies of one set.
class FileJobs {
 public:
  FileJobs(const DataSet& set, std::string docpeek, const std::string& scratch,
           Jobs& jobs)
      : set_(set),
        docpeek_(std::move(docpeek)),
        stem_(scratch + "/" + set.name),
        jobs_(jobs) {}

  void add_counts() {
    for (const bool is_fresh : {true, false}) {
      const std::string path = stem_ + (is_fresh ? "-fresh.bson" : ".bson");
      copies_ = write_repeated(set_, path, kFileSize);
      if (!is_fresh) read_back(path);
      table_ = is_fresh ? "1 GB, just written" : "1 GB, read back";
      add("`cat FILE`", "cat '" + path + "' >/dev/null");
      add("`count --where`, 1 thread", count(path, 1));
      add("`count --where`, 2 threads", count(path, 2));
      // Two processes share nothing, so they show the most that a second core
      // gives on this machine.
      add("two such processes of 1 thread",
          count(path, 1) + " & " + count(path, 1) + " && wait $!", 2);
    }
  }

  void add_verbs() {
    const std::string path = stem_ + "-part.bson";
    copies_ = write_repeated(set_, path, kFileSize / 4);
    table_ = "250 MB, 2 threads";
    for (const char* verb : {"cat", "cat --csv", "schema"}) {
      add(absl::StrCat("`docpeek ", verb, "`"),
          absl::StrCat(docpeek_, " ", verb, " --threads 2 '", path,
                       "' >/dev/null"));
    }
    add("`docpeek convert --to beve`",
        absl::StrCat(docpeek_, " convert --to beve --threads 2 '", path,
                     "' - >/dev/null"));

    require(run_shell(("gzip --keep '" + path + "'").c_str()) == 0, "gzip");
    table_ = "250 MB, gzipped";
    add("`igzip -d`", "igzip -dc '" + path + ".gz' >/dev/null");
    add("`count --where`, 2 threads", count(path + ".gz", 2));
  }

 private:
  void add(std::string row, const std::string& command, size_t passes = 1) {
    jobs_.push_back(shell_job(table_, std::move(row), set_.name,
                              passes * copies_ * set_.json.size(), command));
  }

  // Returns a command that counts the records like the first, and checks that.
  std::string count(const std::string& path, int threads) const {
    const Texts& records = set_.in(Format::kBson);
    const auto value_in =
        [field = *Path::parse(set_.path)](std::string_view record) {
          return text_of(BsonView(record).at(field));
        };
    const auto matches = static_cast<size_t>(
        std::ranges::count(records, value_in(records[0]), value_in));
    return absl::StrCat("test ", copies_ * matches, " = $(", docpeek_,
                        " count --threads ", threads, " --where '@.", set_.path,
                        " == \"", std::string(value_in(records[0])), "\"' '",
                        path, "')");
  }

  const DataSet& set_;
  std::string docpeek_;
  std::string stem_;
  Jobs& jobs_;
  // Of the file that add() times.
  std::string table_;
  size_t copies_ = 0;
};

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
                             "-vE 'arm_neon|<format>' | sort -u > '",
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
    FileJobs files(set, "'" + checkout + "/bazel-bin/src/cli/docpeek'", scratch,
                   jobs);
    files.add_counts();
    files.add_verbs();
  }
  add_compiler(checkout, scratch, jobs);
}

}  // namespace docpeek::bench

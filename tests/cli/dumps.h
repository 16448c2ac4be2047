// Builds dumps and oplogs from the text of MongoDB's shell.

#ifndef DOCPEEK_TESTS_CLI_DUMPS_H_
#define DOCPEEK_TESTS_CLI_DUMPS_H_

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "docpeek/from_json.h"
#include "tests/support/command.h"
#include "tests/support/files.h"

namespace docpeek::test {

using Texts = std::vector<std::string>;

inline std::string bson_records(const Texts& texts) {
  std::string bytes;
  for (const std::string& text : texts) {
    bytes += from_json<Bson>(text, {.lenient = true}).value();
  }
  return bytes;
}

// Takes the members of each entry but its time, which is Timestamp(10 * n, 1)
// for n from `first` on.
inline std::string oplog_of(Texts entries, int first = 1) {
  for (std::string& entry : entries) {
    entry = absl::StrCat("{ts: Timestamp(", 10 * first++, ", 1), ", entry, "}");
  }
  return bson_records(entries);
}

// Returns the path of a new directory with these files.
inline std::string folder_of(const std::string& name,
                             const std::map<std::string, std::string>& files) {
  const std::filesystem::path folder = testing::TempDir() + "/" + name;
  std::filesystem::remove_all(folder);
  for (const auto& [path, bytes] : files) {
    std::filesystem::create_directories((folder / path).parent_path());
    write_file(absl::StrCat(name, "/", path), bytes);
  }
  return folder;
}

// The output of a command, with ' for " and a space after each line.
inline std::string brief(const std::string& command) {
  return absl::StrReplaceAll(out(command), {{"\"", "'"}, {"\n", " "}});
}

}  // namespace docpeek::test

#endif  // DOCPEEK_TESTS_CLI_DUMPS_H_

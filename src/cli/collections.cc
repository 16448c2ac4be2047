#include "src/cli/collections.h"

#include <algorithm>
#include <filesystem>
#include <string>
#include <system_error>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "src/cli/questions.h"

namespace docpeek::cli {
namespace {

// Returns the collections of a dump, or none for any other file. A pipe is not
// looked into, and a file that cannot be opened is left for the pass to report.
std::vector<std::string> collections_in(const std::string& file,
                                        const Options& options) {
  std::error_code ignored;
  if (file == "-" || is_other(std::filesystem::status(file, ignored))) {
    return {};
  }
  const absl::StatusOr<Input> input =
      Input::open(file, {.all_collections = true,
                         .catch_sigbus = true,
                         .recover = options.input.recover});
  return input.ok() ? input->collections() : std::vector<std::string>();
}

std::string database_of(const std::string& name) {
  return name.substr(0, name.find('.'));
}

// Returns a collection's name with its database, if the first file is a dump in
// which one has it. The other files and --from then go by that database too.
std::string whole_name(const std::string& collection, const Options& options) {
  const std::vector<std::string> all =
      collections_in(options.files.empty() ? "-" : options.files[0], options);
  const auto is_meant = [&](const std::string& name) {
    return name == database_of(name) + "." + collection;
  };
  if (std::ranges::count_if(all, is_meant) == 1) {
    return *std::ranges::find_if(all, is_meant);
  }
  // The collection "a.b" is not the collection b of the database a.
  return std::ranges::count(all, collection) > 0
             ? database_of(collection) + "." + collection
             : collection;
}

}  // namespace

bool choose_collection(const mongo::ShellCommand& command, Options& options) {
  if (command.collection.empty()) return true;
  const auto given = options.other_collections.find(command.collection);
  if (options.files.empty() && given != options.other_collections.end()) {
    options.files = given->second;
  }
  std::string& chosen = options.input.collection;
  options.input.collection_if_dump = chosen.empty();
  // --ns may name the collection, its database, or both.
  if (chosen == command.collection) chosen.clear();
  const std::string database =
      command.database.empty() ? database_of(chosen) : command.database;
  const std::string name = database.empty()
                               ? whole_name(command.collection, options)
                               : database + "." + command.collection;
  if (chosen.find('.') != std::string::npos && chosen != name) {
    return refuse("the command reads " + name + ", and --ns names " + chosen);
  }
  chosen = name;
  return !is_collection_pattern(name) ||
         refuse("the command must name one collection");
}

Dataset other_collection(const std::string& name,
                         const std::vector<std::string>& files,
                         const Options& options) {
  const bool has_text = std::ranges::any_of(files, [](const std::string& file) {
    return format_by_extension(without_compression_suffix(file)) ==
           FileFormat::kJson;
  });
  InputOptions input = {.max_record_size = options.input.max_record_size,
                        .verify_checksums = options.input.verify_checksums,
                        .lenient = options.input.lenient,
                        .invalid_utf8 = options.input.invalid_utf8,
                        .catch_sigbus = true,
                        .recover = options.input.recover && !has_text};
  if (const std::vector<std::string> all = collections_in(files[0], options);
      all.size() > 1) {
    const std::string preferred =
        database_of(options.input.collection) + "." + name;
    input.collection =
        std::ranges::count(all, preferred) > 0 ? preferred : name;
    input.collection_if_dump = true;
  }
  return Dataset::deferred(files, {.input = input,
                                   .skip_invalid = options.skip_invalid,
                                   .limits = options.limits,
                                   .view_options = options.bounds});
}

}  // namespace docpeek::cli

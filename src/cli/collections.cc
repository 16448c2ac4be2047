#include "src/cli/collections.h"

#include <algorithm>
#include <filesystem>
#include <iterator>
#include <string>
#include <system_error>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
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

// Returns the full names that a bare one may stand for. If there are none, it
// returns one that opening the dump will refuse, with the list of its choices.
std::vector<std::string> full_names(const std::string& bare,
                                    const std::string& database,
                                    const std::vector<std::string>& all) {
  if (!database.empty()) return {database + "." + bare};
  std::vector<std::string> names;
  std::ranges::copy_if(all, std::back_inserter(names),
                       [&](const std::string& name) {
                         return name == database_of(name) + "." + bare;
                       });
  if (names.empty() && !all.empty()) {
    names.push_back(database_of(all.back()) + "." + bare);
  }
  return names;
}

}  // namespace

bool choose_collection(const mongo::ShellCommand& command, Options& options) {
  if (command.collection.empty()) return true;
  const auto given = options.other_collections.find(command.collection);
  if (options.files.empty() && given != options.other_collections.end()) {
    options.files = given->second;
  }
  std::string& chosen = options.input.collection;
  const std::string database =
      command.database.empty() ? database_of(chosen) : command.database;
  const std::vector<std::string> all =
      collections_in(options.files.empty() ? "-" : options.files[0], options);
  if (all.empty() && chosen.empty()) {
    options.collection_of_command = command.collection;
    options.database_of_command = command.database;
    return true;
  }
  const std::vector<std::string> names =
      full_names(command.collection, database, all);
  if (names.size() != 1) {
    return refuse(
        "several databases have that collection; choose with --ns from: " +
        absl::StrJoin(names, ", "));
  }
  if (chosen.find('.') != std::string::npos && chosen != names[0]) {
    return refuse("the command reads " + names[0] + ", and --ns names " +
                  chosen);
  }
  chosen = names[0];
  return true;
}

absl::Status check_collection(const InputFile& file, const Options& options) {
  if (options.collection_of_command.empty()) return absl::OkStatus();
  for (const std::string& name : file.input.collections()) {
    const std::string database = options.database_of_command.empty()
                                     ? database_of(name)
                                     : options.database_of_command;
    if (!name.starts_with('.') &&
        name != database + "." + options.collection_of_command) {
      return absl::FailedPreconditionError(absl::StrCat(
          "the command reads ", options.collection_of_command,
          ", and a dump here has ", name, "; name the collection with --ns"));
    }
  }
  return absl::OkStatus();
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
    const std::vector<std::string> names = full_names(name, "", all);
    const std::string preferred =
        database_of(options.input.collection) + "." + name;
    if (names.size() == 1 || std::ranges::count(names, preferred) > 0) {
      input.collection = names.size() == 1 ? names[0] : preferred;
    }
  }
  return Dataset::deferred(files, {.input = input,
                                   .skip_invalid = options.skip_invalid,
                                   .limits = options.limits});
}

}  // namespace docpeek::cli

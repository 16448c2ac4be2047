#include "src/cli/questions.h"

#include <array>
#include <cstddef>
#include <filesystem>
#include <fstream>
#include <optional>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>

#include "absl/status/statusor.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "docpeek/mongo.h"
#include "src/cli/collections.h"
#include "src/cli/hints.h"

namespace docpeek::cli {
namespace {

bool begins_with_any(std::string_view text, std::string_view characters) {
  const size_t first = text.find_first_not_of(" \t\r\n");
  return first != std::string_view::npos &&
         characters.find(text[first]) != std::string_view::npos;
}

// Returns the text of a question, which @NAME takes from a file. It reads one
// byte past the limit, so that the parser reports a longer one.
std::optional<std::string> text_of(const std::string& argument) {
  if (!argument.starts_with('@')) return argument;
  std::ifstream file(argument.substr(1), std::ios::binary);
  std::string text;
  std::array<char, 4096> block{};
  while (text.size() <= mongo::kMaxLength && file.good()) {
    file.read(block.data(), block.size());
    text.append(block.data(), static_cast<size_t>(file.gcount()));
  }
  if (file.good() || (file.eof() && !file.bad())) return text;
  return std::nullopt;
}

// A query may begin with a comment, a Markdown fence or a byte order mark.
bool looks_like_query(std::string_view text) {
  return begins_with_any(text, "{[`\xEF") ||
         absl::StrContains(std::string(text), "/*") ||
         (begins_with_any(text, "/") &&
          text.find('\n') != std::string_view::npos);
}

std::string what_goes_first(std::string_view text, bool is_find) {
  if (text.starts_with("db.")) {
    return "a whole command of mongosh goes after eval";
  }
  return absl::StrCat(is_find ? "find takes a filter before the files, such as "
                                "'{}' or '{state: \"NY\"}'"
                              : "aggregate takes a pipeline before the files, "
                                "such as '[{$limit: 5}]'",
                      "; @NAME reads one from a file");
}

bool set_find(const std::string& filter, const Arguments& arguments,
              const mongo::Options& bounds, Options& options) {
  mongo::Find find{.skip = arguments.skip};
  if (options.limit != 0 && options.limit != kNoLimit) {
    find.limit = options.limit;
  }
  const auto& project = arguments.project;
  const auto& sort = arguments.sort;
  if (sort && !looks_like_query(*sort)) {
    return refuse("--sort takes an object, such as '{pop: -1}'");
  }
  if (project && !looks_like_query(*project)) {
    return refuse("--project takes an object, such as '{name: 1}'");
  }
  options.lists_matches = arguments.skip == 0;
  if (!store(mongo::Filter::parse(filter, bounds), filter, find.filter) ||
      (project && !store(mongo::Projection::parse(*project, bounds), *project,
                         find.projection)) ||
      (sort && !store(mongo::Sort::parse(*sort), *sort, find.sort))) {
    return false;
  }
  options.pipeline = mongo::Pipeline::find(find, bounds);
  return true;
}

bool set_aggregate(const std::string& stages, const mongo::Options& bounds,
                   Options& options) {
  if (!store(mongo::Pipeline::parse(stages, bounds), stages,
             options.pipeline)) {
    return false;
  }
  if (options.limit != kNoLimit) {
    options.pipeline = options.pipeline->with_limit(options.limit);
  }
  return true;
}

bool set_eval(const std::string& text, const Arguments& arguments,
              const mongo::Options& bounds, Options& options) {
  std::optional<mongo::ShellCommand> command;
  if (!store(mongo::ShellCommand::parse(text, bounds), text, command)) {
    return false;
  }
  options.pipeline = command->pipeline;
  if (options.limit != kNoLimit) {
    options.pipeline = options.pipeline->with_limit(options.limit);
  }
  const bool prints_json = !options.csv && !arguments.to && options.out == "-";
  options.json.pretty =
      options.json.pretty || (command->is_pretty && prints_json);
  if (command->gives_one_value && (options.csv || arguments.fields)) {
    return refuse(
        "a count or a distinct gives one value, which has no fields for --csv "
        "or --fields");
  }
  if (command->gives_one_value) {
    options.path = Path({Path::Step::member("value")});
  }
  return choose_collection(*command, options);
}

bool set_pipeline(const Arguments& arguments, const mongo::Options& bounds,
                  Options& options) {
  const bool is_find = options.verb == Verb::kFind;
  const std::optional<std::string> text = text_of(arguments.question);
  if (!text) {
    return refuse(arguments.question.find_first_of("=<>") != std::string::npos
                      ? "a JSONPath filter goes after --where"
                      : "cannot read the file " + arguments.question.substr(1));
  }
  const bool is_eval = options.verb == Verb::kEval;
  if (!is_eval && !looks_like_query(*text)) {
    return refuse(what_goes_first(*text, is_find));
  }
  if (!options.csv && !arguments.to && options.out == "-" &&
      !has_no_csv_flag(options)) {
    return false;
  }
  if (!(is_find   ? set_find(*text, arguments, bounds, options)
        : is_eval ? set_eval(*text, arguments, bounds, options)
                  : set_aggregate(*text, bounds, options))) {
    return false;
  }
  options.limit = kNoLimit;
  return true;
}

bool set_where(const std::string& text, const mongo::Options& bounds,
               Options& options) {
  return begins_with_any(text, "{")
             ? store(mongo::Filter::parse(text, bounds), text,
                     options.mongo_where)
             : store(Filter::parse(text), text, options.where);
}

bool set_history(const std::string& argument, const mongo::Options& bounds,
                 Options& options) {
  const std::optional<std::string> text = text_of(argument);
  if (!text) return refuse("cannot read the file " + argument.substr(1));
  if (!looks_like_query(*text)) {
    return refuse("history takes a filter before the dump, such as '{_id: 7}'");
  }
  return store(mongo::Filter::parse(*text, bounds), *text, options.mongo_where);
}

bool check_no_file_is_a_query(const Options& options) {
  for (const std::string& file : options.files) {
    if (std::error_code ignored; file.starts_with('{') && file.ends_with('}') &&
                                 !std::filesystem::exists(file, ignored)) {
      return refuse(file +
                    " is no file; a filter goes after --where, and a "
                    "projection after --project");
    }
  }
  return true;
}

}  // namespace

bool set_questions(const Arguments& arguments, Options& options) {
  const bool has_pipeline = options.verb == Verb::kFind ||
                            options.verb == Verb::kAggregate ||
                            options.verb == Verb::kEval;
  mongo::Options& bounds = options.bounds = arguments.bounds;
  bounds.invalid_utf8 = options.json.invalid_utf8;
  // All the parts of a question have the same time.
  if (!bounds.now) bounds.now = DateTime{absl::ToUnixMillis(absl::Now())};
  return (!arguments.where || set_where(*arguments.where, bounds, options)) &&
         (!has_pipeline || set_pipeline(arguments, bounds, options)) &&
         (options.verb != Verb::kHistory ||
          set_history(arguments.question, bounds, options)) &&
         check_no_file_is_a_query(options);
}

bool set_dump_rules(const std::string& file, Options& options) {
  const std::optional<std::string> text = text_of("@" + file);
  if (!text) return refuse("cannot read the file " + file);
  if (text->size() > mongo::kMaxLength) return refuse(file + " is too long");
  absl::StatusOr<DumpRules> rules = parse_dump_rules(*text, options.bounds);
  if (!rules.ok()) {
    report(file + ": " + message_of(rules.status()));
    return false;
  }
  options.dump->rules = *std::move(rules);
  return true;
}

}  // namespace docpeek::cli

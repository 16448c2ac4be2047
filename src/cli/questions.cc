#include "src/cli/questions.h"

#include <array>
#include <cstddef>
#include <filesystem>
#include <fstream>
#include <optional>
#include <string>
#include <string_view>
#include <system_error>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "docpeek/mongo.h"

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
    return "give only what stands between the parentheses";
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
      (project &&
       !store(mongo::Projection::parse(*project), *project, find.projection)) ||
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

bool set_pipeline(const Arguments& arguments, const mongo::Options& bounds,
                  Options& options) {
  const bool is_find = options.verb == Verb::kFind;
  const std::optional<std::string> text = text_of(arguments.question);
  if (!text) {
    return refuse(arguments.question.find_first_of("=<>") != std::string::npos
                      ? "a JSONPath filter goes after --where"
                      : "cannot read the file " + arguments.question.substr(1));
  }
  if (!looks_like_query(*text)) return refuse(what_goes_first(*text, is_find));
  if (options.allow_formulas && !options.csv && !arguments.to &&
      options.out == "-") {
    return refuse("--allow-formulas needs CSV output");
  }
  if (!(is_find ? set_find(*text, arguments, bounds, options)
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
  const bool has_pipeline =
      options.verb == Verb::kFind || options.verb == Verb::kAggregate;
  mongo::Options bounds = arguments.bounds;
  bounds.invalid_utf8 = options.json.invalid_utf8;
  return (!arguments.where || set_where(*arguments.where, bounds, options)) &&
         (!has_pipeline || set_pipeline(arguments, bounds, options)) &&
         check_no_file_is_a_query(options);
}

}  // namespace docpeek::cli

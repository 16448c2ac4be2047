// Declares the verbs and their flags to CLI11, and parses the command line.

#include "src/cli/options.h"

#include <cstddef>
#include <initializer_list>
#include <iostream>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "CLI/CLI.hpp"
#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "docpeek/version.h"
#include "src/cli/arguments.h"
#include "src/cli/help.h"
#include "src/cli/messages.h"

namespace docpeek::cli {
namespace {

constexpr const char* kOverview = R"(Examples:
  docpeek get user.name examples/sample.bson
  docpeek cat --pretty --limit 1 examples/sample.jsonb
  docpeek count --where '@.visits > 2' examples/sample.beve
  docpeek find '{visits: {$gt: 2}}' examples/sample.bson
  docpeek convert examples/sample.bson - --to json

A file is a sequence of records. No FILE, or -, is standard input.
The exit status is 0 on success, 1 for bad data or I/O, and 2 for bad usage.
See docpeek help VERB for the options of a verb.)";

constexpr const char* kExpectedVerb =
    "expected get, cat, count, find, aggregate, peek, check, schema, convert "
    "or split";

// CLI11 gives "++" and "[a,b]" meanings of its own, skips an empty value after
// "=", and takes "--" for the end of the verb. Putting this character before
// such an argument hides it from CLI11; unshielded() takes it off again.
constexpr char kShield = '\1';

// Returns the arguments with kShield added where it is needed, in reverse
// order, as CLI11 wants them.
std::vector<std::string> shielded(std::span<const char* const> arguments) {
  std::vector<std::string> out;
  bool options_ended = false;
  for (std::string argument : arguments) {
    if (!options_ended && argument == "--") {
      options_ended = true;
      continue;
    }
    if (options_ended || argument == "++" || argument.starts_with('[') ||
        argument.starts_with(kShield)) {
      argument.insert(0, 1, kShield);
    } else if (argument.starts_with("--") &&
               argument.find('=') == argument.size() - 1) {
      argument += kShield;
    }
    out.push_back(std::move(argument));
  }
  return {out.rbegin(), out.rend()};
}

// Turns `help VERB` into `VERB --help`. The arguments are in reverse order.
std::vector<std::string> with_help_as_flag(std::vector<std::string> arguments) {
  if (!arguments.empty() && arguments.back() == "help") {
    arguments.pop_back();
    arguments.insert(arguments.begin(), "--help");
  }
  return arguments;
}

std::string unshielded(const std::string& argument) {
  return argument.substr(argument.starts_with(kShield) ? 1 : 0);
}

// Adds an option whose value `parse` turns into an optional.
template <class Target, class Parse>
CLI::Option* add_value(CLI::App& verb, const std::string& flag,
                       const std::string& type, Target& target, Parse parse,
                       const std::string& help) {
  const auto set = [&target, flag, type,
                    parse = std::move(parse)](const std::string& text) {
    auto value = parse(unshielded(text));
    if (!value) {
      throw CLI::ValidationError(
          flag, absl::StrCat("expected ", type, ", not ", text));
    }
    // NOLINTNEXTLINE(*-optional-value-conversion): not every target is one.
    target = *std::move(value);
  };
  return verb.add_option_function<std::string>(flag, set, help)
      ->type_name(type);
}

template <class Target>
CLI::Option* add_text(CLI::App& verb, const std::string& flag,
                      const std::string& type, Target& target,
                      const std::string& help) {
  const auto keep = [](const std::string& text) { return std::optional(text); };
  return add_value(verb, flag, type, target, keep, help);
}

template <class T>
CLI::Option* add_count(CLI::App& verb, const std::string& flag, T& target,
                       const std::string& help) {
  const auto parse = [](const std::string& text) {
    T count = 0;
    return absl::SimpleAtoi(text, &count) ? std::optional(count) : std::nullopt;
  };
  return add_value(verb, flag, "a count", target, parse, help)->type_name("N");
}

template <class T, class Target>
CLI::Option* add_choice(CLI::App& verb, const std::string& flag, Target& target,
                        const std::map<std::string, T>& choices,
                        const std::string& help) {
  const auto parse = [choices](const std::string& name) {
    const auto choice = choices.find(absl::AsciiStrToLower(name));
    return choice == choices.end() ? std::nullopt
                                   : std::optional(choice->second);
  };
  const auto name = [](std::string* out, const auto& choice) {
    *out += choice.first;
  };
  return add_value(verb, flag, absl::StrJoin(choices, "|", name), target, parse,
                   help);
}

std::map<std::string, FileFormat> formats() {
  std::map<std::string, FileFormat> by_name;
  for (const FileFormat format : kAllFileFormats) {
    by_name.emplace(to_string(format), format);
  }
  return by_name;
}

// The choices of --to, each of which stands for its own name.
std::map<std::string, std::string> targets() {
  std::map<std::string, std::string> names = {{"csv", "csv"}};
  for (const auto& format : formats()) names[format.first] = format.first;
  return names;
}

// Parses one command line into Options, with CLI11.
class Parser {
 public:
  Parser() {
    app_.footer(kOverview);
    app_.set_version_flag("--version", "docpeek " + std::string(kVersion),
                          "Print the version");
    app_.require_subcommand(0, 1);
    add_get();
    add_cat();
    add_files(add_verb(Verb::kCount, "count", "Print the number of records",
                       {"count --where '@.visits > 2' examples/sample.bson"}));
    add_find();
    add_aggregate();
    add_peek();
    add_check();
    add_files(
        add_verb(Verb::kSchema, "schema",
                 "Print the paths that occur, with their types and counts",
                 {"schema examples/sample.bson"}));
    add_convert();
    add_split();
  }

  std::variant<Options, ExitCode> parse(int argc, const char* const* argv) {
    try {
      app_.parse(
          with_help_as_flag(shielded(std::span(argv, static_cast<size_t>(argc))
                                         .subspan(argc > 0 ? 1 : 0))));
    } catch (const CLI::CallForHelp&) {
      for (CLI::App* const verb : app_.get_subcommands()) arrange_help(*verb);
      const bool names_no_verb = argc > 2 && argv[1] == std::string("help") &&
                                 app_.get_subcommands().empty();
      if (!names_no_verb) return print(app_.help());
      report_usage(absl::StrCat(kExpectedVerb, ", not ", argv[2]));
      return ExitCode::kBadUsage;
    } catch (const CLI::CallForVersion& version) {
      return print(std::string(version.what()) + "\n");
    } catch (const CLI::ParseError& error) {
      std::string what = error.what();
      std::erase(what, kShield);
      if (const size_t at = what.find(": At Most 1 required");
          at != std::string::npos) {
        what.replace(at, std::string::npos, " may be given only once");
      }
      const bool lacks_verb =
          app_.get_subcommands().empty() && argc > 1 && argv[1][0] != '-';
      report_usage(lacks_verb ? absl::StrCat(kExpectedVerb, ", not ", argv[1])
                              : what);
      return ExitCode::kBadUsage;
    }
    if (app_.get_subcommands().empty()) {
      report_usage(kExpectedVerb);
      return ExitCode::kBadUsage;
    }
    for (std::string& file : options_.files) file = unshielded(file);
    if (!complete(arguments_, options_)) return ExitCode::kBadUsage;
    return options_;
  }

 private:
  static ExitCode print(const std::string& text) {
    if (std::cout << text << std::flush) return ExitCode::kSuccess;
    report("cannot write to standard output");
    return ExitCode::kFailure;
  }

  void add_get() {
    CLI::App& get =
        add_verb(Verb::kGet, "get",
                 "Print every match of PATH in each record, one a line",
                 {"get user.name examples/sample.bson",
                  "get -r '$.user.tags[*]' examples/sample.jsonb",
                  "get /user/tags/0 --format beve < examples/sample.beve"});
    add_path(get, "PATH")->required();
    CLI::Option* const raw =
        get.add_flag("-r,--raw", options_.raw_strings,
                     "Print strings without quotes or escapes");
    add_pretty(get);
    add_json_array(get)->excludes(raw);
    add_files(get, "matches");
  }

  void add_cat() {
    CLI::App& cat =
        add_verb(Verb::kCat, "cat", "Print the records as JSON Lines or CSV",
                 {"cat --json plain --pretty --limit 1 examples/sample.bson",
                  "cat --csv --fields user.name,visits examples/sample.bson"});
    add_fields(cat);
    CLI::Option* const csv = add_csv(cat);
    add_allow_formulas(cat)->needs(csv);
    add_pretty(cat)->excludes(csv);
    add_json_array(cat)->excludes(csv);
    add_files(cat);
  }

  void add_find() {
    CLI::App& find = add_verb(
        Verb::kFind, "find", "Print the records that pass a MongoDB filter",
        {"find '{visits: {$gt: 2}}' examples/sample.bson",
         "find '{}' --project '{user: 1}' examples/sample.jsonb",
         "find '{}' --sort '{visits: -1}' --limit 2 examples/sample.beve"});
    add_text(
        find, "FILTER", "DOC", arguments_.question,
        "As in MongoDB's shell; {} takes all, and @NAME reads it from a file")
        ->required();
    add_text(find, "--project", "DOC", arguments_.project,
             "Keep, drop or compute fields, as '{name: 1, _id: 0}'");
    add_text(find, "--sort", "DOC", arguments_.sort,
             "Sort the results, as '{pop: -1}'");
    add_count(find, "--skip", arguments_.skip, "Pass over the first N results");
    add_results(find);
    add_files(find, "results; 0 is no limit, as in MongoDB");
  }

  void add_aggregate() {
    CLI::App& aggregate = add_verb(Verb::kAggregate, "aggregate",
                                   "Print the results of a MongoDB pipeline",
                                   {"aggregate '[{$unwind: \"$user.tags\"}, "
                                    "{$sortByCount: \"$user.tags\"}]' "
                                    "examples/sample.bson"});
    add_text(aggregate, "PIPELINE", "STAGES", arguments_.question,
             "As in MongoDB's shell; @NAME reads it from a file")
        ->required();
    add_results(aggregate);
    add_files(aggregate, "results");
  }

  // Adds the options that find and aggregate share.
  void add_results(CLI::App& verb) {
    add_text(verb, "-o,--out", "FILE", options_.out,
             "Write the results there, as convert does");
    CLI::Option* const to =
        add_choice(verb, "--to", arguments_.to, targets(),
                   "The results' format (default: by --out, or json)");
    add_fields(verb);
    CLI::Option* const csv = add_csv(verb)->excludes(to);
    add_allow_formulas(verb);
    add_pretty(verb)->excludes(csv);
    add_json_array(verb)->excludes(csv);
    add_value(verb, "--memory", "BYTES", arguments_.bounds.memory, parse_size,
              "Sort and group in files in $TMPDIR past this, as 64K, 10M or 1G "
              "(default: 256M)");
    add_count(verb, "--max-steps", arguments_.bounds.budget.base_steps,
              "Allow this much work for a record, besides 64 steps a byte "
              "(default: 4194304)");
    add_value(verb, "--max-value-size", "BYTES",
              arguments_.bounds.max_value_size, parse_size,
              "Refuse larger computed values (default: 64M; most: 1G)");
  }

  void add_peek() {
    CLI::App& peek = add_verb(Verb::kPeek, "peek",
                              "Print format, type and size, from headers alone",
                              {"peek examples/sample.beve",
                               "peek --path user.tags examples/sample.bson"});
    add_path(peek, "--path");
    add_files(peek, "records, or matches of --path");
  }

  void add_check() {
    CLI::App& check = add_verb(
        Verb::kCheck, "check", "Validate every record; print one line a fault",
        {"check --max-depth 32 --max-record-size 16M examples/sample.bson"});
    Limits& limits = options_.limits;
    add_count(check, "--max-depth", limits.max_depth,
              "Refuse deeper nesting (default and most: 1024)");
    add_value(check, "--max-string-size", "BYTES", limits.max_string_size,
              parse_size, "Refuse longer keys, strings and binary values");
    add_count(check, "--max-container-size", limits.max_container_size,
              "Refuse objects and arrays with more children");
    add_files(check);
  }

  void add_convert() {
    CLI::App& convert =
        add_verb(Verb::kConvert, "convert",
                 "Convert between bson, jsonb, beve and JSON, or to CSV",
                 {"convert examples/sample.bson - --to json --json canonical"});
    add_one_file(convert, "IN");
    add_text(convert, "OUT", "FILE", options_.out,
             "It is replaced only on success, and compressed if it ends in .gz "
             "or .zst; - is standard output")
        ->required();
    add_choice(convert, "--to", arguments_.to, targets(),
               "OUT's format (default: by its extension)");
    add_fields(convert);
    add_pretty(convert);
    add_json_array(convert);
    add_allow_formulas(convert);
    add_selection(convert, "records");
  }

  void add_split() {
    CLI::App& split = add_verb(Verb::kSplit, "split",
                               "Print byte ranges between records, for --range",
                               {"split -n 2 examples/sample.bson"});
    add_count(split, "-n,--parts", options_.parts, "How many ranges")
        ->required();
    add_one_file(split, "FILE");
    add_framing(split);
  }

  CLI::App& add_verb(Verb verb, const char* name, const char* help,
                     std::initializer_list<const char*> examples) {
    return *app_.add_subcommand(name, help)
                ->footer("Examples:\n  docpeek " +
                         absl::StrJoin(examples, "\n  docpeek "))
                ->callback([this, verb] { options_.verb = verb; });
  }

  CLI::Option* add_path(CLI::App& verb, const char* name) {
    CLI::Option* const path = add_text(
        verb, name, "PATH", arguments_.path,
        "JSONPath ($.a[*].b), a JSON Pointer (/a/0/b), or dotted (a[0].b)");
    add_choice<Syntax>(verb, "--syntax", arguments_.syntax,
                       {{"dotted", Syntax::kDotted},
                        {"jsonpath", Syntax::kJsonPath},
                        {"pointer", Syntax::kPointer}},
                       "The path's syntax, whatever it starts with")
        ->needs(path);
    return path;
  }

  void add_fields(CLI::App& verb) {
    add_text(verb, "--fields", "A,B.C", arguments_.fields,
             "Keep only these paths of each record");
  }

  CLI::Option* add_csv(CLI::App& verb) {
    return verb.add_flag("--csv", options_.csv, "Print CSV with a header row");
  }

  CLI::Option* add_pretty(CLI::App& verb) {
    return verb.add_flag("--pretty", options_.json.pretty, "Indent the JSON");
  }

  CLI::Option* add_json_array(CLI::App& verb) {
    return verb.add_flag("--json-array", options_.json_array,
                         "Print one JSON array, and not JSON Lines");
  }

  CLI::Option* add_allow_formulas(CLI::App& verb) {
    return verb.add_flag(
        "--allow-formulas", options_.allow_formulas,
        "In CSV, put no ' before text that a spreadsheet would run");
  }

  void add_one_file(CLI::App& verb, const char* name) {
    const auto as_list = [](const std::string& text) {
      return std::optional(std::vector{kShield + text});
    };
    add_value(verb, name, "FILE", options_.files, as_list, "The file to read")
        ->required();
  }

  void add_files(CLI::App& verb, const char* limited = "records") {
    add_selection(verb, limited);
    verb.add_option("FILE", options_.files,
                    "Files or dump directories; none, or -, is standard input");
  }

  void add_selection(CLI::App& verb, const char* limited) {
    InputOptions& input = options_.input;
    add_text(verb, "--where", "EXPR", arguments_.where,
             "Take only records that pass a filter, as '@.a > 1' or '{a: {$gt: "
             "1}}'");
    add_count(verb, "--limit", options_.limit,
              absl::StrCat("Stop after N ", limited));
    add_choice<JsonMode>(
        verb, "--json", options_.json.mode,
        {{"canonical", JsonMode::kCanonical},
         {"plain", JsonMode::kPlain},
         {"relaxed", JsonMode::kRelaxed}},
        "Extended JSON (default: relaxed), or plain with no $ wrappers");
    verb.add_flag("--uuid-text", options_.json.uuid_as_text,
                  "Print UUIDs as text, and not in base64");
    add_choice<InvalidUtf8>(
        verb, "--invalid-utf8", options_.json.invalid_utf8,
        {{"error", InvalidUtf8::kError}, {"replace", InvalidUtf8::kReplace}},
        "Stop at text that is not UTF-8 (default), or write U+FFFD");
    verb.add_flag("--skip-invalid", options_.skip_invalid,
                  "Pass over bad records, and count them");
    add_text(verb, "--ns", "DB.COLLECTION", input.collection,
             "The collection of a mongodump archive or directory");
    add_text(verb, "--table", "NAME", input.table,
             "The table of an SQLite database");
    add_text(verb, "--column", "NAME", input.column,
             "Its column of JSONB or JSON");
    verb.add_flag("--unwrap-array", input.unwrap_array,
                  "In JSON, make records of a top-level array's elements");
    add_framing(verb);
  }

  void add_framing(CLI::App& verb) {
    InputOptions& input = options_.input;
    add_choice(verb, "--format", input.format, formats(),
               "The format (default: by extension, then by content)");
    verb.add_flag(
        "--lenient", input.lenient,
        "In JSON, take what the mongo shells print, such as ObjectId(...)");
    verb.add_flag("--recover", input.recover,
                  "Go on after broken framing, and report what is skipped");
    add_value(
        verb, "--max-record-size", "BYTES", input.max_record_size, parse_size,
        "Refuse larger records (default: 256M, and none in a plain file)");
    add_text(verb, "--range", "START:END", arguments_.range,
             "Read only these bytes, as split gives them");
    add_count(verb, "--threads", arguments_.threads,
              "How many (default: one for each core)");
  }

  CLI::App app_{
      "Reads BSON, SQLite JSONB and BEVE files without decoding them.",
      "docpeek"};
  Options options_;
  Arguments arguments_;
};

}  // namespace

std::variant<Options, ExitCode> parse_options(int argc,
                                              const char* const* argv) {
  return Parser().parse(argc, argv);
}

}  // namespace docpeek::cli

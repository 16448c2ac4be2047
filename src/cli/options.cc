#include "src/cli/options.h"

#include <cstddef>
#include <cstdint>
#include <iostream>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "CLI/CLI.hpp"
#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "src/cli/messages.h"

namespace docpeek::cli {
namespace {

constexpr const char* kOverview = R"(Examples:
  docpeek get user.name examples/sample.bson
  docpeek cat --pretty --limit 1 examples/sample.jsonb
  docpeek count examples/sample.beve
  docpeek peek --path user.tags examples/sample.bson

A file is a sequence of records. No FILE, or -, is standard input.
The exit status is 0 on success, 1 for bad data or I/O, and 2 for bad usage.
See docpeek VERB --help for the options of a verb.)";

constexpr const char* kGetExamples = R"(Examples:
  docpeek get user.name examples/sample.bson
  docpeek get -r 'user.tags[0]' examples/sample.jsonb
  docpeek get /user/tags/0 --format beve < examples/sample.beve)";

constexpr const char* kCatExamples = R"(Examples:
  docpeek cat examples/sample.bson
  docpeek cat --json plain --pretty --limit 1 examples/sample.bson)";

constexpr const char* kCountExamples = R"(Examples:
  docpeek count examples/sample.bson
  docpeek count examples/sample.jsonb examples/sample.beve)";

constexpr const char* kPeekExamples = R"(Examples:
  docpeek peek examples/sample.beve
  docpeek peek --path user.tags examples/sample.bson)";

constexpr const char* kCheckExamples = R"(Examples:
  docpeek check examples/sample.bson
  docpeek check --max-depth 32 --max-record-size 16777216 examples/sample.bson)";

enum class Syntax : uint8_t { kByFirstCharacter, kJsonPath, kPointer, kDotted };

absl::StatusOr<Path> parse_path(const std::string& text, Syntax syntax) {
  if (syntax == Syntax::kPointer) return Path::parse_pointer(text);
  if (syntax == Syntax::kDotted) return Path::parse_dotted(text);
  if (syntax == Syntax::kJsonPath || text.starts_with('$')) {
    return absl::UnimplementedError(
        "JSONPath is not supported; give a dotted path (a.b[0]) or a JSON "
        "Pointer (/a/b/0). "
        "For a key that starts with $, add --syntax dotted");
  }
  return Path::parse(text);
}

// CLI11 gives "++" and "[a,b]" meanings of its own, skips an empty value after
// "=", and takes "--" for the end of the verb. Arguments get past all that
// behind this mark.
constexpr char kShield = '\1';

// In reverse, as CLI11 wants them.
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

std::string unshielded(const std::string& argument) {
  return argument.substr(argument.starts_with(kShield) ? 1 : 0);
}

// Adds an option whose value is one of a few names.
template <class T, class Target>
void add_choice(CLI::App& verb, const std::string& flag, Target& target,
                std::map<std::string, T> choices, const std::string& help) {
  const std::string names = absl::StrJoin(
      choices, "|",
      [](std::string* out, const auto& choice) { *out += choice.first; });
  const auto choose = [&target, flag, names,
                       choices = std::move(choices)](const std::string& name) {
    const auto choice = choices.find(absl::AsciiStrToLower(name));
    if (choice == choices.end()) {
      throw CLI::ValidationError(
          flag, absl::StrCat("expected ", names, ", not ", name));
    }
    target = choice->second;
  };
  verb.add_option_function<std::string>(flag, choose, help)->type_name(names);
}

template <class T>
void add_count(CLI::App& verb, const std::string& flag, T& target,
               const std::string& help) {
  const auto set = [&target, flag](const std::string& text) {
    if (!absl::SimpleAtoi(text, &target)) {
      throw CLI::ValidationError(flag, "expected a count, not " + text);
    }
  };
  verb.add_option_function<std::string>(flag, set, help)->type_name("N");
}

class Parser {
 public:
  Parser() {
    app_.footer(kOverview);
    app_.require_subcommand(0, 1);

    CLI::App& get =
        add_verb(Verb::kGet, "get", kGetExamples,
                 "Print the value at PATH in each record, one a line");
    add_path(get, "PATH")->required();
    get.add_flag("-r,--raw", options_.raw_strings,
                 "Print strings without quotes or escapes");
    add_json(get);
    add_input(get, "matches");

    CLI::App& cat = add_verb(Verb::kCat, "cat", kCatExamples,
                             "Print the records as JSON Lines");
    add_json(cat);
    add_input(cat, "records");

    add_input(add_verb(Verb::kCount, "count", kCountExamples,
                       "Print the number of records"),
              "records");

    CLI::App& peek =
        add_verb(Verb::kPeek, "peek", kPeekExamples,
                 "Print format, type and size, from headers alone");
    add_path(peek, "--path")->type_name("PATH");
    add_input(peek, "records, or matches of --path");

    CLI::App& check = add_verb(Verb::kCheck, "check", kCheckExamples,
                               "Validate every record; print one line a fault");
    Limits& limits = options_.limits;
    add_count(check, "--max-depth", limits.max_depth,
              "Refuse deeper nesting (default and most: 1024)");
    add_count(check, "--max-string-size", limits.max_string_size,
              "Refuse keys, strings and binary of more bytes");
    add_count(check, "--max-container-size", limits.max_container_size,
              "Refuse objects and arrays with more children");
    add_count(check, "--max-record-size", limits.max_record_size,
              "Refuse records of more bytes");
    add_input(check, "records");
  }

  std::variant<Options, ExitCode> parse(int argc, const char* const* argv) {
    try {
      app_.parse(shielded(std::span(argv, static_cast<size_t>(argc))
                              .subspan(argc > 0 ? 1 : 0)));
    } catch (const CLI::CallForHelp&) {
      if (std::cout << app_.help() << std::flush) return ExitCode::kSuccess;
      report("cannot write to standard output");
      return ExitCode::kFailure;
    } catch (const CLI::ParseError& error) {
      std::string what = error.what();
      std::erase(what, kShield);
      return bad_usage(what);
    }
    if (app_.get_subcommands().empty()) {
      return bad_usage("expected get, cat, count, peek or check");
    }
    for (std::string& file : options_.files) file = unshielded(file);
    if (options_.files.empty()) options_.files = {"-"};
    if (path_) {
      absl::StatusOr<Path> path = parse_path(*path_, syntax_);
      if (!path.ok()) return bad_usage(std::string(path.status().message()));
      options_.path = *std::move(path);
    }
    return options_;
  }

 private:
  static ExitCode bad_usage(const std::string& what) {
    report(absl::StrCat(what, " (see docpeek --help)"));
    return ExitCode::kBadUsage;
  }

  CLI::App& add_verb(Verb verb, const char* name, const char* examples,
                     const char* help) {
    return *app_.add_subcommand(name, help)
                ->footer(examples)
                ->callback([this, verb] { options_.verb = verb; });
  }

  CLI::Option* add_path(CLI::App& verb, const char* name) {
    add_choice<Syntax>(verb, "--syntax", syntax_,
                       {{"dotted", Syntax::kDotted},
                        {"jsonpath", Syntax::kJsonPath},
                        {"pointer", Syntax::kPointer}},
                       "The path's syntax, whatever it starts with");
    return verb.add_option_function<std::string>(
        name, [this](const std::string& path) { path_ = unshielded(path); },
        "Dotted (a.b[0]), or a JSON Pointer (/a/b/0)");
  }

  void add_json(CLI::App& verb) {
    verb.add_flag("--pretty", options_.json.pretty, "Indent the JSON");
    add_choice<JsonMode>(
        verb, "--json", options_.json.mode,
        {{"canonical", JsonMode::kCanonical},
         {"plain", JsonMode::kPlain},
         {"relaxed", JsonMode::kRelaxed}},
        "Extended JSON (default: relaxed), or plain with no $ wrappers");
    add_choice<InvalidUtf8>(
        verb, "--invalid-utf8", options_.json.invalid_utf8,
        {{"error", InvalidUtf8::kError}, {"replace", InvalidUtf8::kReplace}},
        "Stop at text that is not UTF-8 (default), or print U+FFFD");
  }

  void add_input(CLI::App& verb, const char* limited) {
    std::map<std::string, Format> formats;
    for (const Format format : kAllFormats) {
      formats.emplace(to_string(format), format);
    }
    add_choice(verb, "--format", options_.format, std::move(formats),
               "The format (default: by extension, then by content)");
    add_count(verb, "--limit", options_.limit,
              absl::StrCat("Stop after N ", limited));
    verb.add_option("FILE", options_.files,
                    "Files to read; none, or -, is standard input");
  }

  CLI::App app_{
      "Reads BSON, SQLite JSONB and BEVE files without decoding them.",
      "docpeek"};
  Options options_;
  std::optional<std::string> path_;
  Syntax syntax_ = Syntax::kByFirstCharacter;
};

}  // namespace

std::variant<Options, ExitCode> parse_options(int argc,
                                              const char* const* argv) {
  return Parser().parse(argc, argv);
}

}  // namespace docpeek::cli

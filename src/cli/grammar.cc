#include "src/cli/grammar.h"

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/base/macros.h"
#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"

namespace docpeek::cli {
namespace {

std::map<std::string, FileFormat> format_choices() {
  std::map<std::string, FileFormat> by_name;
  for (const FileFormat format : kAllFileFormats) {
    by_name.emplace(to_string(format), format);
  }
  return by_name;
}

// The choices of --to, each of which stands for its own name.
std::map<std::string, std::string> target_choices(bool has_dumps = false) {
  std::map<std::string, std::string> names = {{"csv", "csv"}};
  if (has_dumps) names.insert({{"archive", "archive"}, {"dump", "dump"}});
  for (const auto& format : format_choices()) {
    names[format.first] = format.first;
  }
  return names;
}

// Declares the verbs one after another. A parameter belongs to the verb that
// was added last.
class GrammarBuilder {
 public:
  GrammarBuilder(Options& options, Arguments& arguments)
      : options_(options), arguments_(arguments) {}

  std::vector<VerbGrammar> build() && {
    add_get();
    add_cat();
    add_count();
    add_find();
    add_aggregate();
    add_eval();
    add_collections();
    add_diff();
    add_history();
    add_peek();
    add_check();
    add_schema();
    add_convert();
    add_split();
    add_index();
    return std::move(verbs_);
  }

 private:
  void add_verb(Verb verb, const char* name, const char* summary,
                std::vector<std::string> examples) {
    verbs_.push_back({verb, name, summary, std::move(examples)});
  }

  // The reference lasts until the next parameter is added.
  Parameter& add(Parameter parameter) {
    ABSL_ASSERT(!verbs_.empty());
    return verbs_.back().parameters.emplace_back(std::move(parameter));
  }

  Parameter& add_flag(const char* name, bool& target, const char* help) {
    return add(flag(name, target, help));
  }

  // Adds a parameter whose value `parse` turns into an optional.
  template <class Target, class Parse>
  Parameter& add_value(const char* name, const std::string& placeholder,
                       Target& target, Parse parse, const std::string& help) {
    const auto set = [&target,
                      parse = std::move(parse)](const std::string& text) {
      auto value = parse(text);
      if (!value) return false;
      // NOLINTNEXTLINE(*-optional-value-conversion): not every target is one.
      target = *std::move(value);
      return true;
    };
    return add({name, placeholder, help, set});
  }

  template <class Target>
  Parameter& add_text(const char* name, const char* placeholder, Target& target,
                      const char* help) {
    const auto keep = [](const std::string& text) {
      return std::optional(text);
    };
    return add_value(name, placeholder, target, keep, help);
  }

  template <class T>
  Parameter& add_number(const char* name, T& target, const std::string& help) {
    const auto parse = [](const std::string& text) {
      T count = 0;
      return absl::SimpleAtoi(text, &count) ? std::optional(count)
                                            : std::nullopt;
    };
    Parameter& number = add_value(name, "N", target, parse, help);
    number.expected = "a count";
    return number;
  }

  template <class T, class Target>
  Parameter& add_choice(const char* name, Target& target,
                        const std::map<std::string, T>& choices,
                        const char* help) {
    const auto parse = [choices](const std::string& text) {
      const auto choice = choices.find(absl::AsciiStrToLower(text));
      return choice == choices.end() ? std::nullopt
                                     : std::optional(choice->second);
    };
    const auto append_name = [](std::string* out, const auto& choice) {
      *out += choice.first;
    };
    return add_value(name, absl::StrJoin(choices, "|", append_name), target,
                     parse, help);
  }

  void add_get() {
    add_verb(Verb::kGet, "get",
             "Print every match of PATH in each record, one a line",
             {"get user.name examples/sample.bson",
              "get -r '$.user.tags[*]' examples/sample.jsonb",
              "get /user/tags/0 --format beve < examples/sample.beve"});
    add_path("PATH", /*is_required=*/true);
    add_flag("--raw", options_.raw_strings,
             "Print strings without quotes or escapes")
        .letter = 'r';
    add_pretty();
    add_json_array().excludes = "--raw";
    add_origins();
    add_files("matches");
  }

  void add_cat() {
    add_verb(Verb::kCat, "cat", "Print the records as JSON Lines or CSV",
             {"cat --json plain --pretty --limit 1 examples/sample.bson",
              "cat --csv --fields user.name,visits examples/sample.bson"});
    add_fields();
    add_csv();
    add_flatten().needs = "--csv";
    add_allow_formulas().needs = "--csv";
    add_pretty().excludes = "--csv";
    add_json_array().excludes = "--csv";
    add_origins();
    add_files();
  }

  void add_count() {
    add_verb(Verb::kCount, "count", "Print the number of records",
             {"count --where '@.visits > 2' examples/sample.bson"});
    add_origins();
    add_files();
  }

  void add_find() {
    add_verb(
        Verb::kFind, "find", "Print the records that pass a MongoDB filter",
        {"find '{visits: {$gt: 2}}' examples/sample.bson",
         "find '{}' --project '{user: 1}' examples/sample.jsonb",
         "find '{}' --sort '{visits: -1}' --limit 2 examples/sample.beve"});
    add_text(
        "FILTER", "DOC", arguments_.question,
        "As in MongoDB's shell; {} takes all, and @NAME reads it from a file")
        .is_required = true;
    add_text("--project", "DOC", arguments_.project,
             "Keep, drop or compute fields, as '{name: 1, _id: 0}'");
    add_text("--sort", "DOC", arguments_.sort,
             "Sort the results, as '{pop: -1}'");
    add_number("--skip", arguments_.skip, "Pass over the first N results");
    add_results();
    add_origins();
    add_files("results; 0 is no limit, as in MongoDB");
  }

  void add_aggregate() {
    add_verb(Verb::kAggregate, "aggregate",
             "Print the results of a MongoDB pipeline",
             {"aggregate '[{$unwind: \"$user.tags\"}, "
              "{$sortByCount: \"$user.tags\"}]' "
              "examples/sample.bson"});
    add_text("PIPELINE", "STAGES", arguments_.question,
             "As in MongoDB's shell; @NAME reads it from a file")
        .is_required = true;
    add_results();
    add_joins();
    add_files("results");
  }

  void add_eval() {
    add_verb(Verb::kEval, "eval",
             "Print the answer to a command as typed in mongosh",
             {"eval 'db.users.find({visits: {$gt: 2}}, {user: "
              "1}).limit(1).pretty()' examples/sample.bson",
              "eval 'db.users.distinct(\"user.tags\")' examples/sample.beve"});
    add_text("COMMAND", "TEXT", arguments_.question,
             "A find, aggregate, count or distinct; @NAME reads it from a file")
        .is_required = true;
    add_results();
    add_joins();
    add_files("results");
  }

  void add_joins() {
    const auto append =
        [&all = options_.other_collections](const std::string& text) {
          const size_t equals = text.find('=');
          if (equals == 0 || equals >= text.size() - 1) return false;
          all[text.substr(0, equals)].push_back(text.substr(equals + 1));
          return true;
        };
    add({"--from", "NAME=FILE",
         "Read the collection NAME of a $lookup and its kin from FILE; it may "
         "be repeated",
         append})
        .is_list = true;
    add_number(
        "--max-pairs", arguments_.bounds.max_pairs,
        "Let joins try this many pairs of documents (default: 100000000)");
  }

  // Adds the options that find, aggregate and eval share.
  void add_results() {
    add_text("--out", "FILE", options_.out,
             "Write the results there, as convert does")
        .letter = 'o';
    add_choice("--to", arguments_.to, target_choices(),
               "The results' format (default: by --out, or json)");
    add_fields();
    add_csv().excludes = "--to";
    add_flatten();
    add_allow_formulas();
    add_pretty().excludes = "--csv";
    add_json_array().excludes = "--csv";
    add_number("--max-steps", arguments_.bounds.budget.base_steps,
               "Allow this much work for a record, besides 64 steps a byte "
               "(default: 4194304)");
    add_value("--max-value-size", "BYTES", arguments_.bounds.max_value_size,
              parse_size,
              "Refuse larger computed values (default: 64M; most: 1G)");
    add_value("--now", "TIME", arguments_.bounds.now, parse_time,
              "The time of $$NOW and new Date(), as 2024-03-14T12:00:00Z");
    const auto parse_seed = [](const std::string& text) {
      uint64_t seed = 0;
      return absl::SimpleAtoi(text, &seed) ? std::optional(seed) : std::nullopt;
    };
    add_value("--seed", "N", arguments_.bounds.seed, parse_seed,
              "Have $rand, $sample and $sampleRate draw the same each time");
  }

  void add_origins() {
    add_flag("--with-origin", options_.tells_origins,
             "Say which file and collection each result is from");
  }

  void add_collections() {
    add_verb(Verb::kCollections, "collections",
             "List a dump's collections, with their sizes and indexes",
             {"collections examples/backup"});
    add_file("DUMP",
             "A mongodump archive, directory or tar; - is standard input")
        .is_required = true;
    add_json_mode();
    add_replay();
    add_recover();
  }

  void add_diff() {
    add_verb(Verb::kDiff, "diff",
             "Print what differs between two files or dumps",
             {"diff examples/sample.bson examples/sample.beve --summary",
              "diff examples/backup examples/backup --new-at end --ns "
              "club.members"});
    add_file("OLD", "A file or a dump; - is standard input").is_required = true;
    add_file("NEW", "Another, in any order and format").is_required = true;
    add_text("--key", "PATH", arguments_.key,
             "What makes two documents the same one (default: _id)");
    add_flag("--summary", options_.summarizes,
             "Count the changes of each collection");
    add_flag("--member-order", options_.differences.member_order,
             "Take members in another order for a change");
    add_flag("--number-types", options_.differences.number_types,
             "Take an equal number of another type for a change");
    add_flag("--exit-code", options_.sets_exit_code,
             "Exit with 3 if anything differs");
    add_moment("--old-at", options_.at_of_side[0], "As --at, for OLD alone");
    add_moment("--new-at", options_.at_of_side[1], "As --at, for NEW alone");
    add_selection("changes");
  }

  void add_history() {
    add_verb(Verb::kHistory, "history",
             "Print each version of the documents that ever pass a filter",
             {"history '{visits: 13}' examples/backup"});
    add_text("FILTER", "DOC", arguments_.question, "As in find").is_required =
        true;
    add_file("DUMP", "A mongodump archive, directory or tar").is_required =
        true;
    add_text("--ns", "DB.COLLECTION", options_.input.collection,
             "The collection, by any name that it has had (default: all)");
    add_number("--limit", options_.limit, "Stop after N versions");
    add_pretty();
    add_printing();
    add_replay();
    add_recover();
    add_threads();
  }

  void add_moment(const char* name, std::optional<Moment>& target,
                  const char* help) {
    const auto parse = [](const std::string& text) {
      const absl::StatusOr<Moment> moment = Moment::parse(text);
      return moment.ok() ? std::optional(*moment) : std::nullopt;
    };
    add_value(name, "TIME", target, parse, help).expected =
        "a time such as 2024-03-14T12:00:00Z, 'Timestamp(T, I)' or end";
  }

  void add_replay() {
    add_moment("--at", options_.input.at,
               "Read a dump as of 2024-03-14T12:00:00Z, 'Timestamp(T, I)' or "
               "end, by replaying its oplog");
    const auto append = [&files =
                             options_.input.oplogs](const std::string& file) {
      files.push_back(file);
      return true;
    };
    add({"--oplog", "FILE",
         "Entries that go on from the dump's own; it may be repeated", append})
        .is_list = true;
    add_value("--memory", "BYTES", arguments_.bounds.memory, parse_size,
              "Sort, group, join and replay in files in $TMPDIR past this, as "
              "64K, 10M or 1G (default: 256M)");
  }

  void add_peek() {
    add_verb(Verb::kPeek, "peek",
             "Print format, type and size, from headers alone",
             {"peek examples/sample.beve",
              "peek --path user.tags examples/sample.bson"});
    add_path("--path", /*is_required=*/false);
    add_files("records, or matches of --path");
  }

  void add_check() {
    add_verb(
        Verb::kCheck, "check", "Validate every record; print one line a fault",
        {"check --max-depth 32 --max-record-size 16M examples/sample.bson"});
    Limits& limits = options_.limits;
    add_number("--max-depth", limits.max_depth,
               "Refuse deeper nesting (default and most: 1024)");
    add_value("--max-string-size", "BYTES", limits.max_string_size, parse_size,
              "Refuse longer keys, strings and binary values");
    add_number("--max-container-size", limits.max_container_size,
               "Refuse objects and arrays with more children");
    add_files();
  }

  void add_schema() {
    add_verb(Verb::kSchema, "schema",
             "Print the paths that occur, with their types and counts",
             {"schema examples/sample.bson"});
    add_flag("--bytes", options_.tells_bytes,
             "Also print the bytes that the values at each path take");
    add_files();
  }

  void add_convert() {
    add_verb(
        Verb::kConvert, "convert",
        "Convert between bson, jsonb, beve and JSON, or to CSV or a whole dump",
        {"convert examples/sample.bson - --to json --json canonical"});
    add_one_file("IN");
    add_text("OUT", "FILE", options_.out,
             "It is replaced only on success, and compressed if it ends in .gz "
             "or .zst; - is standard output")
        .is_required = true;
    add_choice("--to", arguments_.to, target_choices(/*has_dumps=*/true),
               "OUT's format (default: by its extension); dump is a directory");
    add_flag("--gzip", arguments_.gzip, "Compress a dump, whatever its name");
    add_text("--pipelines", "FILE", arguments_.pipelines,
             R"(For a dump: a pipeline, "copy" or "skip" for each collection)");
    add_fields();
    add_pretty();
    add_json_array();
    add_flatten();
    add_allow_formulas();
    add_selection("records");
  }

  void add_split() {
    add_verb(Verb::kSplit, "split",
             "Print byte ranges between records, for --range",
             {"split -n 2 examples/sample.bson"});
    Parameter& parts = add_number("--parts", options_.parts, "How many ranges");
    parts.letter = 'n';
    parts.is_required = true;
    add_one_file("FILE");
    add_framing();
  }

  void add_index() {
    add_verb(Verb::kIndex, "index",
             "Write an index beside FILE, which find and --where then use",
             {"index examples/sample.bson user.tags"});
    add_one_file("FILE");
    add_text("PATH", "PATH", arguments_.path,
             "The field, as a filter names it, such as user.name")
        .is_required = true;
    add_format();
    add_value("--memory", "BYTES", options_.index_memory, parse_size,
              "Sort in files in $TMPDIR past this, as 64K, 10M or 1G (default: "
              "256M)");
  }

  void add_path(const char* name, bool is_required) {
    add_text(name, "PATH", arguments_.path,
             "JSONPath ($.a[*].b), a JSON Pointer (/a/0/b), or dotted (a[0].b)")
        .is_required = is_required;
    add_choice<Syntax>("--syntax", arguments_.syntax,
                       {{"dotted", Syntax::kDotted},
                        {"jsonpath", Syntax::kJsonPath},
                        {"pointer", Syntax::kPointer}},
                       "The path's syntax, whatever it starts with")
        .needs = name;
  }

  void add_fields() {
    add_text("--fields", "A,B.C", arguments_.fields,
             "Keep only these paths of each record");
  }

  Parameter& add_csv() {
    return add_flag("--csv", options_.csv, "Print CSV with a header row");
  }

  Parameter& add_pretty() {
    return add_flag("--pretty", options_.json.pretty, "Indent the JSON");
  }

  Parameter& add_json_array() {
    return add_flag("--json-array", options_.json_array,
                    "Print one JSON array, and not JSON Lines");
  }

  Parameter& add_flatten() {
    return add_flag(
        "--flatten", options_.flatten,
        "In CSV, give each nested field a column, such as user.name");
  }

  Parameter& add_allow_formulas() {
    return add_flag(
        "--allow-formulas", options_.allow_formulas,
        "In CSV, put no ' before text that a spreadsheet would run");
  }

  void add_one_file(const char* name) {
    add_file(name, "The file to read").is_required = true;
  }

  void add_files(const char* limited = "records") {
    add_selection(limited);
    add_file("FILE", "Files or dump directories; none, or -, is standard input")
        .is_list = true;
  }

  Parameter& add_file(const char* name, const char* help) {
    const auto append = [&files = options_.files](const std::string& file) {
      files.push_back(file);
      return true;
    };
    return add({name, "FILE", help, append});
  }

  void add_selection(const char* limited) {
    InputOptions& input = options_.input;
    add_text("--where", "EXPR", arguments_.where,
             "Take only records that pass a filter, as '@.a > 1' or '{a: {$gt: "
             "1}}'");
    add_flag("--no-index", options_.no_index,
             "Read every record, even of a file that has an index");
    add_number("--limit", options_.limit,
               absl::StrCat("Stop after N ", limited));
    add_printing();
    add_flag("--skip-invalid", options_.skip_invalid,
             "Pass over bad records, and count them");
    add_text("--ns", "DB.COLLECTION", input.collection,
             "The collection or view of a dump; DB. may be left out, and '*' "
             "or 'DB.*' reads all");
    add_replay();
    add_text("--table", "NAME", input.table, "The table of an SQLite database");
    add_text("--column", "NAME", input.column, "Its column of JSONB or JSON");
    add_value(
        "--with-columns", "A,B", input.with_columns,
        [](const std::string& text) {
          return std::optional<std::vector<std::string>>(
              absl::StrSplit(text, ','));
        },
        "Make each record an object of these columns and that one");
    add_flag("--unwrap-array", input.unwrap_array,
             "In JSON, make records of a top-level array's elements");
    add_framing();
  }

  void add_printing() {
    add_json_mode();
    add_flag("--uuid-text", options_.json.uuid_as_text,
             "Print UUIDs as text, and not in base64");
    add_choice<UuidOrder>(
        "--legacy-uuids", options_.json.legacy_uuids,
        {{"csharp", UuidOrder::kCsharp},
         {"java", UuidOrder::kJava},
         {"python", UuidOrder::kPython}},
        "Print UUIDs of subtype 3 as text, in that driver's byte order");
    add_choice<InvalidUtf8>(
        "--invalid-utf8", options_.json.invalid_utf8,
        {{"error", InvalidUtf8::kError}, {"replace", InvalidUtf8::kReplace}},
        "Stop at text that is not UTF-8 (default), or write U+FFFD");
  }

  void add_json_mode() {
    add_choice<JsonMode>(
        "--json", options_.json.mode,
        {{"canonical", JsonMode::kCanonical},
         {"plain", JsonMode::kPlain},
         {"relaxed", JsonMode::kRelaxed}},
        "Extended JSON (default: relaxed), or plain with no $ wrappers");
  }

  void add_recover() {
    add_flag("--recover", options_.input.recover,
             "Go on after broken framing, and report what is skipped");
  }

  void add_format() {
    add_choice("--format", options_.input.format, format_choices(),
               "The format (default: by extension, then by content)");
  }

  void add_framing() {
    InputOptions& input = options_.input;
    add_format();
    add_flag(
        "--lenient", input.lenient,
        "In JSON, take what the mongo shells print, such as ObjectId(...)");
    add_recover();
    add_value(
        "--max-record-size", "BYTES", input.max_record_size, parse_size,
        "Refuse larger records (default: 256M, and none in a plain file)");
    add_text("--range", "START:END", arguments_.range,
             "Read only these bytes, as split gives them");
    add_threads();
  }

  void add_threads() {
    add_number("--threads", arguments_.threads,
               "How many (default: one for each core)");
  }

  Options& options_;
  Arguments& arguments_;
  std::vector<VerbGrammar> verbs_;
};

}  // namespace

std::vector<VerbGrammar> declare_verbs(Options& options, Arguments& arguments) {
  return GrammarBuilder(options, arguments).build();
}

}  // namespace docpeek::cli

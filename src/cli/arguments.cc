#include "src/cli/arguments.h"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "docpeek/compressor.h"
#include "docpeek/from_json.h"
#include "docpeek/output_file.h"
#include "docpeek/pattern.h"
#include "src/cli/messages.h"
#include "src/cli/questions.h"

namespace docpeek::cli {
namespace {

absl::StatusOr<Path> parse_pointer_or_pattern(std::string_view text) {
  return text.starts_with('/') ? Path::parse_pointer(text)
                               : parse_pattern(text);
}

// Prints a note if the path argument names a file. `get FILE` takes FILE for
// the path and reads standard input, which looks like a hang or an empty file.
// It is no error, since a field may have the same name as a file.
void note_file_in_place_of_path(const std::filesystem::path& path,
                                const std::vector<std::string>& files) {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored)) return;
  if (files.empty() && (path.has_extension() || isatty(STDIN_FILENO) != 0)) {
    report(
        "reading standard input; a path goes before the file, and cat prints "
        "whole records");
  } else if (files.size() == 1 && files[0] != "-" &&
             !std::filesystem::exists(files[0], ignored)) {
    report("a path goes before the file");
  }
}

bool set_path(const std::string& text, Syntax syntax, Options& options) {
  if (syntax == Syntax::kPointer) {
    return store(Path::parse_pointer(text), text, options.path);
  }
  if (syntax == Syntax::kDotted) {
    return store(parse_pattern(text), text, options.path);
  }
  if (syntax == Syntax::kJsonPath || text.starts_with('$')) {
    return store(Query::parse(text), text, options.query);
  }
  return store(parse_pointer_or_pattern(text), text, options.path);
}

// Splits at the commas that are not in a quoted key.
std::vector<std::string> split_fields(std::string_view text) {
  std::vector<std::string> fields(1);
  char quote = 0;
  for (size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    if (quote == 0 && c == ',') {
      fields.emplace_back();
      continue;
    }
    if (quote == 0 && (c == '"' || c == '\'') && fields.back().ends_with('[')) {
      quote = c;
    } else if (c == quote) {
      quote = 0;
    }
    fields.back() += c;
    if (quote != 0 && c == '\\' && i + 1 < text.size()) {
      fields.back() += text[++i];
    }
  }
  return fields;
}

// The fields are those of the value inside what Dataset::with_origin() gives.
void put_origin_before_fields(Options& options) {
  for (Path& field : options.fields) {
    std::vector<Path::Step> steps = {Path::Step::member("document")};
    steps.insert(steps.end(), field.steps().begin(), field.steps().end());
    field = Path(std::move(steps));
  }
  for (const char* const key : {"ns", "file"}) {
    options.fields.insert(options.fields.begin(),
                          Path({Path::Step::member(key)}));
    options.field_names.insert(options.field_names.begin(), key);
  }
}

bool set_fields(std::string_view text, Options& options) {
  for (std::string& field : split_fields(text)) {
    absl::StripAsciiWhitespace(&field);
    if (field.empty()) return refuse("--fields has an empty entry");
    if (field.starts_with("$.") || field.starts_with("$[")) {
      return refuse(
          "--fields takes dotted paths and JSON Pointers, not JSONPath");
    }
    if (!store(parse_pointer_or_pattern(field), field,
               options.fields.emplace_back())) {
      return false;
    }
    options.field_names.push_back(std::move(field));
  }
  options.fields_of_values = options.fields;
  if (options.tells_origins) put_origin_before_fields(options);
  options.json.parts = options.fields;
  return true;
}

enum class DumpForm : uint8_t { kArchive, kDirectory };

// Returns the form of dump that --to or OUT's extension asks for, if any.
std::optional<DumpForm> dump_form(const Arguments& arguments,
                                  const Options& options) {
  if (arguments.to == "dump") return DumpForm::kDirectory;
  const std::string name(without_compression_suffix(options.out));
  const bool is_archive = arguments.to
                              ? arguments.to == "archive"
                              : absl::EndsWithIgnoreCase(name, ".archive") ||
                                    absl::EndsWithIgnoreCase(name, ".agz");
  return is_archive ? std::optional(DumpForm::kArchive) : std::nullopt;
}

// A pattern for --ns has the verbs that list results say where each is from.
bool set_origins(const Arguments& arguments, Options& options) {
  if (is_collection_pattern(options.input.collection)) {
    if ((options.verb == Verb::kConvert && !dump_form(arguments, options)) ||
        options.verb == Verb::kEval) {
      return refuse("--ns must name one collection here");
    }
    constexpr std::array kVerbs = {Verb::kGet, Verb::kCat, Verb::kCount,
                                   Verb::kFind};
    if (std::ranges::count(kVerbs, options.verb) > 0) {
      options.tells_origins = true;
    }
  }
  if (options.tells_origins && (options.raw_strings || arguments.sort)) {
    return refuse(absl::StrCat(
        arguments.sort ? "--sort" : "--raw",
        " cannot say where each result is from, as --with-origin and a * in "
        "--ns ask",
        arguments.sort ? "; aggregate takes all the records as one collection"
                       : ""));
  }
  return true;
}

bool set_default_file(Options& options) {
  if (options.files.empty() &&
      (!options.pipeline || options.pipeline->needs_input())) {
    options.files = {"-"};
  }
  return true;
}

bool set_range(const std::string& text, Options& options) {
  const std::vector<std::string> ends = absl::StrSplit(text, ':');
  FileRange& range = options.input.range.emplace();
  if (ends.size() != 2 || !absl::SimpleAtoi(ends[0], &range.begin) ||
      !absl::SimpleAtoi(ends[1], &range.end) || range.begin > range.end) {
    return refuse("--range takes START:END, as split prints it");
  }
  return options.files.size() == 1 || refuse("--range takes one FILE");
}

// Returns the command that converts these files, as it would be typed.
std::string parquet_command(const Options& options) {
  std::vector<std::string> words = options.files;
  words.push_back(options.out);
  if (!options.input.collection.empty()) {
    words.insert(words.end(), {"--ns", options.input.collection});
  }
  std::string command = "python -m docpeek";
  for (const std::string& word : words) {
    const bool is_plain = std::ranges::all_of(word, [](char c) {
      return absl::ascii_isalnum(static_cast<unsigned char>(c)) ||
             absl::StrContains("._-/", c);
    });
    command += is_plain
                   ? " " + word
                   : " '" + absl::StrReplaceAll(word, {{"'", R"('\'')"}}) + "'";
  }
  return command;
}

bool set_dump(DumpForm form, const Arguments& arguments, Options& options) {
  if (options.verb != Verb::kConvert) {
    return refuse(
        "only convert writes a dump; it takes --where and --pipelines");
  }
  if (arguments.fields || options.limit != kNoLimit) {
    return refuse("a dump takes no --fields or --limit; use --pipelines");
  }
  if (options.json.pretty || options.json_array || options.json.legacy_uuids ||
      options.flatten || options.allow_formulas) {
    return refuse("a dump is BSON, and takes no option of JSON or CSV output");
  }
  WriteDumpOptions& dump = options.dump.emplace();
  dump.as_directory = form == DumpForm::kDirectory;
  if (!dump.as_directory) {
    dump.compression = compression_by_extension(options.out);
  }
  if (arguments.gzip && dump.compression == Compression::kZstd) {
    return refuse("OUT's extension says zstd, and not --gzip");
  }
  if (arguments.gzip || absl::EndsWithIgnoreCase(options.out, ".agz")) {
    dump.compression = Compression::kGzip;
  }
  return !arguments.pipelines || set_dump_rules(*arguments.pipelines, options);
}

bool set_target(const std::optional<std::string>& named, Options& options) {
  std::string name = named ? "." + *named : options.out;
  if (compression_by_extension(name)) name.resize(name.rfind('.'));
  options.converts = true;
  options.csv = absl::EndsWithIgnoreCase(name, ".csv");
  const std::optional<FileFormat> to = format_by_extension(name);
  if (absl::EndsWithIgnoreCase(name, ".parquet")) {
    return refuse(
        "the Python package writes Parquet: " + parquet_command(options) +
        "; it also takes --where, --pipeline and --fields");
  }
  if (!to && !options.csv) {
    return refuse(absl::StrCat(
        "OUT's extension names no format; give --to bson, jsonb, beve, json or "
        "csv",
        options.verb == Verb::kConvert ? ", or for a whole dump archive or dump"
                                       : ""));
  }
  if (options.json.pretty && to != FileFormat::kJson) {
    return refuse("--pretty needs JSON output");
  }
  if (options.json_array && to != FileFormat::kJson) {
    return refuse("--json-array needs JSON output");
  }
  if (options.csv) return true;
  if (!has_no_csv_flag(options)) return false;
  options.to = *to;
  if (options.json.legacy_uuids && to != FileFormat::kJson) {
    return refuse("--legacy-uuids needs JSON or CSV output");
  }
  // Parsing JSON straight into the target is quicker, but --where and --fields
  // must see the text as it is, and may leave out what the target cannot hold.
  if (!options.has_where() && !options.pipeline && options.fields.empty() &&
      options.input.with_columns.empty()) {
    options.input.json_as = binary_format(*to);
  }
  options.input.json_mode = options.json.mode;
  return true;
}

bool set_output(const Arguments& arguments, Options& options) {
  if (const std::optional<DumpForm> form = dump_form(arguments, options)) {
    return set_dump(*form, arguments, options);
  }
  if (arguments.pipelines || arguments.gzip) {
    return refuse(
        "--pipelines and --gzip are for a whole dump: OUT.archive, or --to "
        "dump");
  }
  return set_target(options.csv ? "csv" : arguments.to, options);
}

bool set_replay(const Arguments& arguments, Options& options) {
  options.input.replay_memory = arguments.bounds.memory;
  const bool has_moment =
      options.input.at || options.at_of_side[0] || options.at_of_side[1];
  if (!options.input.oplogs.empty() && !has_moment &&
      options.verb != Verb::kHistory) {
    return refuse("--oplog needs --at, with a time or end");
  }
  if (has_moment && !options.other_collections.empty()) {
    report(
        "note: --at does not apply to the files of --from, which are read as "
        "they are stored");
  }
  return std::ranges::none_of(options.input.oplogs,
                              [&options](const std::string& oplog) {
                                return would_overwrite_input(options.out,
                                                             oplog);
                              }) ||
         refuse("OUT is a file of --oplog; name another");
}

}  // namespace

bool complete(const Arguments& arguments, Options& options) {
  if (arguments.path) {
    note_file_in_place_of_path(*arguments.path, options.files);
  }

  options.threads = arguments.threads != 0 ? arguments.threads : count_cores();
  options.input.invalid_utf8 = options.json.invalid_utf8;
  options.input.catch_sigbus = true;
  // Damage may also leave a record whose framing holds, but whose text is bad.
  if (options.input.recover) options.skip_invalid = true;
  const bool converts =
      options.verb == Verb::kConvert || arguments.to || options.out != "-";
  options.input.verify_checksums = options.verb == Verb::kCheck || converts;
  options.input.verify_dump = options.verb == Verb::kCheck;
  options.input.all_collections =
      options.verb == Verb::kCheck ||
      (options.verb == Verb::kPeek && !arguments.path);
  options.input.interleave_collections =
      options.input.all_collections && options.limit == kNoLimit;
  return (!arguments.path ||
          set_path(*arguments.path, arguments.syntax, options)) &&
         set_origins(arguments, options) && set_questions(arguments, options) &&
         set_default_file(options) &&
         (!arguments.fields || set_fields(*arguments.fields, options)) &&
         (!arguments.range || set_range(*arguments.range, options)) &&
         (!arguments.key ||
          store(Path::parse(*arguments.key), *arguments.key, options.key)) &&
         set_replay(arguments, options) &&
         (!converts || set_output(arguments, options));
}

std::optional<DateTime> parse_time(const std::string& text) {
  const std::string wrapper = R"({"at":{"$date":)" + json_string(text) + "}}";
  const absl::StatusOr<std::string> bytes = from_json<Bson>(wrapper);
  if (!bytes.ok()) return std::nullopt;
  const Result<DateTime> time = BsonView(*bytes)["at"].get<DateTime>();
  return time ? std::optional(*time) : std::nullopt;
}

std::optional<size_t> parse_size(std::string_view text) {
  std::string digits = absl::AsciiStrToUpper(std::string(text));
  if (digits.ends_with("IB")) digits.resize(digits.size() - 2);
  const size_t unit = digits.empty()
                          ? std::string::npos
                          : std::string_view("KMG").find(digits.back());
  const size_t shift = unit == std::string::npos ? 0 : 10 * (unit + 1);
  if (shift != 0) digits.pop_back();
  size_t count = 0;
  if (!absl::SimpleAtoi(digits, &count) || count > SIZE_MAX >> shift) {
    return std::nullopt;
  }
  return count << shift;
}

}  // namespace docpeek::cli

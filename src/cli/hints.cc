#include "src/cli/hints.h"

#include <string>

#include "absl/strings/str_join.h"
#include "docpeek/hint.h"

namespace docpeek::cli {
namespace {

std::string complain(const Hint& hint) {
  switch (hint.option) {
    case OptionId::kCollection:
      return "--ns needs a mongodump archive or directory";
    case OptionId::kTableAndColumn:
      return "--table and --column need an SQLite database";
    case OptionId::kUnwrapArray:
      return "--unwrap-array needs a file of JSON text";
    case OptionId::kRange:
      return "split and --range need a plain file of records: no pipe, "
             "compression, archive, database, UTF-16 or --unwrap-array";
    case OptionId::kRecover:
      return "--recover needs binary records or a dump; in JSON text and in a "
             "database, --skip-invalid passes over bad records";
    default:
      return default_wording(hint);
  }
}

std::string suggest_format(const Hint& hint) {
  if (hint.choices.empty()) return "; name the format with --format";
  if (hint.choices[0] == "json") return "; read it with --format json";
  return "; the file reads with --format " + hint.choices[0];
}

std::string word(const Hint& hint) {
  if (hint.is_unsuited) return complain(hint);
  switch (hint.option) {
    case OptionId::kFormat:
      return suggest_format(hint);
    case OptionId::kMaxRecordSize:
      return "; --max-record-size raises it";
    case OptionId::kCollection:
      return "; choose with --ns from: " + absl::StrJoin(hint.choices, ", ");
    case OptionId::kTableAndColumn:
      return "; choose with --table and --column from: " +
             (hint.choices.empty() ? "(no tables)"
                                   : absl::StrJoin(hint.choices, "; "));
    case OptionId::kUnwrapArray:
      return "; --unwrap-array makes a record of each element";
    case OptionId::kLenient:
      return ", --lenient";
    case OptionId::kColumns:
      return "; name the columns with --fields";
    case OptionId::kRecover:
      return "; --recover reads what can be saved";
    case OptionId::kNone:
    case OptionId::kRange:
    case OptionId::kInvalidUtf8:
      break;
  }
  return "";
}

}  // namespace

std::string message_of(const absl::Status& error) {
  return reword(error, word);
}

std::string message_of_bad_record(const absl::Status& error, bool ends_run) {
  return reword(error, [ends_run](const Hint& hint) -> std::string {
    if (hint.option == OptionId::kInvalidUtf8 && ends_run) {
      return " (--invalid-utf8 replace writes U+FFFD)";
    }
    if (hint.option == OptionId::kRecover && !ends_run) return "";
    // For a record that was read whole, the reason names the limit already.
    return hint.option == OptionId::kMaxRecordSize ? "" : word(hint);
  });
}

}  // namespace docpeek::cli

// The one table that words every hint, for every front end.
//
// Nothing else in the core knows what the options of the upper layers do. The
// table lies here because default_wording() is part of //:core, and answers for
// every OptionId.

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "docpeek/hint.h"
#include "docpeek/internal/value/text.h"

namespace docpeek {
namespace {

// The hints that a row of the table is for.
enum class HintCase : uint8_t {
  kHelps,       // The option would help.
  kHasChoices,  // The option would help, and some values for it are known.
  kIsUnsuited,  // The option has to be left out.
};

// In `text`, these stand for what a front end or a hint supplies:
//
//   {option}    the option's name
//   {setting}   the option set to `value`, or else to the hint's first choice
//   {choices}   all the choices, with `separator` between them
//   {other}     the name of the option `other`
struct HintWording {
  OptionId option;
  HintCase when;
  const char* text;
  // With kHasChoices, a row that has a value is only for that first choice.
  std::string_view value = {};
  const char* separator = ", ";
  OptionId other = OptionId::kNone;
};

// The first row that fits a hint words it.
// clang-format off
constexpr auto kHintWordings = std::to_array<HintWording>({
    {.option = OptionId::kFormat, .when = HintCase::kHasChoices,
     .text = "; read it with {setting}", .value = "json"},
    {OptionId::kFormat, HintCase::kHasChoices, "; the file reads with {setting}"},
    {OptionId::kFormat, HintCase::kHelps, "; name the format with {option}"},

    {.option = OptionId::kRange, .when = HintCase::kIsUnsuited,
     .text = "{option} need a plain file of records: no pipe, compression, archive, database, UTF-16 or {other}",
     .other = OptionId::kUnwrapArray},

    {OptionId::kMaxRecordSize, HintCase::kHelps, "; {option} raises it"},

    {OptionId::kCollection, HintCase::kHelps, "; choose with {option} from: {choices}"},
    {OptionId::kCollection, HintCase::kIsUnsuited, "{option} needs a mongodump archive or directory"},

    {.option = OptionId::kTableAndColumn, .when = HintCase::kHasChoices,
     .text = "; choose with {option} from: {choices}", .separator = "; "},
    {OptionId::kTableAndColumn, HintCase::kHelps, "; choose with {option} from: (no tables)"},
    {OptionId::kTableAndColumn, HintCase::kIsUnsuited, "{option} need an SQLite database"},

    {OptionId::kUnwrapArray, HintCase::kHelps, "; {option} makes a record of each element"},
    {OptionId::kUnwrapArray, HintCase::kIsUnsuited, "{option} needs a file of JSON text"},

    // It follows a description that ends in "needs the lenient option".
    {OptionId::kLenient, HintCase::kHelps, ", {option}"},

    {.option = OptionId::kInvalidUtf8, .when = HintCase::kHelps,
     .text = " ({setting} writes U+FFFD)", .value = "replace"},

    {OptionId::kColumns, HintCase::kHelps, "; name the columns with {option}"},

    {OptionId::kRecover, HintCase::kHelps, "; {option} reads what can be saved"},
    {.option = OptionId::kRecover, .when = HintCase::kIsUnsuited,
     .text = "{option} needs binary records or a dump; in JSON text and in a database, {other} passes over bad records",
     .other = OptionId::kSkipInvalid},

    {OptionId::kSkipInvalid, HintCase::kHelps, "; {option} passes over it"},

    {OptionId::kPlain, HintCase::kHelps, "; {option} reads it as an object"},
    {OptionId::kOutput, HintCase::kHelps, "; leave it out, and write the results with {option}"},
    {OptionId::kMaxPairs, HintCase::kHelps, "; {option} raises it"},
    {OptionId::kOtherCollections, HintCase::kHelps, "; {option} supplies one"},

    {OptionId::kAt, HintCase::kIsUnsuited, "{option} needs a mongodump archive or directory"},
    {OptionId::kOplog, HintCase::kHelps, "; {option} supplies more entries"},
    {.option = OptionId::kAt, .when = HintCase::kHelps, .text = "; {setting} applies them", .value = "end"},
    {.option = OptionId::kOplog, .when = HintCase::kIsUnsuited, .text = "{option} needs {other}", .other = OptionId::kAt},
});
// clang-format on

constexpr auto kCppSpellings = std::to_array<OptionSpelling>({
    {OptionId::kFormat, "InputOptions::format", " set to "},
    {OptionId::kRange, "split() and InputOptions::range"},
    {OptionId::kMaxRecordSize, "InputOptions::max_record_size"},
    {OptionId::kCollection, "InputOptions::collection"},
    {OptionId::kTableAndColumn, "InputOptions::table and column"},
    {OptionId::kUnwrapArray, "InputOptions::unwrap_array"},
    {OptionId::kColumns, "CsvOptions::columns"},
    {OptionId::kRecover, "InputOptions::recover"},
    {OptionId::kSkipInvalid, "DatasetOptions::skip_invalid"},
    {OptionId::kPlain, "FromJsonOptions::plain"},
    {OptionId::kMaxPairs, "mongo::Options::max_pairs"},
    {OptionId::kOtherCollections, "Dataset::with_collection()"},
    {OptionId::kAt, "InputOptions::at", " set to "},
    {OptionId::kOplog, "InputOptions::oplogs"},
});

bool is_row_for(const HintWording& row, const Hint& hint) {
  if (row.option != hint.option ||
      (row.when == HintCase::kIsUnsuited) != hint.is_unsuited) {
    return false;
  }
  return row.when != HintCase::kHasChoices ||
         (!hint.choices.empty() &&
          (row.value.empty() || row.value == hint.choices[0]));
}

// Returns a spelling with no name if `spellings` lacks the option.
OptionSpelling find_spelling(OptionId option,
                             std::span<const OptionSpelling> spellings) {
  const auto found =
      std::ranges::find(spellings, option, &OptionSpelling::option);
  return found != spellings.end() ? *found : OptionSpelling();
}

}  // namespace

std::string wording(const Hint& hint,
                    std::span<const OptionSpelling> spellings) {
  const auto row = std::ranges::find_if(
      kHintWordings,
      [&hint](const HintWording& each) { return is_row_for(each, hint); });
  if (row == kHintWordings.end()) {
    return hint.is_unsuited ? "an option does not suit the input" : "";
  }
  // Advice to use an option that the front end lacks is left out. The words
  // for an unsuited option are the whole message, so they cannot be.
  const auto spell = [&](OptionId option) {
    const OptionSpelling own = find_spelling(option, spellings);
    return own.name.empty() && hint.is_unsuited
               ? find_spelling(option, kCppSpellings)
               : own;
  };
  const OptionSpelling spelling = spell(hint.option);
  if (spelling.name.empty()) return "";

  std::string setting(spelling.name);
  setting += spelling.before_value;
  setting += row->when == HintCase::kHasChoices ? hint.choices[0] : row->value;
  setting += spelling.after_value;
  return absl::StrReplaceAll(
      row->text, {{"{option}", internal::as_absl(spelling.name)},
                  {"{setting}", setting},
                  {"{choices}", absl::StrJoin(hint.choices, row->separator)},
                  {"{other}", internal::as_absl(spell(row->other).name)}});
}

std::string default_wording(const Hint& hint) {
  return wording(hint, kCppSpellings);
}

}  // namespace docpeek

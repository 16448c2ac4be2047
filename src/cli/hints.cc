#include "src/cli/hints.h"

#include <array>
#include <string>

#include "absl/status/status.h"
#include "docpeek/hint.h"

namespace docpeek::cli {
namespace {

constexpr auto kFlagSpellings = std::to_array<OptionSpelling>({
    {OptionId::kFormat, "--format"},
    {OptionId::kRange, "split and --range"},
    {OptionId::kMaxRecordSize, "--max-record-size"},
    {OptionId::kCollection, "--ns"},
    {OptionId::kTableAndColumn, "--table and --column"},
    {OptionId::kUnwrapArray, "--unwrap-array"},
    {OptionId::kLenient, "--lenient"},
    {OptionId::kInvalidUtf8, "--invalid-utf8"},
    {OptionId::kColumns, "--fields"},
    {OptionId::kRecover, "--recover"},
    {OptionId::kSkipInvalid, "--skip-invalid"},
    {OptionId::kOutput, "--out FILE"},
    {OptionId::kMaxPairs, "--max-pairs"},
    {OptionId::kOtherCollections, "--from NAME=FILE"},
    {OptionId::kAt, "--at"},
    {OptionId::kOplog, "--oplog FILE"},
});

}  // namespace

std::string message_of(const absl::Status& error) {
  return reword(error, [](const Hint& hint) {
    // --invalid-utf8 mends records, and nothing else in a file.
    return hint.option == OptionId::kInvalidUtf8
               ? ""
               : wording(hint, kFlagSpellings);
  });
}

std::string message_of_bad_record(const absl::Status& error, bool ends_run) {
  return reword(error, [ends_run](const Hint& hint) -> std::string {
    // For a record that was read whole, the reason names the limit already.
    if (hint.option == OptionId::kMaxRecordSize) return "";
    const bool is_way_to_go_on = hint.option == OptionId::kInvalidUtf8 ||
                                 hint.option == OptionId::kRecover;
    return is_way_to_go_on && !ends_run ? "" : wording(hint, kFlagSpellings);
  });
}

}  // namespace docpeek::cli

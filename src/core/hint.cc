// Keeps hints in the payload of a status, one a line, with tabs between fields:
//
//   option | is_unsuited | bytes of the message after its wording | choice...
//
// A hint's place is counted from the message's end, so that adding a prefix to
// the message does not move it.

#include "docpeek/hint.h"

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/strings/cord.h"
#include "absl/strings/escaping.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "docpeek/internal/base/compose_status.h"
#include "docpeek/internal/value/text.h"

namespace docpeek {
namespace {

constexpr const char* kHintsPayload = "docpeek.hints";

struct PlacedHint {
  Hint hint;
  size_t bytes_after = 0;
};

std::optional<PlacedHint> parse_line(absl::string_view line) {
  constexpr size_t kFixedFields = 3;
  const std::vector<absl::string_view> fields = absl::StrSplit(line, '\t');
  PlacedHint placed;
  unsigned option = 0;
  if (fields.size() < kFixedFields || !absl::SimpleAtoi(fields[0], &option) ||
      !absl::SimpleAtob(fields[1], &placed.hint.is_unsuited) ||
      !absl::SimpleAtoi(fields[2], &placed.bytes_after)) {
    return std::nullopt;
  }
  placed.hint.option = static_cast<OptionId>(option);
  for (const absl::string_view choice :
       std::span(fields).subspan(kFixedFields)) {
    if (!absl::CUnescape(choice, &placed.hint.choices.emplace_back())) {
      return std::nullopt;
    }
  }
  return placed;
}

std::vector<PlacedHint> read_hints(const absl::Status& status) {
  std::vector<PlacedHint> hints;
  const auto payload = status.GetPayload(kHintsPayload);
  if (!payload) return hints;
  const std::string lines(*payload);
  for (const absl::string_view line : absl::StrSplit(lines, '\n')) {
    if (std::optional<PlacedHint> placed = parse_line(line)) {
      hints.push_back(*std::move(placed));
    }
  }
  return hints;
}

// Returns `error` with another message and other hints. It keeps the rest of
// the payloads.
absl::Status restate(const absl::Status& error, const std::string& message,
                     const std::vector<PlacedHint>& hints) {
  absl::Status status(error.code(), message);
  error.ForEachPayload([&](absl::string_view name, const absl::Cord& payload) {
    status.SetPayload(name, payload);
  });
  if (hints.empty()) return status;
  std::string lines;
  for (const auto& [hint, bytes_after] : hints) {
    absl::StrAppend(&lines, lines.empty() ? "" : "\n",
                    static_cast<unsigned>(hint.option), "\t",
                    hint.is_unsuited ? 1 : 0, "\t", bytes_after);
    for (const std::string& choice : hint.choices) {
      absl::StrAppend(&lines, "\t", absl::CEscape(choice));
    }
  }
  // The Cord is made from a string_view, because Clang mangles its std::string
  // constructor differently from the GCC that built Abseil.
  status.SetPayload(kHintsPayload, absl::Cord(absl::string_view(lines)));
  return status;
}

// Returns `error` with `text` appended to its message, and with the hints that
// are worded in `text` added to its own.
absl::Status append(const absl::Status& error, std::string_view text,
                    const std::vector<PlacedHint>& hints_in_text) {
  std::vector<PlacedHint> hints = read_hints(error);
  for (PlacedHint& placed : hints) placed.bytes_after += text.size();
  hints.insert(hints.end(), hints_in_text.begin(), hints_in_text.end());
  return restate(error, absl::StrCat(error.message(), internal::as_absl(text)),
                 hints);
}

std::string complaint_about(OptionId option) {
  switch (option) {
    case OptionId::kCollection:
      return "InputOptions::collection needs a mongodump archive or directory";
    case OptionId::kTableAndColumn:
      return "InputOptions::table and column need an SQLite database";
    case OptionId::kUnwrapArray:
      return "InputOptions::unwrap_array needs a file of JSON text";
    case OptionId::kRange:
      return "split() and InputOptions::range need a plain file of records: no "
             "pipe, compression, archive, database, UTF-16 or unwrap_array";
    case OptionId::kRecover:
      return "InputOptions::recover needs binary records or a dump; in JSON "
             "text and in a database, a bad record hides no other";
    default:
      return "an option does not suit the input";
  }
}

}  // namespace

std::vector<Hint> hints_of(const absl::Status& status) {
  std::vector<Hint> hints;
  for (PlacedHint& placed : read_hints(status)) {
    hints.push_back(std::move(placed.hint));
  }
  return hints;
}

std::string default_wording(const Hint& hint) {
  if (hint.is_unsuited) return complaint_about(hint.option);
  switch (hint.option) {
    case OptionId::kFormat:
      if (hint.choices.empty()) {
        return "; name the format with InputOptions::format";
      }
      return "; the file reads with InputOptions::format set to " +
             hint.choices[0];
    case OptionId::kMaxRecordSize:
      return "; InputOptions::max_record_size raises it";
    case OptionId::kCollection:
      return "; choose with InputOptions::collection from: " +
             absl::StrJoin(hint.choices, ", ");
    case OptionId::kTableAndColumn:
      return "; choose with InputOptions::table and column from: " +
             (hint.choices.empty() ? "(no tables)"
                                   : absl::StrJoin(hint.choices, "; "));
    case OptionId::kUnwrapArray:
      return "; InputOptions::unwrap_array makes a record of each element";
    case OptionId::kColumns:
      return "; name the columns with CsvOptions::columns";
    case OptionId::kRecover:
      return "; InputOptions::recover reads what can be saved";
    default:
      return "";
  }
}

std::string reword(const absl::Status& status,
                   absl::FunctionRef<std::string(const Hint&)> word) {
  std::string text;
  std::string_view rest = internal::as_std(status.message());
  for (const auto& [hint, bytes_after] : read_hints(status)) {
    if (bytes_after > rest.size()) continue;
    const std::string usual = default_wording(hint);
    const std::string_view through_hint =
        rest.substr(0, rest.size() - bytes_after);
    // A caller may have copied the payload to a status with another message.
    if (!through_hint.ends_with(usual)) continue;
    text += through_hint.substr(0, through_hint.size() - usual.size());
    text += word(hint);
    rest.remove_prefix(through_hint.size());
  }
  return text += rest;
}

namespace internal {

absl::Status with_hint(absl::Status status, const Hint& hint) {
  if (hint.option == OptionId::kNone) return status;
  return append(status, default_wording(hint), {{hint}});
}

absl::Status with_prefix(std::string_view prefix, const absl::Status& status) {
  if (status.ok() || prefix.empty()) return status;
  return restate(status, absl::StrCat(as_absl(prefix), ": ", status.message()),
                 read_hints(status));
}

absl::Status with_suffix(const absl::Status& error, std::string_view suffix) {
  return append(error, suffix, {});
}

absl::Status join(const absl::Status& first, const absl::Status& second) {
  return append(first, absl::StrCat("; ", second.message()),
                read_hints(second));
}

}  // namespace internal
}  // namespace docpeek

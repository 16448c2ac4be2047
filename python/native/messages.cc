#include "python/native/messages.h"

#include <array>
#include <atomic>
#include <map>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "docpeek/hint.h"
#include "docpeek/to_json.h"
#include <nanobind/stl/map.h>
#include <nanobind/stl/string.h>

namespace docpeek::python {
namespace {

constexpr auto kKeywordSpellings = std::to_array<OptionSpelling>({
    {OptionId::kFormat, "format=", "\"", "\""},
    {OptionId::kRange, "split() and byte_range="},
    {OptionId::kMaxRecordSize, "max_record_size="},
    {OptionId::kCollection, "ns="},
    {OptionId::kTableAndColumn, "table= and column="},
    {OptionId::kUnwrapArray, "unwrap_array=True"},
    {OptionId::kLenient, "lenient=True"},
    {OptionId::kInvalidUtf8, "invalid_utf8=", "\"", "\""},
    {OptionId::kRecover, "recover=True"},
    {OptionId::kSkipInvalid, "skip_invalid=True"},
    {OptionId::kMaxPairs, "max_pairs="},
    {OptionId::kOtherCollections, "collections="},
    {OptionId::kAt, "at=", "\"", "\""},
    {OptionId::kOplog, "oplog="},
});

using FlagNames = std::map<OptionId, std::string>;

// Null until use_flags() is called. It is never freed, since a thread without
// the GIL may be reading it, even while Python exits.
std::atomic<const FlagNames*> flag_names = nullptr;

void use_flags(FlagNames names) {
  flag_names = std::make_unique<FlagNames>(std::move(names)).release();
}

std::vector<OptionSpelling> current_spellings() {
  const FlagNames* const flags = flag_names;
  if (flags == nullptr) {
    return {kKeywordSpellings.begin(), kKeywordSpellings.end()};
  }
  std::vector<OptionSpelling> spellings;
  for (const auto& [option, name] : *flags) spellings.push_back({option, name});
  return spellings;
}

}  // namespace

std::string message_of(const absl::Status& status) {
  // Messages quote the input.
  return escape_text(message_with(status, current_spellings()),
                     Escaping::kControls);
}

void define_messages(nanobind::module_& module) {
  // These are the options that `python -m docpeek` has.
  nanobind::enum_<OptionId>(module, "OptionId")
      .value("format", OptionId::kFormat)
      .value("collection", OptionId::kCollection)
      .value("table_and_column", OptionId::kTableAndColumn)
      .value("unwrap_array", OptionId::kUnwrapArray)
      .value("lenient", OptionId::kLenient)
      .value("invalid_utf8", OptionId::kInvalidUtf8)
      .value("recover", OptionId::kRecover)
      .value("skip_invalid", OptionId::kSkipInvalid)
      .value("at", OptionId::kAt)
      .value("oplog", OptionId::kOplog);
  module.def("use_flags", use_flags);
}

}  // namespace docpeek::python

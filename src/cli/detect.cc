// None of the formats has a magic number, so each is tried on a sample. Almost
// any byte starts a small JSONB or BEVE scalar, and many claim a huge value. So
// only two things count as evidence: a run of whole and sound containers, or
// one sound value that is the entire input.

#include "src/cli/detect.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "docpeek/records.h"
#include "docpeek/to_json.h"

namespace docpeek::cli {
namespace {

constexpr size_t kFirstSample = size_t{64} << 10;

enum class Verdict : uint8_t {
  kFits,
  kFitsUntilDamage,
  kNeedsMore,
  kNoEvidence,
};

struct Trial {
  Format format;
  Verdict verdict;
  std::string objection;
};

absl::Status check(AnyView record) {
  const auto discard = [](std::string_view) { return absl::OkStatus(); };
  return write_json(record, discard, {.invalid_utf8 = InvalidUtf8::kReplace});
}

// `is_all` says whether the sample is the entire input.
Trial try_format(Format format, std::string_view sample, bool is_all) {
  if (is_all && check(AnyView(format, sample)).ok()) {
    return {format, Verdict::kFits, ""};
  }
  size_t sound_bytes = 0;
  bool has_children = false;
  for (const AnyView record : AnyRecords(format, sample)) {
    if (!is_all && record.error().code == ErrorCode::kTruncated) break;
    if (const absl::Status status = check(record); !status.ok()) {
      return {format,
              has_children ? Verdict::kFitsUntilDamage : Verdict::kNoEvidence,
              std::string(status.message())};
    }
    if (!record.is_object() && !record.is_array()) {
      // It may yet turn out to be the entire input.
      if (!is_all && record.byte_size().value_or(0) == sample.size()) break;
      return {format, Verdict::kNoEvidence,
              absl::StrCat("a bare scalar at byte ", record.offset())};
    }
    sound_bytes = end_offset(record);
    has_children = has_children || record.size().value_or(0) > 0;
  }
  const bool enough = is_all || sound_bytes >= sample.size() / 2;
  return {format, enough ? Verdict::kFits : Verdict::kNeedsMore, ""};
}

// Short JSON text can also be sound JSONB.
bool looks_like_json_text(std::string_view sample) {
  const auto is_space = [](char c) {
    return absl::ascii_isspace(static_cast<unsigned char>(c));
  };
  const auto is_text = [&](char c) {
    return static_cast<unsigned char>(c) >= ' ' || is_space(c);
  };
  const size_t start = sample.find_first_not_of(" \t\r\n");
  return start != std::string_view::npos &&
         sample.find_first_of("{[\"-0123456789tfn") == start &&
         std::ranges::all_of(sample, is_text);
}

std::vector<Format> formats_with(Verdict verdict,
                                 const std::vector<Trial>& trials) {
  std::vector<Format> formats;
  for (const Trial& trial : trials) {
    if (trial.verdict == verdict) formats.push_back(trial.format);
  }
  return formats;
}

absl::Status ask_for_format(const std::string& why) {
  return absl::InvalidArgumentError(why + "; name the format with --format");
}

absl::Status explain(const std::vector<Trial>& trials) {
  const auto objection = [](std::string* out, const Trial& trial) {
    absl::StrAppend(out, "as ", std::string(to_string(trial.format)), ", ",
                    trial.objection);
  };
  return ask_for_format(absl::StrCat(
      "cannot tell the format (", absl::StrJoin(trials, "; ", objection), ")"));
}

}  // namespace

std::optional<Format> format_by_extension(std::string_view name) {
  const size_t dot = name.rfind('.');
  return dot == std::string_view::npos ? std::nullopt
                                       : parse_format(name.substr(dot + 1));
}

absl::StatusOr<std::optional<Format>> format_by_content(Input& input) {
  for (size_t size = kFirstSample;; size *= 2) {
    if (absl::Status status = input.fill(size); !status.ok()) return status;
    const std::string_view sample = input.window().substr(0, size);
    if (sample.empty()) return std::nullopt;
    if (size == kFirstSample && looks_like_json_text(sample)) {
      return absl::InvalidArgumentError(
          "this looks like JSON text, which docpeek does not read; if it is "
          "binary, name the format with --format");
    }

    const bool is_all =
        input.complete() && sample.size() == input.window().size();
    std::vector<Trial> trials;
    trials.reserve(kAllFormats.size());
    for (const Format format : kAllFormats) {
      trials.push_back(try_format(format, sample, is_all));
    }
    std::vector<Format> formats = formats_with(Verdict::kFits, trials);
    if (formats.empty() && !formats_with(Verdict::kNeedsMore, trials).empty()) {
      continue;
    }
    if (formats.empty()) {
      formats = formats_with(Verdict::kFitsUntilDamage, trials);
    }

    if (formats.empty()) return explain(trials);
    if (formats.size() == 1) return formats.front();
    return ask_for_format(
        "the content fits " +
        absl::StrJoin(formats, " and ", absl::StreamFormatter()));
  }
}

}  // namespace docpeek::cli

// Tells the format of an input from its content. None of the binary formats has
// a magic number, so each is tried on a sample. Almost any byte starts a small
// JSONB or BEVE scalar, and many claim a huge value. So only two things count
// as evidence: a run of whole and sound containers, or one sound value that is
// the entire input.

#include "src/io/detect/detect.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "docpeek/internal/base/compose_status.h"
#include "docpeek/records.h"
#include "docpeek/validate.h"
#include "src/json/parse/rewrite.h"

namespace docpeek::internal::io {
namespace {

constexpr size_t kFirstSample = size_t{64} << 10;

enum class Verdict : uint8_t {
  kFits,
  kFitsUntilDamage,
  kNeedsMore,
  kNoEvidence
};

// The result of reading a sample as one format.
struct Trial {
  FileFormat format;
  Verdict verdict;
  std::string objection;
};

// Reads `sample` as records of one binary format. `is_all` says whether the
// sample is the entire input.
Trial try_format(FileFormat name, std::string_view sample, bool is_all) {
  const Format format = *binary_format(name);
  if (is_all && validate(AnyView(format, sample))) {
    return {name, Verdict::kFits, ""};
  }
  size_t sound_bytes = 0;
  bool has_children = false;
  for (const AnyView record : AnyRecords(format, sample)) {
    if (!is_all && record.error().code == ErrorCode::kTruncated) break;
    // Real dumps hold invalid UTF-8, so it is no evidence against a format.
    if (const Error error = validate_except_utf8(record).error(); !error.ok()) {
      return {name,
              has_children ? Verdict::kFitsUntilDamage : Verdict::kNoEvidence,
              error.message()};
    }
    if (!record.is_object() && !record.is_array()) {
      // A scalar that fills the sample may prove to be the entire input.
      if (record.byte_size().value_or(0) == sample.size()) break;
      return {name, Verdict::kNoEvidence,
              absl::StrCat("a bare scalar at byte ", record.offset())};
    }
    sound_bytes = record.offset() + *record.byte_size();
    has_children = has_children || record.size().value_or(0) > 0;
  }
  const bool enough = is_all || sound_bytes >= sample.size() / 2;
  return {name, enough ? Verdict::kFits : Verdict::kNeedsMore,
          "no whole record within the size limit"};
}

std::vector<FileFormat> formats_with(Verdict verdict,
                                     const std::vector<Trial>& trials) {
  std::vector<FileFormat> formats;
  for (const Trial& trial : trials) {
    if (trial.verdict == verdict) formats.push_back(trial.format);
  }
  return formats;
}

absl::Status ask_for_format(const std::string& why) {
  return with_hint(absl::InvalidArgumentError(why), {OptionId::kFormat});
}

// Tries each format on ever longer samples, until one fits, none needs more
// bytes, or the sample exceeds `size_limit`.
std::vector<Trial> try_formats(std::span<const FileFormat> formats,
                               Window& window, size_t size_limit) {
  for (size_t size = kFirstSample;; size *= 2) {
    window.fill(size);
    const std::string_view sample = window.bytes().substr(0, size);
    const bool is_all =
        window.is_complete() && sample.size() == window.bytes().size();
    std::vector<Trial> trials;
    for (const FileFormat format : formats) {
      trials.push_back(try_format(format, sample, is_all));
    }
    if (!formats_with(Verdict::kFits, trials).empty() ||
        formats_with(Verdict::kNeedsMore, trials).empty() ||
        size > size_limit) {
      return trials;
    }
  }
}

absl::StatusOr<std::optional<FileFormat>> choose(
    const std::vector<Trial>& trials) {
  std::vector<FileFormat> formats = formats_with(Verdict::kFits, trials);
  if (formats.empty()) {
    formats = formats_with(Verdict::kFitsUntilDamage, trials);
  }
  if (formats.size() == 1) return formats.front();
  if (formats.empty()) {
    const auto objection = [](std::string* out, const Trial& trial) {
      absl::StrAppend(out, "as ", as_absl(to_string(trial.format)), ", ",
                      trial.objection);
    };
    return ask_for_format(absl::StrCat("cannot tell the format (",
                                       absl::StrJoin(trials, "; ", objection),
                                       ")"));
  }
  const auto name = [](std::string* out, FileFormat format) {
    *out += to_string(format);
  };
  return ask_for_format("the content fits " +
                        absl::StrJoin(formats, " and ", name));
}

}  // namespace

bool fits(FileFormat format, Window& window) {
  // The sample stops growing at about this size, so a format in which the first
  // record claims more does not fit.
  constexpr size_t kLargestSample = size_t{1} << 20;
  if (format == FileFormat::kJsonb &&
      window.bytes().size() <= kLongestAmbiguousText) {
    return is_strictly_jsonb(window.bytes());
  }
  return try_formats({&format, 1}, window, kLargestSample)[0].verdict ==
         Verdict::kFits;
}

absl::StatusOr<std::optional<FileFormat>> format_by_content(Window& window,
                                                            size_t size_limit) {
  window.fill(kLongestAmbiguousText + 1);
  const std::string_view start = window.bytes();
  if (start.empty()) return std::nullopt;
  if (seems_to_be(start) == kJsonText) {
    if (start.size() > kLongestAmbiguousText || !is_strictly_jsonb(start)) {
      return FileFormat::kJson;
    }
    if (!rewrite(start, false, InvalidUtf8::kError).error.ok()) {
      return FileFormat::kJsonb;
    }
    return ask_for_format("the content fits jsonb and json");
  }
  window.fill(kFirstSample);
  const std::span binary_formats =
      std::span(kAllFileFormats).first(kAllFormats.size());
  if (const std::string_view other = seems_to_be(window.bytes());
      !other.empty() &&
      std::ranges::none_of(binary_formats, [&](FileFormat format) {
        return fits(format, window);
      })) {
    return absl::InvalidArgumentError(
        absl::StrCat("the file seems to be ", as_absl(other)));
  }
  return choose(try_formats(binary_formats, window, size_limit));
}

}  // namespace docpeek::internal::io

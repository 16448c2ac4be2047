// None of the formats has a magic number, so each is tried on a sample. Almost
// any byte starts a small JSONB or BEVE value, and many claim a huge one; only
// records that are whole and sound count as evidence.

#include "src/cli/detect.h"

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "docpeek/records.h"
#include "docpeek/to_json.h"

namespace docpeek::cli {
namespace {

constexpr size_t kFirstSample = size_t{64} << 10;

// How a sample reads in one format.
struct Trial {
  size_t sound_bytes = 0;  // Up to the end of the last sound record.
  bool has_members =
      false;  // Whether a sound record is a container with children.
  std::optional<ErrorCode> fault;
};

bool is_sound(AnyView record) {
  const auto discard = [](std::string_view) { return absl::OkStatus(); };
  return write_json(record, discard, {.invalid_utf8 = InvalidUtf8::kReplace})
      .ok();
}

Trial try_format(Format format, std::string_view sample) {
  Trial trial;
  for (const AnyView record : AnyRecords(format, sample)) {
    if (!is_sound(record)) {
      trial.fault = record.ok() ? ErrorCode::kMalformed : record.error().code;
      break;
    }
    trial.sound_bytes = record.offset() + record.byte_size().value_or(0);
    trial.has_members =
        trial.has_members || ((record.is_object() || record.is_array()) &&
                              record.size().value_or(0) > 0);
  }
  return trial;
}

absl::StatusOr<std::optional<Format>> the_only_one(
    const std::vector<Format>& formats) {
  if (formats.size() == 1) return formats.front();
  if (formats.empty()) {
    return absl::InvalidArgumentError(
        "cannot tell the format: byte 0 starts no sound record of bson, jsonb "
        "or beve; "
        "name the format with --format to see why");
  }
  return absl::InvalidArgumentError(
      absl::StrCat("the content fits ",
                   absl::StrJoin(formats, " and ", absl::StreamFormatter()),
                   "; choose one with --format"));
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
    const bool is_all =
        input.complete() && sample.size() == input.window().size();

    std::vector<Format> fitting;
    std::vector<Format> damaged;  // Sound at first.
    bool undecided = false;
    for (const Format format : kAllFormats) {
      const Trial trial = try_format(format, sample);
      const bool cut_by_sample =
          !is_all && trial.fault == ErrorCode::kTruncated;
      if (!trial.fault ||
          (cut_by_sample && trial.sound_bytes >= sample.size() / 2)) {
        fitting.push_back(format);
      } else if (trial.has_members && !cut_by_sample) {
        damaged.push_back(format);
      }
      undecided = undecided || cut_by_sample;
    }
    if (!fitting.empty()) return the_only_one(fitting);
    if (!undecided) return the_only_one(damaged);
  }
}

}  // namespace docpeek::cli

// Recovery accounts for every byte, gives only sound records, and leaves a
// sound BSON file as it is. streams.cc checks that it does not depend on how
// the bytes arrive.

#include <cstddef>
#include <string>
#include <string_view>

#include "docpeek/io.h"
#include "fuzz/bad_binary.h"
#include "fuzz/large_window.h"
#include "fuzz/target.h"
#include "src/io/detect/detect.h"

namespace docpeek::fuzz::recovery_target {
namespace {

bool is_sound_bson(std::string_view bytes) {
  for (const BsonView record : Records<Bson>(bytes)) {
    if (!validate_except_utf8(record)) return false;
  }
  return true;
}

void run(Format format, std::string_view bytes) {
  if (may_ask_for_large_window(bytes)) return;
  const ExactBytes exact(bytes);
  size_t end = 0;  // Of all that has been accounted for.
  size_t gaps = 0;
  const auto account = [&](size_t begin, size_t size) {
    FUZZ_CHECK(begin >= end && size > 0);
    const std::string_view between = bytes.substr(end, begin - end);
    FUZZ_CHECK(between.empty() ||
               (format == Format::kBeve &&
                between.find_first_not_of('\x06') == std::string_view::npos));
    end = begin + size;
  };
  const auto take = [&](const Notice& notice) {
    if (!notice.skipped) return;
    ++gaps;
    account(notice.skipped->begin, notice.skipped->end - notice.skipped->begin);
  };
  // A range refuses all but a plain file, whose offsets are those of `bytes`.
  absl::StatusOr<Input> input = Input::from_bytes(
      exact.view(), {.format = kAllFileFormats[static_cast<size_t>(format)],
                     .range = FileRange{0, bytes.size()},
                     .on_notice = take,
                     .recover = true});
  if (!input.ok()) return;
  size_t records = 0;
  const absl::Status status = input->for_each([&](AnyView record) {
    ++records;
    account(record.offset(), *record.byte_size());
    // In BSON, recovery leaves the layout of UUIDs and vectors to the caller.
    const Error error = validate_except_utf8(record).error();
    FUZZ_CHECK(error.ok() || names_bad_binary(error.reason));
    return absl::OkStatus();
  });
  // The only error is to find no record in a packing such as zip.
  const bool is_packed = !internal::io::foreign_packing(bytes).empty();
  FUZZ_CHECK(status.ok() != (is_packed && records == 0));
  account(bytes.size(), 1);
  FUZZ_CHECK(format != Format::kBson || gaps == 0 || !is_sound_bson(bytes));
}

Seeds seeds(Format format) {
  const std::string between = format == Format::kBeve ? "\x06" : "";
  Seeds all = documents(format);
  for (size_t i = 2; i < all.size(); ++i) {
    std::string& file = all[i - 2];
    file.append(between).append(all[i - 1]).append(between).append(all[i]);
    file.insert(file.size() / 3, i % 2 == 0 ? "a line of a log\n" : "");
  }
  return all;
}

const Register recovery("recovery", run, seeds);

}  // namespace
}  // namespace docpeek::fuzz::recovery_target

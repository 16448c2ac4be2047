// Checks that transcoded output is valid, has the size that transcoded_size()
// gives, and reads back the same. A string is written with the calls of a
// QuickEncoder and a span without, so this also holds those to their twins.

#include "docpeek/transcode.h"

#include <algorithm>
#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "docpeek/to_json.h"
#include "docpeek/writer.h"
#include "fuzz/target.h"

namespace docpeek::fuzz::transcode_target {
namespace {

constexpr ToJsonOptions kCanonical = {.mode = JsonMode::kCanonical};

void check_span(Format to, AnyView doc, const WriteOptions& options,
                const std::string& expected) {
  for (const size_t size :
       {expected.size(), expected.size() - 1, expected.size() / 2}) {
    std::vector<char> memory(size);
    const absl::Status status =
        AnyWriter(to, std::span(memory), options).value(doc).finish();
    FUZZ_CHECK(size == expected.size()
                   ? status.ok() && std::ranges::equal(memory, expected)
                   : absl::IsResourceExhausted(status));
  }
}

void check_target(Format to, AnyView doc, const WriteOptions& options) {
  const absl::StatusOr<std::string> bytes = transcode(to, doc, options);
  const absl::StatusOr<size_t> size = transcoded_size(to, doc, options);
  FUZZ_CHECK(bytes.status() == size.status());
  if (!bytes.ok()) {
    FUZZ_CHECK(to != doc.format() || !validate(doc));
    return;
  }
  FUZZ_CHECK(*size == bytes->size());
  const AnyView written(to, *bytes);
  FUZZ_CHECK(validate(written));
  check_span(to, doc, options, *bytes);
  if (options.mode != JsonMode::kCanonical) return;
  if (doc.format() == Format::kBson) {
    const absl::StatusOr<std::string> back = transcode<Bson>(written);
    FUZZ_CHECK(back.ok() && to_json(BsonView(*back), kCanonical) ==
                                to_json(doc, kCanonical));
  } else if (to == Format::kBeve && doc.format() == to) {
    FUZZ_CHECK(to_json(written, kCanonical) == to_json(doc, kCanonical));
  }
}

void run(Format format, std::string_view bytes) {
  static const std::vector<Path> parts = {
      *Path::parse("a.b"), *Path::parse("b[1]"), *Path::parse("c")};
  const AnyView doc(format, bytes);
  for (const Format to : kAllFormats) {
    check_target(to, doc,
                 {.mode = JsonMode::kCanonical,
                  .align_arrays = true,
                  .first_offset = bytes.size()});
    check_target(to, doc, {.rewrite_wrappers = bytes.size() % 2 == 0});
    check_target(
        to, doc,
        {.mode = JsonMode::kPlain, .invalid_utf8 = InvalidUtf8::kReplace});
    const absl::StatusOr<std::string> some = transcode(to, doc, parts);
    FUZZ_CHECK(!some.ok() || validate(AnyView(to, *some)));
  }
}

const Register round_trips("transcode", run, documents);

}  // namespace
}  // namespace docpeek::fuzz::transcode_target

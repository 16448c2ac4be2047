// patch(a, diff(a, b)) is equivalent to b, across formats, and equal to it
// where order counts. Any document may be a patch, and gives a valid result or
// an error.

#include "docpeek/patch.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "docpeek/transcode.h"
#include "docpeek/writer.h"
#include "fuzz/target.h"
#include "tests/support/encode.h"
#include "tests/support/generate.h"

namespace docpeek::fuzz::patch_target {
namespace {

constexpr WriteOptions kExact{.mode = JsonMode::kCanonical};

// Whether the value is the same once it is written in this format.
bool survives(const AnyView& value, Format format) {
  std::string bytes;
  return AnyWriter(format, bytes, kExact).value(Value(value)).finish().ok() &&
         AnyView(format, bytes) == value;
}

void check_diff(const AnyView& before, const AnyView& after,
                const DiffOptions& options) {
  const absl::StatusOr<Value> changes = diff(before, after, options);
  if (!validate(before) || !validate(after) ||
      !survives(before, before.format()) || !survives(after, before.format())) {
    return;
  }
  FUZZ_CHECK(changes.ok());
  FUZZ_CHECK(
      options.number_types ||
      changes->empty() ==
          (options.member_order ? before == after : equivalent(before, after)));
  const absl::StatusOr<std::string> patched = patch(before, *changes, kExact);
  FUZZ_CHECK(patched.ok());
  const AnyView result(before.format(), *patched);
  FUZZ_CHECK(options.member_order ? result == after
                                  : equivalent(result, after));
}

// The input is two bytes for the size of the first document, and then both.
void run(Format format, std::string_view bytes) {
  if (bytes.size() < 2) return;
  const size_t size = std::min<size_t>(internal::load<uint16_t>(bytes.data()),
                                       bytes.size() - 2);
  const ExactBytes first(bytes.substr(2, size));
  const ExactBytes second(bytes.substr(2 + size));
  const AnyView before(format, first.view());
  const AnyView after(format, second.view());
  check_diff(before, after, {});
  check_diff(before, after,
             {.member_order = true, .number_types = bytes.size() % 2 == 0});
  const Format other = kAllFormats[bytes.size() % kAllFormats.size()];
  if (const auto converted = transcode(other, after, kExact); converted.ok()) {
    check_diff(before, AnyView(other, *converted), {});
  }
  for (const auto& result :
       {patch(before, after["p"]), merge_patch(before, after)}) {
    FUZZ_CHECK(!result.ok() || !validate(before) ||
               validate(AnyView(format, *result)));
  }
}

Seeds seeds(Format format) {
  Seeds all;
  const auto add = [&all](const std::string& before, const std::string& after) {
    all.push_back(test::little_endian(before.size(), 2) + before + after);
  };
  test::Generator random(9);
  for (int i = 0; i < 100; ++i) {
    const std::string before = random.document(format);
    add(before, i % 2 == 0 ? random.mutate(before) : random.document(format));
  }
  const std::string document =
      test::encode(format, R"({"a":[1,2,3,{"b":4},5,6],"c":{"d":null}})");
  add(document, test::encode(format, R"({"c":{},"a":[2,7,3,{"b":5},6,1]})"));
  add(document,
      test::encode(
          format,
          R"({"p":[{"op":"add","path":"/a/-","value":[]},{"op":"move","from":"/a/3","path":"/e"},)"
          R"({"op":"copy","from":"","path":"/c/d"},{"op":"test","path":"/e/b","value":4},)"
          R"({"op":"remove","path":"/a/0"},{"op":"replace","path":"/a/1","value":1}]})"));
  return all;
}

const Register patches("patch", run, seeds);

}  // namespace

}  // namespace docpeek::fuzz::patch_target

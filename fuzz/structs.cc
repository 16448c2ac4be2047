// Decodes a struct that holds every kind of field. What decodes and encodes
// then does so again, to the same bytes.

#include "docpeek/structs.h"

#include <string>
#include <string_view>

#include "fuzz/target.h"
#include "tests/support/everything.h"

namespace docpeek::fuzz::structs_target {
namespace {

void run(Format format, std::string_view bytes) {
  const DecodeOptions options = {
      .reject_unknown_keys = bytes.size() % 5 == 0,
      .reject_missing_keys = bytes.size() % 7 == 0,
      .structs_as_arrays = true,
      .limits = {.max_depth = 64, .max_container_size = 200}};
  test::Everything value;
  if (!test::decode_everything(AnyView(format, bytes), value, options).ok()) {
    return;
  }
  const absl::StatusOr<std::string> first =
      test::encode_everything(format, value);
  if (!first.ok()) return;
  FUZZ_CHECK(validate(AnyView(format, *first)));
  test::Everything again;
  for (int round = 0; round < 2; ++round) {  // Round 1 reuses elements.
    FUZZ_CHECK(test::decode_everything(AnyView(format, *first), again).ok());
    FUZZ_CHECK(test::encode_everything(format, again) == first);
  }
}

Seeds seeds(Format format) {
  const test::Everything value = test::make_everything();
  return {*test::encode_everything(format, value),
          *test::encode_everything(format, test::Everything()),
          *test::encode_everything(format, value, {.omit_defaults = true})};
}

const Register structs("structs", run, seeds);

}  // namespace
}  // namespace docpeek::fuzz::structs_target

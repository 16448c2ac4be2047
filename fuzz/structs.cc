// Decodes a struct that holds every kind of field. What decodes and encodes
// then does so again, to the same bytes. With reset_missing, a used struct ends
// up as a new one does. Unknown keys survive, also through JSON text.

#include "docpeek/structs.h"

#include <optional>
#include <string>
#include <string_view>
#include <tuple>

#include "docpeek/struct_json.h"
#include "docpeek/value.h"
#include "fuzz/target.h"
#include "tests/support/everything.h"

namespace docpeek::fuzz::structs_target {
namespace {

struct Envelope {
  std::optional<Value> first;
  Value rest;
};

}  // namespace
}  // namespace docpeek::fuzz::structs_target

template <>
struct docpeek::FieldOverrides<docpeek::fuzz::structs_target::Envelope> {
  using Envelope = fuzz::structs_target::Envelope;
  static constexpr std::tuple kList = {Field("flag", &Envelope::first),
                                       UnknownKeys(&Envelope::rest)};
};

namespace docpeek::fuzz::structs_target {
namespace {

void check_unknown_keys(AnyView doc) {
  Envelope envelope;
  if (!decode(doc, envelope).ok()) return;
  if (Value tree = doc; tree.is_object()) {
    tree.erase("flag");
    FUZZ_CHECK(envelope.rest == tree);
  }
  const absl::StatusOr<std::string> text = encode_json(envelope);
  if (!text.ok()) return;
  const absl::StatusOr<Envelope> again =
      decode_json<Envelope>(*text, {}, {.plain = true});
  // The wrappers in the text may take it past the limit on depth.
  FUZZ_CHECK(again.ok() || absl::IsResourceExhausted(again.status()));
}

// `value` and `status` are what a new struct has given.
void check_reset(AnyView doc, DecodeOptions options,
                 const test::Everything& value, const absl::Status& status) {
  options.reset_missing = true;
  test::Everything used = test::make_everything();
  FUZZ_CHECK(test::decode_everything(doc, used, options) == status);
  const test::Everything blank;
  FUZZ_CHECK(
      test::encode_everything(doc.format(), used) ==
      test::encode_everything(doc.format(), status.ok() ? value : blank));
}

void run(Format format, std::string_view bytes) {
  const AnyView doc(format, bytes);
  check_unknown_keys(doc);
  const DecodeOptions options = {
      .reject_unknown_keys = bytes.size() % 5 == 0,
      .reject_missing_keys = bytes.size() % 7 == 0,
      .structs_as_arrays = true,
      .limits = {.max_depth = 64, .max_container_size = 200}};
  test::Everything value;
  const absl::Status status = test::decode_everything(doc, value, options);
  check_reset(doc, options, value, status);
  if (!status.ok()) return;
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

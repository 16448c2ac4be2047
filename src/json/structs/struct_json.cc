#include "docpeek/struct_json.h"

#include <optional>
#include <string_view>
#include <utility>

#include "docpeek/internal/lookup/short_path.h"
#include "src/json/parse/converter.h"

namespace docpeek::internal::structs {

absl::Status parse_and_decode(
    std::string_view text, DecodeOptions options, const FromJsonOptions& json,
    absl::FunctionRef<bool(Decoder<Jsonb>&, const Node&)> run) {
  JsonConverter converter(std::nullopt,
                          {.lenient = json.lenient, .plain = json.plain});
  converter.suggest_plain();
  const bool is_too_large =
      text.size() >
      std::exchange(options.limits.max_record_size, Limits::kUnlimited);
  const absl::StatusOr<std::string_view> parsed =
      is_too_large ? kRecordTooLarge.at(0).status()
                   : converter.convert(text, [] { return TextPosition(); });

  Decoder<Jsonb> decoder(options, /*may_borrow=*/false);
  if (json.plain) decoder.read_as_plain_json();
  const bool is_decoded =
      run(decoder,
          NodeAccess::node(parsed.ok() ? JsonbView(*parsed) : JsonbView()));
  if (is_decoded || !parsed.ok()) return parsed.status();

  const ErrorWithPath& error = decoder.first_error();
  const Path path = error.path();
  return json_error(absl::Status(error.get().status().code(), error.reason()),
                    converter.position_of(text, path, error.get().offset),
                    short_path(path));
}

}  // namespace docpeek::internal::structs

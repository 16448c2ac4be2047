// Structs from JSON text and back, in one call each.
//
//   absl::StatusOr<User> user = docpeek::decode_json<User>(R"({"name":"bo"})");
//   absl::StatusOr<std::string> text = docpeek::encode_json(*user);
//
// They take every type that structs.h does, by the same rules. Each call goes
// through a binary record of its own; to reuse that memory over many texts,
// give the result of a JsonParser to decode().

#ifndef DOCPEEK_STRUCT_JSON_H_
#define DOCPEEK_STRUCT_JSON_H_

#include <string>
#include <string_view>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/from_json.h"
#include "docpeek/structs.h"
#include "docpeek/to_json.h"

namespace docpeek {
namespace internal::structs {

// Parses `text`, and calls `run` once to decode it. Text that does not parse
// gives it a node that holds an error, so that `reset_missing` applies.
absl::Status parse_and_decode(
    std::string_view text, DecodeOptions options, const FromJsonOptions& json,
    absl::FunctionRef<bool(Decoder<Jsonb>&, const Node&)> run);

}  // namespace internal::structs

// Decodes `text`, which is one JSON value in UTF-8, into `out`, as decode()
// does. An error reads "line 1, column 8: age: 300 does not fit uint8_t". A
// field that would point into the text, such as a std::string_view, is an
// error. Limits::max_record_size bounds the text, and `json.write` is not used.
//
// With `json.plain`, a struct, a map, a Value or a variant takes any object as
// an object. A field that cannot be one, such as an ObjectId or a time, still
// reads its Extended JSON wrapper.
template <class T>
absl::Status decode_json(std::string_view text, T& out,
                         const DecodeOptions& options = {},
                         const FromJsonOptions& json = {}) {
  namespace structs = internal::structs;
  using Verdict = structs::VerdictOn<structs::Direction::kRead, T>;
  if constexpr (!Verdict::kIsMappable) {
    Verdict::explain();
    return absl::UnimplementedError("");
  } else {
    return structs::parse_and_decode(
        text, options, json,
        [&out](structs::Decoder<Jsonb>& decoder, const internal::Node& root) {
          return decoder.run(root, out);
        });
  }
}

// Returns a new T that is decoded from `text`.
template <class T>
absl::StatusOr<T> decode_json(std::string_view text,
                              const DecodeOptions& options = {},
                              const FromJsonOptions& json = {}) {
  absl::StatusOr<T> made;
  if (absl::Status status = decode_json(text, made.emplace(), options, json);
      !status.ok()) {
    return status;
  }
  return made;
}

// Returns `value` as JSON text: what to_json() prints for encode()'s record.
// `json` decides the mode and what becomes of bad UTF-8, not `options.write`.
template <class T>
absl::StatusOr<std::string> encode_json(const T& value,
                                        EncodeOptions options = {},
                                        const ToJsonOptions& json = {}) {
  // Canonical BEVE keeps the type of every value, and takes any root.
  options.write = {.mode = JsonMode::kCanonical,
                   .invalid_utf8 = json.invalid_utf8,
                   .exact_times = options.write.exact_times};
  const absl::StatusOr<std::string> bytes = encode<Beve>(value, options);
  if (!bytes.ok()) return bytes.status();
  return to_json(BeveView(*bytes), json);
}

}  // namespace docpeek

#endif  // DOCPEEK_STRUCT_JSON_H_

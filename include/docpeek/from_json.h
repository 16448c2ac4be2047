// JSON and MongoDB Extended JSON into any format.
//
//   absl::StatusOr<std::string> bson =
//       docpeek::from_json<docpeek::Bson>(R"({"a":1})");
//
// Extended JSON spells BSON's own types as wrappers, which are objects such as
// {"$oid": "..."}. For files and sequences of documents, see io.h.

#ifndef DOCPEEK_FROM_JSON_H_
#define DOCPEEK_FROM_JSON_H_

#include <memory>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/destination.h"
#include "docpeek/view.h"

namespace docpeek {

namespace internal {
class JsonConverter;
}  // namespace internal

// Options for from_json() and JsonParser.
struct FromJsonOptions {
  // Also accepts what MongoDB's shells print: unquoted keys, single quotes,
  // trailing commas, comments, /regex/i, NaN, and constructors such as
  // ObjectId("..."). So too a Markdown fence around it all, and the old
  // wrappers {"$date": 123}, {"$binary": "..."} and {"$regex": "a", "$options":
  // "i"}.
  bool lenient = false;
  // How the parsed value is written in the target format.
  WriteOptions write = {};
  // Reads plain JSON: every object is stored as an object, whatever its keys,
  // so {"$code": 404} is no error. It cannot be combined with `lenient`, whose
  // constructors stand for wrappers.
  //
  // In BSON such an object is a subdocument for good. JSONB and BEVE cannot
  // mark one, so there an object that is a well-formed wrapper still reads as
  // the value that it spells. docs/writing.md has the details.
  bool plain = false;
};

// Converts text after text to one format, as from_json() does, but reuses its
// memory instead of allocating for each. Give each thread its own parser.
class JsonParser {
 public:
  explicit JsonParser(Format to, const FromJsonOptions& options = {});
  JsonParser(JsonParser&& other) noexcept;
  JsonParser& operator=(JsonParser&& other) noexcept;
  ~JsonParser();

  // Converts one JSON value. The returned bytes belong to the parser, and last
  // until its next parse().
  absl::StatusOr<std::string_view> parse(std::string_view text);

 private:
  std::unique_ptr<internal::JsonConverter> converter_;
};

// Converts `text`, which is one JSON value in UTF-8, to the format `to`. Order
// and duplicate keys are kept. Canonical and relaxed wrappers become BSON's
// types; in JSONB and BEVE, those of int32, int64 and double become numbers and
// the others stay objects.
//
// A malformed wrapper below the top level is an error, whatever the target,
// unless FromJsonOptions::plain is set. So is an integer that the target cannot
// hold; JSONB holds any integer. Errors give the line and the column, counting
// characters from 1.
absl::StatusOr<std::string> from_json(Format to, std::string_view text,
                                      const FromJsonOptions& options = {});

// Calls from_json(Format, ...) with the target as a template argument.
template <internal::WireFormat To>
absl::StatusOr<std::string> from_json(std::string_view text,
                                      const FromJsonOptions& options = {}) {
  return from_json(To::kFormat, text, options);
}

}  // namespace docpeek

#endif  // DOCPEEK_FROM_JSON_H_

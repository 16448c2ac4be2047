// JSON and MongoDB Extended JSON into any format.
//
//   absl::StatusOr<std::string> bson =
//       docpeek::from_json<docpeek::Bson>(R"({"a":1})");
//
// The text is one value in UTF-8. Order and duplicate keys are kept. Canonical
// and relaxed wrappers become BSON's types; in JSONB and BEVE, those of int32,
// int64 and double become numbers and the others stay. An integer that the
// target cannot hold is an error, and JSONB holds all. Errors give the line and
// the column, counting characters from 1. For files and sequences of documents,
// see io.h.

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

struct FromJsonOptions {
  // Takes unquoted keys, single quotes and trailing commas, and the old
  // wrappers {"$date": 123} and {"$regex": "a", "$options": "i"}.
  bool lenient = false;
  WriteOptions write = {};
};

// Parses many texts without allocating for each. One per thread.
class JsonParser {
 public:
  explicit JsonParser(Format to, const FromJsonOptions& options = {});
  JsonParser(JsonParser&& other) noexcept;
  JsonParser& operator=(JsonParser&& other) noexcept;
  ~JsonParser();

  // The bytes last until the next call.
  absl::StatusOr<std::string_view> parse(std::string_view text);

 private:
  std::unique_ptr<internal::JsonConverter> converter_;
};

absl::StatusOr<std::string> from_json(Format to, std::string_view text,
                                      const FromJsonOptions& options = {});

template <internal::WireFormat To>
absl::StatusOr<std::string> from_json(std::string_view text,
                                      const FromJsonOptions& options = {}) {
  return from_json(To::kFormat, text, options);
}

}  // namespace docpeek

#endif  // DOCPEEK_FROM_JSON_H_

// JSON output for a view of any format.
//
//   absl::StatusOr<std::string> text = docpeek::to_json(doc["user"]);
//   absl::Status status = docpeek::write_json(doc, sink, {.pretty = true});
//   docpeek::Path path = *docpeek::Path::parse("a.b");
//   auto some = docpeek::to_json(doc, {.parts = {path}});
//
// Printing reads the value in one pass, and checks all that it prints: the
// output is valid JSON in UTF-8, or there is an error with its offset. Order
// and duplicate keys are kept, a float has the fewest digits that read back the
// same, and control characters are escaped.

#ifndef DOCPEEK_TO_JSON_H_
#define DOCPEEK_TO_JSON_H_

#include <cstdint>
#include <iosfwd>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/bson/identifiers.h"
#include "docpeek/json_mode.h"
#include "docpeek/path.h"
#include "docpeek/view.h"

namespace docpeek {

namespace internal {
class Parts;
std::ostream& print_for_people(std::ostream& out, const AnyView& value);
}  // namespace internal

// Which characters of a string are escaped.
enum class Escaping : uint8_t {
  kJson,      // Quotes, backslashes and control characters, as JSON does it.
  kNone,      // None: the text as it is.
  kControls,  // For a terminal: control characters other than newline and tab.
};

// How a value is printed.
struct ToJsonOptions {
  JsonMode mode = JsonMode::kRelaxed;
  bool pretty = false;  // One value a line, indented by two spaces.
  InvalidUtf8 invalid_utf8 = InvalidUtf8::kError;

  // If there are any paths here, only the values at them are printed, inside
  // the containers that lead to them. Members come in the order of the paths,
  // and elements in their own order with the gaps closed. What is absent is
  // left out. If the whole value is null it stays null, and any other scalar is
  // kWrongType.
  std::vector<Path> parts = {};

  // How to print a value whose whole JSON is one string. Anything but kJson
  // prints it without quotes, so the output is then text and not JSON. Strings
  // inside a container are not affected.
  Escaping lone_string = Escaping::kJson;

  // Prints a UUID as {"$uuid":"00112233-4455-..."}, which reads back as one, or
  // in plain mode as that text alone. Otherwise it is base64, like other
  // binary.
  bool uuid_as_text = false;

  // Prints a legacy UUID (binary of subtype 3) in that way too, taking its
  // bytes to be in this order. The text reads back as a UUID of subtype 4.
  std::optional<UuidOrder> legacy_uuids = std::nullopt;
};

// Takes the output piece by piece. A piece is valid only during the call, and
// may end inside a character. An error ends the output.
using JsonSink = absl::FunctionRef<absl::Status(std::string_view)>;

// Streams the JSON to `sink`, with no final newline. Returns the first error in
// the value, or the sink's error; the sink may have been given a part by then.
// It takes under 64 KiB of stack at any depth.
absl::Status write_json(const AnyView& value, JsonSink sink,
                        const ToJsonOptions& options = {});

// Returns the JSON as a string, with no final newline.
absl::StatusOr<std::string> to_json(const AnyView& value,
                                    const ToJsonOptions& options = {});

// Appends the JSON to `out`, which an error leaves as it was. With a string
// that is used again and no `parts`, it allocates only for rare types.
Result<void> append_json(const AnyView& value, std::string& out,
                         const ToJsonOptions& options = {});

// Prints relaxed JSON for people, with U+FFFD for bad UTF-8. An error takes the
// place of the value, in angle brackets. absl::StrCat() and GoogleTest use it
// too.
template <class F>
std::ostream& operator<<(std::ostream& out, const View<F>& value) {
  return internal::print_for_people(out, value);
}

// Prints value after value with the same options. to_json() and its relatives
// prepare ToJsonOptions::parts anew in each call; a printer does so once, and
// like a Finder remembers the layout of earlier records. So give each thread
// its own printer.
class JsonPrinter {
 public:
  explicit JsonPrinter(ToJsonOptions options = {});
  JsonPrinter(JsonPrinter&& other) noexcept;
  JsonPrinter& operator=(JsonPrinter&& other) noexcept;
  ~JsonPrinter();

  // Gives the JSON to `take` piece by piece, as write_json() does. If `take`
  // returns false, printing stops, and that is no error. After an error in the
  // value, `take` may have been given a part of it.
  Result<void> print(const AnyView& value,
                     absl::FunctionRef<bool(std::string_view)> take);

  // Appends the JSON to `out`, which an error leaves as it was.
  Result<void> append(const AnyView& value, std::string& out);

 private:
  ToJsonOptions options_;
  std::unique_ptr<internal::Parts> parts_;  // Null if all is printed.
};

// Makes any bytes safe to put between JSON's quotes, or on a terminal. What is
// not UTF-8 becomes U+FFFD.
std::string escape_text(std::string_view bytes, Escaping escaping);

}  // namespace docpeek

#endif  // DOCPEEK_TO_JSON_H_

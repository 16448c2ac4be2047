// Checks that all of a document that validate() accepts can be read, and that
// tighter limits only ever refuse more.

#include <cstddef>
#include <string_view>
#include <vector>

#include "docpeek/to_json.h"
#include "fuzz/accessors.h"
#include "fuzz/target.h"

namespace docpeek::fuzz::validate_target {
namespace {

// Reading each value walks it, so a deep document takes quadratic time.
constexpr size_t kMaxVisitedValues = 256;

void check_readable(AnyView doc, std::string_view bytes) {
  FUZZ_CHECK(to_json(doc).ok());
  std::vector<AnyView> values = {doc};
  for (size_t i = 0; i < values.size() && i < kMaxVisitedValues; ++i) {
    const Reading reading = read_everything(values[i], bytes);
    FUZZ_CHECK(!reading.damaged);
    FUZZ_CHECK(validate(values[i]));
    values.insert(values.end(), reading.children.begin(),
                  reading.children.end());
  }
}

void run(Format format, std::string_view bytes) {
  const AnyView doc(format, bytes);
  const Result<void> valid = validate(doc);
  FUZZ_CHECK(valid.error().offset <= bytes.size());
  FUZZ_CHECK(path_at(doc, valid.error().offset).steps().size() <= kMaxDepth);
  if (valid) check_readable(doc, bytes);

  const size_t small = bytes.size() % 7;
  for (const Limits& limits :
       {Limits{.max_depth = small}, Limits{.max_string_size = small},
        Limits{.max_container_size = small},
        Limits{.max_record_size = bytes.size() - small}}) {
    const Error error = validate(doc, limits).error();
    FUZZ_CHECK(error == valid.error() || error.code == ErrorCode::kTooDeep ||
               error.code == ErrorCode::kTooLarge);
  }
}

const Register validation("validate", run, documents);

}  // namespace
}  // namespace docpeek::fuzz::validate_target

#include "src/formats/bson/encoder.h"

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "src/core/value/regex_options.h"

namespace docpeek::internal::bson {

const Cause* Encoder::begin_code_with_scope(std::string_view source) {
  if (levels_.empty()) return &kRootNotDocument;
  put_type(kCodeWithScope);
  const size_t start = out_.position();
  out_.put_number(int32_t{0});
  put_string(source);
  open(/*is_array=*/false, start);
  return nullptr;
}

const Cause* Encoder::binary(uint8_t subtype, std::string_view bytes) {
  const Cause* const cause = payload(kBinary, "");
  put_length(bytes.size() + (subtype == kOldBinary ? kLengthSize : 0));
  out_.put_byte(subtype);
  if (subtype == kOldBinary) put_length(bytes.size());
  out_.put(bytes);
  return cause;
}

const Cause* Encoder::regex(std::string_view bytes) {
  return payload(kRegex, with_sorted_options(bytes));
}

}  // namespace docpeek::internal::bson

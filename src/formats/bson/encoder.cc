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

const Cause* Encoder::filler(std::string_view name, std::string_view next_key,
                             Kind number) {
  if (kShapes[type_for(number)].kind != number) return &kNoSuchNumber;
  if (const Cause* const cause = key(name)) return cause;
  const size_t empty_string = kLengthSize + 1;
  const size_t type_and_key = 1 + next_key.size() + 1;
  const size_t unpadded = out_.position_in_file() + empty_string + type_and_key;
  return text(std::string(RecordBuffer::gap(unpadded, width(number)), ' '));
}

Error Encoder::copy_children(const Cursor& first, const char* end,
                             uint64_t count) {
  if (!levels_.top().is_array) {
    out_.put(std::string_view(first.in.pos(), end));
    return {};
  }
  // An element's key is its index, which may have changed.
  for (Cursor cursor = first; count > 0 && Policy::advance(cursor); --count) {
    Fault fault = Policy::skip_index(cursor);
    const char* const start = cursor.in.pos();
    if (!fault) fault = Policy::skip_value(cursor);
    if (fault) return cursor.origin.error(fault);
    payload(cursor.tag, {start, cursor.in.pos()});
  }
  return {};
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

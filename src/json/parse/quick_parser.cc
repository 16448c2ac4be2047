// Two facts keep every access in bounds:
//
// - A *stop* and kSpareBytes follow the text. The stop is a zero after a
//   QuickParser's copy, and the line break for a LineParser. No token and no
//   space holds it, so reading ends there, and no load passes the spare bytes.
// - No token takes more than kMaxGrowth bytes of JSONB for each of its own, and
//   there is as much room for each spare byte, into which a write may spill.

#include "src/json/parse/quick_parser.h"

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <new>
#include <string_view>

#include "absl/base/macros.h"
#include "absl/base/optimization.h"
#include "docpeek/internal/base/attributes.h"
#include "docpeek/internal/base/reader.h"
#include "docpeek/internal/base/simd.h"
#include "docpeek/internal/value/decimal_text.h"
#include "docpeek/internal/value/text.h"
#include "docpeek/internal/value/text_scanner.h"
#include "docpeek/view.h"
#include "src/formats/jsonb/encoder.h"
#include "src/json/parse/common_wrappers.h"
#include "src/json/parse/lexer.h"

namespace docpeek::internal {
namespace {

constexpr size_t kSpareBytes = 2 * kBlockSize;
constexpr size_t kMaxGrowth = 3;
// A Pass recurses, and may move a byte once for each container around it.
constexpr size_t kMaxLevels = 64;
// A payload whose size is not yet known is written after a header of the
// commonest size, and moved if that proves wrong.
constexpr size_t kUsualHeader = 2;

// Where the next byte is read, and where the next is written. A function that
// is not inlined takes and returns this by value, so it stays in registers.
struct Heads {
  const char* in = nullptr;  // Null after giving up.
  char* out = nullptr;

  explicit operator bool() const { return ABSL_PREDICT_TRUE(in != nullptr); }
};

// Returns the first byte that is_special_in_json().
DOCPEEK_INLINE const char* find_special(const char* text) {
  unsigned specials = simd::special_bits(text);
  while (specials == 0) specials = simd::special_bits(text += kBlockSize);
  return text + static_cast<unsigned>(std::countr_zero(specials));
}

// Returns what find_special() does, by a branch for each size. Keys repeat from
// record to record, so the CPU predicts the result, and reads on without
// waiting for it.
DOCPEEK_INLINE const char* guess_special(const char* text) {
  const unsigned specials = simd::special_bits(text);
#pragma GCC unroll 16
  for (size_t i = 0; i < kBlockSize; ++i) {
    if (ABSL_PREDICT_FALSE((specials >> i & 1) != 0)) return text + i;
  }
  return find_special(text + kBlockSize);
}

DOCPEEK_INLINE char header_byte(size_t size_code, uint8_t type) {
  return static_cast<char>(size_code << jsonb::kSizeShift | type);
}

DOCPEEK_OUTLINE char* put_with_any_header(char* out, uint8_t type,
                                          std::string_view payload) {
  const RecordBuffer::Field header = jsonb::header_for(type, payload.size());
  std::memmove(out + header.size, payload.data(), payload.size());
  std::memcpy(out, header.bytes.data(), header.size);
  return out + header.size + payload.size();
}

// Writes a value whose payload lies in the text, and returns its end.
DOCPEEK_INLINE char* put_scalar(char* out, uint8_t type,
                                std::string_view payload) {
  const size_t size = payload.size();
  if (ABSL_PREDICT_TRUE(size < jsonb::kOneSizeByte)) {
    out[0] = header_byte(size, type);
    std::memcpy(out + 1, payload.data(), kBlockSize);
    return out + 1 + size;
  }
  if (size > 2 * kBlockSize) return put_with_any_header(out, type, payload);
  out[0] = header_byte(jsonb::kOneSizeByte, type);
  out[1] = static_cast<char>(size);
  std::memcpy(out + 2, payload.data(), 2 * kBlockSize);
  return out + 2 + size;
}

// Writes the header at `start` for the payload that lies from kUsualHeader
// bytes after it to `end`. Returns the value's end.
DOCPEEK_INLINE char* put_header(char* start, uint8_t type, char* end) {
  const std::string_view payload(start + kUsualHeader, end);
  if (payload.size() < jsonb::kOneSizeByte) {
    start[0] = header_byte(payload.size(), type);
    std::memmove(start + 1, payload.data(), kBlockSize);
    return end - 1;
  }
  if (payload.size() > UINT8_MAX) {
    return put_with_any_header(start, type, payload);
  }
  start[0] = header_byte(jsonb::kOneSizeByte, type);
  start[1] = static_cast<char>(payload.size());
  return end;
}

// Reads and writes a number of any size and form.
DOCPEEK_OUTLINE Heads read_any_number(Heads at) {
  const char* end = at.in;
  while ((*end >= '0' && *end <= '9') || *end == '.' || *end == '-' ||
         *end == '+' || *end == 'e' || *end == 'E') {
    ++end;
  }
  const std::string_view digits(at.in, end);
  const Kind kind = classify_json_number(digits);
  if (kind == Kind::kError) return {};
  return {end,
          put_scalar(at.out,
                     kind == Kind::kIntegerText ? jsonb::kInt : jsonb::kFloat,
                     digits)};
}

// One pass over one text. A function with `Writes` false only checks what it
// reads: it may use the bytes from `out` on, but leaves `out` where it was.
// `levels` counts the containers around what is read.
// NOLINTBEGIN(misc-no-recursion): kMaxLevels bounds it.
class Pass {
 public:
  Pass(std::string_view padded_text, char stop, WrapperReader& wrapper_reader)
      : padded_text_(padded_text),
        stop_(stop),
        wrapper_reader_(wrapper_reader) {}

  bool has_wrappers = false;
  bool has_number_wrappers = false;

  // Reads a top-level object from its brace.
  DOCPEEK_INLINE Heads record(Heads at, const KeyFilter* kept) {
    return kept != nullptr ? members_with(*kept, at) : object<true>(at, 0);
  }

  // Reads a top-level value, and the space around it.
  Heads root(Heads at, const KeyFilter* kept) {
    pass_space(at);
    if (*at.in == '{') {
      at = record(at, kept);
    } else if (!value<true>(at, 0)) {
      return {};
    }
    if (at) pass_space(at);
    return at;
  }

 private:
  DOCPEEK_INLINE void pass_space(Heads& at) const {
    while (is_json_space(*at.in) && *at.in != stop_) ++at.in;
  }

  // Passes `mark` if it is next after any space. Otherwise passes only the
  // space.
  DOCPEEK_INLINE bool pass_mark(Heads& at, char mark) const {
    if (ABSL_PREDICT_FALSE(*at.in != mark)) {
      if (*at.in > ' ') return false;
      pass_space(at);
      if (*at.in != mark) return false;
    }
    ++at.in;
    return true;
  }

  // Moves `at` to the result of a function that is not inlined.
  template <bool Writes>
  DOCPEEK_INLINE static bool resume(Heads& at, Heads result) {
    at.in = result.in;
    if (Writes) at.out = result.out;
    return static_cast<bool>(result);
  }

  template <bool Writes>
  DOCPEEK_INLINE bool value(Heads& at, size_t levels) {
    if (ABSL_PREDICT_FALSE(*at.in <= ' ')) pass_space(at);
    const char first = *at.in;
    if (first == '"') {
      std::string_view text;
      ++at.in;
      return string<Writes>(at, text);
    }
    if (first <= '9') return number<Writes>(at);
    if (first == '{') {
      return resume<Writes>(at, may_be_wrapper(at)
                                    ? wrapper<Writes>(at, levels)
                                    : object<Writes>(at, levels));
    }
    if (first == '[') return resume<Writes>(at, array<Writes>(at, levels));
    return word<Writes>(at, "null", jsonb::kNull) ||
           word<Writes>(at, "false", jsonb::kFalse) ||
           word<Writes>(at, "true", jsonb::kTrue);
  }

  template <bool Writes>
  DOCPEEK_INLINE static bool word(Heads& at, std::string_view spelling,
                                  uint8_t type) {
    if (std::memcmp(at.in, spelling.data(), spelling.size()) != 0) return false;
    at.in += spelling.size();
    if (Writes) *at.out++ = header_byte(0, type);
    return true;
  }

  template <bool Writes>
  DOCPEEK_INLINE static bool number(Heads& at) {
    const char* digits = at.in;
    if (ABSL_PREDICT_FALSE(*digits == '-')) ++digits;
    const unsigned others = ~simd::digit_bits(digits);
    const auto whole = static_cast<unsigned>(std::countr_zero(others));
    if (whole == 0 || (digits[0] == '0' && whole > 1)) return false;
    unsigned size = whole;
    uint8_t type = jsonb::kInt;
    if (digits[whole] == '.') {
      size = static_cast<unsigned>(std::countr_zero(others & (others - 1)));
      type = jsonb::kFloat;
    }
    if (ABSL_PREDICT_FALSE(size >= kBlockSize || size == whole + 1 ||
                           (digits[size] | 0x20) == 'e')) {
      return resume<Writes>(at, read_any_number(at));
    }
    if (Writes) at.out = put_scalar(at.out, type, {at.in, digits + size});
    at.in = digits + size;
    return true;
  }

  // Reads a string from past its first quote, and sets `text` to its decoded
  // form. Without `Writes`, that lasts only until the next token is read.
  template <bool Writes, bool IsKey = false>
  DOCPEEK_INLINE bool string(Heads& at, std::string_view& text) {
    const char* const end = IsKey ? guess_special(at.in) : find_special(at.in);
    if (ABSL_PREDICT_FALSE(*end != '"')) {
      const Heads after = any_string(at);
      text = decoded_;
      return resume<Writes>(at, after);
    }
    text = {at.in, end};
    if (Writes) at.out = put_scalar(at.out, jsonb::kText, text);
    at.in = end + 1;
    return true;
  }

  // Reads and writes a string that may have escapes and any UTF-8, and sets
  // `decoded_` to its text.
  DOCPEEK_OUTLINE Heads any_string(Heads at) {
    const TextScanner scanner(padded_text_);
    Reader in(at.in, padded_text_.data() + padded_text_.size());
    char* out = at.out + kUsualHeader;
    uint8_t type = jsonb::kText;
    while (true) {
      if (*in.pos() != '\\') {
        const size_t size = scanner.copy_ordinary_prefix(in.rest(), out);
        in.resume_at(in.pos() + size);
        out += size;
      }
      if (in.skip_if('"')) break;
      char32_t c = 0;
      if (read_character(in, Kind::kJsonText, c) != nullptr ||
          is_surrogate(c)) {
        return {};
      }
      if (c < ' ' || c == '"' || c == '\\') type = jsonb::kTextRaw;
      for (const Utf8Character character(c); char byte : character.text()) {
        *out++ = byte;
      }
    }
    char* const end = put_header(at.out, type, out);
    decoded_ = {end - (out - (at.out + kUsualHeader)), end};
    return {in.pos(), end};
  }

  // Reads a key and its colon. Fails for a wrapper's key outside a wrapper.
  template <bool Writes>
  DOCPEEK_INLINE bool key(Heads& at, std::string_view& name) {
    return pass_mark(at, '"') && string<Writes, true>(at, name) &&
           (ABSL_PREDICT_TRUE(!name.starts_with('$')) || allows_key(name)) &&
           pass_mark(at, ':');
  }

  DOCPEEK_OUTLINE bool allows_key(std::string_view name) {
    if (!WrapperReader::is_first_key(name)) return true;
    has_number_wrappers = has_number_wrappers || name.starts_with("$number");
    return is_in_wrapper_;
  }

  // Reads a container from its first bracket, and each child with `child`.
  template <bool Writes, class Child>
  DOCPEEK_INLINE Heads container(Heads at, size_t levels, uint8_t type,
                                 const Child& child) const {
    if (levels >= kMaxLevels) return {};
    const char closer = type == jsonb::kArray ? ']' : '}';
    char* const start = at.out;
    ++at.in;
    if (Writes) at.out += kUsualHeader;
    if (*at.in <= ' ') pass_space(at);
    if (*at.in != closer) {
      do {
        if (!child(at)) return {};
      } while (pass_mark(at, ','));
      if (*at.in != closer) return {};
    }
    return {at.in + 1, Writes ? put_header(start, type, at.out) : start};
  }

  template <bool Writes>
  DOCPEEK_OUTLINE Heads array(Heads start, size_t levels) {
    return container<Writes>(start, levels, jsonb::kArray,
                             [&](Heads& at) DOCPEEK_INLINE_LAMBDA {
                               return value<Writes>(at, levels + 1);
                             });
  }

  template <bool Writes>
  DOCPEEK_OUTLINE Heads object(Heads start, size_t levels) {
    return container<Writes>(
        start, levels, jsonb::kObject, [&](Heads& at) DOCPEEK_INLINE_LAMBDA {
          std::string_view name;
          return key<Writes>(at, name) && value<Writes>(at, levels + 1);
        });
  }

  // Reads the top-level object, and writes the members whose keys are `kept`.
  DOCPEEK_OUTLINE Heads members_with(const KeyFilter& kept, Heads start) {
    return container<true>(start, 0, jsonb::kObject,
                           [&](Heads& at) DOCPEEK_INLINE_LAMBDA {
                             char* const member = at.out;
                             std::string_view name;
                             if (!key<true>(at, name)) return false;
                             if (kept.keeps(name)) return value<true>(at, 1);
                             at.out = member;
                             return value<false>(at, 1);
                           });
  }

  // Whether the first key of the object at hand begins with a dollar sign.
  DOCPEEK_INLINE bool may_be_wrapper(Heads at) const {
    ++at.in;
    return pass_mark(at, '"') && *at.in == '$';
  }

  // Reads an object of which may_be_wrapper() holds.
  template <bool Writes>
  DOCPEEK_OUTLINE Heads wrapper(Heads start, size_t levels) {
    Heads at = open_wrapper<Writes>(start);
    bool is_common = false;
    if (wrapper_key<Writes>(at, "$oid")) {
      is_common = pass_mark(at, '"') && is_common_object_id(at.in) &&
                  close_wrapper<Writes>(start, at, at.in + kObjectIdDigits);
    } else if (wrapper_key<Writes>(at, "$date")) {
      is_common = date<Writes>(start, at);
    } else {
      is_common = number_wrapper<Writes>(start, at);
    }
    if (!is_common) return any_wrapper(start, levels);
    has_wrappers = true;
    return at;
  }

  // Passes the brace and the first quote, which may_be_wrapper() has seen.
  template <bool Writes>
  DOCPEEK_INLINE Heads open_wrapper(Heads start) const {
    Heads at = {start.in + 1, start.out + (Writes ? kUsualHeader : 0)};
    pass_mark(at, '"');
    return at;
  }

  // Reads the first key and its colon, if it is `name`.
  template <bool Writes>
  DOCPEEK_INLINE bool wrapper_key(Heads& at, std::string_view name) const {
    if (std::memcmp(at.in, name.data(), name.size()) != 0 ||
        at.in[name.size()] != '"') {
      return false;
    }
    Heads after = {at.in + name.size() + 1, at.out};
    if (!pass_mark(after, ':')) return false;
    if (Writes) at.out = put_scalar(at.out, jsonb::kText, {at.in, name.size()});
    at.in = after.in;
    return true;
  }

  // Reads the rest of the wrapper at `start`: a string that has been checked up
  // to `end`, and the brace.
  template <bool Writes>
  DOCPEEK_INLINE bool close_wrapper(Heads start, Heads& at,
                                    const char* end) const {
    if (*end != '"') return false;
    if (Writes) at.out = put_scalar(at.out, jsonb::kText, {at.in, end});
    at.in = end + 1;
    return close_object<Writes>(start, at);
  }

  template <bool Writes>
  DOCPEEK_INLINE bool close_object(Heads start, Heads& at) const {
    if (Writes) at.out = put_header(start.out, jsonb::kObject, at.out);
    return pass_mark(at, '}');
  }

  // Reads the wrapper at `start` from the value of its key "$date" on.
  template <bool Writes>
  DOCPEEK_INLINE bool date(Heads start, Heads& at) {
    if (pass_mark(at, '"')) {
      const char* const end = at.in[kShortestDate - 1] == 'Z'
                                  ? at.in + kShortestDate
                                  : find_special(at.in);
      return is_common_date({at.in, end}) &&
             close_wrapper<Writes>(start, at, end);
    }
    if (*at.in != '{' || !may_be_wrapper(at)) return false;
    const Heads inner = at;
    at = open_wrapper<Writes>(inner);
    return wrapper_key<Writes>(at, "$numberLong") &&
           digits<Writes>(inner, at, kBlockSize, /*may_have_point=*/false) &&
           close_object<Writes>(start, at);
  }

  // Reads the wrapper at `start` from its key on, if it is that of a number.
  template <bool Writes>
  DOCPEEK_INLINE bool number_wrapper(Heads start, Heads& at) {
    constexpr size_t kAlwaysInt32 = 9;
    if (wrapper_key<Writes>(at, "$numberInt")) {
      return digits<Writes>(start, at, kAlwaysInt32, /*may_have_point=*/false);
    }
    const bool is_double = wrapper_key<Writes>(at, "$numberDouble");
    return (is_double || wrapper_key<Writes>(at, "$numberLong")) &&
           digits<Writes>(start, at, kBlockSize, is_double);
  }

  // Reads the rest of the wrapper at `start`, if its value is the text of a
  // number that has at most `max_size` bytes.
  template <bool Writes>
  DOCPEEK_INLINE bool digits(Heads start, Heads& at, size_t max_size,
                             bool may_have_point) {
    if (!pass_mark(at, '"')) return false;
    const std::string_view text(at.in, find_special(at.in));
    has_number_wrappers = true;
    return text.size() <= max_size &&
           TextScanner({at.in, kBlockSize})
               .is_short_number(text, may_have_point) &&
           close_wrapper<Writes>(start, at, at.in + text.size());
  }

  // Reads and writes an object of which may_be_wrapper() holds. The wrapper's
  // parts are not checked by themselves, since WrapperReader judges the whole.
  DOCPEEK_OUTLINE Heads any_wrapper(Heads start, size_t levels) {
    Heads at = {start.in + 1, start.out};
    std::string_view name;
    if (is_in_wrapper_ || !pass_mark(at, '"') || !string<false>(at, name) ||
        !WrapperReader::is_first_key(name)) {
      return object<true>(start, levels);
    }
    has_wrappers = is_in_wrapper_ = true;
    at = object<true>(start, levels);
    is_in_wrapper_ = false;
    if (!at) return {};
    const Node value = wrapper_reader_.parse(
        NodeAccess::node(JsonbView(std::string_view(start.out, at.out))));
    const bool is_scalar = value.ok() && value.kind() != Kind::kObject &&
                           value.kind() != Kind::kCodeWithScope;
    return is_scalar ? at : Heads();
  }

  std::string_view padded_text_;
  char stop_;
  WrapperReader& wrapper_reader_;
  std::string_view decoded_;
  bool is_in_wrapper_ = false;
};
// NOLINTEND(misc-no-recursion)

}  // namespace

char* RawBuffer::with_room_for(size_t size) {
  if (size > size_) {
    bytes_.reset();
    bytes_.reset(new (std::nothrow) char[size]);
    size_ = bytes_ ? size : 0;
  }
  return bytes_.get();
}

bool QuickParser::parse(std::string_view text, const KeyFilter* kept,
                        ParsedText& parsed) {
  if (text.size() > kMaxSize) return false;
  const size_t padded_size = text.size() + 1 + kSpareBytes;
  char* const copy = text_.with_room_for(padded_size);
  char* const out = jsonb_.with_room_for(kMaxGrowth * padded_size);
  if (copy == nullptr || out == nullptr) return false;
  char* const end = copy + text.copy(copy, text.size());
  std::memset(end, 0, 1 + kSpareBytes);

  Pass pass({copy, padded_size}, /*stop=*/'\0', wrapper_reader_);
  const Heads after = pass.root({copy, out}, kept);
  if (after.in != end) return false;
  const std::string_view bytes(out, after.out);
  ABSL_ASSERT(bytes.size() <= kMaxGrowth * text.size());
  parsed = {bytes, pass.has_wrappers, pass.has_number_wrappers};
  return true;
}

void LineParser::start(std::string_view text, const KeyFilter* kept) {
  text_ = text;
  kept_ = kept;
  text.remove_suffix(std::min(text.size(), kSpareBytes));
  jsonb_ = buffer_.with_room_for(kMaxGrowth * text_.size());
  lines_end_ = jsonb_ != nullptr ? text.rfind('\n') + 1 : 0;
  used_ = 0;
}

LineParser::Value LineParser::parse_object_at(size_t offset) {
  if (offset >= lines_end_ || text_[offset] != '{') return {};
  ABSL_ASSERT(used_ <= kMaxGrowth * offset);
  const Heads start = {text_.data() + offset, jsonb_ + used_};
  const Heads end =
      Pass(text_, /*stop=*/'\n', wrapper_reader_).record(start, kept_);
  if (!end) return {};
  const std::string_view jsonb(start.out, end.out);
  used_ += jsonb.size();
  return {static_cast<size_t>(end.in - start.in), jsonb};
}

}  // namespace docpeek::internal

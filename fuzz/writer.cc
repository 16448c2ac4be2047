// Any sequence of calls to a Writer leaves only valid records.

#include "docpeek/writer.h"

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "fuzz/target.h"

namespace docpeek::fuzz::writer_target {
namespace {

// The low bits of `code` choose the call.
void call(AnyWriter& out, uint8_t code, std::string_view text) {
  const std::array<int16_t, 2> numbers = {code, -1};
  switch (code % 16) {
      // clang-format off
    case 0:  out.begin_object(); break;
    case 1:  out.end_object(); break;
    case 2:  out.begin_array(); break;
    case 3:  out.end_array(); break;
    case 4:  out.begin_object<int8_t>(); break;
    case 5:  code < 128 ? out.key(code) : out.aligned_member(text, 0.5); break;
    case 6:  out.key(text); break;
    case 7:  out.value(text); break;
    case 8:  out.value(uint64_t{code} << 56); break;
    case 9:  out.value(numbers); break;
    case 10: out.value(Binary{static_cast<uint8_t>(code / 16), text}); break;
    case 11: out.value(Regex{text, text.substr(text.size() / 2)}); break;
    case 12: out.matrix(MatrixLayout::kRowMajor, std::array{code / 16}, numbers); break;
    case 13: out.value(Variant{code, BeveView(text)}); break;
    case 14: out.value(CodeWithScope{"f", BsonView(text)}); break;
    default: out.value(JsonbView(text)); break;
      // clang-format on
  }
}

void run(Format format, std::string_view input) {
  std::string bytes;
  AnyWriter out(format, bytes, {.align_arrays = true, .delimited = true});
  size_t finished = 0;
  for (size_t i = 0; i < input.size(); ++i) {
    const auto code = static_cast<uint8_t>(input[i]);
    if (code != UINT8_MAX) call(out, code, input.substr(i + 1, code / 16));
    if (code == UINT8_MAX || i + 1 == input.size()) {
      finished += out.finish().ok() ? 1U : 0U;
    }
  }
  FUZZ_CHECK(out.size() == bytes.size());
  for (const AnyView record : AnyRecords(format, bytes)) {
    FUZZ_CHECK(validate(record) && finished-- > 0);
  }
  FUZZ_CHECK(finished == 0);
}

Seeds seeds(Format /*format*/) {
  return {std::string("\0\5\2\7\x09\x2C\x08\3\5\x0B\1\xFF\4\5\x0A\1", 16)};
}

const Register writer("writer", run, seeds);

}  // namespace
}  // namespace docpeek::fuzz::writer_target

// Respells the values that the mongo shell, mongosh and Robo 3T print, such as
// ObjectId("...") and /a/i, as the wrappers of Extended JSON. Nothing is run or
// made up: ObjectId() and new Date() are errors.

#ifndef DOCPEEK_SRC_JSON_PARSE_SHELL_VALUES_H_
#define DOCPEEK_SRC_JSON_PARSE_SHELL_VALUES_H_

#include <cstdint>
#include <optional>
#include <string>

#include "docpeek/internal/base/fault.h"
#include "src/json/parse/lexer.h"

namespace docpeek::internal {

// A call whose second argument may be any value, which the caller has to read.
// That keeps nested calls off the stack.
enum class OpenCall : uint8_t { kNone, kDbRef, kCode };

struct ShellValue {
  // Strict JSON. For an open call, it lacks the last value and the brace.
  std::string json;
  OpenCall open = OpenCall::kNone;
};

// Reads the value that is next, which is neither JSON nor a string. If the text
// is not lenient, the fault names the value.
Fault read_shell_value(Lexer& in, ShellValue& value);

// Reads what follows the second argument of an open call, and appends the rest
// of its JSON to `out`.
Fault close_call(Lexer& in, OpenCall call, std::string& out);

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_JSON_PARSE_SHELL_VALUES_H_

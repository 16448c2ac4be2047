// How output spells what JSON has no type or no character for.

#ifndef DOCPEEK_JSON_MODE_H_
#define DOCPEEK_JSON_MODE_H_

#include <cstdint>

namespace docpeek {

enum class JsonMode : uint8_t {
  // MongoDB Extended JSON v2 with plain numbers and readable dates:
  // {"_id":{"$oid":"5c8e..."},"n":1}
  kRelaxed,
  // The same with every number's type kept: {"n":{"$numberInt":"1"}}
  kCanonical,
  // No $ wrappers: an ObjectId in hex, a date in ISO 8601, binary in base64,
  // NaN and the infinities as null.
  kPlain,
};

// What to do with text that is not UTF-8.
enum class InvalidUtf8 : uint8_t {
  kError,
  kReplace,  // With U+FFFD.
};

}  // namespace docpeek

#endif  // DOCPEEK_JSON_MODE_H_

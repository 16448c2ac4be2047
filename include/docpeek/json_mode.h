// How output spells what JSON has no type or no character for.

#ifndef DOCPEEK_JSON_MODE_H_
#define DOCPEEK_JSON_MODE_H_

#include <cstdint>

namespace docpeek {

// How output spells the types that JSON lacks. Extended JSON does it with
// wrappers, which are objects such as {"$oid": "..."}.
enum class JsonMode : uint8_t {
  // MongoDB Extended JSON v2 with plain numbers and readable dates:
  // {"_id":{"$oid":"5c8e..."},"n":1}
  kRelaxed,
  // MongoDB Extended JSON v2 with every number's type kept:
  // {"n":{"$numberInt":"1"}}
  kCanonical,
  // No $ wrappers: an ObjectId in hex, a date in ISO 8601, binary in base64,
  // NaN and the infinities as null.
  kPlain,
};

// What to do with text that is not UTF-8.
enum class InvalidUtf8 : uint8_t {
  kError,
  kReplace,  // Writes U+FFFD in place of the bad bytes.
};

}  // namespace docpeek

#endif  // DOCPEEK_JSON_MODE_H_

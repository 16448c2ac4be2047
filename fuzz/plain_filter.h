// A plain evaluator of MongoDB's filters over Value, which shares no code with
// //:mongo.

#ifndef DOCPEEK_FUZZ_PLAIN_FILTER_H_
#define DOCPEEK_FUZZ_PLAIN_FILTER_H_

#include "docpeek/value.h"

namespace docpeek::fuzz {

// Whether `document` passes `filter`, which must be well-formed and have no
// $expr and no regular expression.
bool passes_plainly(const Value& filter, const Value& document);

}  // namespace docpeek::fuzz

#endif  // DOCPEEK_FUZZ_PLAIN_FILTER_H_

// The encoder of each format in DOCPEEK_FOR_EACH_FORMAT.

#ifndef DOCPEEK_SRC_WRITE_ENCODERS_H_
#define DOCPEEK_SRC_WRITE_ENCODERS_H_

// IWYU pragma: begin_exports
#include "src/formats/beve/encoder.h"
#include "src/formats/bson/encoder.h"
#include "src/formats/jsonb/encoder.h"
// IWYU pragma: end_exports

#endif  // DOCPEEK_SRC_WRITE_ENCODERS_H_

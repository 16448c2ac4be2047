// The policy of each format in DOCPEEK_FOR_EACH_FORMAT.

#ifndef DOCPEEK_INTERNAL_FORMATS_POLICIES_H_
#define DOCPEEK_INTERNAL_FORMATS_POLICIES_H_

// IWYU pragma: begin_exports
#include "docpeek/internal/formats/beve/policy.h"
#include "docpeek/internal/formats/bson/policy.h"
#include "docpeek/internal/formats/jsonb/policy.h"
// IWYU pragma: end_exports

#endif  // DOCPEEK_INTERNAL_FORMATS_POLICIES_H_

// docpeek: lazy, zero-copy views over BSON, SQLite JSONB and BEVE.
//
//   docpeek::BsonView doc(bytes);
//   auto name = doc["user"]["name"].get<std::string_view>();
//
// This header gathers //:core. Start reading at view.h. The layers above it
// are in to_json.h, query.h, writer.h, from_json.h, structs.h, value.h, edit.h,
// patch.h, schema.h, csv.h, mutable_view.h, record_stream.h, bson/column.h,
// file_index.h, mongo.h and io.h.

#ifndef DOCPEEK_DOCPEEK_H_
#define DOCPEEK_DOCPEEK_H_

#include "docpeek/internal/base/attributes.h"

// Before C++20, the #error in attributes.h is then the only error.
#if __cplusplus >= 202002L
// IWYU pragma: begin_exports
#include "docpeek/beve/values.h"
#include "docpeek/bson/values.h"
#include "docpeek/bytes.h"
#include "docpeek/error.h"
#include "docpeek/finder.h"
#include "docpeek/format.h"
#include "docpeek/header.h"
#include "docpeek/hint.h"
#include "docpeek/index.h"
#include "docpeek/key.h"
#include "docpeek/limits.h"
#include "docpeek/mapped_file.h"
#include "docpeek/mapped_records.h"
#include "docpeek/path.h"
#include "docpeek/pattern.h"
#include "docpeek/peek.h"
#include "docpeek/projection.h"
#include "docpeek/records.h"
#include "docpeek/result.h"
#include "docpeek/stop.h"
#include "docpeek/text.h"
#include "docpeek/text_store.h"
#include "docpeek/type.h"
#include "docpeek/typed_array.h"
#include "docpeek/validate.h"
#include "docpeek/version.h"
#include "docpeek/view.h"
#include "docpeek/walk.h"
// IWYU pragma: end_exports
#endif

#endif  // DOCPEEK_DOCPEEK_H_

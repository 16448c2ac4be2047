// Applies the update in an oplog's entry to a BSON document. It has two
// spellings:
//
//   {$v: 2, diff: DIFF}                    since MongoDB 5.0
//   {$set: {"a.b": 1}, $unset: {c: true}}  before that
//
//   DIFF of an object   {d: {KEY: false}, u: {KEY: VALUE}, i: {KEY: VALUE},
//                        b: {KEY: {o: OFFSET, d: BINARY}}, sKEY: DIFF}
//   DIFF of an array    {a: true, l: LENGTH, uINDEX: VALUE, sINDEX: DIFF}
//
// `d` deletes, `u` sets a member where it is, `i` sets one at the end, and `b`
// replaces the bytes of a compressed column from an offset on.
//
// A dump may have copied the document after the update, and after others that
// have changed its shape. Where an update does not fit, it leaves a mark in
// place of the value. Those later updates then overwrite the mark, so one that
// stays shows that the oplog is not that of the dump.

#ifndef DOCPEEK_SRC_IO_REPLAY_UPDATE_H_
#define DOCPEEK_SRC_IO_REPLAY_UPDATE_H_

#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "docpeek/view.h"

namespace docpeek::internal::io {

struct Updated {
  std::string document;
  bool fits = true;
};

// Whether the "o" of an update is a whole new document.
bool is_replacement(const BsonView& update);

// Both arguments must be valid. It takes time linear in them and in the result,
// which may have 64 MiB. The update may nest 200 levels deep.
absl::StatusOr<Updated> apply_update(const BsonView& document,
                                     const BsonView& update);

// Whether a document has the mark of an update that did not fit.
bool has_misfit(std::string_view document);

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_REPLAY_UPDATE_H_

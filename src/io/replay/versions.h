// TouchedDocument: the versions of one document that an oplog writes to.
//
// mongodump copies a document at some time during the dump, so its copy may
// have the effect of any number of the writes from that time. Applying them
// again does no harm, once all are applied. In between, a version may be a mix
// of times, and such a one is never given out.

#ifndef DOCPEEK_SRC_IO_REPLAY_VERSIONS_H_
#define DOCPEEK_SRC_IO_REPLAY_VERSIONS_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "src/io/replay/write_log.h"

namespace docpeek::internal::io {

// The bytes of a document, or nullopt where there is none.
using DocumentState = std::optional<std::string>;

struct TouchedDocument {
  // Returns the document as of the moment, or why the files cannot tell that.
  absl::StatusOr<DocumentState> at_moment() const;

  // Takes a version, and the write that has made it. That is null for the
  // dump's copy.
  using TakeVersion =
      absl::FunctionRef<absl::Status(const Write*, const DocumentState&)>;
  // Gives the versions up to the moment in order, and returns how many others
  // the files cannot tell.
  absl::StatusOr<uint64_t> for_each_version(TakeVersion take) const;

  WriteLog& log;
  size_t number;                   // In `log`.
  std::optional<BsonView> dumped;  // It is valid.
};

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_REPLAY_VERSIONS_H_

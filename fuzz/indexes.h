// Builds indexes in memory, for the targets that read them.

#ifndef DOCPEEK_FUZZ_INDEXES_H_
#define DOCPEEK_FUZZ_INDEXES_H_

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "docpeek/path.h"
#include "fuzz/target.h"
#include "src/file_index/index_builder.h"

namespace docpeek::fuzz {

// Returns the bytes of the index file, or nullopt if the records are damaged.
inline std::optional<std::string> index_of(Format format,
                                           std::string_view records,
                                           const Path& path) {
  internal::file_index::IndexBuilder builder(format, path, {});
  const auto go_on = [](size_t /*done*/) { return absl::OkStatus(); };
  if (!builder.read(records, go_on).ok()) return std::nullopt;
  std::string bytes;
  const auto append = [&](std::string_view pages) {
    bytes += pages;
    return absl::OkStatus();
  };
  FUZZ_CHECK(builder.write({.size = records.size()}, append).ok());
  return bytes;
}

}  // namespace docpeek::fuzz

#endif  // DOCPEEK_FUZZ_INDEXES_H_

// Passes the records of one FILE argument to a verb.

#ifndef DOCPEEK_SRC_CLI_SCAN_H_
#define DOCPEEK_SRC_CLI_SCAN_H_

#include <cstdint>
#include <optional>
#include <string>

#include "absl/status/status.h"
#include "docpeek/error.h"
#include "docpeek/format.h"
#include "docpeek/view.h"
#include "src/cli/output.h"

namespace docpeek::cli {

inline std::string display_name(const std::string& file) {
  return file == "-" ? "standard input" : file;
}

// How far a scan has come.
struct Progress {
  std::string file;              // As it was given.
  std::optional<Format> format;  // Empty for empty input that nothing names.
  uint64_t records = 0;          // The current one included.
};

// What a verb does with records.
class Handler {
 public:
  virtual ~Handler() = default;

  // Whether it wants no more records.
  virtual bool done() const = 0;
  // Takes a record that is all there. An error ends the scan.
  virtual Error record(AnyView record, const Progress& progress) = 0;
  // Takes the fault that ends a file's framing, and the value that it may lie
  // in. If this returns no error, the next file is read.
  virtual Error broken(Error fault, AnyView /*rest*/,
                       const Progress& /*progress*/) {
    return fault;
  }

  // After a file's last record, or a fault or the limit that came before it.
  virtual void end_of_file(const Progress& /*progress*/, bool /*read_to_end*/) {
  }
  // After the last file, if none had an error.
  virtual absl::Status finish() { return absl::OkStatus(); }
};

// An error names the file and, for bad data, the record, the byte and the
// cause. `output` is flushed before each wait for input, and its failure ends
// the scan.
absl::Status scan(const std::string& file, std::optional<Format> format,
                  Handler& handler, Output& output);

}  // namespace docpeek::cli

#endif  // DOCPEEK_SRC_CLI_SCAN_H_

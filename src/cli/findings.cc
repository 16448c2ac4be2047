#include "src/cli/findings.h"

namespace docpeek::cli {

Findings::Findings(const Options& options) {
  if (options.mongo_where) of_records.watch(*options.mongo_where);
  if (options.where) of_records.watch(*options.where);
  if (options.query) of_records.watch(*options.query);
  if (options.path) of_records.watch(*options.path);
  for (const Path& field : options.fields) {
    (options.pipeline ? of_results : of_records).watch(field);
  }
  if (options.pipeline) of_records.watch(*options.pipeline);
}

}  // namespace docpeek::cli

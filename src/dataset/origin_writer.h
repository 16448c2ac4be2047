// OriginWriter: puts a value in an object that says where it is from, for
// Dataset::with_origin().

#ifndef DOCPEEK_SRC_DATASET_ORIGIN_WRITER_H_
#define DOCPEEK_SRC_DATASET_ORIGIN_WRITER_H_

#include <map>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "docpeek/consumer.h"
#include "docpeek/writer.h"
#include "src/dataset/plan.h"

namespace docpeek::internal::dataset {

inline absl::Status no_origin_error() {
  return absl::FailedPreconditionError(
      "results that wait for the end of the input, as those of a sort or a "
      "group do, cannot say where they are from");
}

// Each thread has its own.
class OriginWriter {
 public:
  explicit OriginWriter(const Plan& plan);
  OriginWriter(const OriginWriter&) = delete;
  OriginWriter& operator=(const OriginWriter&) = delete;
  ~OriginWriter() = default;

  void begin_batch(const InputFile& file, const Batch& batch);

  // Returns an object in the value's format, which lasts until the next call.
  // It fails for a value that is not valid.
  Result<AnyView> wrap(const AnyView& value);

 private:
  std::string_view key_;
  bool has_several_files_;
  InvalidUtf8 invalid_utf8_;
  std::string file_;        // Empty if it is not to be told.
  std::string collection_;  // Empty outside a dump.
  std::string bytes_;
  std::map<Format, AnyWriter> writers_;  // Each writes to `bytes_`.
};

}  // namespace docpeek::internal::dataset

#endif  // DOCPEEK_SRC_DATASET_ORIGIN_WRITER_H_

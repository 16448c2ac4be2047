#include "src/io/sources/collection_reader.h"

#include <string>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/internal/base/compose_status.h"
#include "src/io/sources/collections.h"

namespace docpeek::internal::io {

CollectionReader::CollectionReader(const Dump& dump,
                                   const InputOptions& options, bool needs_all)
    : dump_(dump),
      file_options_{.format = FileFormat::kBson,
                    .max_record_size = size_limit_in_dump(options),
                    .recover = options.recover},
      verifies_(options.verify_dump),
      needs_all_(needs_all && !options.recover) {}

void CollectionReader::plan(BatchData& batch) {
  if (file_) file_->plan(batch);
}

absl::StatusOr<bool> CollectionReader::next(BatchData& batch) {
  while (!left_.empty()) {
    const std::string name = left_.front().name;
    if (left_.front().is_missing) {
      left_.pop_front();
      absl::Status error =
          missing_data(name, "it has metadata, but no data file");
      if (!needs_all_) {
        batch.notice = {std::string(error.message()), /*is_damage=*/true};
        return true;
      }
      failures_.push_back({name, std::move(error)});
      continue;
    }
    const absl::StatusOr<bool> has_batch =
        file_ ? file_->next(batch) : open(dump_.files[left_.front().file]);
    batch.collection = name;
    if (has_batch.value_or(false)) return true;
    if (batch.watch && !batch.watch().ok()) return batch.watch();
    file_ = nullptr;
    left_.pop_front();
    batch.clear();
    if (has_batch.ok()) {
      batch.collection = name;
      batch.ends_collection = true;
      return true;
    }
    failures_.push_back({name, with_prefix(name, has_batch.status())});
  }
  return false;
}

absl::StatusOr<bool> CollectionReader::open(const DumpFile& file) {
  auto window = file.open();
  if (!window.ok()) return window.status();
  // Recovery reads what it can, whatever the name.
  if (absl::Status status = check_packing(*window, file.filename, verifies_);
      !status.ok() && (verifies_ || !file_options_.recover)) {
    return status;
  }
  SourceOr source = open_dump_file(*std::move(window), file_options_);
  if (!source.ok()) return source.status();
  if (verifies_ && (*source)->is_dump_or_database()) {
    return data_loss_at("malformed", 0, ": it holds no BSON documents");
  }
  if (picker_) file_ = (*source)->pick_with(picker_, file.path_on_disk);
  if (!file_) file_ = *std::move(source);
  return true;
}

}  // namespace docpeek::internal::io

#include "src/io/sources/batch_data.h"

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "docpeek/validate.h"
#include "src/io/detect/intruder.h"
#include "src/io/sources/framing.h"

namespace docpeek::internal::io {

AnyView failed_record(const Cause& cause, size_t offset) {
  const char* const nowhere = "";
  return NodeAccess::wrap<AnyView>(
      Node::of_fault({nowhere, offset}, Format(), {&cause, nowhere}));
}

std::string BatchDetails::name(size_t /*index*/, uint64_t number) const {
  return absl::StrCat("record ", number);
}

absl::Status BatchDetails::describe(size_t /*index*/, const AnyView& record,
                                    const Error& error) const {
  absl::Status status = status_with_path(record, error);
  if (!record.ok() || record.format() != Format::kBson ||
      error.code != ErrorCode::kMalformed || validate_except_utf8(record)) {
    return status;
  }
  // A length may lead to a zero by chance, so the framing may be broken too.
  return offer_recovery(with_suffix(
      status, describe_intruder_inside(record.raw()->payload,
                                       error.offset - record.offset(),
                                       record.offset())));
}

void BatchData::clear() {
  records.clear();
  numbers.clear();
  details_->clear();
  notice.reset();
  collection.clear();
  ends_collection = is_skipped = false;
  size = 0;
  keep_alive = nullptr;
  watch = nullptr;
}

void BatchData::take(Window& window, size_t bytes) {
  window.consume(bytes);
  size = bytes;
  keep_alive = window.retain(bytes);
  watch = window.watch();
}

absl::Status BatchData::name_record(size_t index,
                                    const absl::Status& error) const {
  const std::string record = details_->name(index, number(index));
  return with_prefix(input_name,
                     with_prefix(collection, with_prefix(record, error)));
}

}  // namespace docpeek::internal::io

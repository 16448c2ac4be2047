#include "src/dataset/origin_writer.h"

#include "docpeek/to_json.h"

namespace docpeek::internal::dataset {
namespace {

constexpr Cause kNoRoomForOrigin{
    ErrorCode::kTooLarge,
    "the value is too large to go into an object with its origin"};

}  // namespace

OriginWriter::OriginWriter(const Plan& plan)
    : key_(plan.selects() ? "value" : "document"),
      has_several_files_(plan.files->size() > 1),
      invalid_utf8_(plan.options.input.invalid_utf8) {}

// The names need not be UTF-8.
void OriginWriter::begin_batch(const InputFile& file, const Batch& batch) {
  collection_ = escape_text(batch.collection(), Escaping::kNone);
  file_ = has_several_files_ || collection_.empty()
              ? escape_text(file.path, Escaping::kNone)
              : "";
}

Result<AnyView> OriginWriter::wrap(const AnyView& value) {
  AnyWriter& out = writers_
                       .try_emplace(value.format(), value.format(), bytes_,
                                    WriteOptions{.invalid_utf8 = invalid_utf8_})
                       .first->second;
  bytes_.clear();
  out.begin_object();
  if (!file_.empty()) out.member("file", file_);
  if (!collection_.empty()) out.member("ns", collection_);
  const Error error =
      WriterAccess::builder(out.key(key_)).embed(NodeAccess::node(value), {});
  if (out.end_object().finish().ok()) return AnyView(value.format(), bytes_);
  return error.ok() ? kNoRoomForOrigin.at(value.offset()) : error;
}

}  // namespace docpeek::internal::dataset

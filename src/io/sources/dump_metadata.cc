#include "src/io/sources/dump_metadata.h"

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/from_json.h"
#include "docpeek/internal/base/compose_status.h"
#include "src/io/sources/batch_data.h"
#include "src/io/sources/restore_rules.h"

namespace docpeek::internal::io {
namespace {

constexpr Cause kMetadataDropped{ErrorCode::kTooLarge,
                                 "the dump has too much metadata to keep"};

std::string name_in(const AnyView& value) {
  constexpr size_t kLongestName = 1024;
  std::string name = value.get<std::string>().value_or("");
  return name.size() <= kLongestName ? name : "";
}

absl::Status as_damage(const absl::Status& error) {
  return absl::DataLossError(error.message());
}

}  // namespace

DumpHeader DumpHeader::of(const AnyView& document) {
  return {
      name_in(document["server_version"]) + name_in(document["ServerVersion"]),
      name_in(document["tool_version"]) + name_in(document["ToolVersion"]),
      document["concurrent_collections"].get<int32_t>().value_or(1)};
}

DumpMetadata parse_metadata(std::string_view text, bool verifies) {
  absl::StatusOr<std::string> parsed = from_json<Jsonb>(text);
  if (!parsed.ok()) return {.fault = as_damage(parsed.status())};
  parsed->shrink_to_fit();
  const auto document = std::make_shared<const std::string>(*std::move(parsed));
  const JsonbView root(*document);
  const JsonbView options = root["options"];
  const std::string type = name_in(root["type"]);
  DumpMetadata metadata{
      .name = name_in(root["collectionName"]),
      // Old dumps state no type.
      .is_view =
          type == "view" || (!root["type"].ok() && options["viewOn"].ok()),
      .is_time_series = type == "timeseries" || options["timeseries"].ok(),
      .series = {name_in(options["timeseries"]["timeField"]),
                 name_in(options["timeseries"]["metaField"])},
      .locale = name_in(options["collation"]["locale"]),
      .document = document};
  if (metadata.is_view) metadata.view_on = name_in(options["viewOn"]);
  if (metadata.locale == "simple") metadata.locale.clear();
  if (verifies) {
    // This reads the wrappers, in the spelling of old tools too.
    const absl::StatusOr<std::string> typed =
        from_json<Bson>(text, {.lenient = true});
    metadata.fault = typed.ok() ? check_metadata(BsonView(*typed))
                                : as_damage(typed.status());
  }
  return metadata;
}

AnyView DumpMetadata::member(std::string_view key) const {
  if (is_document_dropped) return failed_record(kMetadataDropped, 0);
  return (document ? AnyView(Format::kJsonb, *document) : empty_object())[key];
}

void MetadataBudget::charge(DumpMetadata& metadata) {
  if (!metadata.document) return;
  // This stands for the shared pointer's block, and the allocator's headers.
  constexpr size_t kOverhead = 96;
  const size_t bytes = metadata.document->size() + kOverhead;
  if (bytes <= left_) {
    left_ -= bytes;
  } else {
    metadata.document = nullptr;
    metadata.is_document_dropped = true;
  }
}

}  // namespace docpeek::internal::io

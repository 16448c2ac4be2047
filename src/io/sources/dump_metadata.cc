#include "src/io/sources/dump_metadata.h"

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "absl/strings/str_cat.h"
#include "docpeek/from_json.h"
#include "docpeek/internal/base/compose_status.h"
#include "src/io/sources/collections.h"
#include "src/io/sources/restore_rules.h"

namespace docpeek::internal::io {
namespace {

std::string name_in(const JsonbView& value) {
  constexpr size_t kLongestName = 1024;
  std::string name = value.get<std::string>().value_or("");
  return name.size() <= kLongestName ? name : "";
}

absl::Status as_damage(const absl::Status& error) {
  return absl::DataLossError(error.message());
}

}  // namespace

DumpMetadata parse_metadata(std::string_view text, bool verifies) {
  const absl::StatusOr<std::string> parsed = from_json<Jsonb>(text);
  if (!parsed.ok()) return {.fault = as_damage(parsed.status())};
  const JsonbView root(*parsed);
  const JsonbView options = root["options"];
  const std::string type = name_in(root["type"]);
  DumpMetadata metadata{
      .name = name_in(root["collectionName"]),
      // Old dumps state no type.
      .is_view =
          type == "view" || (!root["type"].ok() && options["viewOn"].ok()),
      .is_time_series = type == "timeseries" || options["timeseries"].ok(),
      .locale = name_in(options["collation"]["locale"])};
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

std::string describe_view(const std::string& name,
                          const DumpMetadata& metadata) {
  const std::string database = name.substr(0, name.find('.') + 1);
  return absl::StrCat(
      name, " is a view",
      metadata.view_on.empty() ? "" : " of " + database + metadata.view_on,
      ", and the dump holds no documents of it");
}

std::vector<Notice> notices_about(const std::string& name,
                                  const DumpMetadata& metadata) {
  std::vector<Notice> notices;
  if (metadata.is_time_series || std::string_view(name)
                                     .substr(name.find('.') + 1)
                                     .starts_with(kBucketsPrefix)) {
    notices.push_back({name +
                       " is a time series, and its records are buckets of "
                       "measurements, which are not unpacked"});
  }
  if (!metadata.locale.empty()) {
    notices.push_back(
        {.message = absl::StrCat(
             name, " has a default collation (locale ", metadata.locale,
             "), which is not applied: text is compared by its bytes, so "
             "the server may answer otherwise"),
         .is_about_collation = true});
  }
  return notices;
}

}  // namespace docpeek::internal::io

#include "src/io/sources/restore_rules.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "docpeek/internal/base/compose_status.h"
#include "docpeek/internal/value/text.h"

namespace docpeek::internal::io {
namespace {

absl::Status refusal(std::string_view why) {
  constexpr size_t kLongestReason = 300;
  return absl::DataLossError(absl::StrCat(
      as_absl(why.substr(0, kLongestReason)), ", which cannot be restored"));
}

// What a field may hold.
enum class Sort : uint8_t { kAny, kText, kNumber, kFlag, kObject, kArray };

struct Field {
  std::string_view name;
  Sort sort = Sort::kAny;
  // For text: the choices, each between spaces. With none, any text will do.
  std::string_view choices = {};
  bool is_required = false;
};

bool is_numeric(const AnyView& value) {
  return value.type() == Type::kInteger || value.type() == Type::kFloat ||
         value.type() == Type::kDecimal128;
}

bool is_among(const AnyView& value, std::string_view choices) {
  const std::string text = value.get<std::string>().value_or("");
  return text.find(' ') == std::string::npos &&
         choices.find(" " + text + " ") != std::string_view::npos;
}

bool suits(const AnyView& value, const Field& field) {
  switch (field.sort) {
    case Sort::kText:
      return value.is_string() &&
             (field.choices.empty() || is_among(value, field.choices));
    case Sort::kNumber:
      return is_numeric(value);
    case Sort::kFlag:
      return value.type() == Type::kBool || is_numeric(value);
    case Sort::kObject:
      return value.is_object();
    case Sort::kArray:
      return value.is_array();
    case Sort::kAny:
      break;
  }
  return true;
}

enum class Others : uint8_t { kRefused, kIgnored };

// Checks the members of an object. An absent object passes, and so does null.
absl::Status check_fields(const AnyView& object, std::span<const Field> fields,
                          Others others = Others::kRefused) {
  if (!object.ok() || object.is_null()) return absl::OkStatus();
  if (!object.is_object()) return refusal("it is no object");
  for (const auto [key, value] : object.members()) {
    const std::string name = key.get<std::string>().value_or("");
    const auto field = std::ranges::find(fields, name, &Field::name);
    if (field == fields.end()) {
      if (others == Others::kIgnored) continue;
      return refusal("it has the unknown option \"" + name + "\"");
    }
    if (!suits(value, *field) && (field->is_required || !value.is_null())) {
      return refusal("it has a wrong value for " + name);
    }
  }
  for (const Field& field : fields) {
    if (field.is_required && !object[field.name].ok()) {
      return refusal("it has no " + std::string(field.name));
    }
  }
  return absl::OkStatus();
}

constexpr auto kMetadataFields = std::to_array<Field>({
    {"options", Sort::kObject},
    {"indexes", Sort::kArray},
    {"uuid", Sort::kText},
    {"collectionName", Sort::kText},
    {"type", Sort::kText},
});

constexpr auto kCollectionOptions = std::to_array<Field>({
    {"autoIndexId", Sort::kFlag},
    {"capped", Sort::kFlag},
    {"changeStreamPreAndPostImages", Sort::kObject},
    {"clusteredIndex"},
    {"collation", Sort::kObject},
    {"create"},
    {"encryptedFields", Sort::kObject},
    {"expireAfterSeconds", Sort::kNumber},
    {"flags"},
    {"idIndex", Sort::kObject},
    {"indexOptionDefaults", Sort::kObject},
    {"max", Sort::kNumber},
    {"noPadding"},
    {"pipeline", Sort::kArray},
    {"recordIdsReplicated", Sort::kFlag},
    {"recordPreImages", Sort::kFlag},
    {"size", Sort::kNumber},
    {"storageEngine", Sort::kObject},
    {"temp", Sort::kFlag},
    {"timeseries", Sort::kObject},
    {"usePowerOf2Sizes"},
    {"validationAction", Sort::kText, " error errorAndLog warn "},
    {"validationLevel", Sort::kText,
     " constraint moderate off strict validated "},
    {"validator", Sort::kObject},
    {"viewOn", Sort::kText},
});

constexpr auto kCollationOptions = std::to_array<Field>({
    {"alternate", Sort::kText, " non-ignorable shifted "},
    {"backwards", Sort::kFlag},
    {"caseFirst", Sort::kText, " lower off upper "},
    {"caseLevel", Sort::kFlag},
    {"locale", Sort::kText, {}, /*is_required=*/true},
    {"maxVariable", Sort::kText, " punct space "},
    {"normalization", Sort::kFlag},
    {"numericOrdering", Sort::kFlag},
    {"strength", Sort::kNumber},
    {"version", Sort::kText},
});

constexpr auto kTimeSeriesOptions = std::to_array<Field>({
    {"bucketMaxSpanSeconds", Sort::kNumber},
    {"bucketRoundingSeconds", Sort::kNumber},
    {"fixedBucketing", Sort::kFlag},
    {"granularity", Sort::kText, " hours minutes seconds "},
    {"metaField", Sort::kText},
    {"timeField", Sort::kText, {}, /*is_required=*/true},
});

constexpr auto kIndexOptions = std::to_array<Field>({
    {"2dsphereIndexVersion", Sort::kNumber},
    {"background", Sort::kFlag},
    {"bits", Sort::kNumber},
    {"bucketSize", Sort::kNumber},
    {"clustered", Sort::kFlag},
    {"coarsestIndexedLevel", Sort::kNumber},
    {"collation", Sort::kObject},
    {"columnstoreCompressor", Sort::kText},
    {"columnstoreProjection", Sort::kObject},
    {"default_language", Sort::kText},
    {"dropDups"},
    {"expireAfterSeconds", Sort::kNumber},
    {"finestIndexedLevel", Sort::kNumber},
    {"hidden", Sort::kFlag},
    {"key", Sort::kObject, {}, /*is_required=*/true},
    {"language_override", Sort::kText},
    {"max", Sort::kNumber},
    {"min", Sort::kNumber},
    {"name", Sort::kText, {}, /*is_required=*/true},
    {"ns"},
    {"originalSpec", Sort::kObject},
    {"partialFilterExpression", Sort::kObject},
    {"prepareUnique", Sort::kFlag},
    {"sparse", Sort::kFlag},
    {"storageEngine", Sort::kObject},
    {"textIndexVersion", Sort::kNumber},
    {"unique", Sort::kFlag},
    {"v"},
    {"weights"},
    {"wildcardProjection", Sort::kObject},
});

constexpr auto kHeaderFields = std::to_array<Field>({
    {"concurrent_collections", Sort::kNumber},
    {"server_version", Sort::kText},
    {"tool_version", Sort::kText},
    {"version", Sort::kText},
    {"ServerVersion", Sort::kText},
    {"ToolVersion", Sort::kText},
});

constexpr auto kEntryFields = std::to_array<Field>({
    {"metadata", Sort::kText},
    {"size", Sort::kNumber},
    {"type", Sort::kText},
});

absl::Status check_collation(const AnyView& collation) {
  constexpr double kGreatestStrength = 5;
  absl::Status status = check_fields(collation, kCollationOptions);
  const double strength = collation["strength"].get<double>().value_or(1);
  if (strength < 1 || strength > kGreatestStrength) {
    status.Update(refusal("it has a wrong value for strength"));
  }
  return with_prefix("collation", status);
}

bool is_indexable(std::string_view path) {
  const std::vector<absl::string_view> parts =
      absl::StrSplit(as_absl(path), '.');
  return std::ranges::all_of(parts, [](absl::string_view part) {
    return !part.empty() && (part[0] != '$' || part == "$**" || part == "$id" ||
                             part == "$ref" || part == "$db");
  });
}

absl::Status check_index_key(const AnyView& key) {
  constexpr std::string_view kIndexTypes =
      " 2d 2dsphere 2dsphere_bucket columnstore geoHaystack hashed text ";
  if (key.size().value_or(size_t{0}) == 0) return refusal("its key is empty");
  for (const auto [field, order] : key.members()) {
    const std::string path = field.get<std::string>().value_or("");
    const bool is_order =
        is_numeric(order) && order.get<double>().value_or(1) != 0;
    if (!is_indexable(path) || !(is_order || is_among(order, kIndexTypes))) {
      return refusal("its key has a wrong entry for \"" + path + "\"");
    }
  }
  return absl::OkStatus();
}

absl::Status check_index(const AnyView& index) {
  if (index.is_null()) return refusal("it is no object");
  absl::Status status = check_fields(index, kIndexOptions);
  status.Update(check_index_key(index["key"]));
  status.Update(check_collation(index["collation"]));
  if (index["name"].get<std::string_view>().value_or("").empty()) {
    status.Update(refusal("it has no name"));
  }
  return status;
}

absl::Status check_collection_options(const AnyView& options) {
  absl::Status status = check_fields(options, kCollectionOptions);
  status.Update(check_collation(options["collation"]));
  status.Update(with_prefix(
      "timeseries", check_fields(options["timeseries"], kTimeSeriesOptions)));
  if (options["pipeline"].ok() && !options["viewOn"].ok()) {
    status.Update(refusal("it has a pipeline and no viewOn"));
  }
  if (options["capped"].get<bool>().value_or(false) && !options["size"].ok()) {
    status.Update(refusal("it is capped and has no size"));
  }
  return status;
}

// Whether the text begins as "8.0.4-rc1" does.
bool is_version(std::string_view text) {
  const std::vector<absl::string_view> parts =
      absl::StrSplit(as_absl(text.substr(0, text.find_first_of("-+"))), '.');
  return parts.size() == 3 &&
         std::ranges::all_of(parts, [](absl::string_view part) {
           return !part.empty() &&
                  std::ranges::all_of(part, absl::ascii_isdigit);
         });
}

}  // namespace

absl::Status check_metadata(const BsonView& metadata) {
  absl::Status status =
      check_fields(metadata, kMetadataFields, Others::kIgnored);
  status.Update(
      with_prefix("options", check_collection_options(metadata["options"])));
  if (!metadata["indexes"].is_array()) return status;
  size_t number = 0;
  for (const AnyView index : metadata["indexes"].elements()) {
    if (!status.ok()) break;
    status = with_prefix(absl::StrCat("index ", ++number), check_index(index));
  }
  return status;
}

absl::Status check_dump_header(const AnyView& header) {
  absl::Status status = check_fields(header, kHeaderFields, Others::kIgnored);
  for (const char* const key : {"server_version", "ServerVersion"}) {
    const Result<std::string> version = header[key].get<std::string>();
    if (version && *version != "unknown" && !is_version(*version)) {
      status.Update(refusal(absl::StrCat("it has a wrong value for ", key)));
    }
  }
  return status;
}

absl::Status check_archive_entry(const AnyView& entry) {
  absl::Status status = check_fields(entry, kEntryFields, Others::kIgnored);
  // The oplog has no database.
  const std::string_view database =
      entry["db"].get<std::string_view>().value_or("");
  if (!database.empty()) status.Update(check_database_name(database));
  status.Update(check_collection_name(
      entry["collection"].get<std::string_view>().value_or("")));
  return status;
}

absl::Status check_database_name(std::string_view name) {
  constexpr size_t kLongest = 63;
  constexpr std::string_view kForbidden("/\\. \"$\0", 7);
  if (name == "$external" ||
      (name.size() <= kLongest &&
       name.find_first_of(kForbidden) == std::string_view::npos)) {
    return absl::OkStatus();
  }
  return refusal("it is in a database named \"" + std::string(name) + "\"");
}

absl::Status check_collection_name(std::string_view name) {
  constexpr std::string_view kForbidden("$\0", 2);
  // A dump of one database has its users and roles under such names.
  if (name.starts_with("$admin.system.") ||
      (!name.empty() && !name.starts_with('.') &&
       name.find_first_of(kForbidden) == std::string_view::npos)) {
    return absl::OkStatus();
  }
  return refusal("it is a collection named \"" + std::string(name) + "\"");
}

}  // namespace docpeek::internal::io

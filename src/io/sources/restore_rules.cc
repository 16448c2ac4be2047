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
enum class FieldType : uint8_t { kAny, kText, kNumber, kFlag, kObject, kArray };

struct Field {
  std::string_view name;
  FieldType type = FieldType::kAny;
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
  switch (field.type) {
    case FieldType::kText:
      return value.is_string() &&
             (field.choices.empty() || is_among(value, field.choices));
    case FieldType::kNumber:
      return is_numeric(value);
    case FieldType::kFlag:
      return value.type() == Type::kBool || is_numeric(value);
    case FieldType::kObject:
      return value.is_object();
    case FieldType::kArray:
      return value.is_array();
    case FieldType::kAny:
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
    {"options", FieldType::kObject},
    {"indexes", FieldType::kArray},
    {"uuid", FieldType::kText},
    {"collectionName", FieldType::kText},
    {"type", FieldType::kText},
});

constexpr auto kCollectionOptions = std::to_array<Field>({
    {"autoIndexId", FieldType::kFlag},
    {"capped", FieldType::kFlag},
    {"changeStreamPreAndPostImages", FieldType::kObject},
    {"clusteredIndex"},
    {"collation", FieldType::kObject},
    {"comment"},
    {"create"},
    {"encryptedFields", FieldType::kObject},
    {"expireAfterSeconds", FieldType::kNumber},
    {"flags"},
    {"idIndex", FieldType::kObject},
    {"indexOptionDefaults", FieldType::kObject},
    {"max", FieldType::kNumber},
    {"maxTimeMS"},
    {"noPadding"},
    {"pipeline", FieldType::kArray},
    {"recordIdsReplicated", FieldType::kFlag},
    {"recordPreImages", FieldType::kFlag},
    {"size", FieldType::kNumber},
    {"storageEngine", FieldType::kObject},
    {"temp", FieldType::kFlag},
    {"timeseries", FieldType::kObject},
    {"usePowerOf2Sizes"},
    {"validationAction", FieldType::kText, " error errorAndLog warn "},
    {"validationLevel", FieldType::kText,
     " constraint moderate off strict validated "},
    {"validator", FieldType::kObject},
    {"viewOn", FieldType::kText},
    {"writeConcern"},
});

constexpr auto kCollationOptions = std::to_array<Field>({
    {"alternate", FieldType::kText, " non-ignorable shifted "},
    {"backwards", FieldType::kFlag},
    {"caseFirst", FieldType::kText, " lower off upper "},
    {"caseLevel", FieldType::kFlag},
    {"locale", FieldType::kText, {}, /*is_required=*/true},
    {"maxVariable", FieldType::kText, " punct space "},
    {"normalization", FieldType::kFlag},
    {"numericOrdering", FieldType::kFlag},
    {"strength", FieldType::kNumber},
    {"version", FieldType::kText},
});

constexpr auto kTimeSeriesOptions = std::to_array<Field>({
    {"bucketMaxSpanSeconds", FieldType::kNumber},
    {"bucketRoundingSeconds", FieldType::kNumber},
    {"fixedBucketing", FieldType::kFlag},
    {"granularity", FieldType::kText, " hours minutes seconds "},
    {"metaField", FieldType::kText},
    {"timeField", FieldType::kText, {}, /*is_required=*/true},
});

constexpr auto kIndexOptions = std::to_array<Field>({
    {"2dsphereIndexVersion", FieldType::kNumber},
    {"background", FieldType::kFlag},
    {"bits", FieldType::kNumber},
    {"bucketSize", FieldType::kNumber},
    {"clustered", FieldType::kFlag},
    {"coarsestIndexedLevel", FieldType::kNumber},
    {"collation", FieldType::kObject},
    {"columnstoreCompressor", FieldType::kText},
    {"columnstoreProjection", FieldType::kObject},
    {"default_language", FieldType::kText},
    {"dropDups"},
    {"expireAfterSeconds", FieldType::kNumber},
    {"finestIndexedLevel", FieldType::kNumber},
    {"hidden", FieldType::kFlag},
    {"key", FieldType::kObject, {}, /*is_required=*/true},
    {"language_override", FieldType::kText},
    {"max", FieldType::kNumber},
    {"min", FieldType::kNumber},
    {"name", FieldType::kText, {}, /*is_required=*/true},
    {"ns"},
    {"originalSpec", FieldType::kObject},
    {"partialFilterExpression", FieldType::kObject},
    {"prepareUnique", FieldType::kFlag},
    {"sparse", FieldType::kFlag},
    {"storageEngine", FieldType::kObject},
    {"textIndexVersion", FieldType::kNumber},
    {"unique", FieldType::kFlag},
    {"v"},
    {"weights"},
    {"wildcardProjection", FieldType::kObject},
});

constexpr auto kHeaderFields = std::to_array<Field>({
    {"concurrent_collections", FieldType::kNumber},
    {"server_version", FieldType::kText},
    {"tool_version", FieldType::kText},
    {"version", FieldType::kText},
    {"ServerVersion", FieldType::kText},
    {"ToolVersion", FieldType::kText},
});

constexpr auto kEntryFields = std::to_array<Field>({
    {"metadata", FieldType::kText},
    {"size", FieldType::kNumber},
    {"type", FieldType::kText},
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
  // mongorestore tells the server to ignore unknown options, but the index of
  // the ids is made with the collection.
  const bool is_of_ids =
      index["name"].get<std::string_view>().value_or("") == "_id_";
  absl::Status status = check_fields(
      index, kIndexOptions, is_of_ids ? Others::kRefused : Others::kIgnored);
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

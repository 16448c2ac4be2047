// Checks a Table, and converts it to and from Arrow's schema.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <map>
#include <memory>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "docpeek/arrow.h"
#include "src/arrow/exported.h"
#include "src/arrow/scalars.h"
#include "src/arrow/types.h"

namespace docpeek {

namespace internal::arrow {
namespace {

using docpeek::arrow::Column;
using docpeek::arrow::ColumnType;
using docpeek::arrow::kMaxNesting;
using docpeek::arrow::TimeUnit;
using Metadata = std::map<std::string, std::string>;

constexpr const char* kTypeKey = "docpeek.type";
constexpr const char* kSubtypeKey = "docpeek.subtype";
constexpr const char* kClosedKey = "docpeek.closed";
constexpr const char* kWholeKey = "docpeek.whole_values";
constexpr const char* kExtensionKey = "ARROW:extension:name";
// The letter of each TimeUnit.
constexpr std::string_view kUnits = "smun";

absl::Status bad_column(const std::string& path, std::string_view what) {
  return absl::InvalidArgumentError(
      (path.empty() ? "the table " : "the column " + path + " ") +
      std::string(what));
}

std::string below(const std::string& path, const std::string& name) {
  return path.empty() ? name : path + "." + name;
}

// Returns what is wrong with a column itself, or nothing.
std::string_view flaw_of(const Column& column) {
  if (static_cast<size_t>(column.type) >= kTypes.size() ||
      static_cast<size_t>(column.unit) >= kUnits.size()) {
    return "has no known type";
  }
  if (column.name.find('\0') != std::string::npos || !is_utf8(column.name)) {
    return "has a NUL or bad UTF-8 in its name";
  }
  const size_t children = column.type == ColumnType::kList ? 1 : 0;
  if (column.type != ColumnType::kStruct &&
      column.children.size() != children) {
    return "has the wrong number of children";
  }
  const int most = Column().precision;
  if (column.precision < 1 || column.precision > most || column.scale < -most ||
      column.scale > most) {
    return "has more than 38 digits";
  }
  std::set<std::string_view> names;
  for (const Column& child : column.children) {
    if (!names.insert(child.name).second) return "has two columns of one name";
  }
  return {};
}

absl::Status check_column(const Column& column, const std::string& path,
                          size_t depth) {
  if (depth > kMaxNesting + 1) return bad_column(path, "nests too deep");
  if (const std::string_view flaw = flaw_of(column); !flaw.empty()) {
    return bad_column(path, flaw);
  }
  absl::Status status;
  for (const Column& child : column.children) {
    status.Update(check_column(child, below(path, child.name), depth + 1));
  }
  return status;
}

// Arrow's metadata is a count, and then each key and value after its size. All
// these numbers are int32s in the CPU's byte order.
std::string encode_metadata(const Metadata& metadata) {
  std::string bytes;
  const auto add_size = [&](size_t size) {
    const auto number = static_cast<int32_t>(size);
    bytes.append(reinterpret_cast<const char*>(&number), sizeof(number));
  };
  add_size(metadata.size());
  for (const auto& [key, value] : metadata) {
    add_size(key.size());
    bytes += key;
    add_size(value.size());
    bytes += value;
  }
  return bytes;
}

Metadata decode_metadata(const char* bytes) {
  Metadata metadata;
  if (bytes == nullptr) return metadata;
  const auto take_size = [&] {
    int32_t number = 0;
    std::memcpy(&number, std::exchange(bytes, bytes + sizeof(number)),
                sizeof(number));
    return static_cast<size_t>(std::max(number, 0));
  };
  const auto take_text = [&] {
    const size_t size = take_size();
    return std::string(std::exchange(bytes, bytes + size), size);
  };
  for (size_t count = take_size(); count > 0; --count) {
    const std::string key = take_text();
    metadata[key] = take_text();
  }
  return metadata;
}

struct SchemaContents : Exported<ArrowSchema> {
  std::string format;
  std::string name;
  std::string metadata;
};

void export_column(const Column& column, Metadata metadata, ArrowSchema& out) {
  auto contents = std::make_unique<SchemaContents>();
  contents->name = column.name;
  contents->format = traits_of(column.type).format;
  if (column.type == ColumnType::kDecimal128) {
    absl::StrAppend(&contents->format, column.precision, ",", column.scale);
  } else if (column.type == ColumnType::kTimestamp) {
    contents->format +=
        kUnits[static_cast<size_t>(column.unit)] + (":" + column.zone);
  } else if (column.type == ColumnType::kObjectId ||
             column.type == ColumnType::kJson) {
    metadata[kTypeKey] = traits_of(column.type).name;
  } else if (column.type == ColumnType::kUuid) {
    metadata[kExtensionKey] = "arrow.uuid";
    metadata["ARROW:extension:metadata"] = "";
  } else if (column.type == ColumnType::kBinary && column.subtype != 0) {
    metadata[kSubtypeKey] = std::to_string(column.subtype);
  } else if (column.type == ColumnType::kStruct && column.is_closed) {
    metadata[kClosedKey] = "true";
  }
  contents->metadata = encode_metadata(metadata);
  contents->make_children(column.children.size());
  for (size_t i = 0; i < column.children.size(); ++i) {
    export_column(column.children[i], {}, contents->children[i]);
  }
  out = {};
  out.format = contents->format.c_str();
  out.name = contents->name.c_str();
  out.metadata = metadata.empty() ? nullptr : contents->metadata.data();
  out.flags = column.is_nullable ? ARROW_FLAG_NULLABLE : 0;
  transfer_ownership(std::move(contents), out);
}

// Sets the type that a format string names, or returns false.
bool import_type(std::string_view format, Column& column) {
  static constexpr std::array<std::pair<std::string_view, std::string_view>, 5>
      kKin = {{{"U", "u"}, {"vu", "u"}, {"Z", "z"}, {"vz", "z"}, {"+L", "+l"}}};
  for (const auto& [other, plain] : kKin) {
    if (format == other) format = plain;
  }
  if (format.starts_with("d:")) {
    const std::vector<std::string> numbers =
        absl::StrSplit(std::string(format.substr(2)), ',');
    column.type = ColumnType::kDecimal128;
    return (numbers.size() == 2 ||
            (numbers.size() == 3 && numbers[2] == "128")) &&
           absl::SimpleAtoi(numbers[0], &column.precision) &&
           absl::SimpleAtoi(numbers[1], &column.scale);
  }
  if (format.starts_with("ts")) {
    if (format.size() < 4 || kUnits.find(format[2]) == std::string_view::npos) {
      return false;
    }
    column.type = ColumnType::kTimestamp;
    column.unit = static_cast<TimeUnit>(kUnits.find(format[2]));
    column.zone = format.substr(4);
    return true;
  }
  const auto* const traits =
      std::ranges::find(kTypes, format, &TypeTraits::format);
  if (traits != kTypes.end()) column.type = traits->type;
  return traits != kTypes.end();
}

absl::Status import_column(const ArrowSchema& schema, const std::string& path,
                           size_t depth, Column& column) {
  if (depth > kMaxNesting + 1) return bad_column(path, "nests too deep");
  if (schema.dictionary != nullptr) {
    return bad_column(path, "is a dictionary, which is not supported");
  }
  if (!import_type(schema.format, column)) {
    return bad_column(path, absl::StrCat("has Arrow's type \"", schema.format,
                                         "\", which is not supported"));
  }
  Metadata metadata = decode_metadata(schema.metadata);
  if (column.type == ColumnType::kString) {
    if (metadata[kTypeKey] == "object_id") column.type = ColumnType::kObjectId;
    if (metadata[kTypeKey] == "json" ||
        metadata[kExtensionKey] == "arrow.json") {
      column.type = ColumnType::kJson;
    }
  }
  if (uint32_t subtype = 0; absl::SimpleAtoi(metadata[kSubtypeKey], &subtype)) {
    column.subtype = static_cast<uint8_t>(subtype);
  }
  column.is_closed = metadata[kClosedKey] == "true";
  column.is_nullable = (schema.flags & ARROW_FLAG_NULLABLE) != 0;
  absl::Status status;
  for (const ArrowSchema* child :
       std::span(schema.children, static_cast<size_t>(schema.n_children))) {
    Column& imported = column.children.emplace_back();
    imported.name = child->name != nullptr ? child->name : "";
    status.Update(
        import_column(*child, below(path, imported.name), depth + 1, imported));
  }
  return status;
}

}  // namespace

absl::Status check_table(const docpeek::arrow::Table& table) {
  if (table.holds_whole_values && table.columns.size() != 1) {
    return bad_column("", "holds whole values, and so must have one column");
  }
  return check_column(as_struct(table), "", 0);
}

}  // namespace internal::arrow

namespace arrow {

absl::Status export_schema(const Table& table, ArrowSchema* out) {
  namespace own = internal::arrow;
  if (absl::Status status = own::check_table(table); !status.ok()) {
    return status;
  }
  own::Metadata metadata;
  if (table.holds_whole_values) metadata[own::kWholeKey] = "true";
  own::export_column(own::as_struct(table), std::move(metadata), *out);
  return absl::OkStatus();
}

absl::StatusOr<Table> import_schema(const ArrowSchema& schema) {
  namespace own = internal::arrow;
  Column all;
  if (absl::Status status = own::import_column(schema, "", 0, all);
      !status.ok()) {
    return status;
  }
  if (all.type != ColumnType::kStruct) {
    return own::bad_column("", "must be a struct of its columns");
  }
  Table table{std::move(all.children), all.is_closed,
              own::decode_metadata(schema.metadata)[own::kWholeKey] == "true"};
  if (absl::Status status = own::check_table(table); !status.ok()) {
    return status;
  }
  return table;
}

}  // namespace arrow

}  // namespace docpeek

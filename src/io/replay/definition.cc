#include "src/io/replay/definition.h"

#include <algorithm>
#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/to_json.h"
#include "src/io/replay/entry.h"

namespace docpeek::internal::io {
namespace {

bool is_one_of(std::string_view word,
               std::initializer_list<std::string_view> words) {
  return std::ranges::find(words, word) != words.end();
}

Value copy_without(const BsonView& object,
                   std::initializer_list<std::string_view> left_out) {
  Value copy = Value::object();
  for (const auto [key, value] : object.members_or_empty()) {
    if (!is_one_of(text_of(key), left_out)) {
      Getter<Value>::add_member(copy, std::string(text_of(key)), value);
    }
  }
  return copy;
}

// The oplog has the index of a time series' buckets, and a dump that of its
// measurements. A field's bounds, control.min.F and control.max.F, stand for F.
Value index_of_measurements(const BsonView& index, const Value& series) {
  if (index["originalSpec"].is_object()) {
    return copy_without(index["originalSpec"], {});
  }
  const std::string meta =
      series["metaField"].get<std::string>().value_or("meta");
  Value key = Value::object();
  for (const auto [name, order] : index["key"].members_or_empty()) {
    std::string field(text_of(name));
    for (const std::string_view prefix :
         {"control.min.", "control.max.", "data."}) {
      if (text_of(name).starts_with(prefix)) field.erase(0, prefix.size());
    }
    if (name == "meta" || text_of(name).starts_with("meta.")) {
      field.replace(0, field.find('.'), meta);
    }
    constexpr size_t kMaxFields = 64;  // A server allows half as many.
    if (key.size() < kMaxFields) {
      key[field] =
          order == "2dsphere_bucket" ? Value("2dsphere") : Value(order);
    }
  }
  Value shown = copy_without(index, {"createIndexes"});
  shown["key"] = std::move(key);
  return shown;
}

// A granularity implies how long a bucket is, and replaces any other lengths.
void change_series(const BsonView& change, Value& series) {
  constexpr int kHour = 3600;
  const BsonView granularity = change["granularity"];
  if (granularity.ok()) {
    const int hours = granularity == "seconds" ? 1 : 24;
    series["granularity"] = granularity;
    series["bucketMaxSpanSeconds"] =
        kHour * (granularity == "hours" ? 30 * hours : hours);
    series.erase("bucketRoundingSeconds");
    return;
  }
  for (const char* const key :
       {"bucketRoundingSeconds", "bucketMaxSpanSeconds"}) {
    if (!change[key].ok()) continue;
    series[key] = change[key];
    series.erase("granularity");
  }
}

// Returns false for an option that it does not know.
bool change_option(std::string_view key, const BsonView& value,
                   Value& options) {
  if (key == "timeseries") {
    change_series(value, options[key]);
  } else if (key == "cappedSize" || key == "cappedMax") {
    options[key == "cappedSize" ? "size" : "max"] = value;
  } else if ((key == "expireAfterSeconds" && value == "off") ||
             (key == "validator" && value.size().value_or(size_t{1}) == 0) ||
             (key == "changeStreamPreAndPostImages" &&
              value["enabled"] == false)) {
    options.erase(key);
  } else if (is_one_of(key,
                       {"changeStreamPreAndPostImages", "expireAfterSeconds",
                        "pipeline", "recordPreImages", "validationAction",
                        "validationLevel", "validator", "viewOn"})) {
    options[key] = value;
  } else {
    return is_one_of(
        key,
        {"collMod", "noPadding", "timeseriesBucketingParametersHaveChanged",
         "timeseriesBucketsMayHaveMixedSchemaData", "usePowerOf2Sizes"});
  }
  // A server fills these in with any change to validation.
  if (key.starts_with("validat")) {
    if (!options.contains("validationLevel")) {
      options["validationLevel"] = "strict";
    }
    if (!options.contains("validationAction")) {
      options["validationAction"] = "error";
    }
  }
  return true;
}

}  // namespace

Definition Definition::created_by(const BsonView& command,
                                  const std::string& uuid) {
  const bool is_series = command["timeseries"].ok();
  // The server itself gives buckets their validator and their order, and takes
  // "temp" from no client.
  Value options =
      is_series
          ? copy_without(command, {"create", "clusteredIndex", "validator"})
          : copy_without(command, {"create", "idIndex", "temp"});
  Value indexes = Value::array();
  if (command["idIndex"].is_object()) indexes.push_back(command["idIndex"]);
  if (command["clusteredIndex"].is_object() && !is_series) {
    indexes.push_back(command["clusteredIndex"]);
    indexes[indexes.size() - 1]["clustered"] = true;
  }
  Definition made;
  Value& tree = made.tree_.emplace(Value::object(
      {{"options", std::move(options)}, {"indexes", std::move(indexes)}}));
  if (!uuid.empty() && !is_series) tree["uuid"] = uuid;
  tree["type"] = is_series ? "timeseries" : "collection";
  return made;
}

Definition Definition::of_view(const BsonView& view) {
  Definition made;
  made.tree_ = Value::object({{"options", copy_without(view, {"_id"})},
                              {"indexes", Value::array()},
                              {"type", "view"}});
  return made;
}

Value& Definition::tree() {
  if (tree_) return *tree_;
  tree_ =
      dumped_.document ? Value(JsonbView(*dumped_.document)) : Value::object();
  if (!tree_->is_object()) tree_ = Value::object();
  if (!(*tree_)["indexes"].is_array()) (*tree_)["indexes"] = Value::array();
  return *tree_;
}

bool Definition::has_index(std::string_view name) {
  return std::ranges::any_of(
      tree()["indexes"].elements(),
      [name](const Value& index) { return index["name"] == Value(name); });
}

absl::Status Definition::add_index(const BsonView& index) {
  constexpr size_t kMaxIndexes = 256;  // A server allows 64.
  if (!index["name"].is_string() || !index["key"].is_object()) {
    return absl::DataLossError("its index has no name or no key");
  }
  drop_index(text_of(index["name"]));
  if (tree()["indexes"].size() >= kMaxIndexes) {
    return absl::DataLossError("the collection has too many indexes");
  }
  const Value& series = std::as_const(tree())["options"]["timeseries"];
  Value shown = series.ok() ? index_of_measurements(index, series)
                            : copy_without(index, {"createIndexes"});
  tree()["indexes"].push_back(std::move(shown));
  return absl::OkStatus();
}

void Definition::drop_index(std::string_view name) {
  Value& indexes = tree()["indexes"];
  for (size_t i = indexes.size(); i > 0; --i) {
    const Value& own = std::as_const(indexes)[i - 1]["name"];
    if (own == Value(name) || (name == "*" && own != Value("_id_"))) {
      indexes.erase(i - 1);
    }
  }
}

void Definition::make_lasting() {
  if (Value* const options = tree().find("options")) options->erase("temp");
}

absl::Status Definition::modify(const BsonView& command) {
  for (const auto [key, value] : command.members()) {
    if (key == "index") {
      if (absl::Status status = modify_index(value); !status.ok()) {
        return status;
      }
    } else if (!change_option(text_of(key), value, tree()["options"])) {
      return absl::DataLossError("its collMod has the unknown option " +
                                 std::string(text_of(key)));
    }
  }
  return absl::OkStatus();
}

// The index may be one that was dropped before the dump listed them.
absl::Status Definition::modify_index(const BsonView& change) {
  const std::span<Value> indexes = tree()["indexes"].elements();
  const auto index = std::ranges::find_if(indexes, [&](const Value& each) {
    return change["name"].ok() ? each["name"] == change["name"]
                               : each["key"] == change["keyPattern"];
  });
  for (const auto [name, value] : change.members_or_empty()) {
    const std::string_view key = text_of(name);
    if (index == indexes.end() || key == "name" || key == "keyPattern") {
      continue;
    }
    if (key == "forceNonUnique") {
      index->erase("unique");
    } else if (!is_one_of(key, {"expireAfterSeconds", "hidden", "prepareUnique",
                                "unique"})) {
      return absl::DataLossError("its collMod has the unknown option index." +
                                 std::string(key));
    } else if (value == false) {
      index->erase(key);
    } else {
      (*index)[key] = value;
      if (key == "unique") index->erase("prepareUnique");
    }
  }
  return absl::OkStatus();
}

DumpMetadata Definition::metadata(std::string_view name, bool verifies) const {
  const bool is_renamed = !dumped_.name.empty() && dumped_.name != name;
  if ((!tree_ && !is_renamed) || !dumped_.fault.ok() ||
      dumped_.is_document_dropped) {
    return dumped_;
  }
  Value whole = Definition(*this).tree();
  whole["collectionName"] = name;
  if (std::as_const(whole)["options"].empty()) whole.erase("options");
  const absl::StatusOr<std::string> text =
      to_json(whole, {.mode = JsonMode::kCanonical});
  return text.ok() ? parse_metadata(*text, verifies)
                   : DumpMetadata{
                         .fault = absl::DataLossError(text.status().message())};
}

}  // namespace docpeek::internal::io

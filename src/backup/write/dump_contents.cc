#include "src/backup/write/dump_contents.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/from_json.h"
#include "docpeek/internal/base/compose_status.h"
#include "docpeek/to_json.h"
#include "src/io/sources/collections.h"
#include "src/io/sources/oplog.h"
#include "src/io/sources/restore_rules.h"

namespace docpeek {

absl::StatusOr<DumpRules> parse_dump_rules(std::string_view text,
                                           const mongo::Options& options) {
  const absl::StatusOr<std::string> bytes =
      from_json<Jsonb>(text, {.lenient = true});
  if (!bytes.ok()) return absl::InvalidArgumentError(bytes.status().message());
  const JsonbView all(*bytes);
  if (!all.is_object()) {
    return absl::InvalidArgumentError(
        R"(it must be an object, such as {"shop.customers": [{$unset: "email"}], "shop.orders": "copy"})");
  }
  DumpRules rules;
  for (const auto [key, value] : all.members()) {
    const std::string name = key.get<std::string>().value_or("");
    const auto [entry, is_new] =
        rules.try_emplace(name, DumpRule{.skip = value == "skip"});
    if (!is_new) {
      return absl::InvalidArgumentError("it names " + name + " twice");
    }
    if (value == "skip" || value == "copy" ||
        (value.is_array() && !value[0].ok())) {
      continue;
    }
    if (!value.is_array() && !value.is_object()) {
      return absl::InvalidArgumentError(
          name + R"(: expected a pipeline, "copy" or "skip")");
    }
    absl::StatusOr<mongo::Pipeline> pipeline =
        mongo::Pipeline::parse(AnyView(value), options);
    if (!pipeline.ok()) return internal::with_prefix(name, pipeline.status());
    entry->second.pipeline = *std::move(pipeline);
  }
  return rules;
}

namespace internal::backup {
namespace {

using io::Catalog;

// A name must also be safe as that of a folder.
absl::Status check_name(const std::string& name) {
  const size_t dot = name.find('.');
  if (name == io::kOplogName) return absl::OkStatus();
  if (dot == 0 || dot == std::string::npos) {
    return absl::FailedPreconditionError(name + " is in no database");
  }
  absl::Status status = io::check_database_name(name.substr(0, dot));
  status.Update(io::check_collection_name(name.substr(dot + 1)));
  return with_prefix(name, status);
}

absl::StatusOr<PlannedCollection> describe(const Catalog& catalog,
                                           size_t position) {
  PlannedCollection planned{
      {catalog.shown_name(position), catalog.kind(position)},
      catalog.name(position),
      catalog.metadata(position)};
  const io::DumpMetadata& metadata = planned.metadata;
  if (!metadata.fault.ok()) return metadata.fault;
  if (metadata.is_document_dropped) {
    return with_prefix(planned.entry.name, metadata.options().status());
  }
  planned.has_documents =
      catalog.documents(position) != Catalog::Documents::kNone;
  if (planned.has_documents && metadata.series.time.empty()) {
    planned.entry.kind = Catalog::Kind::kCollection;
  }
  if (!metadata.document) return planned;
  absl::StatusOr<std::string> text =
      to_json(JsonbView(*metadata.document), {.mode = JsonMode::kCanonical});
  if (!text.ok()) {
    return with_prefix("the metadata of " + planned.entry.name, text.status());
  }
  planned.entry.metadata = *std::move(text);
  return planned;
}

// Returns the name of a collection's rule, if it has one. `names` has all the
// dump's.
std::optional<std::string> rule_for(const std::string& name,
                                    const DumpRules& rules,
                                    const std::set<std::string>& names) {
  const std::string database(io::database_part(name));
  const std::string bare = name.substr(database.size());
  // The rule for a.b is not also that for the collection a.b of another
  // database.
  for (const std::string& each : {name, names.contains(bare) ? name : bare,
                                  database + "*", std::string("*")}) {
    if (rules.contains(each)) return each;
  }
  return std::nullopt;
}

absl::Status check_rules_are_used(const DumpRules& rules,
                                  const std::set<std::string>& names) {
  std::set<std::string> used = {"*"};
  for (const std::string& name : names) {
    used.insert({rule_for(name, rules, names).value_or("*"),
                 std::string(io::database_part(name)) + "*"});
  }
  for (const auto& entry : rules) {
    if (!used.contains(entry.first)) {
      return absl::FailedPreconditionError(
          "the pipelines name " + entry.first +
          ", which the dump does not have, or which they also name with its "
          "database");
    }
  }
  return absl::OkStatus();
}

absl::Status apply_rules(
    const DumpRules& rules, const std::set<std::string>& names,
    std::map<std::string, PlannedCollection>& collections) {
  std::vector<std::string> unruled;
  for (auto& [name, planned] : collections) {
    const std::optional<std::string> found = rule_for(name, rules, names);
    if (found) planned.rule = rules.at(*found);
    if (!found && planned.has_documents) unruled.push_back(name);
    if (planned.rule.pipeline && !planned.has_documents &&
        !found->ends_with('*')) {
      return absl::FailedPreconditionError(
          name +
          " is a view, and stores no documents for a pipeline to change");
    }
  }
  std::erase_if(collections,
                [](const auto& entry) { return entry.second.rule.skip; });
  if (unruled.empty()) return absl::OkStatus();
  return absl::FailedPreconditionError(
      "the pipelines say nothing of " + io::list_a_few(std::move(unruled)) +
      R"(; give each collection a pipeline, "copy" or "skip")");
}

// A pipeline or a filter is about measurements, and not about their buckets.
absl::Status settle_copying(bool is_filtered, PlannedCollection& planned) {
  const bool has_buckets =
      planned.metadata.is_time_series || io::names_buckets(planned.stored);
  planned.is_copied = !planned.rule.pipeline && !(is_filtered && has_buckets);
  if (planned.is_copied || !has_buckets ||
      !planned.metadata.series.time.empty()) {
    return absl::OkStatus();
  }
  return absl::FailedPreconditionError(
      planned.entry.name +
      " is a time series, and no metadata names its time field, so it can only "
      "be copied or skipped");
}

absl::Status add_chosen(const io::Source& dump, bool is_whole,
                        DumpContents& contents) {
  const Catalog& catalog = *dump.catalog();
  contents.header = catalog.header();
  for (size_t i = 0; i < catalog.size(); ++i) {
    const std::string& name = catalog.name(i);
    // An oplog can be replayed only on all that it was dumped with.
    if (name == io::kOplogName && !is_whole) {
      contents.leaves_oplog_out = true;
    } else if (dump.selection()->covers(catalog, i)) {
      absl::StatusOr<PlannedCollection> planned = describe(catalog, i);
      if (!planned.ok()) return planned.status();
      contents.collections.emplace(planned->entry.name, *planned);
    }
  }
  if (!contents.collections.empty()) return absl::OkStatus();
  absl::Status status = dump.selection()->check(catalog);
  status.Update(
      absl::FailedPreconditionError("there is no collection to write"));
  return status;
}

}  // namespace

absl::StatusOr<DumpContents> plan_contents(
    const dataset::Plan& plan, const io::Source& source,
    const std::optional<DumpRules>& rules) {
  const std::string& asked = plan.options.input.collection;
  DumpContents contents;
  std::set<std::string> names;
  absl::Status status;
  if (const Catalog* const catalog = source.catalog()) {
    status =
        add_chosen(source, asked == "*" && !rules && !plan.filters(), contents);
    for (size_t i = 0; i < catalog->size(); ++i) {
      names.insert(catalog->shown_name(i));
    }
  } else if (is_collection_pattern(asked) ||
             asked.find('.') == std::string::npos) {
    status = absl::FailedPreconditionError(
        "it is no dump, so its collection needs a name, as DB.COLLECTION");
  } else {
    names = {asked};
    contents.collections[asked] = {.entry = {asked}, .stored = asked};
  }
  if (status.ok() && rules) status = check_rules_are_used(*rules, names);
  if (status.ok() && rules) {
    status = apply_rules(*rules, names, contents.collections);
  }
  for (auto& [name, planned] : contents.collections) {
    status.Update(check_name(name));
    status.Update(settle_copying(plan.filters(), planned));
  }
  if (!status.ok()) return status;
  return contents;
}

}  // namespace internal::backup

}  // namespace docpeek

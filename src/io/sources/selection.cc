#include "src/io/sources/selection.h"

#include <algorithm>
#include <cstddef>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "docpeek/internal/base/compose_status.h"
#include "src/io/sources/collections.h"

namespace docpeek {

bool is_collection_pattern(std::string_view name) {
  return name.substr(internal::io::database_part(name).size()) == "*";
}

namespace internal::io {
namespace {

bool is_view(const Catalog& catalog, size_t position) {
  return catalog.documents(position) == Catalog::Documents::kNone;
}
std::string describe_unknown(const std::string& asked,
                             const std::vector<std::string>& names) {
  std::string text = "there is no collection " + asked;
  if (absl::StrContains(asked, '*')) {
    text += " (the only patterns are '*' and 'DATABASE.*')";
  } else if (std::ranges::count(names, asked + ".", database_part) > 0) {
    text += " (that is a database, which '" + asked + ".*' reads)";
  }
  return text;
}

}  // namespace

absl::StatusOr<Selection> Selection::make(const Catalog& catalog,
                                          const InputOptions& options) {
  Selection made;
  made.asked_ = options.collection;
  made.offers_option_ = !options.collection_if_dump;
  if (made.asked_.empty() && options.all_collections) return made;
  made.unpacks_ = !options.verify_dump && !options.as_stored;
  if (is_collection_pattern(made.asked_) && !catalog.find(made.asked_)) {
    made.mode_ = Mode::kPattern;
    made.asked_.pop_back();
    return made;
  }
  if (made.asked_.empty()) {
    made.mode_ = Mode::kOnlyOne;
    if (catalog.size() != 1 || !is_view(catalog, 0)) return made;
    made.asked_ = catalog.name(0);
  }

  made.mode_ = Mode::kNamed;
  absl::Status status = made.find_name(catalog);
  if (status.ok() && made.position_ && made.unpacks_) {
    status = made.follow_views(catalog, *made.position_);
  }
  if (!status.ok()) return status;
  made.unpacks_ = made.unpacks_ && !names_buckets(made.asked_);
  if (made.unpacks_ && made.position_ &&
      catalog.kind(*made.position_) == Catalog::Kind::kTimeSeries &&
      catalog.metadata(*made.position_).series.time.empty()) {
    return absl::FailedPreconditionError(
        absl::StrCat(made.asked_,
                     " is a time series, but no metadata names its time field; "
                     "its buckets are in ",
                     buckets_name(made.asked_)));
  }
  return made;
}

// A whole name comes first, and then one without its database. Either leaves
// the whole in `asked_`.
absl::Status Selection::find_name(const Catalog& catalog) {
  position_ = named(catalog);
  if (position_) return absl::OkStatus();
  std::set<std::string_view> databases;
  for (size_t i = 0; i < catalog.size(); ++i) {
    databases.insert(database_part(catalog.name(i)));
  }
  std::vector<std::string> found;
  for (const std::string_view database : databases) {
    std::string whole = std::string(database) + asked_;
    if (catalog.look_up(whole)) found.push_back(std::move(whole));
  }
  if (found.size() > 1) {
    return with_hint(absl::FailedPreconditionError(
                         "several databases have a collection " + asked_),
                     {OptionId::kCollection, std::move(found)});
  }
  if (!found.empty()) asked_ = found[0];
  position_ = named(catalog);
  return absl::OkStatus();
}

// Moves the selection from a view to the collection that has its documents.
absl::Status Selection::follow_views(const Catalog& catalog, size_t position) {
  std::vector<std::string> entered;
  while (is_view(catalog, position)) {
    ViewDefinition view{catalog.name(position), catalog.metadata(position)};
    if (absl::Status status = enter_view(view.name, entered); !status.ok()) {
      return status;
    }
    if (view.metadata.view_on.empty()) {
      return absl::DataLossError("the view " + view.name +
                                 " does not say what it is a view of");
    }
    asked_ = std::string(database_part(view.name)) + view.metadata.view_on;
    const std::optional<size_t> under = catalog.look_up(asked_);
    if (!under) {
      return absl::FailedPreconditionError(
          describe_view(view.name, view.metadata) + ", which the dump lacks");
    }
    views_.push_back(std::move(view));
    position = *under;
  }
  position_ = position;
  return absl::OkStatus();
}

// The oplog has no database, so its name is ".oplog"; the dot may be left out.
std::optional<size_t> Selection::named(const Catalog& catalog) const {
  if (position_) return position_;
  const std::optional<size_t> whole = catalog.look_up(asked_);
  return whole ? whole : catalog.find("." + asked_);
}

bool Selection::has(const Catalog& catalog, size_t position) const {
  if (mode_ == Mode::kAll) return true;
  if (mode_ == Mode::kNamed) return position == named(catalog);
  return !is_view(catalog, position) &&
         catalog.name(position).starts_with(asked_);
}

bool Selection::covers(const Catalog& catalog, size_t position) const {
  return mode_ == Mode::kPattern ? catalog.name(position).starts_with(asked_)
                                 : has(catalog, position);
}

std::vector<size_t> Selection::positions(const Catalog& catalog) const {
  std::vector<size_t> all;
  for (size_t i = 0; i < catalog.size(); ++i) {
    if (has(catalog, i)) all.push_back(i);
  }
  return all;
}

bool Selection::has_stray(std::string_view name) const {
  return asked_.empty() || asked_ == name || asked_ == name.substr(1);
}

absl::Status Selection::check(const Catalog& catalog) const {
  if (mode_ == Mode::kAll ||
      (mode_ == Mode::kOnlyOne &&
       (catalog.count_stored() == 1 || catalog.size() <= 1))) {
    return absl::OkStatus();
  }
  // Where every data file is lost, reading them says so.
  const bool has_several =
      mode_ == Mode::kOnlyOne && catalog.count_stored() > 1;
  if (!has_several && !positions(catalog).empty()) return absl::OkStatus();
  std::vector<std::string> names;
  for (size_t i = 0; i < catalog.size(); ++i) {
    if (catalog.documents(i) != Catalog::Documents::kLost) {
      names.push_back(catalog.shown_name(i));
    }
  }
  std::ranges::sort(names);
  std::string why = "there are several collections";
  if (mode_ == Mode::kPattern) why = "there is no collection " + asked_ + "*";
  if (mode_ == Mode::kNamed) why = describe_unknown(asked_, names);
  return ask_to_choose(why, std::move(names));
}

absl::Status Selection::ask_to_choose(const std::string& why,
                                      std::vector<std::string> names) const {
  if (!offers_option_) {
    return absl::FailedPreconditionError(
        why + "; the dump has: " + absl::StrJoin(names, ", "));
  }
  return with_hint(absl::FailedPreconditionError(why),
                   {OptionId::kCollection, std::move(names)});
}

std::optional<Notice> Selection::notice(const Catalog& catalog) const {
  if (mode_ != Mode::kPattern || !unpacks_) return std::nullopt;
  std::vector<std::string> views;
  for (size_t i = 0; i < catalog.size(); ++i) {
    if (is_view(catalog, i) && catalog.name(i).starts_with(asked_)) {
      views.push_back(catalog.name(i));
    }
  }
  if (views.empty()) return std::nullopt;
  return Notice{.message = "views store no documents, and are passed over: " +
                           list_a_few(std::move(views)),
                .topic = Notice::Topic::kMetadata};
}

std::vector<Notice> Selection::notices(const Catalog& catalog,
                                       size_t position) const {
  const std::string& name = catalog.name(position);
  const DumpMetadata stated = catalog.metadata(position);
  std::vector<Notice> all;
  if (!stated.fault.ok() && unpacks_) {
    all.push_back({std::string(stated.fault.message()) + "; so " + name +
                   " is read as it is stored, even if it is a time series"});
  } else if ((stated.is_time_series || names_buckets(name)) &&
             (unpacks_ ? stated.series.time.empty() : mode_ != Mode::kNamed)) {
    all.push_back(
        {.message = absl::StrCat(
             name,
             " is a time series, and its records here are buckets of "
             "measurements",
             unpacks_ ? ", since no metadata names its time field" : ""),
         .topic = Notice::Topic::kMetadata});
  }
  // A view goes by its own collation, and not by that of its collection.
  if (std::optional<Notice> collation = collation_notice(name, stated);
      collation && views_.empty()) {
    all.push_back(*std::move(collation));
  }
  return all;
}

absl::Status enter_view(const std::string& name,
                        std::vector<std::string>& entered) {
  constexpr size_t kDeepest = 20;  // As on a server.
  if (std::ranges::count(entered, name) > 0) {
    return absl::DataLossError("the view " + name + " depends on itself");
  }
  if (entered.size() == kDeepest) {
    return absl::DataLossError(absl::StrCat(
        "the view ", entered[0], " lies on more than ", kDeepest, " views"));
  }
  entered.push_back(name);
  return absl::OkStatus();
}

std::string describe_view(const std::string& name,
                          const DumpMetadata& metadata) {
  if (metadata.view_on.empty()) return name + " is a view";
  return name + " is a view of " + std::string(database_part(name)) +
         metadata.view_on;
}

std::optional<Notice> collation_notice(const std::string& name,
                                       const DumpMetadata& metadata) {
  if (metadata.locale.empty()) return std::nullopt;
  return Notice{
      .message = absl::StrCat(
          name, " has a default collation (locale ", metadata.locale,
          "), which is not applied: text is compared by its bytes, so "
          "the server may answer otherwise"),
      .topic = Notice::Topic::kCollation};
}

}  // namespace internal::io

}  // namespace docpeek

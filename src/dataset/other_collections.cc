#include "src/dataset/other_collections.h"

#include <algorithm>
#include <cstddef>
#include <filesystem>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "docpeek/internal/base/compose_status.h"
#include "src/dataset/pass.h"
#include "src/io/sources/collections.h"
#include "src/io/sources/source.h"
#include "src/query/mongo/access.h"

namespace docpeek::internal::dataset {
namespace {

// Gives each value of a pass to a function, and its notices to another pass.
class ForwardingCollector final : public Collector {
 public:
  ForwardingCollector(const docpeek::mongo::TakeResult& take, Collector& outer)
      : take_(take), outer_(outer) {}

  std::unique_ptr<Consumer> make_consumer() override {
    return std::make_unique<Forwarder>(take_);
  }
  void on_notice(const Notice& notice) override { outer_.on_notice(notice); }

 private:
  class Forwarder final : public Consumer {
   public:
    explicit Forwarder(const docpeek::mongo::TakeResult& take) : take_(take) {}
    absl::Status take(const AnyView& value, const Place& /*place*/) override {
      return take_(value);
    }

   private:
    const docpeek::mongo::TakeResult& take_;
  };

  const docpeek::mongo::TakeResult& take_;
  Collector& outer_;
};

// Returns the file of a collection in the folder of `file`: with the extensions
// of that, or else as mongodump writes one.
std::optional<std::string> file_beside(const std::filesystem::path& file,
                                       const std::string& collection) {
  const std::string name = file.filename();
  const size_t dot = without_compression_suffix(name).rfind('.');
  const std::string own =
      dot != std::string::npos &&
              format_by_extension(without_compression_suffix(name))
          ? name.substr(dot)
          : ".bson";
  for (const std::string& extension :
       {own, std::string(".bson"), std::string(".bson.gz")}) {
    for (const std::string& stem : {io::escaped_name(collection), collection}) {
      std::filesystem::path candidate = file.parent_path() / (stem + extension);
      if (std::error_code ignored; stem.find('/') == std::string::npos &&
                                   exists(symlink_status(candidate, ignored))) {
        return candidate;
      }
    }
  }
  return std::nullopt;
}

// Returns the whole name of a collection in the database that is read, or
// nothing if the dump lacks it.
absl::StatusOr<std::string> name_in_dump(const io::Source& dump,
                                         const std::string& collection) {
  const io::Catalog& catalog = *dump.catalog();
  std::set<std::string_view> databases;
  for (const size_t position : dump.selection()->positions(catalog)) {
    databases.insert(io::database_part(catalog.name(position)));
  }
  if (databases.size() > 1) {
    return absl::FailedPreconditionError(
        "a join needs the collections of one database, and several are read");
  }
  if (databases.empty()) return "";
  std::string name = std::string(*databases.begin()) + collection;
  return catalog.look_up(name) ? name : "";
}

// Returns a pipe of the collection `name` that the input or another collection
// reads too, or null.
const FileOpener* shared_pipe(const Plan& plan, const std::string& name) {
  std::vector<FileOpener> others = *plan.files;
  for (const auto& [other_name, other] : plan.collections) {
    if (other_name != name) {
      others.insert(others.end(), other->files->begin(), other->files->end());
    }
  }
  for (const FileOpener& file : *plan.collections.at(name)->files) {
    if (std::ranges::any_of(others, [&](const FileOpener& other) {
          return file.is_same_pipe_as(other);
        })) {
      return &file;
    }
  }
  return nullptr;
}

}  // namespace

docpeek::mongo::Pipeline OtherCollections::supplied_to(
    const docpeek::mongo::Pipeline& pipeline) {
  docpeek::mongo::Options options = mongo::Access::options_of(pipeline);
  of_pipeline_ = std::exchange(options.collections,
                               std::bind_front(&OtherCollections::read, this));
  return mongo::Access::make_pipeline(mongo::Access::stages_of(pipeline),
                                      options);
}

absl::StatusOr<bool> OtherCollections::read(const std::string& name,
                                            const TakeResult& take) {
  if (const auto given = plan_.collections.find(name);
      given != plan_.collections.end()) {
    if (const FileOpener* const pipe = shared_pipe(plan_, name)) {
      return absl::FailedPreconditionError(absl::StrCat(
          pipe->path() == "-" ? "standard input" : pipe->path(),
          " can be read only once, so it cannot also be the collection ",
          name));
    }

    if (absl::Status status = read_plan(*given->second, take); !status.ok()) {
      return status;
    }
    return true;
  }
  absl::StatusOr<bool> is_found =
      of_pipeline_ ? of_pipeline_(name, take) : false;
  if (is_found.ok() && !*is_found) is_found = read_from_files(name, take);
  if (is_found.value_or(true)) return is_found;
  const absl::Status note =
      with_hint(absl::NotFoundError("there is no collection " + name +
                                    ", so it counts as empty"),
                {OptionId::kOtherCollections});
  if (std::ranges::count(notes_, note) == 0) notes_.push_back(note);
  return false;
}

absl::StatusOr<bool> OtherCollections::read_from_files(const std::string& name,
                                                       const TakeResult& take) {
  if (has_piped_dump_) {
    return with_hint(
        absl::FailedPreconditionError(
            "a dump in a pipe can be read only once, so its collection " +
            name + " cannot be joined"),
        {OptionId::kOtherCollections});
  }
  if (plan_.view.joins && ++*plan_.view.joins > ViewScope::kMaxJoins) {
    return absl::ResourceExhaustedError(
        absl::StrCat("the view ", plan_.view.names[0], " makes more than ",
                     ViewScope::kMaxJoins, " joins"));
  }
  const InputOptions& own = plan_.options.input;
  bool wants_more = true;
  const TakeResult take_until_enough = [&](AnyView document) {
    absl::Status status = take(document);
    wants_more = status.ok();
    return status;
  };
  std::set<std::string> siblings;
  bool is_found = false;
  for (const FileOpener& file : *plan_.files) {
    if (file.is_pipe() || !wants_more) continue;
    const absl::StatusOr<Input> input = file.open(own, {should_stop_});
    if (!input.ok()) return input.status();
    Plan other{.files = nullptr, .options = plan_.options, .view = plan_.view};
    InputOptions& options = other.options.input = {
        .max_record_size = own.max_record_size,
        .verify_checksums = own.verify_checksums || own.verify_dump,
        .lenient = own.lenient,
        .invalid_utf8 = own.invalid_utf8,
        .catch_sigbus = own.catch_sigbus,
        .recover = own.recover};
    std::optional<std::string> path = file.path();
    if (const io::Source& source = io::InputAccess::source_of(*input);
        source.catalog() != nullptr) {
      const absl::StatusOr<std::string> whole = name_in_dump(source, name);
      if (!whole.ok()) return whole.status();
      if (whole->empty()) continue;
      options.collection = *whole;
      options.at = own.at;
      options.oplogs = own.oplogs;
      options.replay_memory = own.replay_memory;
    } else {
      path = file_beside(file.path(), name);
      if (!path ||
          !siblings.insert(std::filesystem::path(*path).lexically_normal())
               .second) {
        continue;
      }
    }
    is_found = true;
    other.files =
        std::make_shared<std::vector<FileOpener>>(1, FileOpener(*path));
    if (absl::Status status = read_plan(std::move(other), take_until_enough);
        !status.ok()) {
      return status;
    }
  }
  return is_found;
}

// One thread, the caller's, gives the documents in order.
absl::Status OtherCollections::read_plan(Plan plan, const TakeResult& take) {
  plan.options.threads = 1;
  plan.options.input.unwrap_array_if_json = plan.unwraps_tables = true;
  ForwardingCollector forwarder(take, collector_);
  const PassResult result = run_pass(plan, forwarder, should_stop_);
  if (result.status.ok() && result.bad_records > 0) {
    collector_.on_notice({plan.files->front().path() + ": " +
                              describe_skipped(result.bad_records),
                          /*is_damage=*/true});
  }
  return result.status;
}

}  // namespace docpeek::internal::dataset

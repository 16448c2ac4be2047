// The schema verb: adds every record to a Schema, and then prints one line of
// JSON for each path.

#include "docpeek/schema.h"

#include <cstdint>
#include <memory>
#include <string>
#include <tuple>
#include <vector>

#include "absl/strings/str_cat.h"
#include "src/cli/messages.h"
#include "src/cli/verbs/handler.h"

namespace docpeek::cli {
namespace {

// Each thread counts a batch by itself, and in its turn merges that into the
// whole.
class SchemaFinder final : public Handler {
 public:
  SchemaFinder(const Options& options, Output& output, SchemaFinder* first)
      : Handler(options, output),
        whole_(first != nullptr ? first->whole_ : schema_) {}

  Error take(AnyView record, const Place& /*place*/) override {
    taken_.push_back(record);
    return of_batch_.add(record).error();
  }

  void end_batch() override {
    if (output().wait_for_turn() && !whole_.merge(of_batch_)) {
      // Any damage has been reported already.
      for (const AnyView& record : taken_) std::ignore = whole_.add(record);
    }
    of_batch_ = {};
    taken_.clear();
  }

  void end(uint64_t /*taken*/, bool is_whole) override {
    if (!is_whole) return;
    schema_.for_each([this](const SchemaEntry& entry) {
      std::string types;
      for (const auto [type, count] : entry.types) {
        absl::StrAppend(&types, types.empty() ? "" : ",",
                        json_string(to_string(type)), ":", count);
      }
      output().put_line(absl::StrCat(R"({"path":)", json_string(entry.path),
                                     R"(,"count":)", entry.count,
                                     R"(,"types":{)", types, "}}"));
    });
    if (schema_.left_out() > 0) {
      report(absl::StrCat("the schema is full at ", Schema::kMostPaths,
                          " paths, and leaves out ",
                          counted(schema_.left_out(), "value")));
    }
  }

 private:
  Schema schema_;  // Used only in the first handler.
  Schema& whole_;
  Schema of_batch_;
  std::vector<AnyView> taken_;
};

}  // namespace

std::unique_ptr<Handler> make_schema_finder(const Options& options,
                                            Output& output, Handler* first) {
  return std::make_unique<SchemaFinder>(options, output,
                                        static_cast<SchemaFinder*>(first));
}

}  // namespace docpeek::cli

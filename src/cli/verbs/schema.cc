// The schema verb: adds every record to a Schema, and then prints one line of
// JSON for each path.

#include "docpeek/schema.h"

#include <cstdint>
#include <memory>
#include <string>

#include "absl/strings/str_cat.h"
#include "src/cli/messages.h"
#include "src/cli/verbs/handler.h"

namespace docpeek::cli {
namespace {

class SchemaFinder final : public Handler {
 public:
  using Handler::Handler;

  bool is_serial() const override { return true; }

  Error take(AnyView record, const Place& /*place*/) override {
    return schema_.add(record).error();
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
  Schema schema_;
};

}  // namespace

std::unique_ptr<Handler> make_schema_finder(const Options& options,
                                            Output& output) {
  return std::make_unique<SchemaFinder>(options, output);
}

}  // namespace docpeek::cli

// schema.

#include "src/schema/schema.h"

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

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
    return schema_.add(record);
  }

  void end(uint64_t /*taken*/, bool is_whole) override {
    if (!is_whole) return;
    schema_.for_each(
        [this](std::string_view path, const Schema::Counts& counts) {
          std::string types;
          uint64_t total = 0;
          for (size_t type = 0; type < counts.size(); ++type) {
            if (counts[type] == 0) continue;
            total += counts[type];
            absl::StrAppend(&types, types.empty() ? "" : ",",
                            json_string(to_string(static_cast<Type>(type))),
                            ":", counts[type]);
          }
          if (total == 0) return;
          output().put_line(absl::StrCat(R"({"path":)", json_string(path),
                                         R"(,"count":)", total, R"(,"types":{)",
                                         types, "}}"));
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

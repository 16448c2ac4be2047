// The schema verb: adds every record to a Schema, and then prints one line of
// JSON for each path.

#include "docpeek/schema.h"

#include <cstdint>
#include <memory>
#include <string>

#include "absl/strings/str_cat.h"
#include "docpeek/dataset.h"
#include "src/cli/command.h"
#include "src/cli/messages.h"
#include "src/cli/verbs/verbs.h"

namespace docpeek::cli {
namespace {

class SchemaCommand final : public Command {
 public:
  using Command::Command;

  std::unique_ptr<Consumer> make_consumer() override {
    return make_schema_consumer(schema_);
  }

 private:
  void print_footer(const PassResult& result) override {
    if (!result.status.ok()) return;
    schema_.for_each_with_bytes([this](const SchemaEntry& entry,
                                       uint64_t bytes) {
      std::string types;
      for (const auto [type, count] : entry.types) {
        absl::StrAppend(&types, types.empty() ? "" : ",",
                        json_string(to_string(type)), ":", count);
      }
      output().put_line(absl::StrCat(
          R"({"path":)", json_string(entry.path), R"(,"count":)", entry.count,
          options().tells_bytes ? absl::StrCat(R"(,"bytes":)", bytes) : "",
          R"(,"types":{)", types, "}}"));
    });
    if (schema_.left_out() > 0) {
      report(absl::StrCat("the schema is full at ", Schema::kMaxPaths,
                          " paths, and leaves out ",
                          counted(schema_.left_out(), "value")));
    }
  }

  Schema schema_;
};

}  // namespace

ExitCode print_schema(const Options& options) {
  return SchemaCommand(options).run();
}

}  // namespace docpeek::cli

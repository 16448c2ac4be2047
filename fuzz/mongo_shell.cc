// A command of mongosh is parsed or refused at a place in it. The literals of a
// query are computed to strict JSON, and to the same as data where data has
// them.

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "docpeek/from_json.h"
#include "docpeek/mongo.h"
#include "docpeek/path.h"
#include "fuzz/json_syntax.h"
#include "fuzz/target.h"
#include "src/json/parse/rewrite.h"

namespace docpeek::fuzz::mongo_shell_target {
namespace {

void check_literals(std::string_view text) {
  const auto respell = [&](internal::QueryTime now) {
    return internal::rewrite(text, /*lenient=*/true, InvalidUtf8::kError,
                             SIZE_MAX, now);
  };
  const internal::Rewritten as_query = respell(1);
  FUZZ_CHECK(as_query.error.ok() ? is_json(as_query.text)
                                 : as_query.error.offset <= text.size());
  const internal::Rewritten as_data = respell(std::nullopt);
  FUZZ_CHECK(!as_data.error.ok() || as_data.text == as_query.text);
}

void run(std::string_view bytes) {
  const ExactBytes exact(bytes);
  check_literals(exact.view());
  const auto command = mongo::ShellCommand::parse(exact.view());
  if (!command.ok()) {
    FUZZ_CHECK(syntax_error_offset(command.status()).value_or(SIZE_MAX) <=
               bytes.size());
    return;
  }
  static const std::string record = from_json<Bson>(R"({"a":[1,2]})").value();
  size_t results = 0;
  const absl::Status status =
      command->pipeline.run(std::array{BsonView(record)}, [&](AnyView result) {
        ++results;
        FUZZ_CHECK(!command->gives_one_value || result["value"].ok());
        return absl::OkStatus();
      });
  FUZZ_CHECK(!status.ok() || !command->gives_one_value || results == 1);
}

Seeds seeds() {
  return {
      "db.a.b.find({a: /[)]/}, {a: 1}).sort({a: -1}).skip(1).limit(2 * 3);",
      "use shop\ndb['a'].aggregate({$limit: 1}, {$unwind: '$a'}).size() // c",
      R"(db.getSiblingDB('d').getCollection('c').distinct('a', {b: "\."}))",
      "db.a.countDocuments({t: {$gt: new Date(Date.now() - 1e3)}}, {limit: 1})",
      "db.aggregate([{$documents: [{a: 1}]}], {allowDiskUse: true})",
      "[-(1 + 2) % 4 / 8, new Date().getTime(), ISODate(), Long(60 * 60), -5]"};
}

const Register mongo_shell("mongo_shell", run, seeds);

}  // namespace

}  // namespace docpeek::fuzz::mongo_shell_target

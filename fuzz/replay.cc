// Any bytes may be an oplog. Its replay gives valid documents or an error, and
// the same again with every entry repeated, or with no memory. Any text may be
// a moment, or the rules for a dump.

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <string>
#include <string_view>
#include <system_error>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "docpeek/from_json.h"
#include "docpeek/history.h"
#include "docpeek/write_dump.h"
#include "fuzz/large_window.h"
#include "fuzz/target.h"
#include "src/io/replay/update.h"
#include "src/platform/temporary_file.h"

namespace docpeek::fuzz::replay_target {
namespace {

std::string bson_of(std::string_view text) {
  return *from_json<Bson>(text, {.lenient = true});
}

// A dump of d.c, which lasts as long as the process.
class ScratchDump {
 public:
  ScratchDump()
      : folder_(internal::make_temporary_folder(
            std::filesystem::temp_directory_path() / "docpeek-fuzz-")) {
    FUZZ_CHECK(!folder_.empty() &&
               std::filesystem::create_directories(path() + "/d"));
    write("d/c.bson",
          bson_of("{_id: 1, a: [1, {b: 2}], c: {d: 3}}") + bson_of("{_id: 2}"));
  }
  ScratchDump(const ScratchDump&) = delete;
  ScratchDump& operator=(const ScratchDump&) = delete;
  ~ScratchDump() {
    std::error_code ignored;
    std::filesystem::remove_all(folder_, ignored);
  }

  std::string path() const { return folder_ + "/dump"; }
  void write(const std::string& name, std::string_view bytes) const {
    std::ofstream(path() + "/" + name, std::ios::binary) << bytes;
  }

 private:
  std::string folder_;
};

absl::StatusOr<std::string> all_of(const std::string& dump,
                                   const InputOptions& options) {
  absl::StatusOr<Input> input = Input::open(dump, options);
  if (!input.ok()) return input.status();
  std::string all;
  absl::Status status = input->for_each([&all](AnyView document) {
    FUZZ_CHECK(validate_except_utf8(document));
    all += *document.bytes();
    return absl::OkStatus();
  });
  if (!status.ok()) return status;
  return all;
}

void run_replay(std::string_view bytes) {
  if (may_ask_for_large_window(bytes)) return;
  static const ScratchDump dump;
  dump.write("oplog.bson", bytes);
  InputOptions options{
      .all_collections = true,
      .at = Moment{Timestamp{1, static_cast<uint32_t>(bytes.size() % 4)}}};
  all_of(dump.path(), options).IgnoreError();
  options.at = Moment();
  const absl::StatusOr<std::string> state = all_of(dump.path(), options);
  const auto check_version = [](BsonView version) {
    FUZZ_CHECK(validate(version));
    return absl::OkStatus();
  };
  for_each_version(dump.path(), *mongo::Filter::parse("{}"), check_version)
      .IgnoreError();
  if (!state.ok() || bytes.empty()) return;
  options.oplogs = {dump.path() + "/oplog.bson"};
  options.replay_memory = 0;
  FUZZ_CHECK(all_of(dump.path(), options) == state);
}

Seeds replay_seeds() {
  const std::vector<std::vector<const char*>> logs = {
      {R"(op: "u", ns: "d.c", o2: {_id: 1}, o: {$v: 2, diff: {i: {e: 1}, sa: {a: true, l: 3, u0: 5, s1: {d: {b: false}}}}})",
       R"(op: "u", ns: "d.c", o2: {_id: 1}, o: {$set: {"c.d": [], "f.g": 1}, $unset: {"a.0": true}})",
       R"(op: "d", ns: "d.c", o: {_id: 2})",
       R"(op: "u", ns: "d.c", o2: {_id: 1}, o: {_id: 1})"},
      {R"(op: "c", ns: "admin.$cmd", lsid: {}, o: {applyOps: [{op: "i", ns: "d.c", o: {_id: 3}}], prepare: true})",
       R"(op: "c", ns: "admin.$cmd", lsid: {}, o: {commitTransaction: 1}, prevOpTime: {ts: Timestamp(1, 1)})"},
      {R"(op: "c", ns: "d.$cmd", ui: BinData(0, "AA=="), o: {create: "system.buckets.w", timeseries: {timeField: "t"}})",
       R"(op: "c", ns: "d.$cmd", o: {createIndexes: "system.buckets.w", name: "x", key: {meta: 1}})",
       R"(op: "c", ns: "d.$cmd", o: {collMod: "system.buckets.w", index: {name: "x", hidden: true}, timeseries: {granularity: "hours"}})",
       R"(op: "c", ns: "d.$cmd", o: {renameCollection: "d.c", to: "d.b"})",
       R"(op: "i", ns: "d.system.views", o: {_id: "d.v", viewOn: "b"})",
       R"(op: "c", ns: "d.$cmd", o: {drop: "b"})",
       R"(op: "c", ns: "e.$cmd", o: {dropDatabase: 1})"}};
  Seeds all;
  for (const auto& log : logs) {
    std::string& bytes = all.emplace_back();
    for (size_t i = 0; i < log.size(); ++i) {
      bytes += bson_of(
          absl::StrCat("{ts: Timestamp(1, ", i + 1, "), ", log[i], "}"));
    }
  }
  return all;
}

// The input is {d: DOCUMENT, u: UPDATE}. An update that fits also fits its own
// result.
void run_update(std::string_view bytes) {
  const ExactBytes both(bytes);
  const BsonView input(both.view());
  if (!validate(input) || !input["d"].is_object() || !input["u"].is_object()) {
    return;
  }
  const auto once = internal::io::apply_update(input["d"], input["u"]);
  if (!once.ok() || once->document.size() > bytes.size() * bytes.size()) return;
  FUZZ_CHECK(validate(BsonView(once->document)));
  FUZZ_CHECK(once->fits || internal::io::has_misfit(once->document));
  const auto twice =
      internal::io::apply_update(BsonView(once->document), input["u"]);
  FUZZ_CHECK(twice.ok() && (!once->fits || twice->fits));
}

Seeds update_seeds() {
  Seeds all;
  for (
      const char* const update :
      {R"({$v: 2, diff: {d: {c: false}, u: {x: 1}, i: {_id: 1}, sa: {a: true, l: 3, u0: 5, s1: {u: {b: 1}}}}})",
       R"({$v: 2, diff: {b: {z: {o: 1, d: BinData(0, "AAE=")}}}})",
       R"({$v: 1, $set: {"a.3.x": 1, "c.d": 2}, $unset: {"a.1.b": true, z: true}})"}) {
    all.push_back(bson_of(absl::StrCat(
        R"({d: {_id: 1, a: [1, {b: 2}], c: {d: 3}, z: BinData(7, "AAAA")}, u: )",
        update, "}")));
  }
  return all;
}

void run_arguments(std::string_view bytes) {
  const ExactBytes text(bytes);
  const absl::Status moment = Moment::parse(text.view()).status();
  FUZZ_CHECK(moment.ok() || absl::IsInvalidArgument(moment));
  for (const auto& [name, rule] :
       parse_dump_rules(text.view()).value_or(DumpRules())) {
    FUZZ_CHECK(!rule.skip || !rule.pipeline);
  }
}

Seeds argument_seeds() {
  return {"end", "2024-03-14T12:00:00.5+01:00", "Timestamp(1, 2)",
          R"({"d.a": [{$unset: "x"}], b: "copy", "*": "skip"})"};
}

const Register replay("replay", run_replay, replay_seeds);
const Register update("replay_update", run_update, update_seeds);
const Register arguments("replay_arguments", run_arguments, argument_seeds);

}  // namespace

}  // namespace docpeek::fuzz::replay_target

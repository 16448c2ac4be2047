// Any bytes may be a dump's metadata or its oplog. Holding metadata to the
// rules of mongorestore changes nothing that it says, and what is kept of it is
// small. A search of an oplog finds a change if one of its entries is one.

#include <cstddef>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/io.h"
#include "fuzz/large_window.h"
#include "fuzz/target.h"
#include "src/io/sources/dump_metadata.h"
#include "src/io/sources/oplog.h"
#include "tests/support/encode.h"

namespace docpeek::fuzz::dump_parts_target {
namespace {

namespace io = internal::io;

void run_metadata(std::string_view bytes) {
  constexpr size_t kMaxKept = 8192;
  const ExactBytes text(bytes);
  const io::DumpMetadata read = io::parse_metadata(text.view(), false);
  const io::DumpMetadata verified = io::parse_metadata(text.view(), true);
  FUZZ_CHECK(read.name == verified.name && read.view_on == verified.view_on &&
             read.locale == verified.locale);
  FUZZ_CHECK(read.fault.ok() || read.fault == verified.fault);
  FUZZ_CHECK(verified.fault.ok() || absl::IsDataLoss(verified.fault));
  FUZZ_CHECK(verified.size() < kMaxKept);
  for (const AnyView part : {read.options(), read.indexes()}) {
    FUZZ_CHECK(part.ok() || !is_damage(part.error()));
  }
}

Seeds metadata_seeds() {
  return {
      R"({"indexes":[{"v":{"$numberInt":"2"},"key":{"a.b":1,"c":"text"},"name":"x","unique":true,)"
      R"("collation":{"locale":"en","strength":2}}],"collectionName":"c","type":"collection"})",
      R"({"type":"view","options":{"viewOn":"c","pipeline":[]}})",
      R"({"options":{"capped":true,"size":1,"timeseries":{"timeField":"t","granularity":"hours"}}})"};
}

void run_oplog(std::string_view bytes) {
  if (may_ask_for_large_window(bytes)) return;
  const ExactBytes oplog(bytes);
  const io::OplogChanges all =
      io::search_oplog(io::Window::over(oplog.view()), {});
  absl::StatusOr<Input> input =
      Input::from_bytes(oplog.view(), {.format = FileFormat::kBson});
  if (!input.ok() || input->is_dump_or_database()) return;
  input
      ->for_each([&](AnyView entry) {
        io::OplogChanges one;
        one.add(entry);
        FUZZ_CHECK(all.changes("d.c") || !one.changes("d.c"));
        return absl::OkStatus();
      })
      .IgnoreError();
}

Seeds oplog_seeds() {
  Seeds all;
  for (
      const char* const entry :
      {R"({"op":"i","ns":"d.c"})",
       R"({"op":"c","ns":"d.$cmd","o":{"applyOps":[{"op":"d","ns":"d.b"}]}})",
       R"({"op":"c","ns":"d.$cmd","o":{"renameCollection":"d.a","to":"d.b"}})"}) {
    all.push_back(test::encode(Format::kBson, entry));
  }
  return all;
}

const Register metadata("dump_metadata", run_metadata, metadata_seeds);
const Register oplog("oplog", run_oplog, oplog_seeds);

}  // namespace
}  // namespace docpeek::fuzz::dump_parts_target

// A stream gives the same records however its bytes arrive, and so does an
// archive.

#include <algorithm>
#include <cstddef>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "docpeek/io.h"
#include "docpeek/to_json.h"
#include "fuzz/large_window.h"
#include "fuzz/target.h"
#include "src/io/sources/json_texts.h"
#include "src/io/sources/source.h"
#include "tests/support/archive.h"

namespace docpeek::fuzz::streams_target {
namespace {

namespace io = internal::io;

class Trickle final : public io::Stream {
 public:
  explicit Trickle(std::string_view bytes) : rest_(bytes) {}

  absl::StatusOr<size_t> read(std::span<char> out) override {
    const size_t size =
        rest_.copy(out.data(), std::min(out.size(), 1 + rest_.size() % 13));
    rest_.remove_prefix(size);
    return size;
  }
  bool is_ready(int /*milliseconds*/) override { return rest_.size() % 5 != 0; }

 private:
  std::string_view rest_;
};

// Each record's bytes, and then how the input ended.
std::vector<std::string> transcript(io::SourceOr source, bool unwraps_tables) {
  constexpr size_t kEnough = 10'000;  // Compressed input can hold far more.
  if (!source.ok()) return {"error"};
  if (unwraps_tables) {
    (*source)->unwrap_json_arrays(io::JsonFramer::Unwraps::kTables);
  }
  std::vector<std::string> lines;
  for (io::BatchData batch; lines.size() < kEnough; batch.clear()) {
    const absl::StatusOr<bool> has_batch = (*source)->next(batch);
    if (!has_batch.value_or(false)) {
      lines.emplace_back(has_batch.ok() ? "end" : "error");
      break;
    }
    if (batch.notice && batch.notice->skipped) {
      lines.push_back(batch.notice->message);
    }
    for (size_t i = 0; i < batch.records.size(); ++i) {
      const io::JsonTexts* const texts = batch.details().texts();
      const auto* const text = texts != nullptr ? texts->find(i) : nullptr;
      lines.push_back(
          batch.collection + std::to_string(batch.first_number + i) +
          std::string(text != nullptr
                          ? text->text
                          : batch.records[i].raw().value_or(Raw()).payload));
    }
  }
  lines.resize(std::min(lines.size(), kEnough));
  return lines;
}

void compare(std::string_view bytes, const InputOptions& options,
             bool unwraps_tables = false) {
  if (bytes.starts_with("SQLite")) return;  // That would be a test of SQLite.
  if (may_ask_for_large_window(bytes)) return;
  // What damaged zstd or gzip data gives last depends on how it arrives, and
  // recovery goes on to the end of that.
  const size_t packed_at =
      std::min(bytes.find("\x28\xB5\x2F\xFD"), bytes.find("\x1F\x8B\x08"));
  if (options.recover && packed_at != std::string::npos) return;
  std::vector<std::string> whole = transcript(
      io::open_source(io::Window::over(bytes), "", options), unwraps_tables);
  std::vector<std::string> trickled = transcript(
      io::open_source(io::Window::over(std::make_unique<Trickle>(bytes)), "",
                      options),
      unwraps_tables);
  if (packed_at == 0 && whole.back() == "error" && trickled.back() == "error") {
    const size_t common = std::min(whole.size(), trickled.size()) - 1;
    whole.resize(common);
    trickled.resize(common);
  }
  FUZZ_CHECK(whole == trickled);
}

void run_binary(Format format, std::string_view bytes) {
  const FileFormat named = kAllFileFormats[static_cast<size_t>(format)];
  compare(bytes, {.format = named});
  compare(bytes, {.format = named, .recover = true});
}

Seeds binary_seeds(Format format) {
  Seeds all = documents(format);
  for (size_t i = 1; i < all.size(); ++i) all[i - 1] += all[i];
  return all;
}

void run_json(std::string_view bytes) {
  if (may_ask_for_large_window(bytes)) return;
  const InputOptions options = {.format = FileFormat::kJson,
                                .lenient = bytes.size() % 2 == 0,
                                .unwrap_array = bytes.size() % 3 == 0};
  compare(bytes, options);
  compare(bytes, {.format = FileFormat::kJson}, /*unwraps_tables=*/true);
  for (const InputOptions& each : {options, InputOptions()}) {
    absl::StatusOr<Input> input = Input::from_bytes(bytes, each);
    if (!input.ok() || input->format_name() != "json") continue;
    input
        ->for_each([](AnyView record) {
          FUZZ_CHECK(validate(record));
          return absl::OkStatus();
        })
        .IgnoreError();
  }
}

Seeds json_seeds() {
  return {
      "\xEF\xBB\xBF{\"a\":1}\r\n\n[2,{'b':\"]\\\"\"},] 3\"x\"",
      "```js\n/* 1 */ {a: /}/i} // c\n[Long('5'), /* , */ NaN]\n```\n\n\n",
      "{\"a\":1\n{\"b\":{\"$minKey\":1}}\n",
      "[INFO] x\n{\n  \"a\": [\n    {}\n    {}\n  ]\n}\n {\"a\":[\n{},\n{}\n",
      R"([{"a":"x},{"a":[{"b":1},{"b":2}]},{"a":[1},{"a":2,{"a":3} x,])",
      std::string("\xFF\xFE[\0\"\0\x3D\xD8\0\xDE\"\0]\0", 14)};
}

void run_archive(std::string_view bytes) {
  compare(bytes, {.format = FileFormat::kBson,
                  .all_collections = true,
                  .verify_checksums = true,
                  .verify_dump = true});
  compare(bytes, {.format = FileFormat::kBson, .collection = "d.b"});
  compare(bytes, {.format = FileFormat::kBson,
                  .all_collections = true,
                  .verify_checksums = true,
                  .recover = true});
}

Seeds archive_seeds() {
  const Seeds some = documents(Format::kBson);
  return {
      test::archive({{"a", {some[0], some[1]}}, {"b", {some[2]}}, {"c", {}}})};
}

const Register binary("stream", run_binary, binary_seeds);
const Register json("json_stream", run_json, json_seeds);
const Register archive("archive", run_archive, archive_seeds);

}  // namespace
}  // namespace docpeek::fuzz::streams_target

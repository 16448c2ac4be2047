// A tar's members lie in order inside it and have the bytes that are there, and
// opening it as a dump ends.

#include "src/io/bytes/tar.h"

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "docpeek/io.h"
#include "fuzz/large_window.h"
#include "fuzz/target.h"

namespace docpeek::fuzz::tar_target {
namespace {

namespace io = internal::io;

constexpr size_t kBlock = 512;

std::string octal(size_t value, size_t digits) {
  std::string text(digits, '0');
  for (; value > 0; value /= 8) text[--digits] = "01234567"[value % 8];
  return text;
}

// Mends the checksum of each block that has tar's magic number, since the
// fuzzer would seldom get past one.
std::string with_checksums(std::string_view bytes) {
  std::string tar(bytes);
  for (size_t at = 0; at + kBlock <= tar.size(); at += kBlock) {
    if (tar.compare(at + 257, 5, "ustar") != 0) continue;
    tar.replace(at + 148, 8, 8, ' ');
    size_t sum = 0;
    for (const char c : tar.substr(at, kBlock)) sum += static_cast<uint8_t>(c);
    tar.replace(at + 148, 6, octal(sum, 6));
  }
  return tar;
}

void run(std::string_view bytes) {
  const ExactBytes exact(with_checksums(bytes));
  const std::string_view tar = exact.view();
  io::TarReader reader(io::Window::over(tar));
  uint64_t end = 0;
  while (const auto member = reader.next().value_or(std::nullopt)) {
    FUZZ_CHECK(member->offset >= end + kBlock && member->offset <= tar.size());
    end = member->offset + member->size;
    const std::unique_ptr<io::Window> data = reader.open(*member);
    data->fill(tar.size());
    FUZZ_CHECK(data->bytes() == tar.substr(member->offset, member->size));
    FUZZ_CHECK(data->end_status().ok() == (end <= tar.size()));
  }
  if (!io::is_tar(*io::Window::over(tar))) return;
  if (may_ask_for_large_window(tar)) return;
  absl::StatusOr<Input> input = Input::from_bytes(
      tar, {.all_collections = true, .recover = tar.size() % 2 == 1});
  if (!input.ok()) return;
  input
      ->for_each([](AnyView record) {
        FUZZ_CHECK(record.is_object());
        return absl::OkStatus();
      })
      .IgnoreError();
}

std::string member(const std::string& name, char type, std::string data) {
  std::string header(kBlock, 0);
  header.replace(0, name.size(), name);
  header.replace(124, 11, octal(data.size(), 11));
  header[156] = type;
  header.replace(257, 5, "ustar");
  data.resize((data.size() + kBlock - 1) / kBlock * kBlock);
  return header + data;
}

Seeds seeds() {
  const std::string record(
      "\x08\0\0\0\x0A"
      "a\0\0",
      8);
  const std::string end(kBlock, 0);
  return {member("d/", '5', "") + member("d/s/a+b.bson", '0', record) +
              member("d/s/v.metadata.json", '0', R"({"type":"view"})") + end,
          member("long", 'L', "s/c%2F.bson") + member("s/c", '0', record) + end,
          member("pax", 'x', "17 path=s/e.bson\n10 size=8\n") +
              member("e", '0', record) + member("oplog.bson", '2', "") + end};
}

const Register members("tar", run, seeds);

}  // namespace
}  // namespace docpeek::fuzz::tar_target

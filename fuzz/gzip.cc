// ISA-L and zlib unpack gzip alike, however the output is asked for.

#include <algorithm>
#include <cstddef>
#include <memory>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "docpeek/compressor.h"
#include "fuzz/target.h"
#include "src/io/bytes/decompress.h"

namespace docpeek::fuzz::gzip_target {
namespace {

namespace io = internal::io;

// Compressed input can hold far more.
constexpr size_t kEnough = size_t{1} << 20;

struct Unpacked {
  std::string bytes;
  absl::Status end;
};

Unpacked unpack(std::string_view packed, io::Inflater inflater) {
  const std::unique_ptr<io::Window> window =
      io::gunzip(io::Window::over(packed), inflater);
  Unpacked all;
  while (!window->is_complete() && all.bytes.size() < kEnough) {
    window->fill(window->bytes().size() + 1);
    const size_t taken = window->is_complete() ? window->bytes().size()
                                               : window->bytes().size() / 2;
    all.bytes += window->bytes().substr(0, taken);
    window->discard(taken);
  }
  all.end = window->end_status();
  return all;
}

void run(std::string_view input) {
  const ExactBytes packed(input);
  const Unpacked plain = unpack(packed.view(), io::Inflater::kZlib);
  const Unpacked quick = unpack(packed.view(), io::Inflater::kQuickest);
  const size_t common = std::min(plain.bytes.size(), quick.bytes.size());
  FUZZ_CHECK(plain.bytes.compare(0, common, quick.bytes, 0, common) == 0);
  if (std::max(plain.bytes.size(), quick.bytes.size()) >= kEnough) return;
  if (plain.end.ok()) FUZZ_CHECK(quick.end.ok() && plain.bytes == quick.bytes);
  // ISA-L reads up to three codes at once, so a cut may keep two from it. It
  // also takes some tables of codes that zlib refuses, and relies on the
  // checksum.
  FUZZ_CHECK(quick.bytes.size() + 2 >= plain.bytes.size());
}

Seeds seeds() {
  Seeds all;
  std::string members;
  for (const std::string& document : documents(Format::kBson)) {
    std::string& packed = all.emplace_back();
    Compressor out(Compression::kGzip, [&](std::string_view piece) {
      packed += piece;
      return absl::OkStatus();
    });
    FUZZ_CHECK(out.write(document).ok() && out.write(document).ok() &&
               out.finish().ok());
    if (members.size() < 1000) members += packed;
  }
  all.push_back(members + std::string(3, '\0'));
  return all;
}

const Register gzip("gzip", run, seeds);

}  // namespace
}  // namespace docpeek::fuzz::gzip_target

// Writes gzip and zstd, which Input reads.
//
//   const auto sink = [&](std::string_view part) { return file.write(part); };
//   docpeek::Compressor gzip(docpeek::Compression::kGzip, sink);
//   if (absl::Status status = gzip.write(bytes); !status.ok()) return status;
//   return gzip.finish();

#ifndef DOCPEEK_COMPRESSOR_H_
#define DOCPEEK_COMPRESSOR_H_

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string_view>

#include "absl/status/status.h"

namespace docpeek {
namespace internal::io {
class Packer;
}  // namespace internal::io

enum class Compression : uint8_t { kGzip, kZstd };

// Returns the compression that a file name's last extension stands for,
// ignoring case: .gz or .gzip, and .zst or .zstd.
std::optional<Compression> compression_by_extension(std::string_view name);

// Compresses a stream at the library's default level, with a checksum, in a few
// MiB of memory. One thread at a time may use a compressor.
class Compressor {
 public:
  // Takes the output piece by piece; a piece is valid only during the call.
  using Sink = std::function<absl::Status(std::string_view)>;

  Compressor(Compression compression, Sink sink);
  Compressor(Compressor&& other) noexcept;
  Compressor& operator=(Compressor&& other) noexcept;
  ~Compressor();

  // Adds bytes to the stream. After an error, which may be the sink's, every
  // call returns that error.
  absl::Status write(std::string_view bytes);
  // Ends the stream, which is cut short without this call. Write nothing more
  // afterwards.
  absl::Status finish();

 private:
  absl::Status pack(std::string_view bytes, bool is_last);

  std::unique_ptr<internal::io::Packer> packer_;
  Sink sink_;
  absl::Status status_;
};

}  // namespace docpeek

#endif  // DOCPEEK_COMPRESSOR_H_

// The names and file extensions of each FileFormat, for docpeek/io.h, and the
// extensions of each Compression.

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "docpeek/compressor.h"
#include "docpeek/io.h"

namespace docpeek {
namespace {

constexpr std::array<std::pair<absl::string_view, Compression>, 4>
    kCompressionSuffixes = {{{".gz", Compression::kGzip},
                             {".gzip", Compression::kGzip},
                             {".zst", Compression::kZstd},
                             {".zstd", Compression::kZstd}}};

}  // namespace

std::optional<Format> binary_format(FileFormat format) {
  if (format == FileFormat::kJson) return std::nullopt;
  return kAllFormats[static_cast<size_t>(format)];
}

std::string_view to_string(FileFormat format) {
  const std::optional<Format> binary = binary_format(format);
  return binary ? to_string(*binary) : "json";
}

std::optional<FileFormat> format_by_extension(std::string_view name) {
  const size_t dot = name.rfind('.');
  if (dot == std::string_view::npos) return std::nullopt;
  const std::string extension =
      absl::AsciiStrToLower(std::string(name.substr(dot + 1)));
  if (extension == "jsonl" || extension == "ndjson") return FileFormat::kJson;
  for (const FileFormat format : kAllFileFormats) {
    if (extension == to_string(format)) return format;
  }
  return std::nullopt;
}

std::optional<Compression> compression_by_extension(std::string_view name) {
  for (const auto& [suffix, compression] : kCompressionSuffixes) {
    if (absl::EndsWithIgnoreCase(internal::as_absl(name), suffix)) {
      return compression;
    }
  }
  return std::nullopt;
}

std::string_view without_compression_suffix(std::string_view name) {
  for (const auto& [suffix, compression] : kCompressionSuffixes) {
    if (absl::EndsWithIgnoreCase(internal::as_absl(name), suffix)) {
      name.remove_suffix(suffix.size());
    }
  }
  return name;
}

}  // namespace docpeek

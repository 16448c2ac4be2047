// Tells what an input is from its first bytes. Nothing here consumes any.

#ifndef DOCPEEK_SRC_IO_DETECT_DETECT_H_
#define DOCPEEK_SRC_IO_DETECT_DETECT_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

#include "absl/status/statusor.h"
#include "docpeek/io.h"
#include "src/io/bytes/window.h"

namespace docpeek::internal::io {

enum class Container : uint8_t { kNone, kGzip, kZstd, kArchive, kSqlite };

// By magic number. It waits for more only while the bytes so far could begin
// one.
Container container_of(Window& window);

inline constexpr std::string_view kJsonText = "JSON text";
// JSON text begins with a byte that, as a JSONB header, promises at most 7
// more.
inline constexpr size_t kLongestAmbiguousText = 8;

// What the bytes seem to be if that is no binary format of ours, such as "a zip
// archive" or "JSON text". Otherwise empty.
std::string_view seems_to_be(std::string_view start);

// Whether the input begins with sound records of that format.
bool fits(FileFormat format, Window& window);

// It never guesses: content that fits two formats or none is an error. Empty
// input has no format.
absl::StatusOr<std::optional<FileFormat>> format_by_content(Window& window,
                                                            size_t size_limit);

// For JSON: empty for UTF-8, and otherwise whether its UTF-16 is big-endian.
std::optional<bool> utf16_order(std::string_view start);

bool begins_like_json(std::string_view bytes);
// As SQLite would write it. Short JSON text is often JSONB too, but seldom so.
bool is_strictly_jsonb(std::string_view bytes);

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_DETECT_DETECT_H_

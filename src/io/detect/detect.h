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

// A kind of file that holds records inside a format of its own.
enum class Container : uint8_t { kNone, kGzip, kZstd, kArchive, kSqlite };

inline constexpr std::string_view kArchiveMagic = "\x6D\xE2\x99\x81";

// Tells the container by its magic number. It waits for more bytes only while
// those so far could begin one.
Container container_of(Window& window);
// Returns a name such as "gzip data" if the bytes begin with a container's
// magic number, and otherwise nothing.
std::string_view container_name(std::string_view bytes);

inline constexpr std::string_view kJsonText = "JSON text";
// The longest JSON text that could also be one JSONB value: its first byte, as
// a JSONB header, promises at most 7 more.
inline constexpr size_t kLongestAmbiguousText = 8;

// Describes the bytes if they are packed in a way that is not read, as by zip.
// Otherwise empty.
std::string_view foreign_packing(std::string_view start);

// Whether the bytes are a foreign packing in which a search for records would
// find none, or a misleading few.
bool is_beyond_recovery(std::string_view start);
// What the bytes seem to be if that is no binary format of ours, such as "a zip
// archive" or "JSON text". Otherwise empty.
std::string_view seems_to_be(std::string_view start);

// Whether this is text whose first two lines have the same number of cells.
// With a name that says CSV, any text will do that does not begin like a JSON
// container.
bool looks_like_csv(std::string_view start, bool is_named_so);

// Whether the first bytes look random, and begin no file type that is known.
bool looks_encrypted(std::string_view start);

// Whether the input begins with sound records of that format.
bool fits(FileFormat format, Window& window);

// Tells the format from the input's first bytes. It never guesses: content that
// fits two formats or none is an error. Empty input gives nullopt.
absl::StatusOr<std::optional<FileFormat>> format_by_content(Window& window,
                                                            size_t size_limit);

// Tells the encoding of JSON text from its first two bytes: nullopt for UTF-8,
// true for big-endian UTF-16, and false for little-endian.
std::optional<bool> utf16_order(std::string_view start);

bool begins_like_json(std::string_view bytes);
// Whether the bytes are one valid JSONB value, spelled as SQLite would write
// it. Short JSON text is often valid JSONB too, but seldom passes this test.
bool is_strictly_jsonb(std::string_view bytes);

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_DETECT_DETECT_H_

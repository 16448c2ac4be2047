// Reads the signs of BSON's structure in bytes that may be anything.

#ifndef DOCPEEK_SRC_IO_RECOVER_BSON_SIGNS_H_
#define DOCPEEK_SRC_IO_RECOVER_BSON_SIGNS_H_

#include <cstddef>
#include <optional>
#include <string_view>

namespace docpeek::internal::io {

// How many bytes the functions that look at a start need to see.
inline constexpr size_t kSignSize = 128;

// What ends each part of a mongodump archive.
inline constexpr std::string_view kArchiveTerminator = "\xFF\xFF\xFF\xFF";

// The size that the bytes state, if they begin with a length and then a type or
// an empty document's end. Otherwise 0.
size_t stated_document_size(std::string_view start);

// The key, if the bytes begin like an element: with a type, and a key of text
// that is not empty.
std::optional<std::string_view> key_of_element(std::string_view start);

// The key, if the bytes end like the head of an element whose value can pass
// for a document: a subdocument, an array, or an int32 that happens to count
// the bytes to the end of its document.
std::optional<std::string_view> key_before_document(std::string_view before);

// Where the data of a binary element lies, counted from its type byte.
struct Payload {
  size_t begin = 0;
  size_t end = 0;
};
std::optional<Payload> payload_of_element(std::string_view start);

// The result of walking a document's structure. UTF-8 is not checked, since
// real dumps hold text that is not.
struct Inspection {
  bool is_sound = false;
  // Whether its last value is a string that holds a zero byte, as one does
  // whose end was zeroed or cut out.
  bool ends_oddly = false;
  size_t cost = 0;  // About how many bytes were read.
};
Inspection inspect(std::string_view document);

// Whether a sound document is the header of a block in a mongodump archive.
bool is_block_header(std::string_view document);

// Whether the bytes, which are fewer than their length states, hold only the
// beginning of a document. If not, it is the length that is wrong.
bool may_be_cut_document(std::string_view bytes);

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_RECOVER_BSON_SIGNS_H_

// The part of detect.h that goes by magic numbers and by the look of text.

#include <algorithm>
#include <array>
#include <bitset>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "docpeek/peek.h"
#include "docpeek/validate.h"
#include "src/formats/jsonb/strict.h"
#include "src/io/bytes/decompress.h"
#include "src/io/bytes/tar.h"
#include "src/io/detect/detect.h"
#include "src/json/parse/rewrite.h"
#include "src/json/parse/text_position.h"

namespace docpeek::internal::io {
namespace {

using std::string_view_literals::operator""sv;

struct KnownContainer {
  std::string_view magic;
  Container container;
  std::string_view name;
};

constexpr std::array<KnownContainer, 4> kContainers = {{
    {"\x1F\x8B\x08", Container::kGzip, "gzip data"},
    {"\x28\xB5\x2F\xFD", Container::kZstd, "zstd data"},
    {kArchiveMagic, Container::kArchive, "a mongodump archive"},
    {"SQLite format 3\0"sv, Container::kSqlite, "an SQLite database"},
}};

// The magic number of a file type that is not read, and its name for an error.
struct Foreign {
  size_t offset;
  std::string_view magic;
  std::string_view name;
  bool may_have_plain_records = false;
};

constexpr std::string_view kLz4 =
    "lz4 data, which must be unpacked first, as by lz4 -dc";
constexpr std::string_view kZip = "a zip archive, which must be unpacked first";

constexpr auto kForeign = std::to_array<Foreign>({
    {0, "PK\3\4", kZip, true},
    {0, "PK\5\6", kZip, true},
    {0, "\xFD\x37zXZ", "xz data, which must be unpacked first"},
    {4, "1AY&SY", "bzip2 data, which must be unpacked first"},
    {0, "7z\xBC\xAF", "a 7z archive, which must be unpacked first"},
    {0, "\xFF\x06\0\0S2sTwO"sv,
     "S2 data, which must be unpacked first, as by s2d -c"},
    {0, "\xFF\x06\0\0sNaPpY"sv,
     "snappy data, which must be unpacked first, as by snzip -dc or s2d -c"},
    {0, "\x82SNAPPY\0"sv,
     "snappy data, which must be unpacked first, as by snzip -dc"},
    {0, "\x04\x22\x4D\x18", kLz4},
    {0, "\x02\x21\x4C\x18", kLz4},
    {0, "\x41\xD8\x01\0\x01\0\0\0"sv,
     "a WiredTiger file, which only a server reads: start mongod on a copy of "
     "its whole data directory, and run mongodump"},
    {0, "docpeek index\n", "an index, which holds no records"},
    {257, "ustar", "a tar archive, which must be unpacked first", true},
});

// It has no magic number, and is told by its checksum.
constexpr Foreign kOldTar = {0, "",
                             "a tar archive of the format before POSIX, which "
                             "must be unpacked first, as by tar -xf"};

const Foreign* find_foreign(std::string_view start) {
  for (const Foreign& each : kForeign) {
    if (start.size() >= each.offset &&
        start.substr(each.offset).starts_with(each.magic)) {
      return &each;
    }
  }
  return has_tar_header(start) ? &kOldTar : nullptr;
}

// Whether input with gzip's magic number is really BSON. The length of a
// document of 559,903 bytes is spelled with the same bytes.
bool is_bson_after_all(Window& window) {
  constexpr size_t kLargest = size_t{32} << 20;
  window.fill(sizeof(int32_t));
  const uint64_t size =
      peek<Bson>(window.bytes()).value_or(Header()).byte_size.value_or(0);
  if (size > kLargest ||
      (window.is_complete() && size > window.bytes().size())) {
    return false;
  }
  if (inflates(window.bytes())) return false;
  window.fill(static_cast<size_t>(size));
  return validate(BsonView(window.bytes().substr(0, static_cast<size_t>(size))))
      .ok();
}

bool is_json_text(std::string_view start) {
  constexpr size_t kEnough = 4096;
  start = start.substr(0, kEnough);
  if (start.starts_with("\xFF\xFE") || start.starts_with("\xFE\xFF")) {
    const size_t low = start[0] == '\xFF' ? 2 : 3;
    return start.size() >= 4 && start[5 - low] == 0 &&
           begins_like_json(start.substr(low, 1));
  }
  const size_t first =
      std::min(start.find_first_not_of(" \t\r\n"), start.size());
  return (begins_like_json(start) ||
          name_comment_or_fence(start.substr(first)) != nullptr) &&
         std::ranges::all_of(start, [](char c) {
           return static_cast<uint8_t>(c) >= ' ' || is_json_space(c);
         });
}

// Whether the input begins with `magic`. It waits for more bytes only while
// those so far agree.
bool has_magic(Window& window, std::string_view magic) {
  while (!window.is_complete() && window.bytes().size() < magic.size() &&
         magic.starts_with(window.bytes())) {
    window.fill(window.bytes().size() + 1);
  }
  return window.bytes().starts_with(magic);
}

// Whether the input begins with a frame that zstd passes over, such as pzstd
// writes. The low four bits of their magic number are free.
bool has_skippable_frame(Window& window) {
  window.fill(1);
  if (window.bytes().empty() || (window.bytes()[0] & 0xF0) != 0x50) {
    return false;
  }
  const std::array<char, 4> magic = {window.bytes()[0], 0x2A, 0x4D, 0x18};
  return has_magic(window, {magic.data(), magic.size()});
}

}  // namespace

Container container_of(Window& window) {
  for (const auto& [magic, container, name] : kContainers) {
    if (has_magic(window, magic)) {
      return container == Container::kGzip && is_bson_after_all(window)
                 ? Container::kNone
                 : container;
    }
  }
  return has_skippable_frame(window) ? Container::kZstd : Container::kNone;
}

std::string_view container_name(std::string_view bytes) {
  for (const KnownContainer& known : kContainers) {
    if (bytes.starts_with(known.magic)) return known.name;
  }
  return "";
}

bool looks_encrypted(std::string_view start) {
  // Random bytes show about 221 of the 256 values in a sample of this size.
  constexpr size_t kSample = 512;
  constexpr size_t kFewestValues = 195;
  std::bitset<256> values;
  for (const char c : start.substr(0, kSample)) {
    values.set(static_cast<uint8_t>(c));
  }
  return values.count() >= kFewestValues && seems_to_be(start).empty();
}

std::string_view foreign_packing(std::string_view start) {
  const Foreign* const foreign = find_foreign(start);
  return foreign != nullptr ? foreign->name : "";
}

bool is_beyond_recovery(std::string_view start) {
  const Foreign* const foreign = find_foreign(start);
  return foreign != nullptr && !foreign->may_have_plain_records;
}

std::string_view seems_to_be(std::string_view start) {
  const std::string_view packing = foreign_packing(start);
  return packing.empty() && is_json_text(start) ? kJsonText : packing;
}

bool looks_like_csv(std::string_view start, bool is_named_so) {
  const size_t first = start.find_first_not_of(" \t\r\n\xEF\xBB\xBF");
  if (first == std::string_view::npos ||
      "{[/"sv.find(start[first]) != std::string_view::npos) {
    return false;
  }
  std::vector<size_t> commas = {0};  // Of each line.
  bool is_quoted = false;
  for (const char c : start.substr(first)) {
    if (static_cast<uint8_t>(c) < ' ' && !is_json_space(c)) return false;
    // JSON has escapes, and CSV has none.
    if (c == '\\' && commas.size() == 1) return is_named_so;
    is_quoted = is_quoted != (c == '"');
    if (is_quoted) continue;
    // No JSON value has a comma outside its brackets.
    if (commas.size() == 1 && commas[0] == 0 &&
        "{[("sv.find(c) != std::string_view::npos) {
      return is_named_so;
    }
    if (c == ',') ++commas.back();
    if (c == '\n') commas.push_back(0);
    if (commas.size() > 2) break;
  }
  return is_named_so ||
         (commas.size() > 1 && commas[0] > 0 && commas[0] == commas[1]);
}

std::optional<bool> utf16_order(std::string_view start) {
  if (start.size() < 2) return std::nullopt;
  if (start.starts_with("\xFE\xFF") || (start[0] == 0 && start[1] != 0)) {
    return true;
  }
  if (start.starts_with("\xFF\xFE") || (start[0] != 0 && start[1] == 0)) {
    return false;
  }
  return std::nullopt;
}

bool begins_like_json(std::string_view bytes) {
  if (bytes.starts_with(kUtf8Mark)) return true;
  const size_t start = bytes.find_first_not_of(" \t\r\n");
  if (start == std::string_view::npos) return !bytes.empty();
  return R"({["-0123456789tfn)"sv.find(bytes[start]) != std::string_view::npos;
}

bool is_strictly_jsonb(std::string_view bytes) {
  const JsonbView value(bytes);
  return validate(value) && is_strict_jsonb(NodeAccess::node(value));
}

}  // namespace docpeek::internal::io

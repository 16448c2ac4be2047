#include "tests/support/archive.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "tests/support/encode.h"

namespace docpeek::test {
namespace {

constexpr const char* kEnd = "\xFF\xFF\xFF\xFF";

uint64_t crc64(const std::vector<std::string>& documents) {
  uint64_t crc = ~uint64_t{0};
  for (const std::string& document : documents) {
    for (const char byte : document) {
      crc ^= static_cast<uint8_t>(byte);
      for (int bit = 0; bit < 8; ++bit) {
        crc = crc >> 1 ^ (crc % 2 * 0xC96C5795D7870F42);
      }
    }
  }
  return ~crc;
}

std::string header(const std::string& collection, bool is_last, uint64_t crc,
                   const std::string& db = "d") {
  return bson_document(
      bson_element(0x02, "db", bson_string(db)) +
      bson_element(0x02, "collection", bson_string(collection)) +
      bson_element(0x08, "EOF", little_endian(is_last ? 1 : 0, 1)) +
      bson_element(0x12, "CRC", little_endian(crc, 8)));
}

std::string text_element(const char* key, const std::string& value) {
  return bson_element(0x02, key, bson_string(value));
}

}  // namespace

std::string archive(
    const std::map<std::string, std::vector<std::string>>& documents) {
  std::string out = hex("6DE29981") + bson_document("");
  size_t rounds = 0;
  for (const auto& [name, all] : documents) {
    out += header(name, false, 0);
    rounds = std::max(rounds, all.size());
  }
  out += kEnd;
  for (size_t i = 0; i <= rounds; ++i) {
    for (const auto& [name, all] : documents) {
      if (i < all.size()) out += archive_block(name, {all[i]});
      if (i == all.size()) out += archive_last_block(name, all);
    }
  }
  return out;
}

std::string archive_prelude(const std::string& server_version,
                            const std::map<std::string, std::string>& types) {
  std::string out = archive_header(server_version);
  for (const auto& [name, type] : types) {
    out += archive_entry("d", name, "{}", type);
  }
  return out + kEnd;
}

std::string archive_header(const std::string& server_version) {
  return hex("6DE29981") +
         bson_document(text_element("server_version", server_version));
}

std::string archive_entry(const std::string& db, const std::string& collection,
                          const std::string& metadata,
                          const std::string& type) {
  return bson_document(
      text_element("db", db) + text_element("collection", collection) +
      text_element("metadata", metadata) + text_element("type", type));
}

std::string archive_end() { return kEnd; }

std::string archive_block(const std::string& collection,
                          const std::vector<std::string>& documents,
                          const std::string& db) {
  std::string out = header(collection, false, 0, db);
  for (const std::string& document : documents) out += document;
  return out + kEnd;
}

std::string archive_last_block(const std::string& collection,
                               const std::vector<std::string>& documents,
                               const std::string& db) {
  return header(collection, true, crc64(documents), db) + kEnd;
}

}  // namespace docpeek::test

// Index files are stored, so their bytes must stay as docs/indexes.md describes
// them. The expected ones are written from that page.

#include <cstdint>
#include <ctime>
#include <string>

#include "docpeek/file_index.h"
#include "docpeek/from_json.h"
#include "gmock/gmock.h"
#include "tests/support/encode.h"
#include "tests/support/files.h"
#include "tests/support/system.h"

namespace docpeek::test {
namespace {

// Appends a page to `file`, and returns its CRC-64/XZ, continued from `seed`.
uint64_t append_page(std::string content, uint64_t seed, std::string& file) {
  content.resize(4088);
  uint64_t crc = ~seed;
  for (const char byte : content) {
    crc ^= static_cast<uint8_t>(byte);
    for (int bit = 0; bit < 8; ++bit) {
      crc = crc >> 1 ^ ((crc & 1) != 0 ? 0xC96C5795D7870F42 : 0);
    }
  }
  file += content + little_endian(~crc, 8);
  return ~crc;
}

std::string header_for(const std::string& file, uint32_t version,
                       uint64_t records, uint64_t values) {
  const auto [inode, modified, changed] = inode_and_times(file);
  const auto word = [](auto number) {
    return little_endian(static_cast<uint64_t>(number), 8);
  };
  return "docpeek index\n" + hex("0000") + little_endian(version, 4) + "bson" +
         hex("00000000") + word(records) + word(values) +
         word(read_file(file).size()) + word(inode) + word(modified) +
         word(changed) + hex("0100") + "k";
}

TEST(IndexFormat, VersionOne) {
  const std::string file =
      write_file("v1.bson", encode(Format::kBson, R"({"k":"b"})") +
                                encode(Format::kBson, R"({"k":1})") +
                                encode(Format::kBson, "{}"));
  ASSERT_TRUE(FileIndex<Bson>::build(file, "k").ok());
  std::string expected;
  const uint64_t seed = append_page(header_for(file, 1, 3, 2), 0, expected);
  append_page(hex("00 01 0300 00 0b 010101"
                  "01 06 bff0000000000000 01  0e 0c 02"
                  "01 07 62 0000000000000000  00 0e 01"
                  "02 05 000000000000000000   1a 05 03"),
              seed + 1, expected);
  EXPECT_TRUE(read_file(file + ".k.index") == expected);
}

TEST(IndexFormat, TheKeyOfEachType) {
  const std::string word = "0000000000000000";
  for (const auto& [json, key] :
       std::initializer_list<std::pair<std::string, std::string>>{
           {R"({"$minKey":1})", "03"},
           {"null", "05"},
           {"-2", "06 3fffffffffffffff 01"},
           {R"({"$numberDouble":"NaN"})", "06"},
           {R"("a\u0000b")", "07 61 0001 62"},
           {R"({"a":"b","c":null})", "08 07 610000 620000 05 63"},
           {"[null,null]", "09 05 0000 05"},
           {R"({"$binary":{"base64":"Bw==","subType":"80"}})",
            "0a 0000000000000180 07"},
           {R"({"$oid":"0102030405060708090a0b0c"})",
            "0b" + word + "0102030405060708090a0b0c"},
           {"true", "0c 0000000000000001"},
           {R"({"$date":{"$numberLong":"5"}})", "0d 8000000000000005"},
           {R"({"$timestamp":{"t":1,"i":2}})", "0e 0000000100000002"},
           {R"({"$maxKey":1})", "13"}}) {
    const std::string file = write_file(
        "types.bson", from_json<Bson>(R"({"k":)" + json + "}").value());
    ASSERT_TRUE(FileIndex<Bson>::build(file, "k").ok());
    // With one entry the key is the prefix, and with more the first suffix.
    const std::string page = read_file(file + ".k.index").substr(4096);
    std::string stored = page.substr(9, static_cast<size_t>(page[4] + page[5]));
    stored.erase(stored.find_last_not_of('\0') + 1);
    EXPECT_EQ(stored, hex("01" + key)) << json;
  }
}

TEST(IndexFormat, ALaterVersionIsRefusedByName) {
  const std::string file = write_file("v2.bson", "");
  std::string index;
  append_page(header_for(file, 2, 0, 0), 0, index);
  write_file("v2.bson.k.index", index + index);
  const absl::Status status = FileIndex<Bson>::open(file, "k").status();
  EXPECT_TRUE(absl::IsFailedPrecondition(status));
  EXPECT_THAT(status.ToString(), testing::HasSubstr("format version 2"));
}

}  // namespace
}  // namespace docpeek::test

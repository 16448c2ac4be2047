// InputOptions::recover gives every untouched record, and invents none.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <random>
#include <string>
#include <string_view>
#include <vector>

#include "docpeek/io.h"
#include "docpeek/records.h"
#include "gmock/gmock.h"
#include "tests/support/archive.h"
#include "tests/support/command.h"

namespace docpeek::test {
namespace {

using Documents = std::vector<std::string>;

constexpr std::string_view kLogLine =
    "2024-05-06T07:08:09.100+0000\twriting d.a to archive on stdout\n";

// Puts `inserted` in place of `size` bytes from `at`.
struct Damage {
  static Damage zeros(size_t at, size_t size) {
    return {at, size, std::string(size, 0)};
  }
  static Damage log_line(size_t at) { return {at, 0, std::string(kLogLine)}; }
  static Damage cut(size_t at, size_t size) { return {at, size, ""}; }

  size_t at;
  size_t size;
  std::string inserted;
};

struct Saved {
  std::string collection;
  size_t offset;
  std::string bytes;
};

struct Rescue {
  std::vector<Saved> records;
  std::vector<FileRange> gaps;
  std::string notices;
};

Rescue rescue(const std::string& bytes, FileFormat format = FileFormat::kBson) {
  Rescue found;
  const auto take = [&](const Notice& notice) {
    if (notice.skipped) found.gaps.push_back(*notice.skipped);
    found.notices += notice.message + "\n";
  };
  absl::StatusOr<Input> input =
      Input::from_bytes(bytes, {.format = format,
                                .all_collections = true,
                                .on_notice = take,
                                .recover = true});
  const auto work = [&](Batch& batch, size_t /*thread*/) {
    for (const AnyView record : batch.records()) {
      found.records.push_back(
          {std::string(batch.collection()), record.offset(),
           bytes.substr(record.offset(), *record.byte_size())});
    }
    return absl::OkStatus();
  };
  EXPECT_EQ(input.ok() ? input->scan(1, work) : input.status(),
            absl::OkStatus());
  return found;
}

Documents bytes_of(const Rescue& found) {
  Documents all;
  for (const Saved& record : found.records) all.push_back(record.bytes);
  return all;
}

std::string joined(const Documents& records, std::string_view between = "") {
  std::string all;
  for (const std::string& record : records) (all += record) += between;
  return all;
}

// Damages a file whose records are `whole`, and compares what is saved. The
// damages are in order and apart. A record that was touched may still be sound,
// as when a number was zeroed, and may then come out from its own start.
testing::AssertionResult survives(const std::string& file, const Rescue& whole,
                                  const std::vector<Damage>& damages,
                                  FileFormat format = FileFormat::kBson) {
  std::string damaged = file;
  for (const auto& [at, size, inserted] : damages) {
    damaged.replace(at + damaged.size() - file.size(), size, inserted);
  }
  const Rescue found = rescue(damaged, format);
  std::map<size_t, const Saved*> by_offset;
  for (const Saved& record : found.records) by_offset[record.offset] = &record;
  const auto fail = [&](const char* what, size_t offset) {
    testing::AssertionResult result = testing::AssertionFailure();
    result << what << " the record at " << offset << "\n" << found.notices;
    for (const auto& [at, size, inserted] : damages) {
      result << size << " bytes at " << at << " became " << inserted.size()
             << "\n";
    }
    return result;
  };
  // A BEVE record needs the delimiters on both its sides.
  const size_t margin = format == FileFormat::kBeve ? 1 : 0;
  for (const Saved& record : whole.records) {
    size_t offset = record.offset;
    bool is_touched = false;
    bool has_start = true;
    for (const auto& [at, size, inserted] : damages) {
      is_touched |= at < record.offset + record.bytes.size() + margin &&
                    at + size + margin > record.offset;
      has_start &= size <= inserted.size() || at > record.offset ||
                   at + size <= record.offset;
      if (at + size <= record.offset) offset += inserted.size() - size;
    }
    // A record whose start was cut out has no place of its own.
    const auto saved = by_offset.extract(has_start ? offset : SIZE_MAX);
    if (!is_touched && (!saved || saved.mapped()->bytes != record.bytes ||
                        saved.mapped()->collection != record.collection)) {
      return fail("lost", offset);
    }
  }
  return by_offset.empty() ? testing::AssertionSuccess()
                           : fail("invented", by_offset.begin()->first);
}

// Records whose parts begin with the same key as they do. In some of them, `n`
// counts the bytes to the record's end, and so passes for a document's length.
Documents orders(Format format, int first, int count) {
  Documents all;
  for (int n = first; n < first + count; ++n) {
    const std::string id = R"({"_id":)" + std::to_string(n + 1000);
    all.push_back(encode(format, id + R"(,"items":[)" + id + R"(,"sku":"a"},)" +
                                     id + R"(,"sku":"b","tags":{}}],"to":)" +
                                     id + R"(,"geo":{"x":1.5}},"five":5,"n":)" +
                                     std::to_string(n) + R"(,"name":"row )" +
                                     std::string(n % 3 + 1, 'x') + "\"}"));
  }
  return all;
}

TEST(Recover, SurvivesDamageAtEveryPosition) {
  const std::string file = joined(orders(Format::kBson, 20, 6));
  const Rescue whole = rescue(file);
  ASSERT_EQ(joined(bytes_of(whole)), file);
  ASSERT_EQ(whole.notices, "");
  for (size_t at = 0; at < file.size(); ++at) {
    EXPECT_TRUE(survives(file, whole, {Damage::log_line(at)}));
    EXPECT_TRUE(survives(file, whole, {Damage::cut(at, file.size() - at)}));
    // What is left from `n` on is a sound file.
    if (!file.substr(0, at).ends_with(hex("10 6e 00"))) {
      EXPECT_TRUE(survives(file, whole, {Damage::cut(0, at)}));
    }
    for (const size_t size : {1, 2, 9, 40, 300}) {
      if (at + size > file.size()) break;
      EXPECT_TRUE(survives(file, whole, {Damage::zeros(at, size)})) << size;
      EXPECT_TRUE(survives(file, whole, {Damage::cut(at, size)})) << size;
    }
  }
}

TEST(Recover, KeepsARecordWithDamageOnBothSides) {
  const Documents records = orders(Format::kBson, 0, 5);
  for (const std::string& junk : {std::string(kLogLine), std::string(512, 0)}) {
    const Rescue found = rescue(junk + joined(records, junk));
    EXPECT_EQ(bytes_of(found), records);
    ASSERT_EQ(found.gaps.size(), 6);
    EXPECT_EQ(found.gaps[1].begin, junk.size() + records[0].size());
    EXPECT_EQ(found.gaps[1].end - found.gaps[1].begin, junk.size());
  }
}

TEST(Recover, SkipsNothingOfASoundFileWithOddRecords) {
  const std::string odd_end = encode(Format::kBson, R"({"a":"x\u0000y"})");
  for (const char* const next : {R"({"":1})", R"({"a\tb":1})"}) {
    const Documents records = {odd_end, encode(Format::kBson, next), odd_end};
    const Rescue found = rescue(joined(records));
    EXPECT_EQ(bytes_of(found), records) << next;
    EXPECT_EQ(found.notices, "");
  }
}

TEST(Recover, DoesNotTakeTheDocumentsInABinaryValue) {
  const Documents records = orders(Format::kBson, 0, 4);
  const std::string payload = joined(orders(Format::kBson, 50, 3));
  const std::string holder = bson_document(
      bson_element(0x10, "_id", little_endian(7, 4)) +
      bson_element(0x05, "data",
                   little_endian(payload.size(), 4) + '\0' + payload));
  const std::string file =
      records[0] + records[1] + holder + records[2] + records[3];
  const Rescue whole = rescue(file);
  const size_t start = 2 * records[0].size() + 1;
  EXPECT_TRUE(survives(file, whole, {Damage::zeros(start, 8)}));
  for (size_t at = start + 24; at < start + holder.size(); ++at) {
    EXPECT_TRUE(survives(file, whole, {Damage::log_line(at)}));
    EXPECT_TRUE(survives(file, whole, {Damage::cut(at, file.size() - at)}));
  }
}

// Damages the file in up to three places.
std::vector<Damage> random_damage(std::mt19937& random, size_t from,
                                  size_t size) {
  constexpr size_t kSector = 512;
  std::vector<Damage> damages;
  const size_t share = (size - from) / 3;
  for (size_t part = from; part + share <= size; part += share) {
    const size_t at = part + random() % (share - 4 * kSector);
    switch (random() % 3) {
      case 0:
        damages.push_back(Damage::zeros((at / kSector + 1) * kSector, kSector));
        break;
      case 1:
        damages.push_back(Damage::log_line(at));
        break;
      default:
        damages.push_back(Damage::cut(at, 1 + random() % (2 * kSector)));
    }
  }
  return damages;
}

void damage_at_random(const std::string& file, int rounds, size_t from = 0,
                      FileFormat format = FileFormat::kBson) {
  const Rescue whole = rescue(file, format);
  ASSERT_GT(whole.records.size(), 10);
  ASSERT_EQ(whole.notices, "");
  std::mt19937 random(1);
  while (rounds-- > 0) {
    EXPECT_TRUE(survives(file, whole, random_damage(random, from, file.size()),
                         format));
  }
}

TEST(Recover, SurvivesRandomDamage) {
  const Documents records = orders(Format::kBson, 0, 80);
  damage_at_random(joined(records), 300);
  const std::string prelude = archive_prelude("7.0.0", {{"a", "collection"}});
  damage_at_random(
      prelude + archive_block("a", records) + archive_last_block("a", records),
      300, /*from=*/prelude.size() + archive_block("a", {}).size());
  damage_at_random(joined(orders(Format::kBeve, 0, 150), "\x06"), 300, 0,
                   FileFormat::kBeve);
}

using RecoverRealFiles = OutsideDataTest;

TEST_F(RecoverRealFiles, SurviveRandomDamage) {
  for (const std::string name : {"zips", "quakes", "statuses"}) {
    const std::string all = read_file(outside("data/" + name + ".bson"));
    size_t size = 0;
    for (const BsonView record : Records<Bson>(all)) {
      if (record.offset() < 100'000) size = record.offset();
    }
    SCOPED_TRACE(name);
    damage_at_random(all.substr(0, size), 150);
  }
}

TEST(Recover, ARecordNeverChangesItsCollection) {
  const Documents a = orders(Format::kBson, 0, 3);
  const Documents alike = orders(Format::kBson, 3, 3);
  const Documents other(3,
                        encode(Format::kBson, R"({"_id":1,"other":"keys"})"));
  // The second block of b has lost its header.
  const auto owners = [&](const Documents& b) {
    const std::string before =
        archive_prelude("7.0.0", {{"a", "collection"}, {"b", "collection"}}) +
        archive_block("b", {b[0]}) + archive_block("a", a);
    std::string file = before + archive_block("b", {b[1], b[2]}) +
                       archive_last_block("a", a) + archive_last_block("b", b);
    file.replace(before.size() - 4, 40, 40, '\0');
    std::string names;
    for (const Saved& record : rescue(file).records) {
      names += record.collection + " ";
    }
    return names;
  };
  EXPECT_EQ(owners(other), "d.b d.a d.a d.a d.b d.b ");
  EXPECT_EQ(owners(alike), "d.b d.a d.a d.a .unknown .unknown ");
}

TEST(Recover, ALogLineInABlockLeavesItsOwnerKnown) {
  const Documents a = orders(Format::kBson, 0, 3);
  const Documents b = orders(Format::kBson, 3, 3);
  const std::string file =
      archive_prelude("7.0.0", {{"a", "collection"}, {"b", "collection"}}) +
      archive_block("a", a) + archive_block("b", b) +
      archive_last_block("a", a) + archive_last_block("b", b);
  const Rescue whole = rescue(file);
  for (size_t at = whole.records[3].offset; at < file.size(); ++at) {
    EXPECT_TRUE(survives(file, whole, {Damage::log_line(at)}));
  }
  EXPECT_TRUE(survives(file, whole, {Damage::log_line(0)}));
}

TEST(Recover, WithoutDelimitersKeepsWhatComesBeforeTheDamage) {
  for (const FileFormat format : {FileFormat::kJsonb, FileFormat::kBeve}) {
    const Documents records = orders(*binary_format(format), 0, 4);
    const size_t two = records[0].size() + records[1].size();
    std::string file = joined(records);
    EXPECT_EQ(bytes_of(rescue(file, format)), records);
    const Rescue found = rescue(file.replace(two, 20, 20, '\0'), format);
    EXPECT_THAT(bytes_of(found), testing::ElementsAre(records[0], records[1]));
    EXPECT_THAT(found.gaps, testing::ElementsAre(FileRange{two, file.size()}));
    EXPECT_THAT(found.notices, testing::HasSubstr("without delimiters"));
  }
}

// Each of 200,000 overlapping candidates is sound up to the last byte of all,
// so checking them all would take 10^10 steps.
TEST(Recover, OverlappingCandidatesTakeLinearTime) {
  constexpr size_t kCandidates = 200'000;
  constexpr size_t kUnit = 12;
  std::string hostile;
  for (size_t left = kCandidates; left > 0; --left) {
    hostile += "\x12k\1" + std::string(1, 0) + "\n\n\n\n" +
               little_endian((left - 1) * kUnit + 6, 4);
  }
  const Documents records = orders(Format::kBson, 0, 2);
  EXPECT_EQ(bytes_of(rescue(hostile + hex("7700") + joined(records))), records);
}

}  // namespace
}  // namespace docpeek::test


#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <map>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "absl/status/statusor.h"
#include "gmock/gmock.h"
#include "tests/support/files.h"
#include "tests/support/fixtures.h"
#include "tests/support/system.h"

namespace docpeek::test {
namespace {

static_assert(!std::is_copy_constructible_v<MappedFile>);
static_assert(std::is_nothrow_move_assignable_v<MappedFile>);

TEST(MappedFile, BytesSurviveAMove) {
  for (const bool copy : {false, true}) {
    MappedFile file = *MappedFile::open(write_file("text", "abc"),
                                        {.read_into_memory = copy});
    const std::string_view bytes = file.bytes();
    MappedFile other = *MappedFile::open(write_file("other", "x"));
    other = std::move(file);
    EXPECT_EQ(bytes, "abc");
    EXPECT_EQ(other.bytes(), "abc");
    for (const Access access : {Access::kSequential, Access::kRandom,
                                Access::kWillNeed, Access::kNormal}) {
      EXPECT_TRUE(other.advise(access).ok());
    }
  }
}

TEST(MappedFile, OpensAnEmptyFile) {
  const absl::StatusOr<MappedFile> file =
      MappedFile::open(std::filesystem::path(write_file("empty", "")));
  ASSERT_TRUE(file.ok());
  EXPECT_TRUE(Records<Bson>(file->bytes()).empty());
}

TEST(MappedFile, ANameIsUtf8) {
  const std::filesystem::path path =
      std::filesystem::path(testing::TempDir()) / u8"żuraw 鶴";
  std::ofstream(path, std::ios::binary) << "a\r\n\x1a";
  for (const absl::StatusOr<MappedFile>& file :
       {MappedFile::open(path),
        MappedFile::open(testing::TempDir() + "/żuraw 鶴",
                         {.read_into_memory = true})}) {
    ASSERT_TRUE(file.ok()) << file.status();
    EXPECT_EQ(file->bytes(), "a\r\n\x1a");
  }
}

TEST(MappedFile, ACopyOutlivesTheContents) {
  const std::string contents(100'000, 'x');
  const std::string path = write_file("shrinking", contents);
  const absl::StatusOr<MappedFile> file =
      MappedFile::open(path, {.read_into_memory = true});
  std::filesystem::resize_file(path, 0);
  EXPECT_EQ(file->bytes(), contents);
}

TEST(MappedFile, ReadsAPipe) {
  const std::string contents(10'000, 'x');
  const int pipe = pipe_with(contents);
  const absl::StatusOr<MappedFile> file = MappedFile::from_descriptor(pipe);
  close_descriptor(pipe);
  EXPECT_EQ(file->bytes(), contents);
}

TEST(MappedFile, ErrorsNameThePath) {
  const absl::Status missing = MappedFile::open("no/such/file").status();
  EXPECT_EQ(missing.code(), absl::StatusCode::kNotFound);
  EXPECT_THAT(std::string(missing.message()),
              testing::HasSubstr("no/such/file"));
  EXPECT_THAT(MappedFile::open(testing::TempDir()).status().ToString(),
              testing::HasSubstr("directory"));
  EXPECT_FALSE(MappedFile::open(write_file("name", "") + '\0' + "more").ok());
}

// The bytes of a sparse file that are not in its hole, by offset. Its last
// record has the text "found" at ["after"], behind gigabytes of other values.
std::map<uint64_t, std::string> sparse_pieces(Format format) {
  constexpr uint64_t kHole = uint64_t{5} << 30;
  if (format == Format::kBeve) {
    const std::string head = hex("03 08 04 78 02") + beve_size(kHole);
    return {
        {0, head},
        {head.size() + kHole, hex("14") + "after" + hex("02 14") + "found"}};
  }
  if (format == Format::kJsonb) {
    const std::string head =
        hex("fc 0000000140000017 17 78 fa 0000000140000000");
    return {{0, head},
            {head.size() + kHole,
             jsonb_value(7, "after") + jsonb_value(7, "found")}};
  }
  // A BSON document is under 2 GiB, so take three.
  const std::string tail =
      bson_element(0x02, "after", bson_string("found")) + '\0';
  const uint64_t size = 12 + (kHole / 3) + tail.size();
  const std::string head = little_endian(size, 4) + hex("05 7800") +
                           little_endian(kHole / 3, 4) + '\0';
  std::map<uint64_t, std::string> pieces;
  for (uint64_t start = 0; start < 3 * size; start += size) {
    pieces[start] = head;
    pieces[start + size - tail.size()] = tail;
  }
  return pieces;
}

template <class F>
using SparseFileTest = FormatTest<F>;
TYPED_TEST_SUITE(SparseFileTest, Formats, FormatNames);

// All pages but those with headers are made unreadable, so touching one
// crashes. A vector load at a container's end begins up to 31 bytes early.
TYPED_TEST(SparseFileTest, ALookupTouchesOnlyTheHeadersOnItsWay) {
  const std::map<uint64_t, std::string> pieces =
      sparse_pieces(TypeParam::kFormat);
  const std::string path = write_file("sparse", "");
  std::ofstream out(path, std::ios::binary);
  for (const auto& [offset, bytes] : pieces) {
    out.seekp(static_cast<std::streamoff>(offset)) << bytes;
  }
  out.close();
  // Windows does not delete a file while it is mapped.
  const absl::Cleanup remove = [&] { std::filesystem::remove(path); };
  const absl::StatusOr<MappedFile> file =
      MappedFile::open(path, {.access = Access::kRandom});
  ASSERT_TRUE(file.ok()) << file.status();
  ASSERT_GT(file->size(), uint64_t{5} << 30);

  char* const data = const_cast<char*>(file->bytes().data());
  const auto page = uint64_t{page_size()};
  ASSERT_TRUE(forbid_pages({data, file->size()}));
  for (const auto& [offset, bytes] : pieces) {
    const uint64_t first =
        (offset - std::min<uint64_t>(offset, 31)) / page * page;
    ASSERT_TRUE(allow_reading({data + first, offset + bytes.size() - first}));
  }

  Finder finder(*Path::parse("after"));
  View<TypeParam> last;
  for (const View<TypeParam> record : Records<TypeParam>(file->bytes())) {
    last = record;
  }
  for (const View<TypeParam> value :
       {last["after"], finder.find(last), finder.find(last)}) {
    EXPECT_EQ(json(value), R"("found")");
    EXPECT_GT(value.offset(), uint64_t{5} << 30);
  }
}

}  // namespace
}  // namespace docpeek::test

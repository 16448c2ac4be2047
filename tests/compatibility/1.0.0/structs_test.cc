// A program that uses all of //:structs as release 1.0.0 declared it. Each
// struct and format costs compile time, so the large structs use one format.

#include "docpeek/structs.h"

#include <array>
#include <chrono>
#include <complex>
#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <variant>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/time/civil_time.h"
#include "absl/time/time.h"
#include "docpeek/mapping.h"
#include "gtest/gtest.h"
#include "tests/compatibility/1.0.0/samples.h"

namespace release_1_0_0::mapping {
namespace {

struct Bird {
  std::string name;
  int32_t count = 1;
  std::optional<double> mass;

  bool operator==(const Bird&) const = default;
};

// Stored as an integer, through an Adapter that cannot fail.
struct Ring {
  int32_t number = 0;

  auto operator<=>(const Ring&) const = default;
};

// Stored as an integer, through an Adapter that refuses negative numbers.
struct Clutch {
  int32_t eggs = 0;
};

// Described by Fields, which renames one field and leaves one out.
class Nest {
 public:
  Nest() = default;
  explicit Nest(int32_t id) : id_(id) {}
  int32_t id() const { return id_; }

  int32_t visits = 0;

 private:
  friend docpeek::Fields<Nest>;
  int32_t id_ = 0;
};

struct Song {
  int32_t notes = 0;
};
struct Alarm {
  bool loud = false;
};
using Call = std::variant<Song, Alarm>;

}  // namespace
}  // namespace release_1_0_0::mapping

template <>
struct docpeek::Fields<release_1_0_0::mapping::Nest> {
  static constexpr std::tuple kList = {
      Field("_id", &release_1_0_0::mapping::Nest::id_)};
};

template <>
struct docpeek::Adapter<release_1_0_0::mapping::Ring> {
  using Ring = release_1_0_0::mapping::Ring;
  using Stored = int32_t;
  static int32_t store(Ring ring) { return ring.number; }
  static Ring load(int32_t number) { return {number}; }
};

template <>
struct docpeek::Adapter<release_1_0_0::mapping::Clutch> {
  using Clutch = release_1_0_0::mapping::Clutch;
  using Stored = int32_t;
  static absl::StatusOr<int32_t> store(Clutch clutch) {
    if (clutch.eggs < 0) return absl::InvalidArgumentError("negative");
    return clutch.eggs;
  }
  static absl::StatusOr<Clutch> load(int32_t eggs) {
    if (eggs < 0) return absl::InvalidArgumentError("negative");
    return Clutch{eggs};
  }
};

template <>
struct docpeek::Tags<release_1_0_0::mapping::Call> {
  static constexpr std::string_view kKey = "type";
  static constexpr std::array kNames = {"song", "alarm"};
};

namespace release_1_0_0::mapping {
namespace {

enum class Season : uint8_t { kSpring, kAutumn };

struct Containers {
  Season season = Season::kSpring;
  std::vector<float> vector;
  std::set<int32_t> set;
  std::array<int32_t, 2> array{};
  std::tuple<int32_t, std::string> tuple;
  std::pair<int32_t, bool> pair;
  std::map<Ring, int32_t> map;
  absl::flat_hash_map<std::string, int32_t> hash_map;
  std::unique_ptr<int32_t> unique;
  std::shared_ptr<int32_t> shared;
  std::complex<double> complex;
  std::variant<std::monostate, int32_t, std::string> variant;
  Call call;
  Nest nest;
  Clutch clutch;
};

struct BsonTypes {
  docpeek::ObjectId id;
  docpeek::Uuid uuid;
  docpeek::Decimal128 decimal;
  docpeek::Timestamp timestamp;
  docpeek::Blob blob;
  std::vector<uint8_t> octets;
  absl::Time time;
  std::chrono::sys_seconds seconds;
  std::chrono::milliseconds span{};
  absl::Duration duration;
  absl::CivilDay day;
  docpeek::Regex regex;
  docpeek::MinKey min;
};

struct Borrowed {
  std::string_view name;
  std::span<const uint8_t> bytes;
  docpeek::UnalignedSpan<double> doubles;
  BeveView lazy;
};

constexpr std::string_view kContainersJson =
    R"({"season":1,"vector":[0.5],"set":[1,2],"array":[3,4],"tuple":[5,"a"],)"
    R"("pair":[6,true],"map":{"7":8},"hash_map":{"b":9},"unique":10,)"
    R"("shared":11,"complex":[1.0,2.0],"variant":"c",)"
    R"("call":{"type":"alarm","loud":true},"nest":{"_id":12},"clutch":13})";

constexpr std::string_view kBsonTypesJson =
    R"({"id":{"$oid":"010000000000000000000000"},)"
    R"("uuid":{"$binary":{"base64":"AAAAAAAAAAAAAAAAAAAAAA==","subType":"04"}},)"
    R"("decimal":{"$numberDecimal":"1.50"},)"
    R"("timestamp":{"$timestamp":{"t":1,"i":2}},)"
    R"("blob":{"$binary":{"base64":"YWJj","subType":"80"}},)"
    R"("octets":{"$binary":{"base64":"AQID","subType":"00"}},)"
    R"("time":{"$date":"1970-01-01T00:00:03Z"},)"
    R"("seconds":{"$date":"1970-01-01T00:00:04Z"},"span":5,"duration":6,)"
    R"("day":"2024-03-13",)"
    R"("regex":{"$regularExpression":{"pattern":"^h","options":"i"}},)"
    R"("min":{"$minKey":1}})";

// The release wrote containers.beve from this, with write_file.
Containers some_containers() {
  return {.season = Season::kAutumn,
          .vector = {0.5F},
          .set = {1, 2},
          .array = {3, 4},
          .tuple = {5, "a"},
          .pair = {6, true},
          .map = {{Ring{7}, 8}},
          .hash_map = {{"b", 9}},
          .unique = std::make_unique<int32_t>(10),
          .shared = std::make_shared<int32_t>(11),
          .complex = {1.0, 2.0},
          .variant = "c",
          .call = Alarm{true},
          .nest = Nest(12),
          .clutch = {13}};
}

// The release wrote struct-types.bson from this, with write_file.
BsonTypes some_bson_types() {
  return {.id = {{1}},
          .uuid = {},
          .decimal = docpeek::Decimal128::parse("1.50").value(),
          .timestamp = {1, 2},
          .blob = {.subtype = 0x80, .bytes = "abc"},
          .octets = {1, 2, 3},
          .time = absl::FromUnixSeconds(3),
          .seconds = std::chrono::sys_seconds(std::chrono::seconds(4)),
          .span = std::chrono::milliseconds(5),
          .duration = absl::Nanoseconds(6),
          .day = absl::CivilDay(2024, 3, 13),
          .regex = {"^h", "i"},
          .min = {}};
}

// The release wrote flock.* from these with write_records, and heron.* from the
// first with write_file.
std::vector<Bird> flock() { return {{"heron", 12, 1.5}, {"wren", 1, {}}}; }

template <class F>
void expect_birds_in_memory(Format format) {
  SCOPED_TRACE(format);
  const std::vector<Bird> birds = flock();
  const std::string bytes = docpeek::encode<F>(birds[0]).value();
  EXPECT_EQ(json_of_bytes(format, bytes),
            R"({"name":"heron","count":12,"mass":1.5})");
  EXPECT_EQ(docpeek::encoded_size<F>(birds[0]).value(), bytes.size());
  std::string appended = "x";
  EXPECT_EQ(docpeek::encode_to<F>(appended, birds[0]).value(), bytes.size());
  EXPECT_EQ(appended, "x" + bytes);

  Bird bird;
  EXPECT_TRUE(docpeek::decode(docpeek::View<F>(bytes), bird).ok());
  EXPECT_TRUE(bird == birds[0]);
  EXPECT_TRUE(docpeek::View<F>(bytes).template get<Bird>().value() == birds[0]);
  EXPECT_TRUE(AnyView(format, bytes).get<Bird>().value() == birds[0]);

  const std::string records = docpeek::encode_records<F>(birds).value();
  std::vector<Bird> decoded;
  EXPECT_TRUE(docpeek::decode_records<F>(records, decoded).ok());
  EXPECT_TRUE(decoded == birds);
}

template <class F>
void expect_birds_in_files(Format format) {
  SCOPED_TRACE(format);
  const std::vector<Bird> birds = flock();
  const auto expect_files = [&](const std::string& one,
                                const std::string& all) {
    Bird bird;
    std::vector<Bird> decoded;
    EXPECT_TRUE(docpeek::read_file<F>(one, bird).ok() && bird == birds[0])
        << one;
    EXPECT_TRUE(docpeek::read_records<F>(all, decoded).ok() && decoded == birds)
        << all;
  };
  expect_files(sample_path(sample_name("heron", format)),
               sample_path(sample_name("flock", format)));

  const std::string one = testing::TempDir() + "/release-1.0.0-heron";
  const std::string all = testing::TempDir() + "/release-1.0.0-flock";
  EXPECT_TRUE(docpeek::write_file<F>(one, birds[0]).ok());
  EXPECT_TRUE(docpeek::write_records<F>(all, birds).ok());
  expect_files(one, all);
}

TEST(Release100Structs, AggregatesNeedNoDescription) {
  expect_birds_in_memory<Bson>(Format::kBson);
  expect_birds_in_memory<Jsonb>(Format::kJsonb);
  expect_birds_in_memory<Beve>(Format::kBeve);
}

TEST(Release100Structs, FilesAreWrittenAndRead) {
  expect_birds_in_files<Bson>(Format::kBson);
  expect_birds_in_files<Jsonb>(Format::kJsonb);
  expect_birds_in_files<Beve>(Format::kBeve);
}

TEST(Release100Structs, EncodingTakesOptions) {
  const auto encoded = [](const docpeek::EncodeOptions& options) {
    const Bird wren{"wren", 1, {}};
    const std::string bytes = docpeek::encode<Jsonb>(wren, options).value();
    EXPECT_EQ(docpeek::encoded_size<Jsonb>(wren, options).value(),
              bytes.size());
    return json_of_bytes(Format::kJsonb, bytes);
  };
  EXPECT_EQ(encoded({}), R"({"name":"wren","count":1})");
  EXPECT_EQ(encoded({.write_nulls = true}),
            R"({"name":"wren","count":1,"mass":null})");
  EXPECT_EQ(encoded({.omit_defaults = true}), R"({"name":"wren"})");
  EXPECT_EQ(encoded({.structs_as_arrays = true}), R"(["wren",1,null])");
  EXPECT_EQ(encoded({.parts = {parsed_path("count")}}), R"({"count":1})");

  const docpeek::EncodeOptions options{
      .write_nulls = false,
      .omit_defaults = true,
      .structs_as_arrays = false,
      .parts = {},
      .write = {.invalid_utf8 = docpeek::InvalidUtf8::kReplace}};
  std::array<char, 64> memory{};
  const size_t size =
      docpeek::encode_to<Jsonb>(std::span(memory), Bird{"\xFF", 1, {}}, options)
          .value();
  EXPECT_EQ(json_of_bytes(Format::kJsonb, {memory.data(), size}),
            "{\"name\":\"\uFFFD\"}");
}

TEST(Release100Structs, DecodingTakesOptions) {
  Bird bird;
  const auto decodes = [&](std::string_view json,
                           const docpeek::DecodeOptions& options) {
    const std::string bytes = bytes_of_json(Format::kJsonb, json);
    return docpeek::decode(JsonbView(bytes), bird, options).ok();
  };
  EXPECT_TRUE(decodes(R"({"x":0,"count":2})", {}));
  EXPECT_TRUE(decodes(R"({"name":"jay"})", {}));
  EXPECT_TRUE(bird == (Bird{"jay", 2, {}}));
  EXPECT_TRUE(decodes(R"(["owl",3,0.5])", {.structs_as_arrays = true}));
  EXPECT_TRUE(bird == (Bird{"owl", 3, 0.5}));
  EXPECT_FALSE(decodes(R"({"x":0})", {.reject_unknown_keys = true}));
  EXPECT_FALSE(decodes(R"({"name":"jay"})", {.reject_missing_keys = true}));
  EXPECT_FALSE(
      decodes(R"({"name":"heron"})", {.limits = {.max_string_size = 4}}));
  EXPECT_FALSE(decodes(R"({"count":2147483648})", {}));
  EXPECT_TRUE(
      decodes(R"({"name":"jay","count":2})", {.reject_unknown_keys = true,
                                              .reject_missing_keys = true,
                                              .structs_as_arrays = false,
                                              .limits = {}}));
}

TEST(Release100Structs, SequencesAndFilesTakeOptions) {
  const docpeek::EncodeOptions write{.structs_as_arrays = true};
  const docpeek::DecodeOptions read{.structs_as_arrays = true};
  const std::vector<Bird> birds = flock();
  const std::string bytes =
      docpeek::encode_records<Jsonb>(birds, write).value();
  EXPECT_EQ(json_of_records(Format::kJsonb, bytes),
            "[\"heron\",12,1.5]\n[\"wren\",1,null]\n");
  std::vector<Bird> decoded;
  EXPECT_TRUE(docpeek::decode_records<Jsonb>(bytes, decoded, read).ok());
  EXPECT_TRUE(decoded == birds);

  const std::string path = testing::TempDir() + "/release-1.0.0-arrays";
  std::vector<Bird> from_file;
  EXPECT_TRUE(docpeek::write_records<Jsonb>(path, birds, write).ok());
  EXPECT_TRUE(docpeek::read_records<Jsonb>(path, from_file, read).ok());
  EXPECT_TRUE(from_file == birds);
  Bird bird;
  EXPECT_TRUE(docpeek::write_file<Jsonb>(path, birds[0], write).ok());
  EXPECT_TRUE(docpeek::read_file<Jsonb>(path, bird, read).ok());
  EXPECT_TRUE(bird == birds[0]);
}

TEST(Release100Structs, MapsContainersAndDescribedTypes) {
  const auto printed = [](const Containers& value) {
    return json_of_bytes(Format::kBeve, docpeek::encode<Beve>(value).value());
  };
  EXPECT_EQ(printed(some_containers()), kContainersJson);
  EXPECT_EQ(json_of_bytes(Format::kBeve, sample_bytes("containers.beve")),
            kContainersJson);
  Containers value;
  ASSERT_TRUE(
      docpeek::read_file<Beve>(sample_path("containers.beve"), value).ok());
  EXPECT_EQ(printed(value), kContainersJson);
  EXPECT_EQ(value.nest.id(), 12);

  const std::string tag_last =
      bytes_of_json(Format::kBeve, R"({"call":{"notes":4,"type":"song"}})");
  ASSERT_TRUE(docpeek::decode(BeveView(tag_last), value).ok());
  EXPECT_EQ(std::get<Song>(value.call).notes, 4);

  const std::string negative = bytes_of_json(Format::kBeve, R"({"clutch":-1})");
  EXPECT_FALSE(docpeek::decode(BeveView(negative), value).ok());
  value.clutch.eggs = -1;
  EXPECT_FALSE(docpeek::encode<Beve>(value).ok());

  constexpr docpeek::Field<int32_t Song::*> kField("n", &Song::notes);
  static_assert(kField.key == "n" && kField.member == &Song::notes);
}

TEST(Release100Structs, MapsBsonTypesAndTimes) {
  const std::string bytes = sample_bytes("struct-types.bson");
  EXPECT_EQ(json_of_bytes(Format::kBson, bytes), kBsonTypesJson);
  EXPECT_EQ(docpeek::encode<Bson>(some_bson_types()).value(), bytes);
  BsonTypes value;
  ASSERT_TRUE(docpeek::decode(BsonView(bytes), value).ok());
  EXPECT_EQ(docpeek::encode<Bson>(value).value(), bytes);

  const std::string wrapper = bytes_of_json(
      Format::kJsonb, R"({"$binary":{"base64":"YWJj","subType":"80"}})");
  EXPECT_TRUE(JsonbView(wrapper).get<docpeek::Blob>().value() == value.blob);
  EXPECT_EQ(docpeek::Blob{}.subtype, 0);
}

TEST(Release100Structs, PointsOnOtherClocksAreTheirCounts) {
  using Tick =
      std::chrono::time_point<std::chrono::steady_clock, std::chrono::seconds>;
  const Tick tick(std::chrono::seconds(9));
  const std::string bytes = docpeek::encode<Jsonb>(tick).value();
  EXPECT_EQ(json_of_bytes(Format::kJsonb, bytes), "9");
  EXPECT_TRUE(JsonbView(bytes).get<Tick>().value() == tick);
}

TEST(Release100Structs, FieldsMayPointIntoTheBuffer) {
  std::string bytes;
  docpeek::AnyWriter out(Format::kBeve, bytes);
  out.begin_object().member("name", "heron");
  out.member("bytes", std::array<uint8_t, 3>{1, 2, 3});
  out.member("doubles", std::vector{1.5, 2.5}).member("lazy", true);
  ASSERT_TRUE(out.end_object().finish().ok());
  const Borrowed value = BeveView(bytes).get<Borrowed>().value();
  EXPECT_TRUE(value.name.data() == bytes.data() + bytes.find("heron"));
  EXPECT_EQ(
      json_of_bytes(Format::kBeve, docpeek::encode<Beve>(value).value()),
      R"({"name":"heron","bytes":[1,2,3],"doubles":[1.5,2.5],"lazy":true})");
}

}  // namespace
}  // namespace release_1_0_0::mapping

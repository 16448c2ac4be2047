// A program that uses what release 1.2.0 added for single documents.

#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <ranges>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>
#include <version>

#ifdef __cpp_lib_expected
#include <expected>
#endif
#ifdef __cpp_lib_format
#include <format>
#endif

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "docpeek/atomic_ref.h"
#include "docpeek/bson/column.h"
#include "docpeek/by_name.h"
#include "docpeek/edit.h"
#include "docpeek/mutable_view.h"
#include "docpeek/patch.h"
#include "docpeek/record_stream.h"
#include "docpeek/shared_memory.h"
#include "docpeek/struct_json.h"
#include "docpeek/text_store.h"
#include "docpeek/transcode.h"
#include "docpeek/value.h"
#include "docpeek/writer.h"
#include "tests/compatibility/1.2.0/samples.h"

namespace release_1_2_0::documents {
namespace {

enum class Diet : uint8_t { kFish, kSeeds };

struct Bird {
  int id = 0;
  Diet diet = Diet::kSeeds;
  int eggs = 2;
  std::map<std::string, int> rest;
};

}  // namespace
}  // namespace release_1_2_0::documents

template <>
struct docpeek::EnumNames<release_1_2_0::documents::Diet> {
  using Diet = release_1_2_0::documents::Diet;
  static constexpr std::array kList = {EnumName("fish", Diet::kFish),
                                       EnumName("eels", Diet::kFish)};
};

template <>
struct docpeek::FieldOverrides<release_1_2_0::documents::Bird> {
  using Bird = release_1_2_0::documents::Bird;
  static constexpr std::tuple kList = {Field("_id", &Bird::id),
                                       Field(&Bird::diet).required(),
                                       UnknownKeys(&Bird::rest)};
};

namespace release_1_2_0::documents {
namespace {

using docpeek::AnyMutableView;
using docpeek::Result;
using docpeek::SharedMemory;
using docpeek::Uuid;
using docpeek::UuidOrder;
using docpeek::Value;
using MutableBson = docpeek::MutableView<docpeek::Bson>;

static_assert(docpeek::EnumNames<Diet>::kList[0].name == "fish");
static_assert(docpeek::EnumNames<Diet>::kList[0].value == Diet::kFish);
static_assert(docpeek::UnknownKeys(&Bird::rest).member == &Bird::rest);
static_assert(!docpeek::Field(&Bird::id).has_key);
static_assert(docpeek::Field(&Bird::id).required().is_required);
static_assert(requires {
  typename docpeek::FieldOverrides<int>::NotSpecialized;
  typename docpeek::EnumNames<Format>::NotSpecialized;
  typename docpeek::Presence::Stringified;
});

Value value_of(std::string_view text) {
  const std::string bytes = encoded(Format::kJsonb, text);
  return AnyView(Format::kJsonb, bytes).get<Value>().value();
}

TEST(Release120Views, FollowPathsAndKeys) {
  for (const Format format : docpeek::kAllFormats) {
    const std::string bytes =
        encoded(format, R"({"nest":{"eggs":[3,4]},"call":"a\nb"})");
    const AnyView doc(format, bytes);
    EXPECT_EQ(json(doc.at("nest.eggs[1]")), "4");
    EXPECT_EQ(doc.at("nest[").error().code, ErrorCode::kBadPath);
    EXPECT_EQ(doc.get_at<int>("/nest/eggs/0").value(), 3);
    EXPECT_FALSE(doc.get_at<int>(path_of("call")).ok());
    EXPECT_EQ(json(AnyView(format, doc["nest"].bytes().value())),
              R"({"eggs":[3,4]})");
    EXPECT_TRUE(doc["none"].elements_or_empty().empty());
    EXPECT_TRUE(doc["none"].members_or_empty().empty());

    docpeek::TextStore store;
    std::string out;
    for (const docpeek::Key key : doc.members_or_empty() | std::views::keys) {
      out += std::string(key.text(store).value()) + json(doc[key]);
    }
    EXPECT_EQ(out, R"(nest{"eggs":[3,4]}call"a\nb")");
    EXPECT_EQ(doc["call"].get_text(store).value(), "a\nb");
    store.clear();
    const std::string_view kept = store.keep(std::string("reeds"));
    EXPECT_EQ(kept, "reeds");

    const std::vector<AnyView> found =
        docpeek::Projection({path_of("nest.eggs")}).find(doc);
    EXPECT_EQ(json(found.at(0)), "[3,4]");
    const std::string other =
        encoded(Format::kBson, R"({"call":"a\nb","nest":{"eggs":[3,4]}})");
    EXPECT_TRUE(docpeek::equivalent(doc, BsonView(other)));
    EXPECT_FALSE(docpeek::equivalent(doc, doc["nest"]));
  }
}

TEST(Release120Results, ChainAndConvert) {
  const std::string bytes = encoded(Format::kBson, R"({"n":3})");
  const Result<int> three = BsonView(bytes)["n"].get<int>();
  const Result<int> none = BsonView(bytes)["m"].get<int>();
  EXPECT_TRUE(three.has_value() && !none.has_value());
  const auto twice = [](int n) { return 2 * n; };
  EXPECT_EQ(three.transform(twice).value(), 6);
  EXPECT_EQ(none.transform(twice).error().code, ErrorCode::kNotFound);
  EXPECT_FALSE(three.and_then([&](int) { return none; }).ok());
  EXPECT_EQ(none.or_else([](docpeek::Error) { return 5; }).value(), 5);

  const Result<void> done = three.transform([](int) {});
  EXPECT_TRUE(done.has_value());
  EXPECT_EQ(done.transform([] { return 1; }).value(), 1);
  EXPECT_EQ(done.and_then([&] { return three; }).value(), 3);
  EXPECT_TRUE(done.or_else([](docpeek::Error error) { return error; }).ok());

  const std::optional<int> present = three;
  const std::optional<int> absent = none;
  EXPECT_TRUE(present == 3 && !absent);
  const absl::StatusOr<std::optional<int>> failed = none;
  EXPECT_FALSE(failed.ok());
#ifdef __cpp_lib_expected
  const std::expected<int, docpeek::Error> expected = three;
  const std::expected<void, docpeek::Error> expected_void = done;
  EXPECT_TRUE(expected.value() == 3 && expected_void.has_value());
#endif
#ifdef __cpp_lib_format
  EXPECT_EQ(std::format("{} {} {} {:*>2} {} {}", ErrorCode::kNotFound,
                        Format::kBson, docpeek::Type::kInteger, three,
                        docpeek::Text::borrowing("reeds"), BsonView(bytes)),
            R"(not found bson integer *3 reeds {"n":3})");
#endif
}

TEST(Release120Values, OutliveATemporary) {
  Value bird = value_of(R"({"eggs":[3,4],"n":1})");
  EXPECT_TRUE(bird.at("eggs[1]") == 4);
  EXPECT_TRUE(Value(bird).at("eggs[0]") == 3 && Value(bird)["eggs"][1] == 4);
  std::string out;
  for (const Value& egg : Value(bird)["eggs"].elements()) {
    out += docpeek::to_json(egg).value();
  }
  for (const Value::Member& member : Value(bird).members()) out += member.key;
  const Value::Members members = bird.members();
  for (const std::string& key : members | std::views::keys) out += key;
  const Value::ConstMembers fixed = std::as_const(bird).members();
  for (const Value& value : fixed | std::views::values) {
    out += docpeek::to_json(value).value();
  }
  EXPECT_EQ(out, "34eggsneggsn[3,4]1");
  const std::string bytes = encoded(Format::kBson, R"({"n":1,"eggs":[3,4]})");
  EXPECT_TRUE(docpeek::equivalent(bird, BsonView(bytes)));
  EXPECT_TRUE(docpeek::equivalent(BsonView(bytes), bird));
  EXPECT_FALSE(docpeek::equivalent(bird, value_of(R"({"eggs":[4,3],"n":1})")));
}

TEST(Release120Structs, ComeFromJsonAndGoBack) {
  Bird bird =
      docpeek::decode_json<Bird>(R"({"_id":1,"age":9,"diet":"eels","eggs":4})")
          .value();
  EXPECT_EQ(docpeek::encode_json(bird).value(),
            R"({"_id":1,"diet":"fish","eggs":4,"age":9})");
  EXPECT_TRUE(docpeek::decode_json(R"({"diet":"kSeeds"})", bird,
                                   {.reset_missing = true})
                  .ok());
  EXPECT_EQ(docpeek::encode_json(bird).value(),
            R"({"_id":0,"diet":"kSeeds","eggs":2})");
  EXPECT_FALSE(docpeek::decode_json(R"({"_id":1})", bird).ok());
  EXPECT_EQ(docpeek::Adapter<Diet>::store(Diet::kFish).value().view(), "fish");
}

TEST(Release120Json, ReadsPlainTextAndPrintsLegacyUuids) {
  const std::string plain =
      docpeek::from_json(Format::kBson, R"({"a":{"$code":404}})",
                         {.plain = true})
          .value();
  EXPECT_EQ(json(BsonView(plain)["a"]["$code"]), "404");

  const std::string ring =
      encoded(Format::kBson, bytes_of(sample_path("ring.jsonl")));
  const std::string_view stored(
      "\x00\x11\x22\x33\x44\x55\x66\x77\x88\x99\xaa\xbb\xcc\xdd\xee\xff", 16);
  const auto text_in = [&](UuidOrder order) {
    const Uuid id = Uuid::from_legacy(stored, order).value_or(Uuid());
    EXPECT_EQ(id.to_legacy(order), stored);
    EXPECT_EQ(docpeek::to_json(BsonView(ring)["_id"], {.legacy_uuids = order})
                  .value(),
              R"({"$uuid":")" + id.to_string() + R"("})");
    return id.to_string();
  };
  EXPECT_EQ(text_in(UuidOrder::kCsharp),
            "33221100-5544-7766-8899-aabbccddeeff");
  EXPECT_EQ(text_in(UuidOrder::kJava), "77665544-3322-1100-ffee-ddccbbaa9988");
  EXPECT_EQ(text_in(UuidOrder::kPython),
            "00112233-4455-6677-8899-aabbccddeeff");
  EXPECT_FALSE(Uuid::from_legacy("short", UuidOrder::kJava).has_value());
}

TEST(Release120Patches, AreFoundAndApplied) {
  const std::string old_bytes = encoded(Format::kBson, R"({"a":1,"b":[2]})");
  const std::string new_bytes = encoded(Format::kBeve, R"({"b":[3],"a":1.0})");
  const AnyView before(Format::kBson, old_bytes);
  const AnyView after(Format::kBeve, new_bytes);
  const std::vector<docpeek::Difference> found =
      docpeek::differences(before, after).value();
  ASSERT_EQ(found.size(), size_t{1});
  EXPECT_EQ(found[0].operation(), "replace");
  EXPECT_EQ(found[0].pointer, "/b/0");
  EXPECT_EQ(json(found[0].before.value_or(AnyView())), "2");
  EXPECT_EQ(json(found[0].after.value_or(AnyView())), "3");
  EXPECT_EQ(docpeek::to_json(docpeek::diff(before, after).value()).value(),
            R"([{"op":"replace","path":"/b/0","value":3}])");

  const docpeek::DiffOptions exact = {.member_order = true,
                                      .number_types = true};
  std::string made =
      docpeek::patch(before, docpeek::diff(before, after, exact).value())
          .value();
  EXPECT_EQ(json(BsonView(made)), R"({"b":[3],"a":1.0})");
  EXPECT_TRUE(absl::IsFailedPrecondition(
      docpeek::patch(before,
                     value_of(R"([{"op":"test","path":"/a","value":2}])"))
          .status()));
  made = docpeek::merge_patch(before, value_of(R"({"b":null,"c":4})")).value();
  EXPECT_EQ(json(BsonView(made)), R"({"a":1,"c":4})");
  made = docpeek::Edit()
             .set_as_is("a", 5.0)
             .set("/b/-", 6)
             .insert("/b/-", 7)
             .apply(before)
             .value();
  EXPECT_EQ(json(BsonView(made)), R"({"a":5.0,"b":[2,6,7]})");
}

TEST(Release120MutableViews, SetValuesWhereTheyLie) {
  for (const Format format : docpeek::kAllFormats) {
    std::string bytes = encoded(
        format, R"({"n":1,"eggs":[3,4],"nest":{"a":"reeds"},"wet":true})");
    const docpeek::MutableBytes memory(bytes.data(), bytes.size());
    EXPECT_EQ(memory.bytes().chars().size(), bytes.size());
    const AnyMutableView doc(format, memory);
    EXPECT_TRUE(doc.ok() && doc.status().ok());
    EXPECT_TRUE(doc["n"].set(2.0).ok() && doc["wet"].set(false).ok());
    EXPECT_EQ(doc["n"].set(2.5).error().code, ErrorCode::kOutOfRange);
    EXPECT_EQ(doc["m"].error().code, ErrorCode::kNotFound);
    for (const AnyMutableView egg : doc.at("eggs").elements()) {
      EXPECT_TRUE(egg.set(egg.get<int>().value() + 1).ok());
    }
    EXPECT_TRUE(doc["eggs"][0].set(9).ok());
    for (const docpeek::MutableMember<docpeek::AnyFormat> member :
         doc.at(path_of("nest")).members()) {
      EXPECT_TRUE(member.key == "a" && member.value.set("hedge").ok());
    }
    EXPECT_EQ(json(AnyMutableView::open_at(format, bytes, 0).view()),
              R"({"n":2,"eggs":[9,5],"nest":{"a":"hedge"},"wet":false})");
  }
}

TEST(Release120MutableViews, SetTheTypesOfBson) {
  std::string bytes = encoded(Format::kBson, R"({
      "id": {"$oid": "65f1a2b00000000000000001"},
      "ring": {"$uuid": "00112233-4455-6677-8899-aabbccddeeff"},
      "mass": {"$numberDecimal": "1.5"}, "other": {"$numberDecimal": "2.50"},
      "at": {"$date": "2024-03-13T12:00:00Z"},
      "song": {"$binary": {"base64": "AwABAg==", "subType": "09"}}})");
  const MutableBson doc(bytes);
  EXPECT_TRUE(doc["id"].set(docpeek::ObjectId()).ok() &&
              doc["ring"].set(Uuid()).ok());
  EXPECT_TRUE(doc["id"].view() == docpeek::ObjectId() &&
              doc["ring"].view() == Uuid());
  EXPECT_TRUE(
      doc["mass"].set(doc["other"].get<docpeek::Decimal128>().value()).ok());
  EXPECT_EQ(json(doc["mass"].view()), R"({"$numberDecimal":"2.50"})");
  const AnyMutableView at = doc["at"];
  EXPECT_TRUE(at.set(docpeek::DateTime{1}).ok() &&
              at.set(absl::UnixEpoch()).ok());
  EXPECT_TRUE(at.set(std::chrono::sys_seconds(std::chrono::seconds(2))).ok());
  EXPECT_EQ(json(at.view()), R"({"$date":"1970-01-01T00:00:02Z"})");
  EXPECT_TRUE(doc["song"].as_vector()[1].set(5).ok());
  EXPECT_EQ(json(doc["song"].as_vector().view()), "[1,5]");
}

TEST(Release120SharedMemory, HoldsAtomicValues) {
  std::string bytes;
  docpeek::Writer<docpeek::Bson> out(bytes);
  out.begin_object().aligned_member("hits", int64_t{1}).member("on", false);
  ASSERT_TRUE(out.end_object().finish().ok());
  EXPECT_TRUE(BsonView(bytes)["_pad_hits"].ok());
  const std::string path = new_file("counters.bson", bytes);
  const SharedMemory memory = SharedMemory::open(path).value();
  const MutableBson doc = MutableBson::open_at(memory.bytes(), 0);

  const docpeek::AtomicRef<int64_t> hits =
      doc["hits"].atomic<int64_t>().value();
  hits.store(5, std::memory_order_release);
  EXPECT_EQ(hits.fetch_add(3), 5);
  EXPECT_EQ(hits.fetch_sub(1), 8);
  EXPECT_EQ(hits.exchange(10), 7);
  int64_t seen = 0;
  EXPECT_FALSE(hits.compare_exchange_strong(seen, 11));
  EXPECT_TRUE(hits.compare_exchange_strong(seen, 12));
  EXPECT_EQ(hits.load(std::memory_order_acquire), 12);

  const docpeek::AtomicRef<bool> on = doc["on"].atomic<bool>().value();
  on.store(true);
  EXPECT_TRUE(on.exchange(false));
  bool was_on = false;
  EXPECT_TRUE(on.compare_exchange_strong(was_on, true) && on.load());
  EXPECT_TRUE(memory.flush().ok());

  const int descriptor = open(path.c_str(), O_RDWR | O_CLOEXEC);
  ASSERT_GE(descriptor, 0);
  const SharedMemory again = SharedMemory::from_descriptor(descriptor).value();
  close(descriptor);
  EXPECT_EQ(json(MutableBson(again.bytes())["hits"].view()), "12");
  EXPECT_EQ(SharedMemory::anonymous(100).value().size(), size_t{100});
  EXPECT_EQ(SharedMemory().size(), size_t{0});
  EXPECT_TRUE(docpeek::errno_of(
                  SharedMemory::open(new_path("none")).status()) == ENOENT);
}

TEST(Release120Records, ArriveInPieces) {
  const std::string birds = bytes_of(sample_path("birds.bson"));
  const std::string_view bytes = birds;
  docpeek::RecordStream<docpeek::Bson> stream;
  stream.feed(bytes.substr(0, 10));
  EXPECT_FALSE(stream.next().has_value());
  EXPECT_EQ(stream.buffered(), size_t{10});
  stream.feed(bytes.substr(10));
  std::string out;
  while (const std::optional<BsonView> bird = stream.next()) {
    out += json((*bird)["_id"]);
  }
  EXPECT_EQ(out, "123");
  EXPECT_TRUE(stream.finish().ok());

  docpeek::AnyRecordStream small(Format::kBson, {.max_record_size = 20});
  small.feed(bytes);
  EXPECT_EQ(small.finish().error().code, ErrorCode::kTooLarge);
}

TEST(Release120Records, KeepTheirFileOpen) {
  using Birds = docpeek::MappedRecords<docpeek::Bson>;
  const std::string path = sample_path("birds.bson");
  Birds::OwningIterator bird = Birds(path).begin();
  EXPECT_EQ(json((*++bird)["name"]), R"("wren")");
  const std::vector<Birds> copies(2, Birds(path));
  const auto index =
      docpeek::Index<docpeek::Bson>::build(copies[1], path_of("_id")).value();
  EXPECT_EQ(json(index.find(3.0)["name"]), R"("crane")");
  EXPECT_EQ(index.find("3").error().code, ErrorCode::kNotFound);

  const docpeek::MappedFile file = docpeek::MappedFile::open(path).value();
  file.release_before(file.size());
  EXPECT_TRUE(file.bytes() == bytes_of(path));
}

TEST(Release120Transcoder, PadsForTheOffsetInTheFile) {
  const std::string bytes = encoded(Format::kJsonb, "[1.5,2.5]");
  const docpeek::JsonbView masses(bytes);
  std::string moved;
  docpeek::Transcoder later(Format::kBeve, moved, {.align_arrays = true});
  later.set_next_offset(3);
  EXPECT_TRUE(later.write(masses).ok() && later.has_padding());
  // The numbers end the record, so it ends at a multiple of their size.
  EXPECT_EQ((3 + later.size()) % sizeof(double), size_t{0});
}

TEST(Release120Column, DecodesItsValues) {
  // The int32 7; one Simple-8b word with the differences 1 and none; the end.
  const std::string_view column(
      "\x10\x00\x07\x00\x00\x00\x80\x2d\x00\x00\x00\xfc\xff\xff\xff\x00", 16);
  std::string out;
  for (const BsonView value :
       docpeek::CompressedColumn(docpeek::Bytes(column))) {
    out += value.error().is_absent() ? "-" : json(value);
  }
  EXPECT_EQ(out, "78-");

  const std::string bytes = encoded(
      Format::kBson,
      R"({"c":{"$binary":{"base64":"EAAHAAAAgC0AAAD8////AA==","subType":"07"}}})");
  const BsonView doc(bytes);
  const docpeek::CompressedColumn limited(
      doc["c"], docpeek::ColumnLimits{.max_values = 1, .max_expansion = 100});
  ErrorCode last = ErrorCode::kOk;
  for (docpeek::CompressedColumn::Iterator at = limited.begin();
       at != docpeek::CompressedColumn::end(); ++at) {
    last = at->error().code;
  }
  EXPECT_EQ(last, ErrorCode::kTooLarge);
}

}  // namespace
}  // namespace release_1_2_0::documents

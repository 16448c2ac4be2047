// Replaces the global operator new to show that reading allocates nothing.

#include <cstddef>
#include <cstdlib>
#include <new>
#include <string>
#include <string_view>
#include <tuple>

#include "docpeek/mongo.h"
#include "docpeek/query.h"
#include "tests/support/fixtures.h"

namespace {

size_t allocations = 0;

void* allocate(size_t size) {
  ++allocations;
  return std::malloc(size);
}

}  // namespace

void* operator new(size_t size) { return allocate(size); }
void* operator new(size_t size, const std::nothrow_t& /*tag*/) noexcept {
  return allocate(size);
}
void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, size_t /*size*/) noexcept {
  std::free(memory);
}

namespace docpeek::test {
namespace {

// Uses every accessor that promises not to allocate. Returns the values seen.
template <class F>
size_t read_everything(View<F> value) {
  size_t seen = 1;
  std::ignore = value.size();
  std::ignore = value.raw();
  std::ignore = value.template get<double>();
  std::ignore = value.template get<absl::int128>();
  std::ignore = value.template get<std::string_view>();
  std::ignore = value.contains("a key that is too long for a small string");
  std::ignore = value[1];
  if (value.is_array()) {
    for (const View<F> element : value.elements()) {
      seen += read_everything(element);
    }
  } else if (value.is_object()) {
    for (const auto [key, child] : value.members()) {
      seen += key == "-" ? 0 : read_everything(child);
    }
  }
  return seen;
}

TEST(Allocation, IsCounted) {
  const size_t before = allocations;
  EXPECT_EQ(keep(std::string(100, 'x')).size(), 100);
  EXPECT_GT(allocations, before);
}

template <class F>
using AllocationTest = FormatTest<F>;
TYPED_TEST_SUITE(AllocationTest, Formats, FormatNames);

TYPED_TEST(AllocationTest, LookupsAndIterationAllocateNothing) {
  const std::string one = this->bytes(
      R"({"an escaped\nkey that is rather long":1.5,"user":{"tags":["a\tb",null,7],"name":"heron"}})");
  const std::string bytes = one + one + one.substr(0, 9);
  const Path path = *Path::parse("user.name");
  Finder finder(path);

  const size_t before = allocations;
  size_t seen = 0;
  size_t found = 0;
  for (const View<TypeParam> record : Records<TypeParam>(bytes)) {
    seen += read_everything(record) + read_everything(AnyView(record));
    for (const AnyView name :
         {record["user"]["name"], record.at(path), finder.find(record)}) {
      found += name.get<std::string_view>().value_or("").size();
    }
  }
  EXPECT_EQ(allocations, before);
  EXPECT_EQ(seen, 2 * (8 + 8 + 1));
  EXPECT_EQ(found, 2 * 3 * 5);
}

TYPED_TEST(AllocationTest, NorDoPathsAsTextKeysOrAnIndex) {
  const std::string bytes = this->bytes(
      R"({"a key too long for a small string":{"tags":["a",7]},"id":7})");
  const View<TypeParam> doc(bytes);
  const auto index =
      Index<TypeParam>::build(Records<TypeParam>(bytes), *Path::parse("id"))
          .value();
  TextStore store;
  const size_t before = allocations;
  const bool is_right =
      doc.at("a key too long for a small string.tags[1]") == 7 &&
      doc.at("['a key too long for a small string'].tags.0").get_text(store) ==
          "a" &&
      doc.at("/a key too long for a small string/tags").bytes().ok() &&
      !doc.at("a..b").ok() && doc[doc.members().begin()->key].ok() &&
      doc["none"].elements_or_empty().empty() && index.find(7.0).ok() &&
      !index.find("a key too long for a small string").ok() &&
      !index.find(ObjectId()).ok();
  EXPECT_EQ(allocations, before);
  EXPECT_TRUE(is_right);
}

TEST(Allocation, NorDoTheTypesOfOneFormat) {
  const BeveView beve(
      keep(hex("05 0c 93 04" + std::string(32, 'f') +
               "00 16 00 14 04 01 1e 09 04 0102 0e 04 1c 04 01")));
  const BsonView bson(keep(bson_document(
      bson_element(0x13, "d", hex("ffffffff638e8d37c087adbe09ed4130")))));
  const size_t before = allocations;
  const size_t seen = read_everything(beve) + read_everything(bson);
  EXPECT_EQ(allocations, before);
  EXPECT_EQ(seen, 15 + 2);
}

TYPED_TEST(AllocationTest, ProjectionsFiltersAndValidationAllocateNothing) {
  const View<TypeParam> doc =
      this->open(R"({"a\n":1,"user":{"tags":["a",7]}})");
  Projection projection({*Path::parse("user.tags[1]"), *Path::parse("none")});
  Filter filter = *Filter::parse("@.user.tags[1] > 6 && !@.none");
  const size_t before = allocations;
  const bool is_right =
      projection.find(doc)[0].ok() && *filter.matches(doc) && validate(doc);
  EXPECT_EQ(allocations, before);
  EXPECT_TRUE(is_right);
}

TYPED_TEST(AllocationTest, NorDoMongoDbFiltersOrKnownGroupsOnceWarm) {
  const View<TypeParam> doc = this->open(
      R"({"k":"a key too long for a small string","n":7,"t":[{"x":"a\n"},{"x":2}]})");
  mongo::Filter filter = mongo::Filter::parse(
                             "{n: {$in: [7, 'x']}, 't.x': {$gt: 1}, k: /key/, "
                             "t: {$elemMatch: {x: 'a\\n'}}}")
                             .value();
  mongo::Execution execution(
      mongo::Pipeline::parse("{$group: {_id: {k: '$k', n: '$n'}, s: {$sum: "
                             "'$n'}, m: {$max: '$k'}}}")
          .value(),
      [](AnyView) { return absl::OkStatus(); });
  mongo::Execution::Lane lane(execution);
  ASSERT_TRUE(*filter.matches(doc) && lane.add(doc).ok());
  const size_t before = allocations;
  bool is_right = true;
  for (int i = 0; i < 1000; ++i) {
    is_right = is_right && *filter.matches(doc) && lane.add(doc).ok();
  }
  EXPECT_EQ(allocations, before);
  EXPECT_TRUE(is_right);
}

}  // namespace
}  // namespace docpeek::test

#include "docpeek/walk.h"

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "absl/strings/str_join.h"
#include "docpeek/from_json.h"
#include "tests/support/fixtures.h"

namespace docpeek::test {
namespace {

// Writes a word for each call, and ends the walk after `calls` of them.
class Transcript final : public Visitor {
 public:
  explicit Transcript(size_t calls = SIZE_MAX) : calls_(calls) {}

  bool scalar(const AnyView& value) override {
    return add(to_string(value.type()));
  }
  bool begin(const AnyView& container) override {
    return add(container.is_array() ? "[" : "{");
  }
  bool begin_scope(std::string_view code) override {
    return add(std::string(code) + "{");
  }
  bool key(const Key& name) override { return add(*name.get<std::string>()); }
  bool end() override { return add("."); }

  std::string text() const { return absl::StrJoin(words_, " "); }

 private:
  bool add(std::string_view word) {
    words_.emplace_back(word);
    return words_.size() < calls_;
  }

  size_t calls_;
  std::vector<std::string> words_;
};

template <class F>
class WalkTest : public FormatTest<F> {
 protected:
  static View<F> document() {
    return View<F>(keep(
        from_json<F>(R"({"a":[1,{}],"id":{"$oid":"000102030405060708090a0b"},)"
                     R"("f":{"$code":"x","$scope":{"v":null}},"s":"t"})")
            .value()));
  }
};
TYPED_TEST_SUITE(WalkTest, Formats, FormatNames);

TYPED_TEST(WalkTest, ShowsTheSameInEveryFormat) {
  Transcript all;
  EXPECT_TRUE(walk(this->document(), all));
  EXPECT_EQ(all.text(),
            "{ a [ integer { . . id object_id f x{ v null . s string .");
}

TYPED_TEST(WalkTest, EndsWhenTheVisitorSaysSo) {
  Transcript some(6);
  EXPECT_TRUE(walk(this->document(), some));
  EXPECT_EQ(some.text(), "{ a [ integer { .");
}

TYPED_TEST(WalkTest, ReturnsAnError) {
  Transcript none;
  EXPECT_EQ(code(walk(this->document()["missing"], none)),
            ErrorCode::kNotFound);
  EXPECT_EQ(none.text(), "");
}

}  // namespace
}  // namespace docpeek::test

// What a Layout learns. fuzz/layout.cc checks that its answers are right.

#include "docpeek/internal/lookup/layout.h"

#include <algorithm>
#include <random>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "tests/support/fixtures.h"

namespace docpeek::test {
namespace {

using internal::Layout;
using internal::Vectors;

template <class F>
class LayoutTest : public FormatTest<F> {
 protected:
  // Shows the records to a layout for "z" in a random order, with each kind of
  // vectors. Returns the least share of the last ones in which it found "z"
  // without the plain scan.
  static double share_found(const std::vector<std::string>& texts) {
    constexpr int kLearning = 3000;
    constexpr int kCounted = 1000;
    std::vector<View<F>> records;
    records.reserve(texts.size());
    for (const std::string& text : texts) {
      records.push_back(FormatTest<F>::open(text));
    }
    const std::string key = "z";
    int least = kCounted;
    for (int kind = 0; kind <= static_cast<int>(internal::widest_vectors());
         ++kind) {
      Layout layout({&key, 1}, static_cast<Vectors>(kind));
      std::mt19937 random(1);
      int found = 0;
      for (int i = 0; i < kLearning + kCounted; ++i) {
        const View<F> record = records[random() % records.size()];
        const internal::Node& object = internal::NodeAccess::node(record);
        internal::Cursor cursor = F::enter(object);
        if (layout.first<F>(object, cursor) == Layout::kStopped) continue;
        EXPECT_EQ(F::read_value(cursor).begin,
                  internal::NodeAccess::node(record["z"]).begin);
        found += i >= kLearning ? 1 : 0;
      }
      least = std::min(least, found);
    }
    return static_cast<double>(least) / kCounted;
  }

  static std::string members(char letter, int count) {
    std::string text;
    for (int i = 0; i < count; ++i) {
      absl::StrAppend(&text, "\"", std::string(1, letter), i, "\":1,");
    }
    return text;
  }
};
TYPED_TEST_SUITE(LayoutTest, Formats, FormatNames);

TYPED_TEST(LayoutTest, PassesValuesWhoseTypeAndSizeVary) {
  EXPECT_EQ(this->share_found({R"({"a":1,"b":"x","c":{},"z":1})",
                               R"({"a":null,"b":"xyz","c":[1],"z":"1"})",
                               R"({"a":2.5,"b":"","c":"s","z":null})"}),
            1);
}

TYPED_TEST(LayoutTest, RemembersSeveralShapes) {
  std::vector<std::string> shapes;
  for (const char letter : {'a', 'b', 'c'}) {
    shapes.push_back("{" + this->members(letter, 12) + R"("z":1})");
  }
  EXPECT_EQ(this->share_found(shapes), 1);
}

TYPED_TEST(LayoutTest, GivesUpOnShuffledKeys) {
  std::vector<std::string> members =
      absl::StrSplit(this->members('a', 20) + R"("z":1)", ',');
  std::vector<std::string> records;
  std::mt19937 random(2);
  while (records.size() < 100) {
    std::ranges::shuffle(members, random);
    records.push_back("{" + absl::StrJoin(members, ",") + "}");
  }
  EXPECT_LT(this->share_found(records), 0.1);
}

#if defined(__x86_64__) && defined(__GLIBC__) && !defined(DOCPEEK_PORTABLE)
TEST(WidestVectors, AreWhatTheCompilerFinds) {
  const bool has_avx2 = __builtin_cpu_supports("avx2") &&
                        __builtin_cpu_supports("bmi") &&
                        __builtin_cpu_supports("bmi2");
  const bool has_avx512 = has_avx2 && __builtin_cpu_supports("avx512bw") &&
                          __builtin_cpu_supports("avx512vbmi2");
  EXPECT_EQ(internal::widest_vectors() >= internal::Vectors::kAvx2, has_avx2);
  EXPECT_EQ(internal::widest_vectors() == internal::Vectors::kAvx512,
            has_avx512);
}
#endif

}  // namespace
}  // namespace docpeek::test

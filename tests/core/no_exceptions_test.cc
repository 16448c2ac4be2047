// Built with -fno-exceptions.

#include <string_view>

#include "docpeek/docpeek.h"
#include "gtest/gtest.h"

namespace docpeek {
namespace {

TEST(NoExceptions, ValueAborts) {
  const JsonbView doc(
      std::string_view("\x4C\x17"
                       "a"
                       "\x13"
                       "7"));
  EXPECT_EQ(doc["a"].get<int>().value(), 7);
  EXPECT_DEATH(doc["b"].get<int>().value(), "not found at byte 0");
}

// This program lacks to_json.h. Asking whether a view prints, as GoogleTest
// does here, must not be an error.
TEST(WithoutToJson, AViewDoesNotClaimToPrint) {
  static_assert(!internal::Streamable<BsonView>);
  EXPECT_EQ(BsonView(), AnyView());
}

}  // namespace
}  // namespace docpeek

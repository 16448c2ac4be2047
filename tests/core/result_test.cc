#include "docpeek/result.h"

#include <string>
#include <type_traits>

#include "gtest/gtest.h"

namespace docpeek {
namespace {

static_assert(std::is_constructible_v<bool, Result<int>>);
static_assert(!std::is_constructible_v<bool, Result<bool>>);
static_assert(std::is_trivially_copyable_v<Result<int>>);

constexpr Error kDamage{ErrorCode::kMalformed, 7, "a cause"};

TEST(Result, HoldsAValue) {
  const Result<std::string> result = std::string("text");
  EXPECT_TRUE(result);
  EXPECT_EQ(*result, "text");
  EXPECT_EQ(result->size(), 4);
  EXPECT_EQ(result.value(), "text");
  EXPECT_EQ(result.value_or("other"), "text");
  EXPECT_TRUE(result.error().ok());
  EXPECT_TRUE(result.status().ok());
}

TEST(Result, HoldsAnError) {
  const Result<int> result = kDamage;
  EXPECT_FALSE(result);
  EXPECT_EQ(result.value_or(5), 5);
  EXPECT_EQ(result.status(),
            absl::DataLossError("malformed at byte 7: a cause"));
  EXPECT_EQ(testing::PrintToString(result.error()),
            "malformed at byte 7: a cause");
  EXPECT_THROW(result.value(), absl::BadStatusOrAccess);
  EXPECT_DEATH(static_cast<void>(*result), "malformed at byte 7");
}

template <class T>
absl::StatusOr<T> returned(Result<T> result) {
  return result;
}

TEST(Result, ConvertsToStatusOr) {
  EXPECT_EQ(returned<int>(3).value(), 3);
  EXPECT_EQ(returned<bool>(false).value(), false);
  EXPECT_EQ(returned<std::string>(std::string("text")).value(), "text");
  EXPECT_EQ(returned<int>(kDamage).status(), kDamage.status());
  EXPECT_EQ(returned<bool>(kDamage).status(), kDamage.status());
  EXPECT_EQ(absl::StatusOr<int>(Result<int>(3)).value(), 3);
}

TEST(Result, AnErrorUnpacksIntoThreeNames) {
  Error error{ErrorCode::kMalformed, 7, "why", OptionId::kLenient};
  const auto [what, where, why] = error;
  EXPECT_EQ(what, ErrorCode::kMalformed);
  EXPECT_EQ(where, 7);
  EXPECT_STREQ(why, "why");
  auto [copied_code, copied_offset, copied_reason] = error;
  auto& [same_code, same_offset, same_reason] = error;
  same_offset = copied_offset + 1;
  EXPECT_EQ(error.offset, 8);
}

}  // namespace
}  // namespace docpeek

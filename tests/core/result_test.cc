#include "docpeek/result.h"

#include <memory>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>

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

TEST(Result, ConvertsToOptional) {
  const Result<std::string> text = std::string("text");
  const std::optional<std::string> copied = text;
  EXPECT_EQ(copied, "text");
  std::optional<int> number(Result<int>(3));
  EXPECT_EQ(number, 3);
  number = Result<int>(kDamage);
  EXPECT_EQ(number, std::nullopt);

  // None of these may be a test of ok().
  std::optional<bool> truth = Result<bool>(false);
  EXPECT_EQ(truth, false);
  truth = Result<bool>(kDamage);
  EXPECT_EQ(truth, std::nullopt);
  EXPECT_EQ(std::optional<bool>(Result<bool>(false)), false);
  EXPECT_EQ(std::optional<bool>(Result<bool>(kDamage)), std::nullopt);
}

TEST(Result, KeepsItsErrorInAStatusOrOfOptional) {
  const auto convert = [](Result<int> result) {
    const absl::StatusOr<std::optional<int>> converted = result;
    return converted;
  };
  EXPECT_EQ(convert(3).value(), 3);
  EXPECT_EQ(convert(kDamage).status(), kDamage.status());
  EXPECT_EQ(returned<std::optional<int>>(kDamage).status(), kDamage.status());
}

TEST(Result, TransformsAValueAndPassesAnErrorOn) {
  int calls = 0;
  const auto spell = [&](int n) { return std::to_string(n + calls++); };
  EXPECT_EQ(Result<int>(3).transform(spell), "3");
  EXPECT_EQ(Result<int>(kDamage).transform(spell).error(), kDamage);
  const Result<void> done = Result<int>(3).transform([&](int) { ++calls; });
  EXPECT_TRUE(done.has_value());
  EXPECT_EQ(calls, 2);
  EXPECT_EQ(done.transform([] { return 5; }), 5);
  EXPECT_EQ(Result<void>(kDamage).transform([] { return 5; }).error(), kDamage);
}

TEST(Result, ChainsWhatMayFail) {
  constexpr Error kOdd{ErrorCode::kOutOfRange, 1};
  const auto half = [&](int n) { return n % 2 ? Result<int>(kOdd) : n / 2; };
  const Result<int> six = 6;
  EXPECT_EQ(six.and_then(half), 3);
  EXPECT_EQ(six.and_then(half).and_then(half).error(), kOdd);
  EXPECT_EQ(Result<int>(kDamage).and_then(half).error(), kDamage);
  EXPECT_FALSE(Result<int>(kDamage).has_value());

  const auto with_status = [](int n) -> absl::StatusOr<int> { return n; };
  EXPECT_EQ(six.and_then(with_status).value(), 6);
  EXPECT_EQ(Result<int>(kDamage).and_then(with_status).status(),
            kDamage.status());
  EXPECT_EQ(Result<void>(kDamage).and_then(absl::OkStatus), kDamage.status());
  EXPECT_EQ(Result<void>().and_then([&] { return six; }), 6);
}

TEST(Result, RecoversFromAnError) {
  const auto zero_if_absent = [](const Error& error) -> Result<int> {
    if (error.is_absent()) return 0;
    return error;
  };
  EXPECT_EQ(Result<int>(3).or_else(zero_if_absent), 3);
  EXPECT_EQ(Result<int>(Error{ErrorCode::kNull}).or_else(zero_if_absent), 0);
  EXPECT_EQ(Result<int>(kDamage).or_else(zero_if_absent).error(), kDamage);
  EXPECT_TRUE(
      Result<void>(kDamage).or_else([](Error) { return Result<void>(); }));
}

TEST(Result, MovesAValueDownAChain) {
  using Box = std::unique_ptr<int>;
  const std::optional<Box> box =
      Result<Box>(std::make_unique<int>(3))
          .transform([](Box in) { return in; })
          .and_then([](Box in) { return Result<Box>(std::move(in)); })
          .or_else([](Error) { return Box(); });
  EXPECT_TRUE(box && *box && **box == 3);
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

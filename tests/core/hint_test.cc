// The parts of an error as data, with the core alone.

#include "docpeek/hint.h"

#include <array>
#include <cerrno>
#include <optional>
#include <string>

#include "docpeek/error.h"
#include "docpeek/internal/base/compose_status.h"
#include "docpeek/stop.h"
#include "gmock/gmock.h"

namespace docpeek::test {
namespace {

using internal::join;
using internal::with_hint;
using internal::with_prefix;
using internal::with_suffix;
using ::testing::ElementsAre;

constexpr auto kMenu = std::to_array<OptionSpelling>({
    {OptionId::kFormat, "Format", " > ", "!"},
    {OptionId::kCollection, "Collection"},
    {OptionId::kRecover, "Rescue"},
});

absl::Status damaged(size_t offset, OptionId option = OptionId::kNone) {
  return internal::status_with_offset(
      {ErrorCode::kMalformed, offset, "why", option});
}

TEST(Wording, NamesEachOptionAsCppDoes) {
  EXPECT_EQ(default_wording({OptionId::kFormat}),
            "; name the format with InputOptions::format");
  EXPECT_EQ(default_wording({OptionId::kFormat, {"beve"}}),
            "; the file reads with InputOptions::format set to beve");
  EXPECT_EQ(
      default_wording({OptionId::kTableAndColumn, {"a (b, c)", "d (e)"}}),
      "; choose with InputOptions::table and column from: a (b, c); d (e)");
  EXPECT_EQ(default_wording({OptionId::kTableAndColumn}),
            "; choose with InputOptions::table and column from: (no tables)");
  EXPECT_EQ(default_wording({OptionId::kUnwrapArray, {}, true}),
            "InputOptions::unwrap_array needs a file of JSON text");
  EXPECT_EQ(default_wording({OptionId::kColumns, {}, true}),
            "an option does not suit the input");
  for (const OptionId silent :
       {OptionId::kNone, OptionId::kLenient, OptionId::kInvalidUtf8}) {
    EXPECT_EQ(default_wording({silent}), "");
  }
}

TEST(Wording, TakesTheSpellingsOfAFrontEnd) {
  EXPECT_EQ(wording({OptionId::kFormat, {"bson"}}, kMenu),
            "; the file reads with Format > bson!");
  EXPECT_EQ(wording({OptionId::kFormat, {"json"}}, kMenu),
            "; read it with Format > json!");
  EXPECT_EQ(wording({OptionId::kCollection, {"{option}", "$0"}}, kMenu),
            "; choose with Collection from: {option}, $0");
}

TEST(Wording, OffersNoOptionThatAFrontEndLacks) {
  EXPECT_EQ(wording({OptionId::kUnwrapArray}, kMenu), "");
  const Hint unsuited = {OptionId::kUnwrapArray, {}, true};
  EXPECT_EQ(wording(unsuited, kMenu), default_wording(unsuited));
}

TEST(MessageParts, SurviveEveryWayOfComposing) {
  const Hint choose = {OptionId::kCollection, {"a\tb\n", ""}};
  const absl::Status status = with_prefix(
      "1\t0\n\\", join(with_suffix(damaged(7, OptionId::kRecover), " (twice)"),
                       with_hint(absl::NotFoundError(""), choose)));
  EXPECT_TRUE(absl::IsDataLoss(status));
  EXPECT_THAT(hints_of(status), ElementsAre(Hint{OptionId::kRecover}, choose));
  EXPECT_EQ(message_with(status, kMenu),
            "1\t0\n\\: malformed at byte 7: why; Rescue reads what can be "
            "saved (twice); ; choose with Collection from: a\tb\n, ");
  EXPECT_EQ(reword(status, default_wording), std::string(status.message()));
  EXPECT_EQ(stop_of(with_prefix("file", stopped(Stop::kEnough))),
            Stop::kEnough);
}

TEST(MessageParts, TextThatReadsLikeAHintIsLeftAlone) {
  const std::string name = default_wording({OptionId::kRecover});
  EXPECT_EQ(
      message_with(with_prefix(name, damaged(7, OptionId::kRecover)), kMenu),
      name + ": malformed at byte 7: why; Rescue reads what can be saved");
}

TEST(MessageParts, ACallerMayPutContextBeforeTheMessage) {
  const absl::Status ours = damaged(7, OptionId::kRecover);
  absl::Status theirs =
      absl::InternalError("job 3: " + std::string(ours.message()));
  ours.ForEachPayload([&](absl::string_view key, const absl::Cord& payload) {
    theirs.SetPayload(key, payload);
  });
  EXPECT_EQ(message_with(theirs, kMenu), "job 3: " + message_with(ours, kMenu));
}

TEST(ErrorOffset, IsThatOfTheFirstErrorWithOne) {
  const absl::Status nowhere = absl::DataLossError("cut at byte 5");
  EXPECT_EQ(error_offset(nowhere), std::nullopt);
  EXPECT_EQ(error_offset(Error().status()), std::nullopt);
  EXPECT_EQ(error_offset(with_prefix("cut at byte 5", damaged(0))), 0);
  EXPECT_EQ(error_offset(join(damaged(1), damaged(2))), 1);
  EXPECT_EQ(error_offset(join(nowhere, damaged(2))), 2);

  const absl::Status far =
      internal::data_loss_at("cut", 5'000'000'000, ": why");
  EXPECT_EQ(far.message(), "cut at byte 5000000000: why");
  EXPECT_EQ(error_offset(far), 5'000'000'000);
}

TEST(OutOfMemory, IsToldFromOtherExhaustion) {
  EXPECT_TRUE(is_out_of_memory(
      with_suffix(internal::errno_error(ENOMEM, "cannot map"), "; try again")));
  EXPECT_FALSE(is_out_of_memory(internal::errno_error(ENOSPC, "cannot write")));
  EXPECT_FALSE(is_out_of_memory(absl::ResourceExhaustedError("out of memory")));
  EXPECT_FALSE(is_out_of_memory(absl::OkStatus()));
}

}  // namespace
}  // namespace docpeek::test

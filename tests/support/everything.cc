#include "tests/support/everything.h"

#include <chrono>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <variant>

#include "docpeek/structs.h"

namespace docpeek::test {

Everything make_everything() {
  Everything all;
  all.flag = true;
  all.tiny = 255;
  all.wide = 7;
  all.single = 0.5;
  all.real = std::numeric_limits<double>::quiet_NaN();
  all.colour = Colour::kGreen;
  all.text = "a\"é";
  all.borrowed = "here";
  all.maybe = -1;
  all.shared = std::make_shared<std::string>("ours");
  all.doubles = {1.5, -2};
  all.bits = {true, false};
  all.words = {"x", ""};
  all.inlined = {1, 2, 3};
  all.set = {2, 1};
  all.array = {4, 5};
  all.tuple = {1, "two", {true, Colour::kGreen}};
  all.follows = {{UserId(7), {UserId(8)}}};
  all.counts = {{"k", 1}, {"none", std::nullopt}};
  all.complex = {1, -2};
  all.seconds = std::chrono::seconds(90);
  all.when += std::chrono::milliseconds(1500);
  all.time = absl::FromUnixSeconds(-1);
  all.duration = absl::Microseconds(3);
  all.day = absl::CivilDay(2020, 1, 31);
  all.id.bytes.back() = 1;
  all.uuid.bytes.back() = 2;
  all.decimal = *Decimal128::parse("1.50");
  all.timestamp = {1, 2};
  all.regex = {"^a", "i"};
  all.code = {"f"};
  all.symbol = {"s"};
  all.pointer = {"c", all.id};
  all.blob = {0x80, "ab"};
  all.account = Account("heron");
  all.tree.children.emplace_back().next = std::make_unique<Tree>();
  all.mixed = {std::monostate(), 1, 2.0, "three", all.id, Circle{4}};
  all.shapes = {Square{2}, Circle{1}};
  static const std::string lazy("\x2B\x13\x31", 3);
  all.lazy = JsonbView(lazy);
  return all;
}

absl::Status decode_everything(AnyView view, Everything& out,
                               const DecodeOptions& options) {
  return decode(view, out, options);
}

absl::StatusOr<std::string> encode_everything(Format format,
                                              const Everything& value,
                                              const EncodeOptions& options) {
  return internal::dispatch(
      format, [&]<class F>(F) { return docpeek::encode<F>(value, options); });
}

}  // namespace docpeek::test

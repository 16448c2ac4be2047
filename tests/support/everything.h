// A struct with every kind of field, and its mapping compiled once.

#ifndef DOCPEEK_TESTS_SUPPORT_EVERYTHING_H_
#define DOCPEEK_TESTS_SUPPORT_EVERYTHING_H_

#include <array>
#include <chrono>
#include <complex>
#include <cstddef>
#include <cstdint>
#include <list>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <variant>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/container/inlined_vector.h"
#include "absl/status/statusor.h"
#include "absl/time/civil_time.h"
#include "docpeek/docpeek.h"
#include "docpeek/mapping.h"

namespace docpeek::test {

// A type that is mapped by an Adapter. It has no default constructor, and the
// adapter refuses a negative value.
class UserId {
 public:
  explicit UserId(int32_t value) : value_(value) {}
  int32_t value() const { return value_; }
  auto operator<=>(const UserId&) const = default;

 private:
  int32_t value_;
};

class Account {
 public:
  explicit Account(std::string name = "") : name_(std::move(name)) {}

 private:
  friend Fields<Account>;
  std::string name_;
};

enum class Colour : uint8_t { kRed, kGreen };

struct Circle {
  double radius = 0;
};
struct Square {
  int side = 0;
};
using Shape = std::variant<Circle, Square>;

struct Tree {
  std::vector<Tree> children;
  std::unique_ptr<Tree> next;
};

struct Everything {
  bool flag = false;
  uint8_t tiny = 0;
  int64_t wide = 0;
  float single = 0;
  double real = 0;
  Colour colour = Colour::kRed;
  std::string text;
  std::string_view borrowed;
  std::optional<int> maybe;
  std::shared_ptr<const std::string> shared;
  std::vector<double> doubles;
  std::vector<bool> bits;
  std::vector<std::byte> bytes;
  std::list<std::string> words;
  absl::InlinedVector<int16_t, 2> inlined;
  std::set<int> set;
  std::array<int, 2> array{};
  std::tuple<int, std::string, std::pair<bool, Colour>> tuple;
  std::map<UserId, std::vector<UserId>> follows;
  std::map<std::string, std::optional<int>> counts;
  std::complex<double> complex;
  std::chrono::seconds seconds{};
  std::chrono::sys_time<std::chrono::milliseconds> when;
  absl::Time time;
  absl::Duration duration;
  absl::CivilDay day;
  ObjectId id;
  Uuid uuid;
  Decimal128 decimal;
  Timestamp timestamp;
  Regex regex;
  Code code;
  Symbol symbol;
  DbPointer pointer;
  Blob blob;
  MinKey lowest;
  Account account;
  Tree tree;
  std::vector<
      std::variant<std::monostate, int, double, std::string, ObjectId, Circle>>
      mixed;
  std::vector<Shape> shapes;
  std::optional<UnalignedSpan<float>> span;
  AnyView lazy;
};

Everything make_everything();

absl::Status decode_everything(AnyView view, Everything& out,
                               const DecodeOptions& options = {});
absl::StatusOr<std::string> encode_everything(
    Format format, const Everything& value, const EncodeOptions& options = {});

}  // namespace docpeek::test

template <>
struct docpeek::Adapter<docpeek::test::UserId> {
  using Stored = int32_t;
  static int32_t store(test::UserId id) { return id.value(); }
  static absl::StatusOr<test::UserId> load(int32_t value) {
    if (value < 0) return absl::InvalidArgumentError("an id is never negative");
    return test::UserId(value);
  }
};

template <>
struct docpeek::Fields<docpeek::test::Account> {
  static constexpr std::tuple kList = {
      Field("display name", &test::Account::name_)};
};

template <>
struct docpeek::Tags<docpeek::test::Shape> {
  static constexpr std::string_view kKey = "type";
  static constexpr std::array kNames = {"circle", "square"};
};

#endif  // DOCPEEK_TESTS_SUPPORT_EVERYTHING_H_

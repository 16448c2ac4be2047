#include "docpeek/internal/value/probe.h"

#include <cstdint>
#include <optional>

#include "docpeek/internal/formats/bson/wire.h"

namespace docpeek::internal {
namespace {

constexpr Cause kIsNoDateTime{ErrorCode::kNotFound,
                              "no datetime is exactly this time"};

}  // namespace

Probe::Probe(Integer number) {
  // An int64 has the quicker paths.
  if (const std::optional<int64_t> small = number.as<int64_t>()) {
    hold(Kind::kInt64, *small);
    return;
  }
  hold(number.negative ? Kind::kInt128 : Kind::kUint128,
       number.negative ? -number.magnitude : number.magnitude);
}

Probe::Probe(Decimal128 number) { hold(Kind::kDecimal128, number.bits); }

Probe::Probe(const ObjectId& id)
    : node_(Node::of(Kind::kObjectId, Bytes(id.bytes).chars())) {}

Probe::Probe(const Uuid& id)
    : node_(Node::of(Kind::kBinary, Bytes(id.bytes).chars(), bson::kUuid)) {}

Probe::Probe(DateTime time) { hold(Kind::kDateTime, time.milliseconds); }

Probe::Probe(Timestamp time) {
  hold(Kind::kTimestamp, uint64_t{time.seconds} << 32 | time.increment);
}

Probe::Probe(absl::Time time) : Probe(DateTime{absl::ToUnixMillis(time)}) {
  if (absl::FromUnixMillis(absl::ToUnixMillis(time)) != time) {
    node_ = node_.fail({&kIsNoDateTime, node_.begin});
  }
}

}  // namespace docpeek::internal

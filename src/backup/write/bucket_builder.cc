#include "src/backup/write/bucket_builder.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <ranges>
#include <string>
#include <string_view>
#include <utility>

#include "absl/status/status.h"
#include "docpeek/bson/values.h"
#include "docpeek/internal/base/load.h"
#include "docpeek/writer.h"
#include "src/io/replay/entry.h"

namespace docpeek::internal::backup {
namespace {

constexpr int64_t kSecond = 1000;

std::pair<uint8_t, std::string_view> stored_form(const BsonView& value) {
  const Raw raw = value.raw().value_or(Raw());
  return {raw.tag, raw.payload};
}

// A server's lengths for the granularities, in seconds.
std::pair<int32_t, int32_t> rounding_and_span(const AnyView& granularity) {
  if (granularity == "hours") return {86'400, 2'592'000};
  return granularity == "minutes" ? std::pair(3600, 86'400)
                                  : std::pair(60, 3600);
}

}  // namespace

BucketBuilder::BucketBuilder(const io::DumpMetadata& metadata)
    : fields_(metadata.series), has_collation_(!metadata.locale.empty()) {
  const AnyView series = metadata.options()["timeseries"];
  const auto [rounding, span] = rounding_and_span(series["granularity"]);
  rounding_ =
      kSecond *
      std::max(
          series["bucketRoundingSeconds"].get<int32_t>().value_or(rounding), 1);
  span_ =
      kSecond * series["bucketMaxSpanSeconds"].get<int32_t>().value_or(span);
}

// A server keeps each field of a bucket to one type, and its bounds are by the
// collation, and inside a container for each child. So where bytes do not give
// the order, only equal values share a bucket.
bool BucketBuilder::has_room_for(const BsonView& measurement,
                                 int64_t time) const {
  constexpr size_t kMaxMeasurements = 1000;
  constexpr size_t kMaxBytes = 128'000;
  if (measurements_.size() == kMaxMeasurements ||
      bytes_ + measurement.bytes()->size() > kMaxBytes || time < start_ ||
      time - start_ >= span_ ||
      (!fields_.meta.empty() &&
       stored_form(measurement[fields_.meta]) !=
           stored_form(BsonView(measurements_[0])[fields_.meta]))) {
    return false;
  }
  return std::ranges::all_of(measurement.members(), [this](const auto& member) {
    const auto known = positions_.find(io::text_of(member.key));
    if (known == positions_.end()) return true;
    const BsonView& other = columns_[known->second].min;
    if (member.value.is_number()) return other.is_number();
    const bool has_own_order = other.is_object() || other.is_array() ||
                               (has_collation_ && other.is_string());
    return other.type() == member.value.type() &&
           (!has_own_order || other == member.value);
  });
}

absl::Status BucketBuilder::add(const BsonView& measurement, std::string& out) {
  // That leaves room to round and subtract.
  constexpr int64_t kFarthest = int64_t{1} << 61;
  const Result<DateTime> time = measurement[fields_.time].get<DateTime>();
  if (!time || time->milliseconds < -kFarthest ||
      time->milliseconds > kFarthest) {
    return absl::InvalidArgumentError("a measurement must have a datetime in " +
                                      fields_.time);
  }
  if (!measurements_.empty() &&
      !has_room_for(measurement, time->milliseconds)) {
    if (absl::Status status = flush(out); !status.ok()) return status;
  }
  if (measurements_.empty()) {
    start_ = time->milliseconds -
             (time->milliseconds % rounding_ + rounding_) % rounding_;
  }
  const size_t number = measurements_.size();
  const std::string& kept = measurements_.emplace_back(*measurement.bytes());
  bytes_ += kept.size();
  for (const auto [key, value] : BsonView(kept).members()) {
    const std::string_view name = io::text_of(key);
    if (name == fields_.meta && !name.empty()) continue;
    const auto [known, is_new] = positions_.try_emplace(name, columns_.size());
    if (is_new) columns_.push_back({name, value, value});
    Column& column = columns_[known->second];
    if (!is_new && column.values.back().first == number) {
      return absl::InvalidArgumentError("a measurement has the field " +
                                        std::string(name) + " twice");
    }
    if (compare(value, column.min) < 0) column.min = value;
    if (compare(value, column.max) > 0) column.max = value;
    column.values.emplace_back(number, value);
  }
  return absl::OkStatus();
}

absl::Status BucketBuilder::flush(std::string& out) {
  if (measurements_.empty()) return absl::OkStatus();
  // A bucket's id is its start in seconds, and here then its number.
  ObjectId id;
  std::ranges::copy(
      std::views::reverse(to_bytes(static_cast<uint32_t>(start_ / kSecond))),
      id.bytes.begin());
  std::ranges::copy(std::views::reverse(to_bytes(++buckets_)),
                    id.bytes.begin() + sizeof(uint32_t));
  Writer<Bson> writer(out);
  writer.begin_object()
      .member("_id", id)
      .key("control")
      .begin_object()
      .member("version", 1)
      .key("min")
      .begin_object();
  for (const Column& column : columns_) {
    column.name == fields_.time ? writer.member(column.name, DateTime{start_})
                                : writer.member(column.name, column.min);
  }
  writer.end_object().key("max").begin_object();
  for (const Column& column : columns_) writer.member(column.name, column.max);
  writer.end_object().end_object();
  if (const BsonView meta = BsonView(measurements_[0])[fields_.meta];
      meta.ok() && !fields_.meta.empty()) {
    writer.member("meta", meta);
  }
  writer.key("data").begin_object();
  for (const Column& column : columns_) {
    writer.key(column.name).begin_object();
    for (const auto& [number, value] : column.values) {
      writer.member(number, value);
    }
    writer.end_object();
  }
  absl::Status status = writer.end_object().end_object().finish();
  columns_.clear();
  positions_.clear();
  measurements_.clear();
  bytes_ = 0;
  return status;
}

}  // namespace docpeek::internal::backup

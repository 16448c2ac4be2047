#include "src/io/expand/bucket_reader.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "absl/base/macros.h"
#include "docpeek/internal/formats/bson/policy.h"

namespace docpeek::internal::io {
namespace {

using column::Cell;

// clang-format off
constexpr Cause kNoBucket{ErrorCode::kMalformed, "a bucket must have the objects control and data"};
constexpr Cause kUnknownBucket{ErrorCode::kMalformed, "only buckets of versions 1, 2 and 3 are supported"};
constexpr Cause kWrongColumn{ErrorCode::kMalformed, "the column's type does not suit the bucket's version"};
constexpr Cause kNoTime{ErrorCode::kMalformed, "a measurement has no date in its time field"};
constexpr Cause kUnevenColumns{ErrorCode::kMalformed, "the column's values do not match the bucket's times"};
constexpr Cause kWrongCount{ErrorCode::kMalformed, "the bucket's count is not that of its times"};
constexpr Cause kUnnamedMeta{ErrorCode::kMalformed, "the bucket has a meta value, but the time series has no field for it"};
constexpr Cause kMeasurementTooLarge{ErrorCode::kTooLarge, "a measurement has more than 1 GiB"};
// clang-format on

// A part that is absent is no damage.
Fault first_damage(std::initializer_list<BsonView> parts) {
  for (const BsonView& part : parts) {
    if (!part.ok() && !part.error().is_absent()) {
      return NodeAccess::node(part).fault();
    }
  }
  return {};
}

}  // namespace

// Some servers round a time before 1970 up for the lower bound, and not down.
std::optional<TimeBounds> time_bounds_of(const AnyView& bucket,
                                         const SeriesFields& fields) {
  const AnyView control = bucket["control"];
  const Result<DateTime> min = control["min"][fields.time].get<DateTime>();
  const Result<DateTime> max = control["max"][fields.time].get<DateTime>();
  if (!min || !max || min->milliseconds <= 0 || *max < *min) {
    return std::nullopt;
  }
  return TimeBounds{*min, *max};
}

std::optional<uint64_t> count_measurements(const AnyView& bucket,
                                           const SeriesFields& fields) {
  if (const Result<uint32_t> stated =
          bucket["control"]["count"].get<uint32_t>()) {
    return *stated;
  }
  const AnyView times = bucket["data"][fields.time];
  const Result<size_t> size = times.size();
  return times.is_object() && size ? std::optional<uint64_t>(*size)
                                   : std::nullopt;
}

BucketReader::BucketReader(const AnyView& bucket, const SeriesFields& fields,
                           const std::vector<std::string>* keys)
    : bucket_(NodeAccess::node(bucket)),
      allowance_(column::Allowance::of(bucket.byte_size().value_or(0), {})) {
  if (!read_parts(fields, keys)) columns_.clear();
}

bool BucketReader::fail(Fault fault) {
  error_ = bucket_.origin.error(fault);
  return false;
}

bool BucketReader::read_parts(const SeriesFields& fields,
                              const std::vector<std::string>* keys) {
  if (!bucket_.ok()) return fail(bucket_.fault());
  ABSL_ASSERT(bucket_.format() == Format::kBson);
  const auto bucket = NodeAccess::wrap<BsonView>(bucket_);
  const BsonView control = bucket["control"];
  const BsonView data = bucket["data"];
  const BsonView meta = bucket["meta"];
  const BsonView times = data[fields.time];
  if (const Fault damage = first_damage({control, data, meta, times})) {
    return fail(damage);
  }
  if (!control.is_object() || !data.is_object()) {
    return fail({&kNoBucket, bucket_.start()});
  }
  const int version = control["version"].get<int>().value_or(0);
  if (version < 1 || version > 3) {
    return fail({&kUnknownBucket, NodeAccess::node(control).start()});
  }
  is_compressed_ = version > 1;
  if (const Result<uint64_t> count = control["count"].get<uint64_t>()) {
    stated_count_ = *count;
  }
  const Node& all = NodeAccess::node(data);
  if (!times.ok()) {
    return all.size() == 0 ? finish() : fail({&kNoTime, all.start()});
  }

  const auto is_wanted = [keys](std::string_view key) {
    return keys == nullptr || std::ranges::binary_search(*keys, key);
  };
  if (meta.ok()) {
    if (fields.meta.empty()) {
      return fail({&kUnnamedMeta, NodeAccess::node(meta).start()});
    }
    if (const Result<Raw> raw = meta.raw(); raw && is_wanted(fields.meta)) {
      column::append_element(fields.meta, {raw->tag, raw->payload}, meta_);
    }
  }
  if (!add_column(fields.time, NodeAccess::node(times))) return false;
  for (const auto [key, value] : data.members()) {
    const Node& node = NodeAccess::node(value);
    if (!node.ok()) return fail(node.fault());
    const std::string_view name = NodeAccess::node(key).bytes();
    if (value.offset() != times.offset() && is_wanted(name) &&
        !add_column(name, node)) {
      return false;
    }
  }
  return true;
}

bool BucketReader::add_column(std::string_view key, const Node& value) {
  const bool suits = is_compressed_ ? value.kind() == Kind::kBinary &&
                                          value.detail() == bson::kColumn
                                    : value.kind() == Kind::kObject;
  if (!suits) return fail({&kWrongColumn, value.start()});
  if (allowance_.fields == 0) {
    return fail({&column::kTooManyFields, value.start()});
  }
  --allowance_.fields;
  columns_.push_back({key, Bson::enter(value), {value.bytes(), allowance_}});
  return true;
}

bool BucketReader::read_time(Cell& time) {
  Column& times = columns_[0];
  if (is_compressed_) {
    if (!times.decoder.next(time)) {
      return times.decoder.fault() ? fail(times.decoder.fault()) : finish();
    }
  } else {
    if (!Bson::advance(times.entries)) return finish();
    const Node key = Bson::read_key(times.entries);
    if (!key.ok()) return fail(key.fault());
    index_ = key.bytes();
    if (const Fault fault = column::read_cell(times.entries, time)) {
      return fail(fault);
    }
  }
  if (time.type != bson::kDateTime) {
    return fail({&kNoTime, (is_compressed_ ? times.decoder.position()
                                           : times.entries.in.pos()) -
                               1});
  }
  return true;
}

DOCPEEK_INLINE bool BucketReader::read_field(Column& field, Cell& cell) {
  if (is_compressed_) {
    if (field.decoder.next(cell)) [[likely]] {
      return true;
    }
    const Fault& fault = field.decoder.fault();
    return fail(fault ? fault
                      : Fault{&kUnevenColumns, field.decoder.position() - 1});
  }
  Cursor next = field.entries;
  if (!Bson::advance(next) || !Bson::skip_key_if(next, index_)) return true;
  if (const Fault fault = column::read_cell(next, cell)) return fail(fault);
  field.entries = next;
  return true;
}

bool BucketReader::next(std::string& out) {
  Cell time;
  if (columns_.empty() || !read_time(time)) return false;
  if (++count_ > ColumnLimits().max_values) {
    return fail({&column::kTooManyValues, bucket_.start()});
  }
  const size_t start = out.size();
  out += column::kRoomForLength;
  column::append_element(columns_[0].key, time, out);
  out += meta_;
  // The decoders have paid for their values, and this is for the rest.
  size_t cost = meta_.size() + columns_[0].key.size();
  for (Column& field : std::span(columns_).subspan(1)) {
    Cell cell;
    if (!read_field(field, cell)) return false;
    cost += 1 + (is_compressed_ ? 0 : index_.size());
    if (cell.is_missing()) continue;
    column::append_element(field.key, cell, out);
    cost += field.key.size();
  }
  if (!allowance_.spend(cost)) {
    return fail({&column::kExpandsTooFar, bucket_.start()});
  }
  if (out.size() - start > column::kLargestBuilt) {
    return fail({&kMeasurementTooLarge, bucket_.start()});
  }
  column::close_document(start, out);
  return true;
}

// Fails if a value is left that belongs to no measurement. It returns false
// either way, for next() to return.
bool BucketReader::finish() {
  for (Column& field :
       std::span(columns_).subspan(std::min<size_t>(1, columns_.size()))) {
    if (!is_compressed_) {
      if (!field.entries.in.empty()) {
        return fail({&kUnevenColumns, field.entries.in.pos()});
      }
      continue;
    }
    for (Cell cell; field.decoder.next(cell);) {
      if (!cell.is_missing()) {
        return fail({&kUnevenColumns, field.decoder.position() - 1});
      }
    }
    if (field.decoder.fault()) return fail(field.decoder.fault());
  }
  if (stated_count_.value_or(count_) != count_) {
    return fail({&kWrongCount, bucket_.start()});
  }
  return false;
}

}  // namespace docpeek::internal::io

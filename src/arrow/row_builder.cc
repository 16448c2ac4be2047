#include "src/arrow/row_builder.h"

#include <array>
#include <chrono>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "docpeek/bson/values.h"
#include "docpeek/internal/base/compose_status.h"
#include "docpeek/internal/lookup/any_format.h"
#include "docpeek/internal/lookup/short_path.h"
#include "docpeek/pattern.h"
#include "docpeek/validate.h"
#include "src/arrow/scalars.h"
#include "src/arrow/types.h"

namespace docpeek::internal::arrow {

namespace {

using docpeek::arrow::Column;
using docpeek::arrow::ColumnType;

// Arrow's offsets have 31 bits, and a batch holds other rows too.
constexpr size_t kLargestRow = size_t{1} << 30;

constexpr Cause kDoesNotFit{ErrorCode::kWrongType,
                            "the value does not fit its column"};
constexpr Cause kRowTooLarge{ErrorCode::kTooLarge,
                             "the row would take more than 1 GiB"};

// Returns text with U+FFFD in place of what is not UTF-8.
std::string with_valid_utf8(std::string_view text) {
  return escape_text(text, Escaping::kNone);
}

}  // namespace

RowBuilder::RowBuilder(const docpeek::arrow::Table& table,
                       const std::vector<Path>& fields,
                       InvalidUtf8 invalid_utf8)
    : schema_(as_struct(table)),
      holds_whole_values_(table.holds_whole_values),
      json_{.invalid_utf8 = invalid_utf8},
      rows_(schema_),
      root_(target_for(schema_, rows_)) {
  if (!fields.empty()) fields_.emplace(fields);
}

RowBuilder::Target RowBuilder::target_for(const Column& column,
                                          ColumnData& data) {
  Target target{&column, &data};
  for (const Column& child : column.children) {
    target.names.add(child.name);
    target.children.push_back(
        target_for(child, data.child(target.children.size())));
    target.has_required_fields =
        target.has_required_fields || !child.is_nullable;
  }
  return target;
}

absl::Status RowBuilder::add(const AnyView& value) {
  const size_t rows = rows_.size();
  const std::pair sizes(cost_, text_size_);
  max_cost_ = cost_ + kLargestRow;
  if (dispatch(value.format(), [&]<class F>(F) {
        return add_row<F>(NodeAccess::node(value));
      })) {
    return absl::OkStatus();
  }
  rows_.cut_to(rows);
  std::tie(cost_, text_size_) = sizes;
  if (mismatch_.empty()) return status_with_path(value, error_);
  return with_prefix(short_path(path_at(value, error_.offset)),
                     absl::InvalidArgumentError(mismatch_));
}

void RowBuilder::move_rows_to(ColumnData& all) {
  all.take_rows_of(rows_);
  drop_rows();
}

void RowBuilder::drop_rows() {
  rows_.cut_to(0);
  cost_ = text_size_ = 0;
  values_ = 0;
}

template <WireFormat F>
bool RowBuilder::add_row(const Node& value) {
  const size_t row = rows_.size();
  cost_ += rows_.row_cost();
  if (!fields_ && !holds_whole_values_) {
    // A null record is a row of nulls.
    return value.kind() == Kind::kNull ? end_struct(root_, value)
                                       : put<F>(root_, row, value);
  }
  if (!fields_) {
    return put<F>(root_.children[0], row, value) && end_struct(root_, value);
  }
  const std::span<const AnyView> found = fields_->find(view_of(value));
  for (size_t i = 0; i < found.size(); ++i) {
    if (found[i].error().is_absent()) continue;
    const Path* const pattern = fields_->inside_array(i);
    const bool fits =
        pattern != nullptr && found[i].ok()
            ? put_matches<F>(root_.children[i], row, found[i], *pattern)
            : put<F>(root_.children[i], row, NodeAccess::node(found[i]));
    if (!fits) return false;
  }
  return end_struct(root_, value);
}

template <WireFormat F>
bool RowBuilder::put(Target& target, size_t row, const Node& stored) {
  if (!stored.ok()) return fail(stored.error());
  ++values_;
  if (stored.kind() == Kind::kNull) {
    return target.column->is_nullable || fail_to_fit(target, stored);
  }
  target.data->pad_to(row);
  const ColumnType type = target.column->type;
  if (type == ColumnType::kJson) return put_json(target, stored);
  const Node value = unwrapped<F>(stored, wrappers_);
  if (type == ColumnType::kStruct && is_object(value.kind())) {
    return put_members<F>(target, value);
  }
  if (type == ColumnType::kList && is_array(value.kind())) {
    return put_elements<F>(target, value);
  }
  return put_scalar(target, value);
}

template <WireFormat F>
bool RowBuilder::put_members(Target& target, const Node& object) {
  const size_t row = target.data->size();
  const bool is_closed = target.column->is_closed;
  const uint64_t number = ++objects_;
  size_t wanted = target.children.size();
  Cursor cursor = F::enter(object);
  size_t index = 0;
  for (Node key{}, value{}; (is_closed || wanted > 0) &&
                            Navigator<F>::next_member(cursor, key, value);
       ++index) {
    if (!value.ok()) return fail(value.error());
    if (!target.names.is_at(index, key) && !find_field(target, key, index)) {
      return false;
    }
    const bool is_known = index != KeyIndex::kAbsent;
    if (is_known &&
        std::exchange(target.children[index].last_object, number) != number) {
      --wanted;
      if (!put<F>(target.children[index], row, value)) return false;
    } else if (is_closed) {
      return fail(value.error(kDoesNotFit),
                  is_known ? "the key comes twice, and has one column"
                           : "the key has no column");
    }
  }
  return end_struct(target, object);
}

bool RowBuilder::find_field(const Target& target, const Node& key,
                            size_t& index) {
  const Result<std::string_view> name =
      NodeAccess::wrap<Key>(key).text(scratch_);
  if (!name.ok()) return fail(name.error());
  index = target.names.find(*name);
  return true;
}

bool RowBuilder::end_struct(Target& target, const Node& object) {
  for (size_t i = 0; target.has_required_fields && i < target.children.size();
       ++i) {
    const Target& field = target.children[i];
    if (!field.column->is_nullable &&
        field.data->size() <= target.data->size()) {
      return fail(
          object.error(kDoesNotFit),
          field.column->name + " is missing, and its column is not nullable");
    }
  }
  target.data->add_struct();
  return true;
}

template <WireFormat F>
bool RowBuilder::put_elements(Target& target, const Node& array) {
  Target& items = target.children[0];
  size_t row = target.data->elements();
  Cursor cursor = enter<F>(array);
  for (Node element{}; Navigator<F>::next_element(cursor, element); ++row) {
    if (!spend(items.data->row_cost(), array) || !put<F>(items, row, element)) {
      return false;
    }
  }
  target.data->end_at(row);
  return true;
}

template <WireFormat F>
bool RowBuilder::put_matches(Target& target, size_t row, const AnyView& array,
                             const Path& pattern) {
  const Node& whole = NodeAccess::node(array);
  if (target.column->type != ColumnType::kList) {
    return fail_to_fit(target, whole);
  }
  target.data->pad_to(row);
  Target& items = target.children[0];
  size_t count = target.data->elements();
  bool fits = true;
  const Result<void> done = for_each_at(array, pattern, [&](AnyView match) {
    fits = spend(items.data->row_cost(), whole) &&
           put<F>(items, count++, NodeAccess::node(match));
    return fits;
  });
  if (!done) return fail(done.error());
  if (fits) target.data->end_at(count);
  return fits;
}

bool RowBuilder::put_scalar(Target& target, const Node& value) {
  const Column& column = *target.column;
  const AnyView view = view_of(value);
  switch (column.type) {
      // clang-format off
    case ColumnType::kBool:      return put_fixed(target, value, view.get<bool>());
    case ColumnType::kInt8:      return put_number<int8_t>(target, value);
    case ColumnType::kInt16:     return put_number<int16_t>(target, value);
    case ColumnType::kInt32:     return put_number<int32_t>(target, value);
    case ColumnType::kInt64:     return put_number<int64_t>(target, value);
    case ColumnType::kUint8:     return put_number<uint8_t>(target, value);
    case ColumnType::kUint16:    return put_number<uint16_t>(target, value);
    case ColumnType::kUint32:    return put_number<uint32_t>(target, value);
    case ColumnType::kUint64:    return put_number<uint64_t>(target, value);
    case ColumnType::kFloat32:   return put_number<float>(target, value);
    case ColumnType::kFloat64:   return put_number<double>(target, value);
    case ColumnType::kUuid:      return put_fixed(target, value, view.get<Uuid>());
    case ColumnType::kTimestamp: return put_time(target, value);
    // clang-format on
    case ColumnType::kString:
    case ColumnType::kObjectId:
      return put_text(target, value);
    case ColumnType::kDecimal128:
      if (!is_integer(value.kind()) && value.kind() != Kind::kDecimal128) break;
      return put_fixed(target, value,
                       scaled(value, column.precision, column.scale));
    case ColumnType::kBinary:
      if (value.kind() != Kind::kBinary || value.detail() != column.subtype) {
        break;
      }
      target.data->bytes() += value.bytes();
      return end_bytes(target, value);
    default:
      break;
  }
  return fail_to_fit(target, value);
}

template <class T>
bool RowBuilder::put_number(Target& target, const Node& value) {
  if constexpr (std::integral<T>) {
    return put_fixed(target, value, view_of(value).get<T>());
  } else {
    const Result<double> wide = value.kind() == Kind::kFloat64
                                    ? value.load<double>()
                                    : exact_double(value);
    if (!wide.ok() || std::same_as<T, double>) {
      return put_fixed(target, value, wide);
    }
    const Result<float> narrow = view_of(value).get<float>();
    if (narrow.ok() && *narrow != *wide && !std::isnan(*wide)) {
      return fail_to_fit(target, value);
    }
    return put_fixed(target, value, narrow);
  }
}

template <class T>
bool RowBuilder::put_fixed(Target& target, const Node& value,
                           const Result<T>& read) {
  if (read.ok()) [[likely]] {
    target.data->add_fixed(*read);
    return true;
  }
  const bool is_mismatch =
      read.error().is_absent() || read.error().code == ErrorCode::kOutOfRange;
  return is_mismatch ? fail_to_fit(target, value) : fail(read.error());
}

bool RowBuilder::put_time(Target& target, const Node& value) {
  using docpeek::arrow::TimeUnit;
  const auto in = [&]<class Unit>(Unit) {
    return put_fixed(target, value,
                     view_of(value).get<std::chrono::sys_time<Unit>>());
  };
  switch (target.column->unit) {
    case TimeUnit::kSeconds:
      return in(std::chrono::seconds());
    case TimeUnit::kMicroseconds:
      return in(std::chrono::microseconds());
    case TimeUnit::kNanoseconds:
      return in(std::chrono::nanoseconds());
    default:
      return put_fixed(target, value, view_of(value).get<DateTime>());
  }
}

bool RowBuilder::put_text(Target& target, const Node& value) {
  std::string& out = target.data->bytes();
  if (value.kind() == Kind::kObjectId) {
    constexpr std::string_view kDigits = "0123456789abcdef";
    std::array<char, 2 * sizeof(ObjectId)> text;
    for (size_t i = 0; i < sizeof(ObjectId); ++i) {
      const auto byte = static_cast<uint8_t>(value.bytes()[i]);
      text[2 * i] = kDigits[byte >> 4];
      text[2 * i + 1] = kDigits[byte & 15];
    }
    out.append(text.data(), text.size());
    return end_bytes(target, value);
  }
  if (!is_string(value.kind()) || target.column->type != ColumnType::kString) {
    return fail_to_fit(target, value);
  }
  const Result<std::string_view> text = decode_text(value, scratch_);
  if (!text.ok()) return fail(text.error());
  if (is_utf8(*text)) [[likely]] {
    out += *text;
  } else if (json_.invalid_utf8 == InvalidUtf8::kReplace) {
    out += with_valid_utf8(*text);
  } else {
    const Error error = validate(view_of(value)).error();
    return fail(error.ok() ? value.error(kBadUtf8) : error);
  }
  return end_bytes(target, value);
}

bool RowBuilder::put_json(Target& target, const Node& stored) {
  const Result<void> printed =
      append_json(view_of(stored), target.data->bytes(), json_);
  return printed ? end_bytes(target, stored) : fail(printed.error());
}

bool RowBuilder::end_bytes(Target& target, const Node& value) {
  ColumnData& data = *target.data;
  const size_t size = data.bytes().size() - data.elements();
  if (!spend(size, value)) return false;
  text_size_ += size;
  data.end_bytes();
  return true;
}

bool RowBuilder::spend(size_t bytes, const Node& value) {
  cost_ += bytes;
  return cost_ <= max_cost_ || fail(value.error(kRowTooLarge));
}

bool RowBuilder::fail(Error error, std::string mismatch) {
  error_ = error;
  mismatch_ = std::move(mismatch);
  return false;
}

bool RowBuilder::fail_to_fit(const Target& target, const Node& value) {
  const Column& column = *target.column;
  const std::string type(to_string(type_of(value.kind())));
  if (&target == &root_) {
    return fail(value.error(kDoesNotFit),
                "a row must be an object, and this is of type " + type);
  }
  return fail(value.error(kDoesNotFit),
              absl::StrCat("this ", type, " does not fit a column of ",
                           column.is_nullable ? "" : "non-nullable ",
                           std::string(traits_of(column.type).name)));
}

}  // namespace docpeek::internal::arrow

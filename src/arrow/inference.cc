#include "src/arrow/inference.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/numeric/int128.h"
#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "docpeek/bson/values.h"
#include "docpeek/internal/lookup/any_format.h"
#include "docpeek/pattern.h"
#include "docpeek/to_json.h"
#include "docpeek/validate.h"

namespace docpeek::internal::arrow {

namespace {

using docpeek::arrow::Column;
using docpeek::arrow::ColumnType;
using docpeek::arrow::Table;
using enum ColumnStats::Sort;

// Bounds the memory that hostile keys can take.
constexpr size_t kMaxColumnsInAll = 50'000;
constexpr size_t kLongestName = 1024;

// Whether a key is a number, a date, an ObjectId, a UUID or a hash.
bool looks_like_id(std::string_view key) {
  constexpr size_t kShortest = 5;
  return key.size() >= kShortest &&
         key.find_first_not_of("0123456789abcdefABCDEF-") ==
             std::string_view::npos &&
         key.find_first_of("0123456789") != std::string_view::npos;
}

absl::uint128 magnitude_of(absl::int128 number) {
  return number < 0 ? -absl::uint128(number) : absl::uint128(number);
}

uint8_t overflows_of(const Node& integer, const Result<int64_t>& narrow) {
  const AnyView view = view_of(integer);
  constexpr int64_t kSafe = int64_t{1} << 53;
  if (narrow.ok() && *narrow >= -kSafe && *narrow <= kSafe) {
    return *narrow < 0 ? ColumnStats::kNoUint64 : 0;
  }
  return (narrow.ok() ? 0 : ColumnStats::kNoInt64) |
         (view.get<uint64_t>().ok() ? 0 : ColumnStats::kNoUint64) |
         (exact_double(integer).ok() ? 0 : ColumnStats::kNoDouble);
}

uint16_t see_subtype(ColumnStats& seen, uint8_t subtype) {
  if (!seen.subtype) seen.subtype = subtype;
  return seen.subtype == subtype ? kBinary : kOther;
}

ColumnType type_for(const ColumnStats& seen) {
  using enum ColumnType;
  const auto unless = [&](uint8_t overflow, ColumnType type) {
    return (seen.overflows & overflow) == 0 ? type : kJson;
  };
  // clang-format off
  switch (seen.sorts) {
    case 0:                    return kNull;
    case ColumnStats::kBool:     return kBool;
    case ColumnStats::kFloat:    return kFloat64;
    case ColumnStats::kString:   return kString;
    case ColumnStats::kBinary:   return kBinary;
    case ColumnStats::kObjectId: return kObjectId;
    case ColumnStats::kUuid:     return kUuid;
    case ColumnStats::kDate:     return kTimestamp;
    case ColumnStats::kArray:    return kList;
    // clang-format on
    case ColumnStats::kObject:
      return seen.children.empty() ? kJson : kStruct;
    case ColumnStats::kInteger:
      return (seen.overflows & ColumnStats::kNoInt64) == 0
                 ? kInt64
                 : unless(ColumnStats::kNoUint64, kUint64);
    case ColumnStats::kInteger | ColumnStats::kFloat:
      return unless(ColumnStats::kNoDouble, kFloat64);
    case ColumnStats::kDecimal:
    case ColumnStats::kDecimal | ColumnStats::kInteger:
      return seen.digits.whole + seen.digits.fraction <= Column().precision
                 ? kDecimal128
                 : kJson;
    default:
      return kJson;
  }
}

Column column_for(std::string name, const ColumnStats& seen) {
  Column column{.name = std::move(name), .type = type_for(seen)};
  if (column.type == ColumnType::kDecimal128) {
    column.scale = seen.digits.fraction;
  }
  if (column.type == ColumnType::kBinary) column.subtype = *seen.subtype;
  if (column.type == ColumnType::kList) {
    column.children.push_back(column_for("item", seen.children[0]));
  } else if (column.type == ColumnType::kStruct) {
    column.is_closed = true;
    for (size_t i = 0; i < seen.children.size(); ++i) {
      column.children.push_back(column_for(seen.names[i], seen.children[i]));
    }
  }
  return column;
}

// Call it for a value that has changed what is known of its column.
void update_cause(ColumnStats& seen, const Node& value) {
  constexpr size_t kLongest = 60;
  // Objects that are empty so far may yet become a struct.
  if (type_for(seen) != ColumnType::kJson || seen.sorts == kObject) {
    seen.cause.clear();
  } else if (seen.cause.empty()) {
    std::string text;
    std::ignore = append_json(view_of(value), text,
                              {.invalid_utf8 = InvalidUtf8::kReplace});
    seen.cause = escape_text(std::string_view(text).substr(0, kLongest),
                             Escaping::kControls) +
                 (text.size() > kLongest ? "..." : "");
  }
}

// Returns what a user should know of a column, or nothing.
std::string caution_for(const ColumnStats& seen) {
  // With no more digits, a sum of a billion values fits.
  constexpr int kSafeDigits = 29;
  const int digits = seen.digits.whole + seen.digits.fraction;
  const ColumnType type = type_for(seen);
  if (type == ColumnType::kDecimal128 && digits > kSafeDigits) {
    return absl::StrCat("has decimals of ", digits,
                        " digits, so a sum may overflow, and pandas and Polars "
                        "may not notice; round them, as with $round");
  }
  if (type != ColumnType::kJson) return "";
  const std::string text = "holds Extended JSON text, because ";
  if (seen.sorts == kObject) return text + "its objects are all empty";
  const bool is_too_wide = (seen.sorts | kInteger) == (kDecimal | kInteger);
  return text + "of the value " + seen.cause +
         (is_too_wide ? ", with which its decimals need over 38 digits; round "
                        "them, as with $round"
                      : "");
}

void list_cautions(const std::string& path, const ColumnStats& seen,
                   std::vector<std::string>& notes) {
  if (const std::string caution = caution_for(seen); !caution.empty()) {
    notes.push_back("the column " + path + " " + caution);
  }
  for (size_t i = 0; i < seen.children.size(); ++i) {
    list_cautions(
        seen.sorts == kArray ? path + "[*]" : path + "." + seen.names[i],
        seen.children[i], notes);
  }
}

}  // namespace

Inference::Inference(const std::vector<Path>& fields) {
  if (fields.empty()) return;
  fields_.emplace(fields);
  root_.children.resize(fields.size());
}

absl::Status Inference::add(const AnyView& value) {
  is_empty_ = false;
  const Error error = dispatch(value.format(), [&]<class F>(F) {
    if (!fields_) return see<F>(root_, NodeAccess::node(value), 0);
    const std::span<const AnyView> found = fields_->find(value);
    Error first;
    for (size_t i = 0; i < found.size() && first.ok(); ++i) {
      if (!found[i].error().is_absent()) first = see_field<F>(i, found[i]);
    }
    return first;
  });
  return error.ok() ? check_size() : status_with_path(value, error);
}

template <WireFormat F>
Error Inference::see_field(size_t field, const AnyView& value) {
  ColumnStats& seen = root_.children[field];
  const Path* const pattern = fields_->inside_array(field);
  if (pattern == nullptr || !value.ok()) {
    return see<F>(seen, NodeAccess::node(value), 1);
  }
  note(seen, kArray);
  Error error;
  const Result<void> done = for_each_at(value, *pattern, [&](AnyView match) {
    error = see<F>(seen.children[0], NodeAccess::node(match), 2);
    return error.ok();
  });
  return done ? error : done.error();
}

template <WireFormat F>
Error Inference::see(ColumnStats& seen, const Node& stored, size_t depth) {
  if (!stored.ok()) return stored.error();
  if (is_string(stored.kind()) && seen.sorts == kString) return {};
  const uint64_t before = changes_;
  const Error error =
      see_value<F>(seen, unwrapped<F>(stored, wrappers_), depth);
  if (changes_ != before) [[unlikely]] {
    update_cause(seen, stored);
  }
  return error;
}

template <WireFormat F>
Error Inference::see_value(ColumnStats& seen, const Node& value, size_t depth) {
  if (!is_container(value.kind())) {
    note(seen, see_scalar(seen, value));
    return {};
  }
  const bool has_keys = is_object(value.kind());
  const ColumnStats::Sort sort = has_keys ? kObject : kArray;
  if (!note(seen, depth < docpeek::arrow::kMaxNesting ? sort : kOther)) {
    return {};
  }
  return has_keys ? see_members<F>(seen, value, depth)
                  : see_elements<F>(seen, value, depth);
}

uint16_t Inference::see_scalar(ColumnStats& seen, const Node& value) {
  switch (type_of(value.kind())) {
    case Type::kNull:
      return 0;
    case Type::kBool:
      return kBool;
    case Type::kInteger:
      see_integer(seen, value);
      return kInteger;
    case Type::kFloat:
      return value.kind() == Kind::kFloat64 || exact_double(value).ok()
                 ? kFloat
                 : kOther;
    case Type::kString:
      return kString;
    case Type::kObjectId:
      return kObjectId;
    case Type::kDateTime:
      return kDate;
    case Type::kBinary:
      return view_of(value).get<Uuid>().ok()
                 ? uint16_t{kUuid}
                 : see_subtype(seen, value.detail());
    case Type::kDecimal128: {
      const std::optional<DigitCounts> digits =
          digits_of(*view_of(value).get<Decimal128>());
      if (digits) see_digits(seen, *digits);
      return digits ? kDecimal : kOther;
    }
    default:
      return kOther;
  }
}

void Inference::see_integer(ColumnStats& seen, const Node& integer) {
  const Result<int64_t> narrow = view_of(integer).get<int64_t>();
  const uint8_t before = seen.overflows;
  seen.overflows |= overflows_of(integer, narrow);
  changes_ += seen.overflows != before ? 1U : 0U;
  if (narrow.ok() && magnitude_of(*narrow) < seen.small_bound) return;
  const Result<absl::int128> wide = view_of(integer).get<absl::int128>();
  see_digits(
      seen,
      {count_digits(wide.ok() ? magnitude_of(*wide) : absl::Uint128Max()), 0});
  while (narrow.ok() && seen.small_bound <= magnitude_of(*narrow)) {
    seen.small_bound *= 10;
  }
}

void Inference::see_digits(ColumnStats& seen, DigitCounts digits) {
  if (digits.whole <= seen.digits.whole &&
      digits.fraction <= seen.digits.fraction) {
    return;
  }
  ++changes_;
  seen.digits = {std::max(seen.digits.whole, digits.whole),
                 std::max(seen.digits.fraction, digits.fraction)};
}

template <WireFormat F>
Error Inference::see_members(ColumnStats& seen, const Node& object,
                             size_t depth) {
  const uint64_t number = ++objects_;
  Cursor cursor = F::enter(object);
  size_t index = 0;
  for (Node key{}, value{}; Navigator<F>::next_member(cursor, key, value);
       ++index) {
    if (!value.ok()) return value.error();
    if (!seen.names.is_at(index, key)) {
      const Result<std::string_view> name = name_of(key, scratch_);
      index = name.ok() ? field_of(seen, *name, depth) : KeyIndex::kAbsent;
    }
    // A struct cannot hold a key twice.
    if (index == KeyIndex::kAbsent ||
        std::exchange(seen.children[index].last_object, number) == number) {
      note(seen, kOther);
      break;
    }
    if (const Error error = see<F>(seen.children[index], value, depth + 1);
        !error.ok()) {
      return error;
    }
    if (columns_ > kMaxColumnsInAll) break;
  }
  return {};
}

template <WireFormat F>
Error Inference::see_elements(ColumnStats& seen, const Node& array,
                              size_t depth) {
  Cursor cursor = enter<F>(array);
  for (Node element{}; Navigator<F>::next_element(cursor, element);) {
    if (const Error error = see<F>(seen.children[0], element, depth + 1);
        !error.ok()) {
      return error;
    }
  }
  return {};
}

size_t Inference::field_of(ColumnStats& seen, std::string_view name,
                           size_t depth) {
  const size_t known = seen.names.find(name);
  if (known != KeyIndex::kAbsent) return known;
  seen.id_keys += looks_like_id(name) ? 1U : 0U;
  const size_t most =
      depth == 0 ? docpeek::arrow::kMaxColumns : docpeek::arrow::kMaxFields;
  if (seen.names.size() == most || name.size() > kLongestName ||
      (depth > 0 && seen.id_keys > 1)) {
    note(seen, kOther);
    return KeyIndex::kAbsent;
  }
  seen.names.add(name);
  seen.children.emplace_back();
  ++columns_;
  ++changes_;
  return seen.names.size() - 1;
}

bool Inference::note(ColumnStats& seen, uint16_t sorts) {
  const uint16_t before = seen.sorts;
  seen.sorts |= sorts;
  const bool has_children = seen.sorts == kObject || seen.sorts == kArray;
  if (seen.sorts == before) return has_children;
  ++changes_;
  drop_children(seen);
  if (seen.sorts == kArray) {
    seen.children.emplace_back();
    ++columns_;
  }
  return has_children;
}

void Inference::drop_children(ColumnStats& seen) {
  for (ColumnStats& child : seen.children) drop_children(child);
  columns_ -= seen.children.size();
  seen.children.clear();
  seen.names = {};
}

absl::Status Inference::check_size() const {
  if (columns_ <= kMaxColumnsInAll) return absl::OkStatus();
  return absl::ResourceExhaustedError(
      absl::StrCat("the records have more than ", kMaxColumnsInAll,
                   " columns; name the fields that you want"));
}

std::vector<std::string> Inference::notes() const {
  constexpr size_t kMaxNotes = 10;
  std::vector<std::string> all;
  if (fields_ || type_for(root_) == ColumnType::kStruct) {
    for (size_t i = 0; i < root_.children.size(); ++i) {
      list_cautions(fields_ ? fields_->paths()[i].to_string() : root_.names[i],
                    root_.children[i], all);
    }
  } else {
    list_cautions("value", root_, all);
  }
  if (const size_t count = all.size(); count > kMaxNotes + 1) {
    all.resize(kMaxNotes);
    all.push_back(absl::StrCat(
        count - kMaxNotes,
        " more columns hold Extended JSON text, or long decimals"));
  }
  return all;
}

Table Inference::table() const {
  Table table;
  if (fields_) {
    for (size_t i = 0; i < root_.children.size(); ++i) {
      table.columns.push_back(
          column_for(fields_->paths()[i].to_string(), root_.children[i]));
    }
    return table;
  }
  Column whole = column_for("value", root_);
  // No value at all gives no column.
  if (whole.type == ColumnType::kStruct || whole.type == ColumnType::kNull) {
    return {std::move(whole.children), /*is_closed=*/true};
  }
  table.columns.push_back(std::move(whole));
  table.holds_whole_values = true;
  return table;
}

}  // namespace docpeek::internal::arrow

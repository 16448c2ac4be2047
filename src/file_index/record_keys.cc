#include "src/file_index/record_keys.h"

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "docpeek/validate.h"
#include "src/file_index/pages.h"

namespace docpeek::internal::file_index {
namespace {

// A record that passes any of these limits is one that queries always read.
constexpr size_t kMaxReachSteps = size_t{1} << 16;
constexpr size_t kMaxReachDepth = 16;
constexpr size_t kMaxReachedBytes = size_t{4} << 20;

// JSONPath rounds a literal to the width of the float that it meets. The bounds
// of a query allow for 32 and 64 bits.
bool is_rare_float(const AnyView& value) {
  const Kind kind = NodeAccess::node(value).kind();
  return kind == Kind::kBfloat16 || kind == Kind::kFloat16 ||
         kind == Kind::kFloat128;
}

// Whether MongoDB's language sees fields in the value. A wrapper has none.
bool has_fields(const AnyView& value) {
  return value.logical_type() == Type::kObject;
}

}  // namespace

Error append_value_key(const Node& value, OrderKey& key) {
  key.put_byte(static_cast<char>(Section::kValues));
  const Error error = key.append_exact(value, kMaxKeySize);
  return error.ok() && key.size() > kMaxKeySize ? value.error(kKeyTooLarge)
                                                : error;
}

std::string_view RecordKeys::operator[](size_t i) const {
  const size_t begin = i == 0 ? 0 : ends_[i - 1];
  return keys_.bytes().substr(begin, ends_[i] - begin);
}

void RecordKeys::keep_first(size_t count) {
  ends_.resize(count);
  keys_.truncate(count == 0 ? 0 : ends_.back());
}

Error RecordKeys::take(const AnyView& record) {
  keep_first(0);
  const AnyView value = finder_.find(record);
  has_value_ = value.ok();
  if (has_value_) {
    const Error error = append_value_key(NodeAccess::node(value), keys_);
    if (!error.ok()) return error;
    ends_.push_back(keys_.size());
  } else if (!value.error().is_absent()) {
    return value.error();
  }
  // A query reads what it might fail on, so that it fails as it does without
  // the index: damaged records, and those that are no objects.
  const size_t values = size();
  const Steps steps = finder_.path().steps();
  steps_left_ = kMaxReachSteps;
  if (steps.empty() || !record.is_object() || is_rare_float(value) ||
      !validate(record) || !reach(record[steps[0].key], steps.subspan(1), 0)) {
    keep_first(values);
    keys_.put_byte(static_cast<char>(Section::kAlways));
    ends_.push_back(keys_.size());
  } else if (has_value_ && size() == 2 &&
             (*this)[0].substr(1) == (*this)[1].substr(1)) {
    keep_first(1);
  }
  return {};
}

// A missing value is listed as null, which is what a filter finds it by.
bool RecordKeys::add_reached(const AnyView& value) {
  if (steps_left_-- == 0) return false;
  const size_t most = (has_value_ ? ends_[0] : 0) + kMaxReachedBytes;
  keys_.put_byte(static_cast<char>(Section::kReached));
  const Node node =
      value.ok() ? NodeAccess::node(value) : Node::of(Kind::kNull, "");
  const Error error =
      value.is_object() || value.is_array()
          ? append_any_order_key(node, keys_, FloatText::kRounded, most)
          : keys_.append(node);
  ends_.push_back(keys_.size());
  return error.ok() && keys_.size() <= most;
}

// NOLINTBEGIN(misc-no-recursion): kMaxReachDepth bounds it.
bool RecordKeys::reach(AnyView value, Steps rest, size_t depth) {
  for (; !rest.empty() && !value.is_array(); rest = rest.subspan(1)) {
    value = has_fields(value) ? value[rest[0].key] : AnyView();
  }
  if (!rest.empty()) return reach_in_array(value, rest, depth + 1);
  if (value.is_array()) {
    for (const AnyView element : value.elements()) {
      if (!add_reached(element)) return false;
    }
  }
  return add_reached(value);
}

bool RecordKeys::reach_in_array(const AnyView& array, Steps rest,
                                size_t depth) {
  if (depth > kMaxReachDepth) return false;
  uint64_t position = 0;
  for (const AnyView element : array.elements()) {
    if (steps_left_-- == 0) return false;
    const bool is_document = has_fields(element);
    if (is_document && !reach(element, rest, depth)) return false;
    if (rest[0].index != position++) continue;
    if (rest.size() == 1) {
      if (!add_reached(element)) return false;
    } else if (is_document || element.is_array()) {
      if (!reach(element, rest.subspan(1), depth)) return false;
    }
  }
  return true;
}
// NOLINTEND(misc-no-recursion)

}  // namespace docpeek::internal::file_index

#include "src/core/value/stored_items.h"

#include <algorithm>
#include <cstdint>

#include "docpeek/internal/lookup/any_format.h"
#include "docpeek/internal/value/check.h"
#include "docpeek/internal/value/number.h"
#include "docpeek/internal/value/text.h"
#include "docpeek/internal/wire/children.h"
#include "docpeek/limits.h"

namespace docpeek::internal {

bool StoredItems::check(Fault fault) {
  if (!fault) return true;
  value_ = root_.fail(fault);
  at_close_ = false;
  key_ = {};
  return false;
}

bool StoredItems::next() {
  if (levels_.empty() || !value_.ok()) return false;
  dispatch(root_.format(), [&]<class F>(F) { read_next<F>(); });
  return true;
}

template <WireFormat F>
void StoredItems::read_next() {
  Cursor& cursor = levels_.back().cursor;
  Node key{};
  Node stored{};
  key_ = {};
  at_close_ = !(is_array(cursor.kind) ? read_element<F>(cursor, stored)
                                      : read_member<F>(cursor, key, stored));
  if (at_close_) {
    const Level level = levels_.back();
    levels_.pop_back();
    // Reading a packed array has already passed it.
    if (!is_packed(level.cursor.kind)) {
      resume_after<F>(std::max(level.cursor.in.pos(), level.least_end));
    }
  } else if (is_array(cursor.kind) || !stored.ok() || read_key(key)) {
    set_item(stored);
  }
}

// In a counted format the end of a container is known only once it has been
// read, and its parent goes on from there.
template <WireFormat F>
void StoredItems::resume_after([[maybe_unused]] const char* end) {
  if constexpr (F::kCounted) {
    if (!levels_.empty()) {
      levels_.back().cursor.in.resume_at(end);
    } else if (root_.framing() == Framing::kOpenEndedDocument) {
      check(Navigator<F>::expect_end(Reader(end, root_.end)));
    }
  }
}

bool StoredItems::read_key(const Node& key) {
  if (!is_integer(key.kind())) {
    return check(decode_for_order(key, key_scratch_, key_));
  }
  key_ = key_scratch_ = to_integer(key)->to_string();
  return true;
}

void StoredItems::round_float() {
  const double nearest = to_floating<double>(value_).value_or(0);
  if (nearest == 0) return;
  rounded_ = to_bytes(nearest);
  value_ = Node::of(Kind::kFloat64, {rounded_.data(), rounded_.size()});
}

void StoredItems::set_item(const Node& stored) {
  value_ = wrapper_reader_.resolve(stored);
  const Kind kind = value_.kind();
  if (!value_.ok()) {
    key_ = {};
  } else if (is_string(kind) || kind == Kind::kSymbol) {
    check(decode_for_order(value_, text_scratch_, text_));
  } else if (is_number(kind) && !has_fixed_width(kind)) {
    if (int64_t small = 0; !read_small_integer(value_, small)) {
      check(check_scalar(value_));
    }
    if (rounds_floats_ && is_float(value_.kind())) round_float();
  }
  if (value_.ok() &&
      (is_container(stored.kind()) || kind == Kind::kCodeWithScope)) {
    dispatch(root_.format(), [&]<class F>(F) { open<F>(stored); });
  }
}

// Enters the container or the scope that `value_` is, or passes the wrapper of
// a scalar.
template <WireFormat F>
void StoredItems::open(const Node& stored) {
  Node container = stored;
  const char* least_end = stored.begin;
  if (value_.kind() == Kind::kCodeWithScope) {
    if constexpr (F::kHasScopes) {
      container = F::scope_of(stored);
    } else {
      container = Navigator<F>::member(stored, "$scope");
      least_end = least_end_of_code<F>(stored);
    }
  } else if (!is_container(value_.kind())) {
    const Skipped end = F::end_of(stored);
    if (check(end.fault())) resume_after<F>(end.at);
    return;
  }
  if (check(container.ok() ? Fault() : container.fault()) &&
      check({levels_.size() == kMaxDepth ? &kTooDeep : nullptr,
             stored.start()})) {
    levels_.push_back({enter<F>(container), least_end});
  }
}

}  // namespace docpeek::internal

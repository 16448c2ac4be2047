// Makes, copies, moves and destroys a Value, all without recursion.

#include <cstdint>
#include <initializer_list>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "docpeek/value.h"
#include "src/value/value_access.h"

namespace docpeek {
namespace {

using internal::ValueAccess;

bool has_children(const Value& value) {
  const auto* const elements = ValueAccess::elements(value);
  const auto* const members = ValueAccess::members(value);
  return (elements != nullptr && !elements->empty()) ||
         (members != nullptr && !members->empty());
}

// Moves out of `parent` each child that has children of its own.
// NOLINTNEXTLINE(misc-no-recursion): what it destroys has no children.
void take_branches(Value& parent, std::vector<Value>& branches) {
  if (auto* const elements = ValueAccess::elements(parent)) {
    for (Value& element : *elements) {
      if (has_children(element)) branches.push_back(std::move(element));
    }
  } else if (auto* const members = ValueAccess::members(parent)) {
    for (Value::Member& member : *members) {
      if (has_children(member.value)) {
        branches.push_back(std::move(member.value));
      }
    }
  }
}

}  // namespace

Value::Value() noexcept = default;

Value::Value(Kind kind, std::string_view bytes, uint8_t detail)
    : contents_(std::in_place_type<std::string>, bytes),
      kind_(kind),
      detail_(detail) {}

// NOLINTBEGIN(misc-no-recursion): each call is for a value with no
// grandchildren.
Value Value::array(std::initializer_list<Value> elements) {
  Value made;
  made.contents_.emplace<ValueAccess::Elements>(elements);
  made.kind_ = Kind::kArray;
  return made;
}

Value Value::object(std::initializer_list<Member> members) {
  Value made;
  made.contents_.emplace<ValueAccess::Members>(members);
  made.kind_ = Kind::kObject;
  return made;
}

Value ValueAccess::failure(const Error& error) {
  Value made;
  made.contents_ = std::make_unique<Value::Failure>(
      Value::Failure{{error.code, error.reason, error.option}, error.offset});
  made.kind_ = Kind::kError;
  return made;
}

Value::Value(const Value& other) {
  // The containers whose children are yet to be copied, and their copies.
  std::vector<std::pair<const Value*, Value*>> left;
  const auto copy = [&left](const Value& from, Value& to) {
    if (const auto* const bytes = std::get_if<std::string>(&from.contents_)) {
      ValueAccess::make_scalar(to, from.kind_, *bytes, from.detail_);
    } else if (!from.ok()) {
      to = ValueAccess::failure(from.error());
    } else {
      ValueAccess::make_container(to, from.kind_, from.detail_);
      left.emplace_back(&from, &to);
    }
  };
  for (copy(other, *this); !left.empty();) {
    const auto [from, to] = left.back();
    left.pop_back();
    if (const auto* const elements = ValueAccess::elements(*from)) {
      // With the room reserved, the pointers in `left` stay valid.
      ValueAccess::elements(*to)->reserve(elements->size());
      for (const Value& element : *elements) {
        copy(element, ValueAccess::elements(*to)->emplace_back());
      }
      continue;
    }
    for (const auto& [key, value] : *ValueAccess::members(*from)) {
      Member& member = ValueAccess::members(*to)->emplace_back();
      member.key = key;
      copy(value, member.value);
    }
  }
}

// NOLINTNEXTLINE(bugprone-exception-escape): an empty string never throws.
Value::Value(Value&& other) noexcept
    : contents_(std::move(other.contents_)),
      kind_(std::exchange(other.kind_, Kind::kNull)),
      detail_(other.detail_) {
  other.contents_.emplace<std::string>();
}

void Value::swap_contents(Value& other) noexcept {
  contents_.swap(other.contents_);
  std::swap(kind_, other.kind_);
  std::swap(detail_, other.detail_);
}

// NOLINTNEXTLINE(bugprone-exception-escape): only if memory runs out.
Value& Value::operator=(Value other) noexcept {
  if (is_stand_in_) {
    fail(*static_cast<StandIn*>(this)->cause);
  } else {
    swap_contents(other);
  }
  return *this;
}

// NOLINTNEXTLINE(bugprone-exception-escape): only if memory runs out.
Value::~Value() {
  if (!has_children(*this)) return;
  std::vector<Value> branches;
  for (take_branches(*this, branches); !branches.empty();) {
    Value branch = std::move(branches.back());
    branches.pop_back();
    take_branches(branch, branches);
    branch.contents_.emplace<std::string>();
  }
}
// NOLINTEND(misc-no-recursion)

}  // namespace docpeek

// Reads and changes the children of a Value.

#include "docpeek/value.h"

#include <algorithm>
#include <cstddef>
#include <list>
#include <memory>
#include <ranges>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <variant>

#include "absl/base/macros.h"
#include "src/value/value_access.h"

namespace docpeek {
namespace {

constexpr internal::Cause kIsNoPath{ErrorCode::kBadPath, "the text is no path"};

using internal::Cause;
using internal::Node;
using internal::ValueAccess;

// Returns a Value that holds this error, and lasts as long as the program.
template <const Cause& Why>
const Value& missing() {
  static const Value* const value = new Value(ValueAccess::failure(Why.at(0)));
  return *value;
}

// Returns why `value` is not the container that `Expected` asks for.
template <const Cause& Expected>
const Value& mismatch(const Value& value) {
  // NOLINTNEXTLINE(*-const-ref-from-parameter): it is never a temporary.
  if (!value.ok()) return value;
  return value.is_null() ? missing<internal::kIsNull>() : missing<Expected>();
}

// Returns the value of the first member of `object` with this key, or null.
auto* find_in(auto& object, std::string_view key) {
  auto* const members = ValueAccess::members(object);
  decltype(&members->front().value) found = nullptr;
  if (members == nullptr) return found;
  const auto member = std::ranges::find(*members, key, &Value::Member::key);
  return member == members->end() ? found : &member->value;
}

}  // namespace

Node Value::node() const {
  if (const auto* const bytes = std::get_if<std::string>(&contents_)) {
    return Node::of(kind_, *bytes, detail_);
  }
  if (const auto* const failure =
          std::get_if<std::unique_ptr<Failure>>(&contents_)) {
    const char* const here = reinterpret_cast<const char*>(failure->get());
    return Node::of_fault({here, (*failure)->offset}, Format(),
                          {&(*failure)->cause, here});
  }
  return Node::of(is_array() ? Kind::kArray : Kind::kObject, "");
}

Error Value::error() const { return ok() ? Error() : node().error(); }

Value& Value::stand_in(const Cause& cause) {
  if (is_stand_in_) return *this;
  std::unique_ptr<StandIn>* link = &stand_ins_;
  while (*link != nullptr && (*link)->cause != &cause) {
    link = &(*link)->stand_ins_;
  }
  if (*link == nullptr) *link = std::make_unique<StandIn>();
  StandIn& child = **link;
  child.is_stand_in_ = true;
  child.parent = this;
  child.cause = &cause;
  const Error why = ok() ? cause.at(0) : error();
  if (child.error() != why || child.error().reason != why.reason) {
    ValueAccess::failure(why).swap_contents(child);
  }
  return child;
}

void Value::fail(const Cause& cause) {
  const auto* const self =
      is_stand_in_ ? static_cast<const StandIn*>(this) : nullptr;
  Value& culprit = self != nullptr ? *self->parent : *this;
  if (!culprit.ok()) return;
  ValueAccess::failure((self != nullptr ? *self->cause : cause).at(0))
      .swap_contents(culprit);
}

size_t Value::size() const {
  if (is_array()) return elements().size();
  if (is_object()) return ValueAccess::members(*this)->size();
  return internal::scalar_size(node()).value_or(size_t{0});
}

const Value* Value::find(std::string_view key) const {
  return find_in(*this, key);
}

Value* Value::find(std::string_view key) {
  return is_object() ? find_in(*this, key) : nullptr;
}

const Value& Value::operator[](std::string_view key) const& {
  if (const Value* const found = find(key)) return *found;
  return is_object() ? missing<internal::kNoSuchKey>()
                     : mismatch<internal::kNotObject>(*this);
}

const Value& Value::element(size_t index) const {
  if (!is_array()) return mismatch<internal::kNotArray>(*this);
  return index < size() ? elements()[index] : missing<internal::kNoSuchIndex>();
}

const Value& Value::at(const Path& path) const& {
  const Value* value = this;
  for (const Path::Step& step : path.steps()) {
    const bool is_element =
        step.index &&
        (value->is_array() ||
         (step.index_only && value->kind_ != Kind::kIntegerKeyedObject));
    value = is_element ? &value->element(*step.index) : &(*value)[step.key];
  }
  return *value;
}

const Value& Value::at_text(std::string_view path) const {
  const absl::StatusOr<Path> parsed = Path::parse(path);
  return parsed.ok() ? at(*parsed) : missing<kIsNoPath>();
}

Value& Value::operator[](std::string_view key) & {
  if (is_null() && !is_stand_in_) *this = object();
  if (!is_object()) return stand_in(internal::kNotObject);
  if (Value* const found = find(key)) return *found;
  Member& added = ValueAccess::members(*this)->emplace_back();
  added.key = key;
  return added.value;
}

Value& Value::element(size_t index) {
  if (!is_array()) return stand_in(internal::kNotArray);
  return index < size() ? elements()[index] : stand_in(internal::kNoSuchIndex);
}

void Value::insert(size_t index, Value element) {
  if (is_null()) *this = array();
  if (!is_array() || index > size()) {
    fail(is_array() ? internal::kNoSuchIndex : internal::kNotArray);
    return;
  }
  ValueAccess::Elements& all = *ValueAccess::elements(*this);
  all.insert(all.begin() + static_cast<std::ptrdiff_t>(index),
             std::move(element));
}

size_t Value::erase(std::string_view key) {
  if (!is_object()) return 0;
  // The key is copied, since it may point into a member that is erased.
  return std::erase_if(*ValueAccess::members(*this),
                       [wanted = std::string(key)](const Member& member) {
                         return member.key == wanted;
                       });
}

size_t Value::erase_element(size_t index) {
  if (index >= elements().size()) return 0;
  ValueAccess::Elements& all = *ValueAccess::elements(*this);
  all.erase(all.begin() + static_cast<std::ptrdiff_t>(index));
  return 1;
}

std::span<const Value> Value::elements() const& {
  if (!is_array()) return {};
  return *ValueAccess::elements(*this);
}

std::span<Value> Value::elements() & {
  if (!is_array()) return {};
  return *ValueAccess::elements(*this);
}

Value::ConstMembers Value::members() const& {
  if (!is_object()) return {};
  return {ValueAccess::members(*this)->begin(),
          ValueAccess::members(*this)->end()};
}

Value::Members Value::members() & {
  if (!is_object()) return {};
  return {ValueAccess::members(*this)->begin(),
          ValueAccess::members(*this)->end()};
}

internal::Owning<std::span<const Value>> Value::elements() const&& {
  const auto owner = std::make_shared<const Value>(*this);
  return {owner->elements(), owner};
}

internal::Owning<std::span<Value>> Value::elements() && {
  if (!is_array()) return {{}, nullptr};
  const auto owner = std::make_shared<Value>(std::move(*this));
  return {owner->elements(), owner};
}

internal::Owning<Value::ConstMembers> Value::members() const&& {
  const auto owner = std::make_shared<const Value>(*this);
  return {owner->members(), owner};
}

internal::Owning<Value::Members> Value::members() && {
  if (!is_object()) return {{}, nullptr};
  const auto owner = std::make_shared<Value>(std::move(*this));
  return {owner->members(), owner};
}

void internal::Getter<Value>::add_member(Value& object, std::string key,
                                         Value value) {
  ABSL_ASSERT(object.is_object());
  ValueAccess::members(object)->push_back({std::move(key), std::move(value)});
}

}  // namespace docpeek

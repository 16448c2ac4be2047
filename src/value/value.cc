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

#include "src/value/value_access.h"

namespace docpeek {
namespace {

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

Value& Value::fail(const Cause& cause) {
  if (ok()) *this = ValueAccess::failure(cause.at(0));
  Failure& failure = **std::get_if<std::unique_ptr<Failure>>(&contents_);
  if (failure.is_sink) return *this;
  failure.sink = ValueAccess::failure(error());
  (*std::get_if<std::unique_ptr<Failure>>(&failure.sink.contents_))->is_sink =
      true;
  return failure.sink;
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

const Value& Value::operator[](std::string_view key) const {
  if (const Value* const found = find(key)) return *found;
  return is_object() ? missing<internal::kNoSuchKey>()
                     : mismatch<internal::kNotObject>(*this);
}

const Value& Value::element(size_t index) const {
  if (!is_array()) return mismatch<internal::kNotArray>(*this);
  return index < size() ? elements()[index] : missing<internal::kNoSuchIndex>();
}

const Value& Value::at(const Path& path) const {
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

Value& Value::operator[](std::string_view key) {
  if (is_null()) *this = object();
  if (!is_object()) return fail(internal::kNotObject);
  if (Value* const found = find(key)) return *found;
  Member& added = ValueAccess::members(*this)->emplace_back();
  added.key = key;
  return added.value;
}

Value& Value::element(size_t index) {
  if (!is_array()) return fail(internal::kNotArray);
  return index < size() ? elements()[index] : fail(internal::kNoSuchIndex);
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

std::span<const Value> Value::elements() const {
  if (!is_array()) return {};
  return *ValueAccess::elements(*this);
}

std::span<Value> Value::elements() {
  if (!is_array()) return {};
  return *ValueAccess::elements(*this);
}

std::ranges::subrange<std::list<Value::Member>::const_iterator> Value::members()
    const {
  if (!is_object()) return {};
  return {ValueAccess::members(*this)->begin(),
          ValueAccess::members(*this)->end()};
}

std::ranges::subrange<std::list<Value::Member>::iterator> Value::members() {
  if (!is_object()) return {};
  return {ValueAccess::members(*this)->begin(),
          ValueAccess::members(*this)->end()};
}

}  // namespace docpeek

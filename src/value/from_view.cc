// Builds a Value from a view.

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

#include "absl/container/inlined_vector.h"
#include "docpeek/internal/lookup/walk.h"
#include "docpeek/internal/value/check.h"
#include "docpeek/value.h"
#include "src/value/value_access.h"

namespace docpeek {
namespace internal {
namespace {

constexpr Cause kNotEncodable{
    ErrorCode::kOutOfRange,
    "the C++ value cannot be encoded; encode() says why"};

// The Visitor that copies each value into a tree.
class TreeBuilder {
 public:
  explicit TreeBuilder(Value& root) : next_(&root) {}

  Fault scalar(const Node& value) {
    if (is_escaped_text(value.kind())) {
      std::string_view text;
      const Fault fault = decode(value, text);
      ValueAccess::make_scalar(place(), Kind::kText, text);
      return fault;
    }
    // A bool in a packed array has the byte that holds it as its contents.
    ValueAccess::make_scalar(
        place(), is_string(value.kind()) ? Kind::kText : value.kind(),
        value.kind() <= Kind::kTrue ? "" : value.bytes(),
        value.kind() == Kind::kBinary ? value.detail() : 0);
    return is_number(value.kind()) && !has_fixed_width(value.kind())
               ? check_scalar(value)
               : Fault();
  }

  Fault open(const Node& container) {
    Value* value = &place();
    ValueAccess::make_container(*value, container.kind(), detail_of(container));
    if (container.kind() == Kind::kCodeWithScope) {
      const Node code = bson::leading_string(container);
      if (!code.ok()) return code.fault();
      ValueAccess::Members& parts = *ValueAccess::members(*value);
      parts = {{"$code", code.bytes()}, {"$scope", Value::object()}};
      value = &parts.back().value;
    } else if (is_packed(container.kind())) {
      ValueAccess::elements(*value)->reserve(enter_packed(container).left);
    }
    open_.push_back(value);
    return {};
  }

  Fault key(const Node& key) {
    Value::Member& member = ValueAccess::members(*open_.back())->emplace_back();
    next_ = &member.value;
    std::string_view text = key.bytes();
    const Fault fault =
        is_literal_text(key.kind()) ? Fault() : decode(key, text);
    member.key = text;
    return fault;
  }

  void close(Kind /*container*/) { open_.pop_back(); }

 private:
  // Returns the kind of a packed array's numbers, or of an object's integer
  // keys.
  static uint8_t detail_of(const Node& container) {
    if (container.kind() != Kind::kIntegerKeyedObject) {
      return container.detail();
    }
    return static_cast<uint8_t>(beve::kShapes[container.tag()].number);
  }

  // Returns the null that the next value replaces. An array grows only while it
  // is the innermost container, so the pointers in `open_` stay valid.
  Value& place() {
    auto* const elements =
        open_.empty() ? nullptr : ValueAccess::elements(*open_.back());
    return elements != nullptr ? elements->emplace_back() : *next_;
  }

  Fault decode(const Node& text_or_key, std::string_view& text) {
    const Result<std::string_view> decoded =
        NodeAccess::wrap<Key>(text_or_key).text(scratch_);
    text = decoded.value_or("");
    if (decoded) return {};
    return {decoded.error().code == ErrorCode::kInvalidUtf8 ? &kLoneSurrogate
                                                            : &kBadEscape,
            text_or_key.start() +
                (decoded.error().offset -
                 text_or_key.origin.offset_of(text_or_key.start()))};
  }

  Value* next_;
  absl::InlinedVector<Value*, 16> open_;
  std::string scratch_;
};

// A TreeBuilder that is shown each wrapper as the value that it stands for.
class UnwrappingTreeBuilder : public TreeBuilder {
 public:
  using TreeBuilder::TreeBuilder;

  WrapperReader& wrapper_reader() { return wrapper_reader_; }

 private:
  WrapperReader wrapper_reader_;
};

}  // namespace

Result<Value> Getter<Value>::get(Node node) {
  Value tree;
  UnwrappingTreeBuilder builder(tree);
  if (const Error error = walk(node, builder); !error.ok()) return error;
  return tree;
}

Result<Value> Getter<Value>::get_as_stored(Node node) {
  Value tree;
  TreeBuilder builder(tree);
  if (const Error error = walk(node, builder); !error.ok()) return error;
  return tree;
}

}  // namespace internal

Value Value::copy_of(const internal::Node& node) {
  Result<Value> tree = internal::Getter<Value>::get(node);
  return tree ? *std::move(tree) : internal::ValueAccess::failure(tree.error());
}

Value Value::decoded(const absl::StatusOr<std::string>& beve) {
  if (!beve.ok()) {
    return internal::ValueAccess::failure(internal::kNotEncodable.at(0));
  }
  return BeveView(*beve);
}

}  // namespace docpeek

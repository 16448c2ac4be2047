#include "src/value/tree_items.h"

#include <iterator>
#include <ostream>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "docpeek/internal/base/compose_status.h"
#include "docpeek/internal/lookup/short_path.h"
#include "src/core/value/stored_items.h"
#include "src/json/print/print.h"

namespace docpeek {
namespace internal {

void TreeItems::set_item(const Value& value) {
  current_ = &value;
  value_ = ValueAccess::node(value);
  if (value.type() == Type::kCodeWithScope) {
    code_ = bson::string_bytes(ValueAccess::node(value["$code"]).bytes());
    value_ = Node::of(Kind::kCodeWithScope, code_);
    const Value& scope = value["$scope"];
    levels_.push_back({&scope, 0, scope.members().begin()});
  } else if (is_container(value_.kind())) {
    levels_.push_back({&value, 0, value.members().begin()});
  } else if (value.ok()) {
    text_ = value_.bytes();
  }
}

bool TreeItems::next() {
  if (levels_.empty() || !value_.ok()) return false;
  Level& level = levels_.back();
  at_close_ = level.begun == level.container->size();
  is_member_ = level.container->is_object();
  key_ = {};
  if (at_close_) {
    current_ = level.container;
    levels_.pop_back();
  } else if (is_member_) {
    ++level.begun;
    const Value::Member& member = *level.next_member++;
    key_ = member.key;
    set_item(member.value);
  } else {
    set_item(level.container->elements()[level.begun++]);
  }
  return true;
}

Path TreeItems::path() const {
  std::vector<Path::Step> steps;
  for (const auto& [container, begun, next_member] : levels_) {
    if (begun == 0) break;
    steps.push_back(container->is_array()
                        ? Path::Step::element(begun - 1)
                        : Path::Step::member(std::prev(next_member)->key));
  }
  return Path(std::move(steps));
}

Order compare_trees(const Value& a, const Value& b) {
  TreeItems first(a);
  TreeItems second(b);
  return compare_streams(first, second);
}

Order compare_trees(const Value& a, const AnyView& b) {
  TreeItems first(a);
  StoredItems second(NodeAccess::node(b));
  return compare_streams(first, second);
}

bool equivalent_trees(const Value& a, const Value& b) {
  TreeItems first(a);
  TreeItems second(b);
  return equivalent_streams(first, second);
}

bool equivalent_trees(const Value& a, const AnyView& b) {
  TreeItems first(a);
  StoredItems second(NodeAccess::node(b));
  return equivalent_streams(first, second);
}

size_t hash_tree(const Value& value) {
  TreeItems items(value);
  return hash_stream(items);
}

absl::StatusOr<std::string> print_tree(const Value& value,
                                       const ToJsonOptions& options) {
  if (!options.parts.empty()) {
    return absl::InvalidArgumentError(
        "ToJsonOptions::parts needs a view, and not a Value");
  }
  std::string text;
  const auto append = [&text](std::string_view piece) {
    text += piece;
    return absl::OkStatus();
  };
  OutputBuffer out(append);
  TreeItems items(value);
  const Error error = print_items(items, options, out);
  if (!error.ok()) {
    return with_prefix(short_path(items.path()), argument_error(error));
  }
  return text;
}

}  // namespace internal

std::ostream& Value::print(std::ostream& out) const {
  const absl::StatusOr<std::string> text =
      to_json(*this, {.invalid_utf8 = InvalidUtf8::kReplace});
  return text.ok() ? out << *text
                   : out << '<' << text.status().message() << '>';
}

}  // namespace docpeek

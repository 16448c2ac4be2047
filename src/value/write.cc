// Gives a Value to a Builder.

#include <string>

#include "docpeek/internal/base/compose_status.h"
#include "docpeek/value.h"
#include "src/value/beve_shapes.h"
#include "src/value/tree_items.h"

namespace docpeek {
namespace internal {
namespace {

constexpr Cause kNoBeveForm{
    ErrorCode::kOutOfRange,
    "the Value holds an error, or what BEVE cannot; encode<Beve>() says why"};

void open_container(TreeItems& items, Builder& out) {
  const Value& container = items.current();
  if (out.format() != Format::kBeve) {
    out.begin(items.value().kind(), Kind::kError);
  } else if (write_as_read(container, out)) {
    items.skip_children();
  } else {
    const Kind children = kind_of_children(container);
    const bool has_integer_keys =
        container.is_object() && children != Kind::kError;
    out.begin(
        has_integer_keys ? Kind::kIntegerKeyedObject : items.value().kind(),
        children);
  }
}

void write_item(TreeItems& items, Builder& out) {
  if (items.at_close()) {
    out.end(items.current().is_array());
    return;
  }
  if (items.is_member()) out.key(Node::of(Kind::kText, items.key()));
  const Node& value = items.value();
  if (!value.ok()) {
    out.fail(argument_error(value.error()));
  } else if (value.kind() == Kind::kCodeWithScope) {
    out.begin_scope(bson::leading_string(value).bytes());
  } else if (is_container(value.kind())) {
    open_container(items, out);
  } else {
    out.value(value);
  }
}

}  // namespace

void Getter<Value>::write(const Value& value, Builder& out) {
  if (!out.status().ok()) return;
  TreeItems items(value);
  do {
    write_item(items, out);
  } while (out.status().ok() && items.next());
  if (!out.status().ok()) out.locate_error(items.path());
}

}  // namespace internal

Error Value::to_beve(std::string& bytes) const {
  if (!ok()) return error();
  Writer<Beve> out(bytes, {.mode = JsonMode::kCanonical});
  return out.value(*this).finish().ok() ? Error() : internal::kNoBeveForm.at(0);
}

}  // namespace docpeek

#include "src/query/mongo/values/children.h"

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

#include "absl/base/macros.h"
#include "absl/functional/function_ref.h"
#include "docpeek/internal/lookup/any_format.h"
#include "docpeek/internal/wire/node.h"
#include "src/query/mongo/values/context.h"
#include "src/query/mongo/values/field_path.h"
#include "src/query/mongo/values/types.h"

namespace docpeek::internal::mongo {

Children::Children(const Node& container, Context& context)
    : context_(context),
      cursor_(Navigator<AnyFormat>::begin(container)),
      value_(null_value()) {
  ABSL_ASSERT(is_container(container.kind()) || !context.ok());
}

bool Children::next() {
  return dispatch(cursor_.format, [this]<class F>(F) { return next_as<F>(); });
}

template <WireFormat F>
bool Children::next_as() {
  const char* const before = cursor_.in.pos();
  const bool has_keys = is_object(cursor_.kind);
  Node key{};
  if (!(has_keys ? Navigator<F>::next_member(cursor_, key, value_)
                 : Navigator<F>::next_element(cursor_, value_))) {
    return false;
  }
  if (!charge_for_child<F>(cursor_, before, value_, context_)) return false;
  if (!has_keys) return true;
  key_ = key.bytes();
  return is_literal_text(key.kind()) || decode_key(key);
}

bool Children::decode_key(const Node& key) {
  const Node text = is_integer(key.kind())
                        ? context_.make_text(to_integer(key)->to_string())
                        : context_.load(key);
  if (text.ok()) key_ = text.bytes();
  return text.ok();
}

Node member_of(const Node& object, std::string_view key, Context& context) {
  ABSL_ASSERT(is_object(object.kind()));
  if (object.kind() == Kind::kObject) [[likely]] {
    return dispatch(object.format(), [&]<class F>(F) DOCPEEK_INLINE_LAMBDA {
      return member_in<F>(object, key, context);
    });
  }
  for (Children each(object, context); each.next();) {
    if (each.key() == key) return each.stored();
  }
  return missing();
}

int64_t size_of(const Node& array, Context& context) {
  ABSL_ASSERT(is_array(array.kind()));
  const Result<size_t> size = Navigator<AnyFormat>::count(array);
  if (!size) context.fail(size.error());
  // The elements of a BSON array have keys, which may be long and must be
  // scanned.
  context.spend(size.value_or(0) +
                (array.format() == Format::kBson ? array.size() / 1024 : 0));
  return static_cast<int64_t>(size.value_or(0));
}

Node element_of(const Node& array, int64_t index, Context& context) {
  ABSL_ASSERT(is_array(array.kind()));
  if (index < 0) index += size_of(array, context);
  for (Children each(array, context); index >= 0 && each.next(); --index) {
    if (index == 0) return each.load();
  }
  return missing();
}

std::vector<Node> elements_of(const Node& array, Context& context) {
  std::vector<Node> elements;
  for (Children each(array, context);
       each.next() && context.may_hold(elements.size() * sizeof(Node));) {
    elements.push_back(each.load());
  }
  return elements;
}

Node value_at(Node value, Steps steps, Context& context) {
  for (const Path::Step& step : steps) {
    if (is_object(value.kind())) {
      value = context.load(member_of(value, step.key, context));
    } else if (is_array(value.kind()) && step.index &&
               *step.index <= INT32_MAX) {
      value = element_of(value, static_cast<int64_t>(*step.index), context);
    } else {
      return missing();
    }
  }
  return value;
}

// NOLINTNEXTLINE(misc-no-recursion): once for each step.
void for_each_value_at(const Node& value, Steps steps, Context& context,
                       absl::FunctionRef<void(const Node&)> use) {
  if (!is_array(value.kind()) && steps.empty()) {
    if (!is_missing(value)) use(value);
  } else if (!is_array(value.kind()) || (!steps.empty() && steps[0].index)) {
    for_each_value_at(value_at(value, steps.first(1), context),
                      steps.subspan(1), context, use);
  } else {
    for (Children each(value, context); each.next();) {
      const Node element = each.load();
      if (steps.empty()) {
        if (!is_missing(element)) use(element);
      } else if (is_object(element.kind())) {
        for_each_value_at(value_at(element, steps.first(1), context),
                          steps.subspan(1), context, use);
      }
    }
  }
}

}  // namespace docpeek::internal::mongo

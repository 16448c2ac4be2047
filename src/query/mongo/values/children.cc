#include "src/query/mongo/values/children.h"

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "absl/base/macros.h"
#include "docpeek/internal/lookup/any_format.h"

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

}  // namespace docpeek::internal::mongo

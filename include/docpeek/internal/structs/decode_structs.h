// The methods of Decoder that fill structs and variants.

#ifndef DOCPEEK_INTERNAL_STRUCTS_DECODE_STRUCTS_H_
#define DOCPEEK_INTERNAL_STRUCTS_DECODE_STRUCTS_H_

#include <algorithm>
#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <tuple>
#include <type_traits>
#include <utility>

#include "docpeek/internal/structs/decoder.h"
#include "docpeek/internal/structs/reset.h"

namespace docpeek::internal::structs {

// NOLINTBEGIN(misc-no-recursion): Limits::max_depth bounds it.

template <class T>
void clear_members(T& members) {
  if constexpr (category_of<T>() == Category::kTree) {
    members = T::object();
  } else {
    members.clear();
  }
}

// Fills a struct. While the keys come in declared order, each is compared as a
// constant, and no key's end is searched for. A field that is missing costs one
// comparison. `tag_key` is a tagged variant's key, which never counts as
// unknown.
//
// `blank` is null unless `out` holds stale values. Then a missing field gets
// its default from *blank, which is made when it is first needed.
template <WireFormat F>
template <class T>
bool Decoder<F>::read(const Node& node, T& out, As<kStruct>,
                      std::string_view tag_key, std::optional<T>* blank) {
  if constexpr (KeepsUnknownKeys<T>) clear_members(unknown_keys_of(out));
  if (ABSL_PREDICT_FALSE(!is_object(node.kind()))) {
    if (this->options().structs_as_arrays && is_array(node.kind())) {
      return read_positions(node, fields_of(out));
    }
    return error().set(node, kNotObject);
  }
  if (!this->descend(node)) return false;
  Cursor cursor = F::enter(node);
  Seen<T> seen{};
  size_t count = 0;
  bool has_member = F::advance(cursor);
  if (ABSL_PREDICT_TRUE(node.kind() == Kind::kObject)) {
    cursor.kind = Kind::kObject;
    const bool ok =
        all_indexes<kFieldCount<T>>([&](auto i) DOCPEEK_INLINE_LAMBDA {
          if (!has_member || !F::skip_key_if(cursor, kKeys<T>[i])) return true;
          seen[i] = true;
          ++count;
          if (!this->template read_field<i>(cursor, out)) return false;
          has_member = F::advance(cursor);
          return true;
        });
    if (!ok || !this->within_count(node, count)) return false;
  }
  if (has_member) {
    Cursor rest = cursor.copy();
    if (!read_in_any_order(node, rest, out, seen, tag_key)) return false;
    cursor.in = rest.in;
  }
  const bool must_look =
      count < kFieldCount<T> && (kHasRequired<T> || blank != nullptr ||
                                 this->options().reject_missing_keys);
  return (!must_look || handle_missing(node, out, seen, blank)) &&
         this->ascend(node, cursor);
}

template <WireFormat F>
template <size_t I, class T>
DOCPEEK_INLINE bool Decoder<F>::read_field(Cursor& cursor, T& out) {
  auto& field = std::get<I>(fields_of(out));
  const auto read_common = [&](const Node& value) DOCPEEK_INLINE_LAMBDA {
    return this->read(value, field);
  };
  const auto read_any = [&]() DOCPEEK_INLINE_LAMBDA {
    const Skipped end = this->read_next(cursor.copy(), field);
    cursor.in.resume_at(end.at);
    return end.cause == nullptr;
  };
  using Expected = ExpectedKinds<std::remove_cvref_t<decltype(field)>>;
  return ABSL_PREDICT_TRUE(
             (with_common_value<F, Expected>(cursor, read_common, read_any))) ||
         error().in_member(kKeys<T>[I]);
}

// Reads the cursor's next value into `out`, and returns the position after it.
// A cause in the result only signals an error; the real one is in error().
template <WireFormat F>
template <class T>
DOCPEEK_OUTLINE Skipped Decoder<F>::read_next(Cursor&& cursor, T& out) {
  const Node value = F::read_value(cursor);
  const bool ok = read(value, out) && this->pass(cursor, value);
  return {ok ? nullptr : &kNotThatType, cursor.in.pos()};
}

// Sets `index` to the position of `key` in `keys`, or to keys.size() if no
// field has that key. The search begins at `index` and wraps around. Returns
// false only on an error.
template <WireFormat F>
DOCPEEK_INLINE bool Decoder<F>::find_field(
    const Node& key, std::span<const std::string_view> keys, size_t& index) {
  if (!key.ok()) return error().set(key.error());
  for (size_t left = keys.size(); left > 0; --left, ++index) {
    if (index >= keys.size()) index = 0;
    const Comparison comparison =
        is_integer(key.kind())
            ? Comparison{.equal = NodeAccess::wrap<Key>(key) == keys[index]}
            : TextMatcher{keys[index]}(key);
    if (comparison.equal) return true;
    if (comparison.fault) {
      return error().set(key.origin.error(comparison.fault));
    }
  }
  index = keys.size();
  return this->within_size(key);
}

template <class T>
inline constexpr bool kHasDollarKey = std::ranges::any_of(
    kKeys<T>, [](std::string_view key) { return key.starts_with('$'); });

// Reads the rest of an object's members, whatever their order. F::advance()
// must already have begun the first of them.
template <WireFormat F>
template <class T>
DOCPEEK_OUTLINE bool Decoder<F>::read_in_any_order(Node object, Cursor& cursor,
                                                   T& out, Seen<T>& seen,
                                                   std::string_view tag_key) {
  auto count = static_cast<size_t>(std::count(seen.begin(), seen.end(), true));
  // A wrapper is no object, unless the struct names its keys.
  if (count == 0 && !kHasDollarKey<T> && !is_plain_json_ &&
      this->unwrapped(object).kind() != object.kind()) {
    return this->refuse(object, kNotObject);
  }
  size_t index = count;
  do {
    const Node key = F::read_key(cursor);
    if (!this->within_count(object, ++count) ||
        !find_field(key, kKeys<T>, index)) {
      return false;
    }
    const bool is_known = index < kFieldCount<T>;
    if (is_known && !std::exchange(seen[index], true)) {
      if (!at_index<kFieldCount<T>>(index++, [&](auto i) {
            return this->template read_field<i>(cursor, out);
          })) {
        return false;
      }
    } else if (!read_without_field(key, is_known, cursor, out, tag_key)) {
      return error().in_member(key);
    }
  } while (F::advance(cursor));
  return true;
}

// Keeps, refuses or skips the value of a member that fills no field.
template <WireFormat F>
template <class T>
DOCPEEK_INLINE bool Decoder<F>::read_without_field(const Node& key,
                                                   bool is_repeated,
                                                   Cursor& cursor,
                                                   [[maybe_unused]] T& out,
                                                   std::string_view tag_key) {
  const auto is_tag = [&]() DOCPEEK_INLINE_LAMBDA {
    return tag_key.data() != nullptr && NodeAccess::wrap<Key>(key) == tag_key;
  };
  if constexpr (KeepsUnknownKeys<T>) {
    if (!is_repeated && !is_tag()) {
      const Node value = F::read_value(cursor);
      return add_member(key, value, unknown_keys_of(out)) &&
             this->pass(cursor, value);
    }
  }
  if (this->options().reject_unknown_keys && !is_tag()) {
    return this->refuse(key, is_repeated ? kRepeatedKey : kUnknownKey);
  }
  return this->check(cursor, F::skip_value(cursor));
}

template <WireFormat F>
template <class T>
bool Decoder<F>::add_member(const Node& key, const Node& value, T& members) {
  if constexpr (category_of<T>() == kTree) {
    return read_pair<std::string, T>(
        key, value, [&](std::string&& name, T&& content) {
          Getter<T>::add_member(members, std::move(name), std::move(content));
        });
  } else {
    using K = std::remove_const_t<typename ElementOf<T>::first_type>;
    using V = typename ElementOf<T>::second_type;
    return read_pair<K, V>(key, value, [&](K&& name, V&& content) {
      if constexpr (category_of<T>() == kMap) {
        members.emplace(std::move(name), std::move(content));
      } else {
        members.push_back({std::move(name), std::move(content)});
      }
    });
  }
}

template <WireFormat F>
template <class T>
DOCPEEK_OUTLINE bool Decoder<F>::run_resetting(const Node& root, T& out) {
  constexpr bool kHasBlank = std::is_default_constructible_v<T>;
  if constexpr (kHasBlank && category_of<T>() == kStruct) {
    if (this->begin_record(root) && read_over_stale(root, out) &&
        this->end_record(root)) {
      return true;
    }
  } else if constexpr (kHasBlank) {
    if (may_hold_struct<T>()) reset_whole(out);
    if (run_over(root, out)) return true;
  } else {
    return may_hold_struct<T>() ? this->refuse(root, kNoDefaults)
                                : run_over(root, out);
  }
  if constexpr (kHasBlank) reset_whole(out);
  return false;
}

// Decodes over a reused object, with the result that a new one would have.
// Fields that may hold a struct are reset first, because their defaults may
// come from the outer struct's initializers.
template <WireFormat F>
template <class T>
DOCPEEK_INLINE bool Decoder<F>::read_over_stale(const Node& node, T& out) {
  if constexpr (category_of<T>() == kStruct) {
    std::optional<T> blank;
    all_indexes<kFieldCount<T>>([&](auto i) {
      if constexpr (may_hold_struct<FieldType<T, i>>()) {
        take_default<i>(out, blank);
      }
      return true;
    });
    return read(node, out, As<kStruct>(), {}, &blank);
  } else if constexpr (may_hold_struct<T>()) {
    return make<T>(node, [&](T&& value) {
      structs::reset(out, value);
      return true;
    });
  } else {
    return read(node, out);
  }
}

// Deals with the fields whose keys the object lacks: reports one as an error if
// it must be there, and resets them to their defaults in a reused object.
template <WireFormat F>
template <class T>
DOCPEEK_OUTLINE bool Decoder<F>::handle_missing(Node object, T& out,
                                                const Seen<T>& seen,
                                                std::optional<T>* blank) {
  return all_indexes<kFieldCount<T>>([&](auto i) {
    using Type = FieldType<T, i>;
    if (seen[i]) return true;
    constexpr bool kMayBeMissing =
        Nullable<Type> || kIsA<Type, View> ||
        std::is_const_v<
            std::remove_reference_t<decltype(std::get<i>(fields_of(out)))>>;
    if (kIsRequired<T, i> ||
        (this->options().reject_missing_keys && !kMayBeMissing)) {
      return this->refuse(object, kMissingKey) ||
             error().in_member(kKeys<T>[i]);
    }
    // read_over_stale() has already reset the fields that may hold a struct.
    if constexpr (std::is_default_constructible_v<T> &&
                  !may_hold_struct<Type>()) {
      if (blank != nullptr) take_default<i>(out, *blank);
    }
    return true;
  });
}

template <WireFormat F>
template <class T>
bool Decoder<F>::read(const Node& node, T& out, As<kVariant>) {
  size_t index = 0;
  if (node.kind() != Kind::kVariant) {
    return choose_alternative<T>(node, index) &&
           read_alternative(node, out, index);
  }
  const Result<Variant> stored = Getter<Variant>::get(node);
  if (!stored) return error().set(stored.error());
  if (stored->index >= std::variant_size_v<T>) {
    return this->refuse(node, kBadIndex);
  }
  const Node& value = NodeAccess::node(stored->value);
  Cursor cursor = Cursor::inside(value, F::kFormat);
  if (!value.open_ended()) cursor.in.resume_at(value.end);
  return this->descend(node) &&
         (read_alternative(value, out, static_cast<size_t>(stored->index)) ||
          error().in_member("value")) &&
         this->pass(cursor, value) && this->ascend(node, cursor);
}

template <WireFormat F>
template <class T>
bool Decoder<F>::read_alternative(const Node& node, T& out, size_t index) {
  return at_index<std::variant_size_v<T>>(index, [&](auto i) {
    using Alternative = std::variant_alternative_t<i, T>;
    if constexpr (Tagged<T>) {
      if (out.index() != i) out.template emplace<i>();
      return this->read(node, std::get<i>(out), As<kStruct>(), Tags<T>::kKey);
    } else {
      if (out.index() == i) return this->read(node, std::get<i>(out));
      return this->template make<Alternative>(node, [&](Alternative&& value) {
        out.template emplace<i>(std::move(value));
        return true;
      });
    }
  });
}

template <WireFormat F>
template <class T>
bool Decoder<F>::choose_alternative(const Node& node, size_t& index) {
  if constexpr (Tagged<T>) {
    return choose_by_tag<T>(node, index);
  } else {
    constexpr auto kTypes = types_of_each(static_cast<const T*>(nullptr));
    // Match a UUID first, then the type of the unwrapped value, then the type
    // as stored. Last, a number may go to an alternative for another type of
    // number. In plain JSON, an object goes first to an alternative that is
    // one.
    const bool is_plain_object =
        is_plain_json_ && (types_of<T>() & bit(Type::kObject)) != 0;
    const Node value = is_plain_object ? node : this->unwrapped(node);
    const bool is_uuid =
        value.kind() == Kind::kBinary && value.detail() == bson::kUuid;
    const Types numbers =
        is_number(value.kind()) ? bit(Type::kInteger) | bit(Type::kFloat) : 0;
    for (const Types wanted :
         {is_uuid ? kUuidBit : 0, bit(type_of(value.kind())),
          bit(type_of(node.kind())), numbers}) {
      for (index = 0; index < kTypes.size(); ++index) {
        if ((kTypes[index] & wanted) != 0) return true;
      }
    }
    return error().set(node, kNoAlternative);
  }
}

template <WireFormat F>
template <class T>
bool Decoder<F>::choose_by_tag(const Node& node, size_t& index) {
  const auto& tags = tags_of<T>();
  using Tag = std::remove_cvref_t<decltype(tags[0])>;
  const Node tag = Navigator<F>::member(node, Tags<T>::kKey);
  const auto found =
      Getter<std::conditional_t<AnyInteger<Tag>, Tag, Text>>::get(tag);
  for (index = 0; found && index < std::size(tags); ++index) {
    if (*found == tags[index]) return true;
  }
  error().set(found ? tag.error(kBadTag) : found.error());
  return is_object(node.kind()) && error().in_member(Tags<T>::kKey);
}
// NOLINTEND(misc-no-recursion)

}  // namespace docpeek::internal::structs

#endif  // DOCPEEK_INTERNAL_STRUCTS_DECODE_STRUCTS_H_

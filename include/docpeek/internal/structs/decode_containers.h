// The methods of Decoder that fill containers and tuples.

#ifndef DOCPEEK_INTERNAL_STRUCTS_DECODE_CONTAINERS_H_
#define DOCPEEK_INTERNAL_STRUCTS_DECODE_CONTAINERS_H_

#include <concepts>
#include <cstddef>
#include <optional>
#include <ranges>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>

#include "docpeek/internal/structs/decoder.h"

namespace docpeek::internal::structs {

// NOLINTBEGIN(misc-no-recursion): Limits::max_depth bounds it.

// Returns the contents of `node` if it is a typed array of exactly this
// Element, or binary for bytes. Returns nullopt for anything else, and for a
// value that exceeds a limit. That error is either recorded here, or left to
// the caller's read of one element at a time.
template <WireFormat F>
template <class Element>
std::optional<UnalignedSpan<Element>> Decoder<F>::in_bulk(const Node& node) {
  const Node value = sizeof(Element) == 1 ? this->unwrapped(node) : node;
  if (!is_array_of<Element>(value)) return std::nullopt;
  const UnalignedSpan<Element> numbers =
      *Getter<UnalignedSpan<Element>>::get(value);
  const bool fits = value.kind() == Kind::kBinary
                        ? this->within_size(value)
                        : this->within_count(value, numbers.size()) &&
                              this->has_levels_left();
  return fits ? std::optional(numbers) : std::nullopt;
}

// Whether T is a pair that can be read from a member of an object.
template <class T>
constexpr bool is_keyed_pair() {
  if constexpr (kIsA<T, std::pair>) {
    return MapKey<std::remove_const_t<typename T::first_type>>;
  } else {
    return false;
  }
}

template <class T>
concept CopiedInBulk =
    AnyInteger<T> || OneOf<T, float, double, std::byte> || ComplexLike<T>;

template <WireFormat F>
template <class T>
bool Decoder<F>::read(const Node& node, T& out, As<kSequence>) {
  if constexpr (CopiedInBulk<ElementOf<T>>) {
    if (const auto numbers = in_bulk<ElementOf<T>>(node)) {
      out.resize(numbers->size());
      if constexpr (std::ranges::contiguous_range<T>) {
        numbers->copy_to(out);
      } else {
        std::copy(numbers->begin(), numbers->end(), out.begin());
      }
      return true;
    }
    if (!error().get().ok()) return false;
  } else if constexpr (is_keyed_pair<ElementOf<T>>()) {
    if (is_object((is_plain_json_ ? node : this->unwrapped(node)).kind())) {
      using K = std::remove_const_t<typename ElementOf<T>::first_type>;
      using V = typename ElementOf<T>::second_type;
      out.clear();
      return read_pairs<K, V>(node, [&](K&& key, V&& value) {
        out.push_back({std::move(key), std::move(value)});
      });
    }
  }
  return read_elements(node, out);
}

// Fills a sequence one element at a time. Elements that `out` already has are
// read over in place, so that they keep their capacity.
template <WireFormat F>
template <class T>
bool Decoder<F>::read_elements(const Node& node, T& out) {
  using Element = ElementOf<T>;
  if constexpr (std::same_as<Element, bool>) out.clear();
  const size_t reusable = out.size();
  auto next = out.begin();
  size_t count = 0;
  const bool ok =
      this->each_element(node, count, [&](const Node& element, size_t index) {
        if constexpr (!std::same_as<Element, bool>) {
          if (index < reusable) return read_over_stale(element, *next++);
        }
        return make<Element>(element, [&](Element&& value) {
          out.push_back(std::move(value));
          return true;
        });
      });
  // Unlike erase(), pop_back() works for elements with a const member.
  if constexpr (requires { out.pop_back(); }) {
    for (; ok && count < reusable; ++count) out.pop_back();
  } else if (ok && count < reusable) {
    out.erase(next, out.end());
  }
  return ok;
}

template <WireFormat F>
template <class T>
bool Decoder<F>::read(const Node& node, T& out, As<kFixedArray>) {
  if constexpr (CopiedInBulk<ElementOf<T>>) {
    if (const auto numbers = in_bulk<ElementOf<T>>(node)) {
      if (numbers->size() != std::size(out)) {
        return this->refuse(node, kWrongLength);
      }
      numbers->copy_to(out);
      return true;
    }
    if (!error().get().ok()) return false;
  }
  size_t count = 0;
  return this->each_element(node, count,
                            [&](const Node& element, size_t index) {
                              return index < std::size(out)
                                         ? read(element, out[index])
                                         : this->refuse(element, kWrongLength);
                            }) &&
         (count == std::size(out) || this->refuse(node, kWrongLength));
}

template <WireFormat F>
template <class T>
bool Decoder<F>::read(const Node& node, T& out, As<kTuple>) {
  return read_positions(node, out);
}

template <WireFormat F>
template <class Tuple>
bool Decoder<F>::read_positions(const Node& node, Tuple&& fields) {
  constexpr size_t kSize = std::tuple_size_v<std::remove_cvref_t<Tuple>>;
  size_t count = 0;
  return this->each_element(node, count,
                            [&](const Node& element, size_t index) {
                              if (index == kSize) {
                                return this->refuse(element, kWrongLength);
                              }
                              return at_index<kSize>(index, [&](auto i) {
                                return this->read(element, std::get<i>(fields));
                              });
                            }) &&
         (count == kSize || this->refuse(node, kWrongLength));
}

template <WireFormat F>
template <class T>
bool Decoder<F>::read(const Node& node, T& out, As<kSet>) {
  using Element = typename T::key_type;
  out.clear();
  size_t count = 0;
  return this->each_element(
      node, count, [&](const Node& element, size_t /*index*/) {
        return make<Element>(element, [&](Element&& value) {
          out.insert(std::move(value));
          return true;
        });
      });
}

// Fills a map from an object. If a key comes twice, the first value is kept, as
// it is in a lookup.
template <WireFormat F>
template <class T>
bool Decoder<F>::read(const Node& node, T& out, As<kMap>) {
  using K = typename T::key_type;
  using V = typename T::mapped_type;
  out.clear();
  return read_pairs<K, V>(node, [&](K&& key, V&& value) {
    out.emplace(std::move(key), std::move(value));
  });
}

// Calls `add(key, value)` for each member of an object.
template <WireFormat F>
template <class K, class V, class Add>
bool Decoder<F>::read_pairs(const Node& node, const Add& add) {
  return this->each_member(node, [&](const Node& key, const Node& value) {
    return read_pair<K, V>(key, value, add);
  });
}

template <WireFormat F>
template <class K, class V, class Add>
DOCPEEK_INLINE bool Decoder<F>::read_pair(const Node& key, const Node& value,
                                          const Add& add) {
  return make_key<K>(key, [&](K&& name) {
    return make<V>(value, [&](V&& content) {
      add(std::move(name), std::move(content));
      return true;
    });
  });
}

// Converts a member's key to the map's key type K, and passes it to `use`.
template <WireFormat F>
template <class K, class Use>
bool Decoder<F>::make_key(const Node& key, const Use& use) {
  using Stored = typename decltype(stored_key<K>())::type;
  if constexpr (Adapted<K>) {
    return make_key<typename Adapter<K>::Stored>(key, [&](auto&& stored) {
      return load<K>(key, std::forward<decltype(stored)>(stored), use);
    });
  } else if constexpr (OneOf<K, std::string_view, absl::string_view>) {
    return make<K>(key, use);
  } else {
    if (AnyInteger<Stored> && is_integer(key.kind())) return make<K>(key, use);
    Result<std::string> text =
        NodeAccess::wrap<Key>(key).template get<std::string>();
    if (!text) return error().set(text.error());
    if constexpr (std::same_as<K, std::string>) {
      return use(*std::move(text));
    } else if constexpr (std::same_as<K, Text>) {
      return use(Text::owning(*std::move(text)));
    } else if constexpr (OneOf<K, ObjectId, Uuid>) {
      absl::StatusOr<K> id = K::parse(*text);
      return id.ok() ? use(*std::move(id))
                     : error().set(key.error(kNotThatType),
                                   std::string(id.status().message()));
    } else {
      if (!Integer::parse(*text)) return this->refuse(key, kNotNumber);
      Node number = Node::of(Kind::kIntegerText, *text);
      number.origin = Origin(number.begin, key.origin.offset_of(key.start()));
      return make<K>(number, use);
    }
  }
}
// NOLINTEND(misc-no-recursion)

}  // namespace docpeek::internal::structs

#endif  // DOCPEEK_INTERNAL_STRUCTS_DECODE_CONTAINERS_H_

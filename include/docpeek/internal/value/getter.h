// Getter<T>::get(node) is what View::get<T>() calls. The scalars are here;
// other types specialize it beside their definitions.

#ifndef DOCPEEK_INTERNAL_VALUE_GETTER_H_
#define DOCPEEK_INTERNAL_VALUE_GETTER_H_

#include <concepts>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "docpeek/internal/base/attributes.h"
#include "docpeek/internal/value/number.h"
#include "docpeek/internal/value/text.h"
#include "docpeek/internal/wire/node.h"
#include "docpeek/result.h"

namespace docpeek::internal {

inline constexpr Cause kNotBool{ErrorCode::kWrongType, "expected a bool"};

// Returns why `node` is not the binary that `expected` asks for. For a wrapper
// of binary, that is kNeedsDecoding.
Error no_bytes_in_place(Node node, const Cause& expected);

// Converts a node to a T. Each readable type has a specialization with a static
// get(node) that returns Result<T>.
template <class T>
struct Getter {};

template <>
struct Getter<bool> {
  DOCPEEK_INLINE static Result<bool> get(const Node& node) {
    if (!is_bool(node.kind())) return node.mismatch_error(kNotBool);
    return node.kind() == Kind::kTrue;
  }
};

template <AnyInteger T>
struct Getter<T> {
  DOCPEEK_INLINE static Result<T> get(const Node& node) {
    if constexpr (NarrowInteger<T>) {
      int64_t value = 0;
      if (read_small_integer(node, value) && std::in_range<T>(value))
          [[likely]] {
        return static_cast<T>(value);
      }
    }
    return convert(node);
  }

  // Converts a number of any kind. It is the plain twin of get()'s fast path.
  static Result<T> convert(Node node) {
    const Result<Integer> integer = to_integer(node);
    if (!integer.ok()) return integer.error();
    if (const std::optional<T> value = integer->as<T>()) return *value;
    return node.error(kDoesNotFit);
  }
};

template <OneOf<float, double> T>
struct Getter<T> {
  DOCPEEK_INLINE static Result<T> get(const Node& node) {
    if constexpr (std::same_as<T, double>) {
      if (node.kind() == Kind::kFloat64) return node.load<double>();
      if (node.kind() == Kind::kInt64) {
        return static_cast<double>(node.load<int64_t>());
      }
    }
    if (node.kind() == Kind::kFloat32) return T{node.load<float>()};
    if (node.kind() == Kind::kInt32) {
      return static_cast<T>(node.load<int32_t>());
    }
    return convert(node);
  }

  DOCPEEK_OUTLINE static Result<T> convert(Node node) {
    if (double value = 0;
        std::same_as<T, double> && read_short_float(node, value)) {
      return static_cast<T>(value);
    }
    return to_floating<T>(node);
  }
};

template <>
struct Getter<std::string_view> {
  DOCPEEK_INLINE static Result<std::string_view> get(const Node& node) {
    if (is_literal_text(node.kind())) [[likely]] {
      return node.bytes();
    }
    return text_in_place(node);
  }
};

// Reads an absl::string_view in builds where that is a type of its own. Where
// it is std::string_view, the full specialization for that type wins.
template <std::same_as<absl::string_view> T>
struct Getter<T> {
  static Result<T> get(const Node& node) {
    const Result<std::string_view> text = Getter<std::string_view>::get(node);
    if (!text.ok()) return text.error();
    return as_absl(*text);
  }
};

template <>
struct Getter<std::string> {
  static Result<std::string> get(Node node);
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_VALUE_GETTER_H_
